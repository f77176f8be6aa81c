//! Where a learner stands in a course: an estimate from their marks and the gradebook's rules.

mod rules;
mod sheet;
mod sum;

use serde::Serialize;
use ts_rs::TS;

pub use self::rules::Gradebook;
use self::rules::System;
pub use self::sheet::Entered;
use self::sheet::Sheet;
use self::sum::{Book, ROUNDING};
use crate::model::{Grade, GradeKind};

/// Brightspace may round its total to a whole number.
const SAME_TOTAL: f64 = 0.5;

/// What an estimate rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub enum Basis {
    /// A gradebook that adds up points.
    Points,
    /// A gradebook with weights.
    Weighted,
    /// Weights that the learner entered.
    OwnWeights,
    /// Nothing, so there is no estimate.
    Unknown,
}

/// Where a learner stands in one course. Every figure is a percentage.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub struct Standing {
    /// Brightspace's own total, once it is released.
    pub total: Option<Grade>,
    /// What the estimate rests on.
    pub basis: Basis,
    /// The estimate, over marked work only.
    pub percent: Option<f64>,
    /// The same with the supposed marks, if there are any. All that follows counts them too.
    pub supposed: Option<f64>,
    /// What must be scored on all remaining work to reach the target. Over 100 if it is out of reach.
    pub needed: Option<f64>,
    /// How the final grade divides.
    pub split: Option<Split>,
    /// Why there is no estimate, or why it may be wrong, as sentences.
    pub notes: Vec<String>,
    /// Why `needed` is absent, zero or out of reach.
    pub target_note: Option<String>,
    /// Whether the gradebook's rules cannot be relied on, so that the learner's own weights would help.
    pub doubtful: bool,
    /// The categories, then each item that is in none.
    pub groups: Vec<StandingGroup>,
}

/// The final grade in three parts. With a bonus they can pass 100.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, TS)]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub struct Split {
    /// The final grade if nothing more were scored.
    pub earned: f64,
    /// What full marks from now on would not win back.
    pub lost: f64,
    /// What is still to play for.
    pub open: f64,
}

/// A category, or an item that is in none.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub struct StandingGroup {
    /// The ID of the category or item.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Whether it is a category.
    pub category: bool,
    /// Its percentage of the final grade.
    pub weight: Option<f64>,
    /// The weight that the learner gave it.
    pub own_weight: Option<f64>,
    /// The percentage scored on its marked work.
    pub percent: Option<f64>,
    /// How many of its lowest marks do not count.
    pub drop_lowest: usize,
    /// How many of its highest marks do not count.
    pub drop_highest: usize,
    /// Its work, marked or not.
    pub items: Vec<StandingItem>,
}

/// One piece of work.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub struct StandingItem {
    /// Unique in its course.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The points released. With none it is unmarked, or marked and not released.
    pub points: Option<f64>,
    /// Points possible.
    pub out_of: Option<f64>,
    /// The mark as Brightspace shows it.
    pub displayed: Option<String>,
    /// Its percentage of the final grade: zero if it does not count.
    pub weight: Option<f64>,
    /// Whether it only adds.
    pub bonus: bool,
    /// Whether its category drops it, as the marks stand.
    pub dropped: bool,
}

/// All that a course's standing is worked out from.
pub struct Inputs<'a> {
    /// The gradebook's rules, or why they are not known, as a sentence.
    pub rules: Result<&'a Gradebook, &'a str>,
    /// The released grades, the final one among them.
    pub grades: &'a [Grade],
    /// Whether `grades` was ever read in full. If not, work with no mark may well have one.
    pub grades_known: bool,
    /// The learner's own weight for each group, in place of the gradebook's.
    pub own_weights: &'a Entered,
    /// Points to suppose for items, marked or not.
    pub supposed: &'a Entered,
    /// The final grade that the learner aims for.
    pub target: Option<f64>,
}

impl Standing {
    /// Works it out.
    pub fn of(inputs: &Inputs) -> Self {
        let sheet = Sheet::new(inputs.rules.ok(), inputs.grades, inputs.own_weights);
        let (real, book) = (sheet.book(&Entered::new()), sheet.book(inputs.supposed));
        let mut standing = Self {
            total: inputs.grades.iter().find(|grade| grade.kind == GradeKind::Final).cloned(),
            basis: sheet.basis,
            percent: None,
            supposed: None,
            needed: None,
            split: None,
            notes: Vec::new(),
            target_note: None,
            doubtful: false,
            groups: sheet.groups(&book),
        };
        if !inputs.grades_known {
            standing.notes.push("Your marks could not be read, so there is no estimate.".to_owned());
        } else if sheet.basis == Basis::Unknown {
            standing.doubt(match inputs.rules.map(|rules| rules.system) {
                Err(reason) => format!("The gradebook’s rules could not be read. {reason}"),
                Ok(System::Formula) => {
                    "The final grade comes from a formula, which Brightspace does not show.".to_owned()
                }
                Ok(_) => "The gradebook’s rules are incomplete, or of a kind that is not known.".to_owned(),
            });
        } else {
            standing.percent = real.total(None).map(tidy);
            standing.supposed = book.total(None).map(tidy).filter(|_| !inputs.supposed.is_empty());
            standing.review(inputs, &sheet, &real);
            // Work whose mark is hidden is neither earned nor still to do.
            if sheet.without_points().is_empty() {
                standing.look_ahead(&book, inputs.target);
            }
        }
        standing
    }

