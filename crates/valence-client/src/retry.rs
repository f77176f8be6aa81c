//! When a call is tried again, and after how long.

use std::time::Duration;

use crate::{Error, Response};

const MAX_RATE_LIMITED: u32 = 8;
/// A longer `Retry-After` is reported instead of waited for.
const LONGEST_WAIT: Duration = Duration::from_secs(90);

/// What one call has used of its retries.
#[derive(Default)]
pub(crate) struct Retries {
    rate_limited: u32,
    faults: u32,
}

impl Retries {
    /// After a 429. The server did nothing, so a write may go again too.
    pub fn after_rate_limit(&mut self, reply: &Response) -> Option<Duration> {
        self.rate_limited += 1;
        let wait = retry_after(reply).unwrap_or_else(|| backoff(self.rate_limited + 1));
        (self.rate_limited <= MAX_RATE_LIMITED && wait <= LONGEST_WAIT).then(|| wait + backoff(0))
    }

    /// After a server fault on a read. A 500 is more often lasting, so it gets one retry only.
    pub fn after_status(&mut self, reply: &Response) -> Option<Duration> {
        let wait = self.fault(match reply.status() {
            408 | 502..=504 => 3,
            500 => 1,
            _ => 0,
        })?;
        Some(wait.max(retry_after(reply).unwrap_or_default())).filter(|wait| *wait <= LONGEST_WAIT)
    }

    /// After a network fault. A write that may have arrived is `OutcomeUnknown`, and never goes again.
    pub fn after_error(&mut self, error: &Error) -> Option<Duration> {
        self.fault(match error {
            Error::CutOff { .. } => 3,
            Error::Unreachable { .. } | Error::Proxy { .. } => 1,
            _ => 0,
        })
    }

    fn fault(&mut self, allowed: u32) -> Option<Duration> {
        (self.faults < allowed).then(|| {
            self.faults += 1;
            backoff(self.faults)
        })
    }
}

/// From half to all of 125 ms doubled `round` times, so that clients do not come back together.
fn backoff(round: u32) -> Duration {
    Duration::from_millis(125 << round.min(7)).mul_f64(rand::random_range(0.5..1.0))
}

/// `Retry-After`, in seconds or as a date, which is measured against the server's own clock.
pub(crate) fn retry_after(reply: &Response) -> Option<Duration> {
    let text = reply.header("retry-after")?.trim();
    let date = |text: &str| jiff::fmt::rfc2822::parse(text).ok().map(|time| time.timestamp().as_second());
    let number = text.parse::<f64>().ok().filter(|seconds| seconds.is_finite());
    let seconds = number.map(|seconds| seconds.ceil() as i64).or_else(|| {
        let now = reply.header("date").and_then(date).unwrap_or_else(|| jiff::Timestamp::now().as_second());
        Some(date(text)? - now)
    })?;
    Some(Duration::from_secs(seconds.max(0).unsigned_abs()))
}
