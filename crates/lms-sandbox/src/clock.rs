//! The sandbox's own idea of the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use jiff::Timestamp;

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