    fn doubt(&mut self, note: String) {
        self.notes.push(note);
        self.doubtful = true;
    }

    /// Says what the estimate leaves out, and holds it against Brightspace's total.
    fn review(&mut self, inputs: &Inputs, sheet: &Sheet, book: &Book) {
        let (hidden, unlisted) = (sheet.without_points(), sheet.unlisted());
        if !hidden.is_empty() {
            self.notes.push(format!(
                "Brightspace shows no points for {}, so the estimate leaves that out and cannot look ahead.",
                named(&hidden)
            ));
        } else if self.percent.is_none() {
            self.notes.push("No work that counts has a mark yet.".to_owned());
        }
        if !unlisted.is_empty() && self.basis != Basis::OwnWeights {
            self.doubt(format!(
                "The gradebook’s rules do not list {}, so that is left out.",
                named(&unlisted)
            ));
        }
        let weights = sheet::weights(book);
        if book.weighted && weights > 0.0 && (weights - 100.0).abs() > 0.1 {
            self.doubt(format!(
                "The weights add up to {}%, and are scaled to 100%. Work that is added later will change them.",
                short(weights)
            ));
        }
        let Some((theirs, ours)) = self.total.as_ref().and_then(percentage).zip(self.percent) else { return };
        // Whether the total may pass 100% is a setting that no route gives.
        let agrees = |ours: f64| [ours, ours.min(100.0)].iter().any(|it| (it - theirs).abs() <= SAME_TOTAL);
        if agrees(ours) {
            return;
        }
        if inputs.rules.is_ok_and(|rules| rules.unmarked_is_zero) && book.total(Some(0.0)).is_some_and(agrees)
        {
            self.notes.push(
                "Brightspace’s total counts work with no mark as zero. The estimate leaves it out."
                    .to_owned(),
            );
        } else {
            self.doubt(format!(
                "Brightspace’s total is {}%, but these {} give {}%. Go by Brightspace: its total may be \
                 adjusted, or count marks that you cannot see.",
                short(theirs),
                if self.basis == Basis::OwnWeights { "weights" } else { "rules" },
                short(ours)
            ));
        }
    }

    fn look_ahead(&mut self, book: &Book, target: Option<f64>) {
        let Some((least, most)) = book.total(Some(0.0)).zip(book.total(Some(1.0))) else { return };
        self.split = Some(Split {
            earned: tidy(least),
            lost: tidy((100.0 - most).max(0.0)),
            open: tidy(most - least),
        });
        // Nothing says how many points a course will have in the end.
        if self.basis == Basis::Points && most - least < ROUNDING {
            self.notes.push("This is all the work listed so far. More may be added.".to_owned());
        }
        let Some(target) = target else { return };
        if most - least < ROUNDING {
            self.target_note = Some("No work that is listed is left to change the grade.".to_owned());
            return;
        }
        self.needed = book.needed(target).map(tidy);
        if target <= least + ROUNDING {
            self.target_note =
                Some(format!("{}% is already reached, whatever else is scored.", short(target)));
        } else if target > most + ROUNDING {
            let (target, most) = (short(target), short(most));
            self.target_note =
                Some(format!("{target}% is out of reach: full marks on all that is left give {most}%."));
        }
    }
}

fn percentage(grade: &Grade) -> Option<f64> {
    let shown = || grade.displayed.as_ref()?.strip_suffix('%')?.trim().replace(',', ".").parse().ok();
    let points = grade.points.zip(grade.out_of).map(|(points, out_of)| 100.0 * points / out_of);
    shown().or(points).filter(|percent: &f64| percent.is_finite())
}

/// Without the noise of binary fractions: 87, and not 86.99999999999999.
fn tidy(percent: f64) -> f64 {
    (percent * 1e4).round() / 1e4
}

fn short(percent: f64) -> f64 {
    (percent * 100.0).round() / 100.0
}

fn named(names: &[&str]) -> String {
    match names.len() {
        1 => format!("“{}”", names[0]),
        count => format!("“{}” and {} more", names[0], count - 1),
    }
}
