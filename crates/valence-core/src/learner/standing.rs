//! Where the learner stands in each course.
//!
//! A gradebook's rules cost three calls and seldom change, so no refresh fetches them. They are stored
//! apart from the snapshot, and fetched only for someone who is looking at their standing.

use std::collections::BTreeMap;

use futures_util::future::try_join_all;
use futures_util::try_join;
use jiff::{SignedDuration, Timestamp};
use lms_coursework::model::{Course, GradeKind};
use lms_coursework::pages::CoursePage;
use lms_coursework::sources::{Problem, Source, Unavailable};
use lms_coursework::standing::{Entered, Gradebook, Inputs, Standing};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Learner;
use super::routes::Routes;
use crate::{Code, Error, Result};

/// The key in the cache of each course's [`Rules`].
const GRADEBOOKS: &str = "learner/gradebooks/1";
/// The key, among what the learner made, of their weights for each course.
const WEIGHTS: &str = "learner/weights";
const OLD_AFTER: SignedDuration = SignedDuration::from_hours(12);
/// The most points that can be supposed for one item.
const MAX_POINTS: f64 = 1e6;

/// One course on the Grades page.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "standing.ts")]
#[non_exhaustive]
pub struct CourseStanding {
    /// The course.
    pub course: Course,
    /// Where the learner stands in it.
    pub standing: Standing,
    /// Its marks or its total, if they could not be read.
    pub unavailable: Vec<Unavailable>,
    /// Why the gradebook's rules could not be read when they were last asked for.
    pub rules_problem: Option<String>,
    /// Whether its rules have yet to be asked for.
    pub rules_pending: bool,
}

#[derive(Default, Serialize, Deserialize)]
struct Rules {
    /// When they were last asked for.
    checked: Timestamp,
    problem: Option<Problem>,
    /// The last that were read, and when. A failure does not erase them.
    known: Option<(Gradebook, Timestamp)>,
}

impl Rules {
    /// A new mark may be for a new item, and a fault may have passed.
    fn are_old(&self, page: &CoursePage, now: Timestamp) -> bool {
        now.duration_since(self.checked).abs() > OLD_AFTER
            || self.problem.as_ref().is_some_and(|problem| !problem.refused)
            || page.grades.iter().any(|grade| grade.graded.is_some_and(|at| self.checked < at && at <= now))
    }
}

impl Learner {
    /// Fetches the gradebook's rules for every open course.
    pub async fn refresh_rules(&self) -> Result<()> {
        self.fetch_rules(|_, _| true).await
    }

    /// The same for the courses whose rules are missing, or old as of `now`. With none, it makes no call.
    pub async fn refresh_old_rules(&self, now: Timestamp) -> Result<()> {
        self.fetch_rules(|rules, page| rules.is_none_or(|rules| rules.are_old(page, now))).await
    }

    /// Where the learner stands in each open course, and what each needs for a final grade of `target`.
    pub fn standings(&self, target: Option<f64>) -> Result<Vec<CourseStanding>> {
        self.work_out(self.courses()?.into_iter().filter(|page| page.course.open), &Entered::new(), target)
    }

    /// The same for one course, with `supposed` points for some of its items. They are not stored.
    pub fn standing(&self, course: &str, supposed: &Entered, target: Option<f64>) -> Result<CourseStanding> {
        check_range("A mark", supposed.values(), MAX_POINTS)?;
        Ok(self.work_out([self.course(course)?], supposed, target)?.remove(0))
    }

    /// Keeps the learner's own weights for a course: percentages of its final grade, by the ID of a category
    /// or of an item that is in none. With none, the gradebook's rules apply again.
    pub fn set_weights(&self, course: &str, weights: Entered) -> Result<()> {
        check_range("A weight", weights.values(), 100.0)?;
        self.change_own(WEIGHTS, |all: &mut BTreeMap<String, Entered>| {
            all.insert(course.to_owned(), weights);
            all.retain(|_, weights| !weights.is_empty());
            Ok(())
        })
    }

    fn rules(&self) -> Result<BTreeMap<String, Rules>> {
        Ok(self.core.cache_get(&self.profile.id, GRADEBOOKS)?.unwrap_or_default())
    }

