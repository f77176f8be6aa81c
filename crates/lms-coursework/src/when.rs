//! Dates as a learner means them: an instant, or a whole day wherever they are.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// When something falls due.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum When {
    /// The same instant everywhere.
    At(Timestamp),
    /// The same date everywhere.
    Day(Date),
}

impl When {
    /// The last moment that is still in time. A whole day lasts until its final second in `zone`.
    pub fn in_zone(self, zone: &TimeZone) -> ZonedDateTime {
        match self {
            Self::At(instant) => instant.to_zoned_datetime(zone.clone()),
            // Counting back from the next day is right even where the clocks change at midnight.
            Self::Day(day) => day
                .tomorrow()
                .and_then(|next| next.to_zoned_datetime(zone.clone()))
                .and_then(|next| next.checked_sub(SignedDuration::from_secs(1)))
                .unwrap_or_else(|_| Timestamp::MAX.to_zoned_datetime(zone.clone())),
        }
    }

    /// The same to the minute, as tools disagree on whether 23:59 has seconds.
    pub(crate) fn coarse(self) -> Self {
        match self {
            Self::At(instant) => {
                Timestamp::from_second(instant.as_second().div_euclid(60) * 60).map_or(self, Self::At)
            }
            Self::Day(_) => self,
        }
    }
}

/// A section of the Today page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum Period {
    /// Past, and not known to be done.
    Overdue,
    /// Before local midnight.
    Today,
    /// In the seven days after today.
    Week,
    /// After those.
    Later,
    /// Past, with nothing left to do or too old to be called overdue.
    Earlier,
}

impl Period {
    /// `due` and `now` are in one time zone. `settled` means that nothing is left to do.
    pub(crate) fn of(due: &ZonedDateTime, now: &ZonedDateTime, settled: bool) -> Self {
        let days = due.date().duration_since(now.date()).as_hours() / 24;
        match (due < now, days) {
            (true, _) if !settled => Self::Overdue,
            (_, 0) => Self::Today,
            (true, _) => Self::Earlier,
            (false, ..=7) => Self::Week,
            (false, _) => Self::Later,
        }
    }
}
