//! Counts calls, meters them against the rate limit, and fails them on request.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use serde::Serialize;

use super::{Call, Refusal};
use crate::lms::Lms;
use crate::settings::{Failure, RateLimit};

/// The credits that one call costs.
const COST: u64 = 10;
/// How many calls `recent` holds.
const RECENT: usize = 500;

pub(super) type Headers = Vec<(&'static str, u64)>;

#[derive(Default, Serialize)]
pub(crate) struct Traffic {
    pub calls: u64,
    pub peak_in_flight: u64,
    /// Attempts to use an OAuth 2 refresh token, good or not.
    pub refreshes: u64,
    /// Fetches of the picture that announcements embed from outside the API.
    pub remote_image_loads: u64,
    /// The latest answered calls, oldest first.
    pub recent: VecDeque<Answered>,
    #[serde(skip)]
    in_flight: u64,
    /// When the rate-limit window ends, and the credits spent in it.
    #[serde(skip)]
    window: Option<(Instant, u64)>,
}

/// Without its query, which holds the signatures.
#[derive(Serialize)]
pub(crate) struct Answered {
    pub method: String,
    pub path: String,
    pub status: u16,
}

impl Traffic {
    pub(crate) fn reset_counters(&mut self) {
        *self = Self { in_flight: self.in_flight, window: self.window, ..Self::default() };
    }

    pub(crate) fn refill_credits(&mut self) {
        self.window = None;
    }

    pub(super) fn record(&mut self, call: &Call, status: StatusCode) {
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        let (method, path) = (call.head.method.to_string(), call.head.uri.path().to_owned());
        self.recent.push_back(Answered { method, path, status: status.as_u16() });
    }

    /// Pays for one call. A refusal carries `Retry-After` and none of the other headers.
    pub(super) fn spend(&mut self, limit: RateLimit) -> Result<Headers, Refusal> {
        let now = Instant::now();
        self.window.take_if(|(end, _)| *end <= now);
        let (end, spent) = self.window.get_or_insert((now + Duration::from_secs(limit.window_seconds), 0));
        let reset = (*end - now).as_secs_f64().ceil() as u64;
        let remaining = limit.credits.checked_sub(*spent + COST).ok_or(Refusal::Status(429, Some(reset)))?;
        *spent += COST;
        Ok(vec![
            ("x-rate-limit-remaining", remaining),
            ("x-rate-limit-reset", reset),
            ("x-request-cost", COST),
        ])
    }
}

/// Counts a call as in flight until it is answered or abandoned.
pub(super) struct InFlight<'a>(&'a Lms);

impl<'a> InFlight<'a> {
    pub(super) fn begin(lms: &'a Lms) -> Self {
        let traffic = &mut lms.world().traffic;
        traffic.calls += 1;
        traffic.in_flight += 1;
        traffic.peak_in_flight = traffic.peak_in_flight.max(traffic.in_flight);
        Self(lms)
    }
}

impl Drop for InFlight<'_> {
    fn drop(&mut self) {
        self.0.world().traffic.in_flight -= 1;
    }
}

pub(super) fn injected_failure(setting: &mut Option<Failure>, path: &str) -> Result<(), Refusal> {
    let applies = |fail: &&mut Failure| {
        fail.count != Some(0) && fail.path.as_ref().is_none_or(|part| path.contains(&part.to_lowercase()))
    };
    let Some(fail) = setting.as_mut().filter(applies) else { return Ok(()) };
    let refusal = Refusal::Status(fail.status, fail.retry_after);
    fail.count = fail.count.map(|count| count - 1);
    setting.take_if(|fail| fail.count == Some(0));
    Err(refusal)
}
