//! The sandbox's own idea of the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

/// The system clock plus an offset that all clones share.
#[derive(Debug, Clone, Default)]
pub(crate) struct Clock {
    offset: Arc<AtomicI64>,
}

impl Clock {
    /// Unix seconds, offset included.
    pub(crate) fn now(&self) -> i64 {
        Timestamp::now().as_second() + self.offset.load(Ordering::Relaxed)
    }

    pub(crate) fn set_offset(&self, seconds: i64) {
        self.offset.store(seconds, Ordering::Relaxed);
    }
}

pub(crate) fn instant(seconds: i64) -> Timestamp {
    Timestamp::from_second(seconds).unwrap_or_default()
}

/// Brightspace's form of a date: UTC, with milliseconds.
pub(crate) fn utc(seconds: i64) -> String {
    format!("{:.3}", instant(seconds))
}

/// The Unix time at which this computer's clock shows `time` on `day`.
pub(crate) fn local(day: Date, time: Time) -> i64 {
    TimeZone::system().to_timestamp(day.to_datetime(time)).map_or(0, |instant| instant.as_second())
}
