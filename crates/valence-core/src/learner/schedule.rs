//! When to refresh, and how much. Whoever keeps a learner's pages open only sets the timer.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use lms_coursework::sources::Source;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Learner;
use crate::log::OrLog;
use crate::{Code, Error, Result};

/// How long to wait for each call that an idle round made. This keeps to 15 calls a half hour.
const WAIT_FOR_EACH_CALL: Duration = Duration::from_secs(120);
/// The wait for a round of 20 calls, the usual size. No wait is shorter.
const SHORTEST_WAIT: Duration = Duration::from_secs(40 * 60);
/// A learner who comes back this long after the last full refresh gets another.
const STALE_AFTER: SignedDuration = SignedDuration::from_mins(30);
/// The key in the cache of [`LastRounds`].
const LAST_ROUNDS: &str = "learner/last-rounds";

/// How much a round of refreshing fetches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub enum Round {
    /// Everything, because the learner is looking.
    Full,
    /// A little, because nobody is.
    Idle,
}

/// How a round went, and when the next is due.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct RoundOutcome {
    /// Why nothing was fetched, if nothing was.
    pub failure: Option<Error>,
    /// Milliseconds until the next idle round. There is none while a sign-in is needed.
    pub next_in: Option<u64>,
}

#[derive(Default, Serialize, Deserialize)]
struct LastRounds {
    /// When the last full round began.
    full: Option<Timestamp>,
    /// Whether the last round of either size could not reach the server.
    offline: bool,
}

/// How long to wait before an idle refresh, after one that made `calls` calls.
///
/// Up to half as much again is added at random, so that apps opened at the start of one lecture do not
/// keep calling in step.
pub fn idle_wait(calls: u32) -> Duration {
    (WAIT_FOR_EACH_CALL * calls).max(SHORTEST_WAIT).mul_f64(rand::random_range(1.0..1.5))
}

impl Learner {
    /// Whether a learner who comes back to the pages at `now` should get a full round.
    pub fn needs_full_round(&self, now: Timestamp) -> Result<bool> {
        let last = self.core.cache_get::<LastRounds>(&self.profile.id, LAST_ROUNDS)?.unwrap_or_default();
        Ok(last.offline || last.full.is_none_or(|full| now.duration_since(full).abs() > STALE_AFTER))
    }

    /// Does a round that begins at `now`.
    pub async fn run_round(&self, round: Round, now: Timestamp) -> RoundOutcome {
        let (outcome, wait) = match round {
            Round::Full => (self.refresh(&Source::ALL).await, idle_wait(0)),
            Round::Idle => self.refresh_idle().await,
        };
        let code = outcome.as_ref().err().map(|error| error.code);
        self.write(|db| {
            let last: LastRounds = db.cached(&self.profile.id, LAST_ROUNDS)?.found().unwrap_or_default();
            let full = if round == Round::Full { Some(now) } else { last.full };
            db.put_cached(
                &self.profile.id,
                LAST_ROUNDS,
                &LastRounds { full, offline: code == Some(Code::Offline) },
            )
        })
        .or_log("note the time of a refresh");
        let next_in = u64::try_from(wait.as_millis()).ok().filter(|_| code != Some(Code::SignInNeeded));
        RoundOutcome { failure: outcome.err(), next_in }
    }

    /// One small round of refreshing, and how long to wait before the next.
    ///
    /// It reads the cross-course routes, then one course in full: one whose dates have just changed,
    /// or else the one that has waited longest.
    pub async fn refresh_idle(&self) -> (Result<()>, Duration) {
        let session = match self.session().await {
            Ok(session) => session,
            Err(error) => return (Err(error), idle_wait(0)),
        };
        let before = session.client().calls_sent();
        let outcome = self.refresh_one_course(&session).await;
        let calls = session.client().calls_sent() - before;
        (outcome, idle_wait(calls.try_into().unwrap_or(u32::MAX)))
    }
}
