//! Rounds of refreshing. The window and the watcher share one [`Schedule`], and only set timers by it.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use lms_coursework::notices::SignInNeeded;
use lms_coursework::schedule::{Ending, PATIENCE, Schedule, wait_after};
use lms_coursework::sources::Source;
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use valence_client::Client;

use super::Learner;
use super::fetch::Fetcher;
use super::refresh::{GLANCE, USUAL_COURSE};
use crate::log::OrLog;
use crate::{Code, Error, Result, Session};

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
    /// What the shared credit allows, because nobody is.
    Idle,
}

/// How a round went, and when the next is due.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct RoundOutcome {
    /// What went wrong, if anything did. An idle round that is put off has not failed.
    pub failure: Option<Error>,
    /// Milliseconds until the next idle round. There is none while a sign-in is needed.
    pub next_in: Option<u64>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct LastRounds {
    schedule: Schedule,
    /// The process that began the last round.
    process: u32,
    /// When the last full round that succeeded began.
    full: Option<Timestamp>,
    /// When the last round began, if it fetched anything.
    fetched: Option<Timestamp>,
    /// Why the last round failed, and whether that was for want of a connection.
    failure: Option<String>,
    offline: bool,
    /// The sign-in that the server refused, until a round succeeds.
    refused_sign_in: Option<String>,
    /// How many calls it last took to read each course in full.
    course_calls: BTreeMap<String, u32>,
}

/// What a round has done so far.
#[derive(Default)]
struct Progress {
    /// The calls that count towards the hour's, once that is not all of them.
    idle_calls: Option<u32>,
    /// The course that it reads in full.
    course: Option<String>,
}

impl Learner {
    /// Whether a learner who comes back to the pages at `now` should get a full round.
    pub fn needs_full_round(&self, now: Timestamp) -> Result<bool> {
        let last = self.last_rounds()?;
        Ok(last.offline || last.full.is_none_or(|full| now.duration_since(full).abs() > STALE_AFTER))
    }

    /// Why the last round failed, in whichever process, if it did.
    pub fn last_failure(&self) -> Result<Option<String>> {
        Ok(self.last_rounds()?.failure)
    }

    /// Does a round that begins at `now`. An idle one is left out if another process has done it, or if the
    /// hour's calls are used up.
    pub async fn run_round(&self, round: Round, now: Timestamp) -> RoundOutcome {
        // A failure is met again here, so that this process can show it.
        let is_wanted = |last: &LastRounds| {
            last.process == std::process::id() || last.failure.is_some() || last.schedule.wait(now).is_zero()
        };
        let may_begin = self.begin(now, |last| round == Round::Full || is_wanted(last));
        let (failure, ended) = if may_begin || round == Round::Full {
            let (outcome, ended) = self.finish(round, now).await;
            (outcome.err(), ended)
        } else {
            (None, now)
        };
        // Where nothing could be stored there is no plan, and the usual wait applies.
        let planned =
            self.last_rounds().ok().map(|last| last.schedule.wait(ended)).filter(|wait| !wait.is_zero());
        let wait = planned.unwrap_or_else(|| wait_after(0, rand::random())).unsigned_abs();
        let needs_sign_in = failure.as_ref().is_some_and(|error| error.code == Code::SignInNeeded);
        RoundOutcome { failure, next_in: u64::try_from(wait.as_millis() + 1).ok().filter(|_| !needs_sign_in) }
    }

    /// Does an idle round if it is time, if the learner has signed in again, or `at_once`. Otherwise `None`.
    pub(super) async fn run_idle_round_if_due(&self, at_once: bool, now: Timestamp) -> Option<Result<()>> {
        let is_due = |last: &LastRounds| {
            let is_new_sign_in = last.refused_sign_in.as_ref().is_some_and(|it| *it != self.sign_in_mark());
            at_once || is_new_sign_in || last.schedule.wait(now).is_zero()
        };
        if !is_due(&self.last_rounds().ok()?) || !self.begin(now, is_due) {
            return None;
        }
        Some(self.finish(Round::Idle, now).await.0)
    }

    /// The present sign-in, if a round has found that it does not work.
    pub(super) fn sign_in_needed(&self) -> Result<Option<SignInNeeded>> {
        let refused = self.last_rounds()?.refused_sign_in.filter(|which| *which == self.sign_in_mark());
        Ok(refused.map(|which| SignInNeeded {
            profile: self.profile.name.clone(),
            which,
            is_link: !self.profile.has_api(),
        }))
    }

    /// When the last round began, unless it failed or was put off.
    pub(super) fn last_round_if_it_fetched(&self) -> Result<Option<Timestamp>> {
        Ok(self.last_rounds()?.fetched)
    }

    /// Differs after each sign-in, and after each change to the profile.
    fn sign_in_mark(&self) -> String {
        format!("{}-{}", self.profile.account.as_ref().map_or(0, |it| it.signed_in), self.profile.revision)
    }

    /// Takes the round for this process, if it is wanted and the hour has room. If that cannot be stored,
    /// nor could what the round fetched.
    fn begin(&self, now: Timestamp, is_wanted: impl FnOnce(&LastRounds) -> bool) -> bool {
        let begun = self.change_last_rounds(|last| {
            let begun = is_wanted(last) && last.schedule.begin(now);
            if begun {
                last.process = std::process::id();
            }
            begun
        });
        begun.or_log("note the start of a refresh") == Some(true)
    }

