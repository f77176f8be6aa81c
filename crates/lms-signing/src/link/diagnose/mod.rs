//! Finds what a sender did by doing it too: a mistake is reported only if it gives the link's own signature.

mod hashing;
mod transport;
mod values;

pub(super) use transport::{Damage, repairs};

use super::address::Link;
use super::protocol::{Mistake, Reading};
use super::{Cause, Request, Step};

/// The longest link that is searched for a cause, in bytes. Each attempt hashes it again.
pub(super) const MAX_DIAGNOSED: usize = 32_000;

pub(super) struct Finding {
    pub cause: Option<Cause>,
    pub explanation: String,
    pub corrected: Option<Request>,
    pub steps: Vec<Step>,
    pub settled_by: Option<&'static str>,
}

/// The first mistake that reproduces a wrong signature.
pub(super) fn find(reading: &Reading) -> Option<Finding> {
    if reading.claims.is_empty() || !reading.absent.is_empty() {
        return None;
    }
    values::find(reading)
        .or_else(|| first_proved(reading, hashing::secret_whitespace(reading)))
        .or_else(|| first_proved(reading, reading.inputs.protocol().mistakes(reading)))
        .or_else(|| first_proved(reading, hashing::charsets(reading)))
        .or_else(|| first_proved(reading, hashing::algorithms(reading)))
        .or_else(|| first_proved(reading, hashing::orders(reading)))
}

/// Why a rightly signed link is outside its window, if that can be shown.
pub(super) fn late(reading: &Reading, now: i64) -> Option<Finding> {
    let stamp = reading.stamp?;
    let slip = stamp.slip(reading.value(stamp.index), now)?;
    let mut meant = reading.link.clone();
    meant.set(stamp.index, stamp.format.write(slip.meant));
    let corrected = corrected(reading, &meant);
    Some(Finding {
        cause: Some(slip.cause),
        explanation: slip.explanation,
        corrected,
        steps: Vec::new(),
        settled_by: None,
    })
}

fn first_proved(reading: &Reading, mistakes: Vec<Mistake>) -> Option<Finding> {
    // Of two signatures, a mistake may have spoiled only one.
    let wrong: Vec<_> = reading.claims.iter().map(|claim| !reading.holds(claim)).collect();
    let proved = |mistake: &Mistake| {
        let mut attempts = reading.claims.iter().zip(&mistake.recipes).zip(&wrong);
        mistake.recipes.len() == wrong.len()
            && attempts.all(|((claim, recipe), wrong)| !wrong || recipe.produces(reading.value(claim.index)))
    };
    let Mistake { cause, explanation, recipes, meant, settled_by } = mistakes.into_iter().find(proved)?;
    let followed = reading.claims.iter().zip(&recipes).zip(&wrong);
    let steps =
        reading.steps(followed.map(|((claim, recipe), &wrong)| if wrong { recipe } else { &claim.recipe }));
    let corrected =
        corrected(reading, meant.as_ref().unwrap_or(reading.link)).filter(|_| settled_by.is_none());
    Some(Finding { cause, explanation, corrected, steps, settled_by })
}

/// `meant`, rightly signed and encoded.
fn corrected(reading: &Reading, meant: &Link) -> Option<Request> {
    let reading = reading.inputs.protocol().read(meant, reading.inputs).ok()?;
    reading.needs.is_empty().then(|| reading.signed().request(&reading.method))
}