    async fn fetch_rules(&self, is_wanted: impl Fn(Option<&Rules>, &CoursePage) -> bool) -> Result<()> {
        let (stored, pages) = (self.rules()?, self.courses()?);
        let wanted =
            pages.iter().filter(|page| page.course.open && is_wanted(stored.get(&page.course.id), page));
        let wanted: Vec<_> = wanted.map(|page| &page.course.id).collect();
        if wanted.is_empty() {
            return Ok(());
        }
        let (routes, now) = (Routes::new(&self.session().await?).await?, Timestamp::now());
        let each: Vec<_> = wanted.iter().map(|course| fetch(&routes, course)).collect();
        let fetched = try_join_all(each).await?;
        self.write(|db| {
            let mut all: BTreeMap<String, Rules> =
                db.cached(&self.profile.id, GRADEBOOKS)?.found().unwrap_or_default();
            all.retain(|id, _| pages.iter().any(|page| page.course.id == *id));
            for (course, outcome) in wanted.into_iter().zip(fetched) {
                let rules = all.entry(course.clone()).or_default();
                (rules.checked, rules.problem) = (now, outcome.as_ref().err().cloned());
                rules.known = outcome.ok().map(|gradebook| (gradebook, now)).or(rules.known.take());
            }
            db.put_cached(&self.profile.id, GRADEBOOKS, &all)
        })
    }

    fn work_out(
        &self,
        pages: impl IntoIterator<Item = CoursePage>,
        supposed: &Entered,
        target: Option<f64>,
    ) -> Result<Vec<CourseStanding>> {
        self.profile.require_api()?;
        check_range("The target", &target, 100.0)?;
        let (all_rules, all_weights) = (self.rules()?, self.own::<BTreeMap<String, Entered>>(WEIGHTS)?);
        let one = |CoursePage { course, grades, mut unavailable, .. }| {
            unavailable.retain(|gap| Source::GRADES.contains(&gap.source));
            let rules = all_rules.get(&course.id);
            let known = rules.and_then(|rules| rules.known.as_ref());
            let problem =
                rules.and_then(|rules| rules.problem.as_ref()).map(|problem| problem.reason.clone());
            let mut standing = Standing::of(&Inputs {
                rules: known
                    .map(|(it, _)| it)
                    .ok_or(problem.as_deref().unwrap_or("They have not been fetched yet.")),
                grades: &grades,
                grades_known: unavailable.iter().all(|gap| gap.source != Source::Grades)
                    || grades.iter().any(|grade| grade.kind == GradeKind::Item),
                own_weights: all_weights.get(&course.id).unwrap_or(&Entered::new()),
                supposed,
                target,
            });
            if let Some(((_, read), problem)) = known.zip(problem.as_ref()) {
                let day = read.strftime("%-d %B %Y");
                standing.notes.push(format!("These are the gradebook’s rules as of {day}. {problem}"));
            }
            CourseStanding {
                course,
                standing,
                unavailable,
                rules_problem: problem,
                rules_pending: rules.is_none(),
            }
        };
        Ok(pages.into_iter().map(one).collect())
    }
}

/// Rules with a part missing would give a wrong figure, so a problem with any route costs them all.
async fn fetch(routes: &Routes, course: &str) -> Result<Result<Gradebook, Problem>> {
    let [setup, items, categories] =
        ["setup/", "", "categories/"].map(|route| format!("/{course}/grades/{route}"));
    let (setup, items, categories) =
        try_join!(routes.object_or_none(&setup), routes.list(&items), routes.list_or_none(&categories))?;
    Ok(match setup.problem.or(items.problem).or(categories.problem) {
        Some(problem) => Err(problem),
        None => Ok(Gradebook::read(setup.items.first().unwrap_or_default(), &items.items, &categories.items)),
    })
}

fn check_range<'a>(what: &str, numbers: impl IntoIterator<Item = &'a f64>, most: f64) -> Result<()> {
    match numbers.into_iter().find(|number| !(0.0..=most).contains(*number)) {
        Some(number) => {
            Err(Error::new(Code::Invalid, format!("{what} must be from 0 to {most}, not {number}.")))
        }
        None => Ok(()),
    }
}