    /// Does the round, plans the next, and says when it ended.
    async fn finish(&self, round: Round, now: Timestamp) -> (Result<()>, Timestamp) {
        let (began, mut progress) = (Instant::now(), Progress::default());
        let (outcome, calls) = match self.session().await {
            // Feeds cost a call a course and none of the shared credit, so every round reads them all.
            Err(error) if error.code == Code::ApiNeeded => {
                let (outcome, calls) = self.refresh_feeds(&Source::ALL).await;
                (outcome.map(|()| Ending::Everything), if round == Round::Full { 0 } else { calls })
            }
            Err(error) => (Err(error), 0),
            Ok(session) => {
                let calls = counter(session.client());
                let outcome = match round {
                    Round::Full => {
                        progress.idle_calls = Some(0);
                        let everything =
                            async { self.refresh(&Source::ALL).await.map(|()| Ending::Everything) };
                        unless_limited(session.client(), PATIENCE.unsigned_abs(), everything).await
                    }
                    Round::Idle => {
                        let idle = self.idle_round(&session, now, &mut progress);
                        match unless_limited(session.client(), Duration::ZERO, idle).await {
                            Err(error) if error.code == Code::RateLimited => Ok(Ending::PutOff),
                            outcome => outcome,
                        }
                    }
                };
                (outcome, progress.idle_calls.unwrap_or_else(calls))
            }
        };
        let (ended, code) = (now + began.elapsed(), outcome.as_ref().err().map(|error| error.code));
        let failed = match code {
            Some(Code::Offline) => Ending::Offline,
            // With only the announcements link dead, the calendar must be read as often as before.
            Some(Code::LinkNeeded) => Ending::WithoutCourse(0),
            _ => Ending::PutOff,
        };
        let ending = outcome.as_ref().map_or(failed, |ending| *ending);
        let has_fetched = !matches!(ending, Ending::Offline | Ending::PutOff);
        self.change_last_rounds(|last| {
            last.schedule.record(ending, calls, ended, rand::random());
            last.full = if ending == Ending::Everything { Some(now) } else { last.full };
            last.fetched = has_fetched.then_some(now);
            last.failure = outcome.as_ref().err().map(Error::to_string);
            last.offline = ending == Ending::Offline;
            last.refused_sign_in = match code {
                Some(Code::SignInNeeded | Code::LinkNeeded) => Some(self.sign_in_mark()),
                _ => {
                    last.refused_sign_in.take().filter(|which| !has_fetched && *which == self.sign_in_mark())
                }
            };
            if let (Ending::WithCourse(calls), Some(course)) = (ending, progress.course) {
                last.course_calls.insert(course, calls);
            }
        })
        .or_log("note the end of a refresh");
        (outcome.map(drop), ended)
    }

    async fn idle_round(&self, session: &Session, now: Timestamp, progress: &mut Progress) -> Result<Ending> {
        let (last, calls) = (self.last_rounds()?, counter(session.client()));
        let fetcher = Fetcher::new(session, Timestamp::now()).await?;
        if !last.schedule.admits(session.client().calls_left(), now) {
            return Ok(Ending::PutOff);
        }
        if last.full.is_none() {
            progress.idle_calls = Some(0);
            return self.refresh(&Source::ALL).await.map(|()| Ending::Everything);
        }
        let first =
            self.course_to_check(&now.to_zoned_datetime(TimeZone::system())).or_log("look for reminders");
        let (mut glance, mut passed_over) = (None, None);
        let affords = |course: &str| {
            let needs = last.course_calls.get(course).copied().unwrap_or(USUAL_COURSE);
            if last.schedule.affords(calls(), needs, now) {
                (glance, progress.course) = (Some(calls()), Some(course.to_owned()));
            } else {
                passed_over = Some(needs);
            }
            passed_over.is_none()
        };
        self.refresh_in_part(fetcher, &GLANCE, first.flatten().as_deref(), affords).await?;
        let on_course = glance.map_or(0, |glance| calls() - glance);
        Ok(passed_over.map_or(Ending::WithCourse(on_course), Ending::WithoutCourse))
    }

    fn last_rounds(&self) -> Result<LastRounds> {
        Ok(self.core.cache_get(&self.profile.id, LAST_ROUNDS)?.unwrap_or_default())
    }

    fn change_last_rounds<T>(&self, change: impl FnOnce(&mut LastRounds) -> T) -> Result<T> {
        self.write(|db| {
            let mut last = db.cached(&self.profile.id, LAST_ROUNDS)?.found().unwrap_or_default();
            let result = change(&mut last);
            db.put_cached(&self.profile.id, LAST_ROUNDS, &last).map(|()| result)
        })
    }
}

/// Counts the client's calls from now on.
pub(super) fn counter(client: &Client) -> impl Fn() -> u32 {
    let before = client.calls_sent();
    move || (client.calls_sent() - before).try_into().unwrap_or(u32::MAX)
}

/// Gives `work` up once it has met a 429 and lasted `patience`. Left to themselves, its calls would each try
/// again for many minutes, and keep the credit used up for everyone.
async fn unless_limited<T>(
    client: &Client,
    patience: Duration,
    work: impl Future<Output = Result<T>>,
) -> Result<T> {
    let before = client.times_limited();
    let limited = async {
        tokio::time::sleep(patience).await;
        while client.times_limited() == before {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    };
    tokio::select! {
        outcome = work => outcome,
        () = limited => Err(Error::new(Code::RateLimited, "Brightspace is too busy just now. Try again later.")),
    }
}
