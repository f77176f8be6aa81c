//! Bringing the stored snapshot up to date: on request, or a little at a time while the app is idle.

use std::time::Duration;

use futures_util::try_join;
use jiff::Timestamp;
use lms_coursework::sources::Source;

use super::Learner;
use super::fetch::Fetcher;
use super::schedule::counter;
use crate::Result;

/// Sources that one call covers for all courses.
const CROSS_COURSE: [Source; 3] = [Source::Calendar, Source::Schedule, Source::FinalGrade];
/// What an idle round reads of every course: enough to notice a grade, an announcement or a new date.
pub(super) const GLANCE: [Source; 5] =
    [Source::Calendar, Source::Schedule, Source::FinalGrade, Source::Grades, Source::News];
/// The calls that a course is taken to need until it has been read by itself.
pub(super) const USUAL_COURSE: u32 = 15;

/// How long to wait after [`Learner::refresh_idle`] made `calls` calls: two minutes for each, at least 40 minutes,
/// and up to half as much again at random. It is cautious, since it does not look at the shared credit.
pub fn idle_wait(calls: u32) -> Duration {
    (Duration::from_secs(120) * calls.max(20)).mul_f64(rand::random_range(1.0..1.5))
}

impl Learner {
    /// Fetches the enrollments, then `sources` for every open course, and stores what came.
    ///
    /// A source that fails is recorded as unavailable. The refresh itself fails, and changes nothing,
    /// only if the enrollments cannot be read or the sign-in has ended. A profile of links alone reads its
    /// feeds instead, and fails if a link has died.
    pub async fn refresh(&self, sources: &[Source]) -> Result<()> {
        if !self.profile.has_api() {
            self.check_sources(sources)?;
            return self.refresh_feeds(sources).await.0;
        }
        let (now, known) = (Timestamp::now(), self.snapshot().unwrap_or_default());
        let mut fetcher = Fetcher::new(&self.session().await?, now).await?;
        fetcher.find_organisation(known.organisation(), sources.contains(&Source::News)).await;
        let open = known.to_fetch(&fetcher.enrollments, sources, now);
        let (updates, organisation) =
            try_join!(fetcher.updates(&open, sources, now), fetcher.organisation(sources))?;
        let updates = open.into_iter().zip(updates).chain(organisation);
        self.change_snapshot(|snapshot| {
            snapshot.apply_enrolled(&fetcher.enrollments, updates, now, Timestamp::now())
        })
    }

    /// One small round for a program with a timer of its own, and how long to wait before the next. The window and
    /// the watcher use [`Self::run_round`], whose schedule all processes share.
    ///
    /// It reads the cross-course routes, then one course in full: one whose dates have just changed,
    /// or else the one that has waited longest.
    pub async fn refresh_idle(&self) -> (Result<()>, Duration) {
        if !self.profile.has_api() {
            let (outcome, calls) = self.refresh_feeds(&Source::ALL).await;
            return (outcome, idle_wait(calls));
        }
        let session = match self.session().await {
            Ok(session) => session,
            Err(error) => return (Err(error), idle_wait(0)),
        };
        let calls = counter(session.client());
        let outcome = async {
            let fetcher = Fetcher::new(&session, Timestamp::now()).await?;
            self.refresh_in_part(fetcher, &CROSS_COURSE, None, |_| true).await
        };
        (outcome.await, idle_wait(calls()))
    }

    /// Reads `glance` of every course and the institution's announcements. Then, if `affords` agrees to its ID, it
    /// reads the rest of one course: `first`, or else the one that most needs it.
    pub(super) async fn refresh_in_part(
        &self,
        mut fetcher: Fetcher,
        glance: &[Source],
        first: Option<&str>,
        affords: impl FnOnce(&str) -> bool,
    ) -> Result<()> {
        let (now, known) = (Timestamp::now(), self.snapshot().unwrap_or_default());
        fetcher.find_organisation(known.organisation(), false).await;
        let open = known.to_fetch(&fetcher.enrollments, &Source::ALL, now);
        let (shared, organisation) =
            try_join!(fetcher.updates(&open, glance, now), fetcher.organisation(&Source::ALL))?;

        let rest: Vec<_> = Source::ALL.into_iter().filter(|source| !glance.contains(source)).collect();
        let next = (first.filter(|first| open.contains(first)))
            .or_else(|| known.most_in_need(open.iter().copied().zip(&shared), &rest))
            .filter(|course| affords(course));
        let in_full = fetcher.updates(next.as_slice(), &rest, now).await?;
        let updates = next.into_iter().zip(in_full).chain(open.into_iter().zip(shared)).chain(organisation);
        self.change_snapshot(|snapshot| {
            snapshot.apply_enrolled(&fetcher.enrollments, updates, now, Timestamp::now())
        })
    }
}
