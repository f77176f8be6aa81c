//! Notices while nobody is looking: the [`Watcher`] that gives them, and the switch that keeps one running.

mod click;
mod given;
mod lock;
mod mirroring;
mod switch;
mod watcher;

pub use lms_coursework::notices::{Destination, Notice, NoticeKind, Preferences};

pub use self::click::Opening;
pub use self::mirroring::{LastMirror, ScheduledMirror};
pub use self::switch::{BACKGROUND_ARGUMENTS, Switch};
pub use self::watcher::{Event, Outlet, Watcher, run_in_background};
use crate::{Code, Core, Error, Result};

const PREFERENCES: (&str, &str) = ("setting", "reminders");
const MOST_REMINDERS: usize = 5;
const EARLIEST_MINUTES: u32 = 14 * 24 * 60;

/// What the learner has chosen, or else the defaults.
pub fn preferences(core: &Core) -> Result<Preferences> {
    Ok(core.saved_get(PREFERENCES.0, PREFERENCES.1)?.unwrap_or_default())
}

/// Keeps what the learner has chosen. A watcher that is running follows it.
pub fn set_preferences(core: &Core, preferences: &Preferences) -> Result<()> {
    check(&preferences.minutes_before)?;
    core.saved_put(PREFERENCES.0, PREFERENCES.1, preferences)
}

fn check(minutes_before: &[u32]) -> Result<()> {
    if minutes_before.len() > MOST_REMINDERS {
        return Err(Error::new(Code::Invalid, format!("A deadline has at most {MOST_REMINDERS} reminders.")));
    }
    if !minutes_before.iter().all(|minutes| (1..=EARLIEST_MINUTES).contains(minutes)) {
        return Err(Error::new(
            Code::Invalid,
            "A reminder comes from 1 minute to 14 days before its deadline.",
        ));
    }
    Ok(())
}
