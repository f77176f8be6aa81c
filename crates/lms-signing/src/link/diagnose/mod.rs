//! Finds what a sender did by doing it too: a mistake is reported only if it gives the link's own signature.

mod edits;
mod hashing;
mod parameters;
mod search;
mod transport;
mod values;
mod written;

pub(super) use edits::line_ends;
pub(super) use search::{Budget, Reach, find};
pub(super) use transport::{Damage, repairs};

use super::address::Link;
use super::mistake::Fault;
use super::protocol::Reading;
use super::{Request, Step};

#[derive(Default)]
pub(super) struct Finding {
    pub faults: Vec<Fault>,
    pub explanation: String,
    pub corrected: Option<Request>,
    pub steps: Vec<Step>,
    pub settled_by: Option<&'static str>,
}

impl Finding {
    pub fn new(fault: impl Into<Fault>, explanation: impl Into<String>) -> Self {
        Self { faults: vec![fault.into()], explanation: explanation.into(), ..Self::default() }
    }
}

/// Why a rightly signed link is outside its window at `time`, if that can be shown.
pub(super) fn late(reading: &Reading, time: i64) -> Option<Finding> {
    let stamp = reading.stamp?;
    let slip = stamp.slip(reading.value(stamp.index), time)?;
    let mut meant = reading.link.clone();
    meant.set(stamp.index, stamp.format.write(slip.meant));
    Some(Finding { corrected: corrected(reading, &meant), ..Finding::new(slip.cause, slip.explanation) })
}

/// `meant`, rightly signed and encoded.
fn corrected(reading: &Reading, meant: &Link) -> Option<Request> {
    let reading = reading.inputs.protocol()?.read(meant, reading.inputs).ok()?;
    (reading.needs.is_empty() && meant.is_address_and_form())
        .then(|| reading.signed().request(&reading.method))
}
