//! Keeps a client within its share of a rate limit that all users of an App Key have in common.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, sleep_until};

use crate::Response;

const MAX_IN_FLIGHT: usize = 8;
/// Below this many calls' worth of credit, a fifth of Brightspace's 5,000 a minute, calls are spaced out.
const LOW_CREDIT: f64 = 1000.0;
const WIDEST_GAP: f64 = 1.0;

pub(crate) struct Pacing {
    places: Arc<Semaphore>,
    state: Mutex<State>,
}

struct State {
    /// No call starts before this.
    paused_until: Instant,
    /// The earliest start of the next spaced call.
    next_start: Instant,
    gap: Duration,
    /// When the credit is refilled and the gap ends.
    refill: Instant,
    /// The calls' worth of credit that the latest reply told of.
    calls_left: Option<u32>,
    /// How many replies were a 429.
    times_limited: u64,
}

impl Pacing {
    pub fn new() -> Self {
        let now = Instant::now();
        let state = State {
            paused_until: now,
            next_start: now,
            gap: Duration::ZERO,
            refill: now,
            calls_left: None,
            times_limited: 0,
        };
        Self { places: Arc::new(Semaphore::new(MAX_IN_FLIGHT)), state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until one more call may start.
    pub async fn admit(&self) -> OwnedSemaphorePermit {
        let place = self.places.clone().acquire_owned().await.expect("the semaphore is never closed");
        let mut start = {
            let mut state = self.state();
            let start = Instant::now().max(state.next_start.min(state.refill)).max(state.paused_until);
            state.next_start = start + state.gap;
            start
        };
        while start > Instant::now() {
            sleep_until(start).await;
            start = self.state().paused_until;
        }
        place
    }

    /// Holds every call back, as a 429 asks.
    pub fn pause(&self, wait: Duration) {
        let mut state = self.state();
        state.paused_until = state.paused_until.max(Instant::now() + wait);
    }

    pub fn calls_left(&self) -> Option<u32> {
        self.state().calls_left
    }

    pub fn times_limited(&self) -> u64 {
        self.state().times_limited
    }

    /// Spreads the credit that is left over the time until it is refilled.
    pub fn note_credit(&self, reply: &Response) {
        let number = |name| reply.header(name)?.trim().parse::<u32>().ok().map(f64::from);
        let cost = number("x-request-cost").unwrap_or(10.0).max(1.0);
        let calls = number("x-rate-limit-remaining").map(|remaining| remaining / cost);
        let mut state = self.state();
        state.calls_left = calls.map(|calls| calls as u32);
        state.times_limited += u64::from(reply.status() == 429);
        let Some(calls) = calls else { return };
        let seconds = number("x-rate-limit-reset").unwrap_or(60.0).min(60.0);
        let gap = if calls < LOW_CREDIT { (seconds / (calls + 1.0)).min(WIDEST_GAP) } else { 0.0 };
        state.gap = Duration::from_secs_f64(gap);
        state.refill = Instant::now() + Duration::from_secs_f64(seconds);
    }
}
