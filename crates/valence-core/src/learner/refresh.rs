//! Bringing the stored snapshot up to date: on request, or a little at a time while the app is idle.

use std::time::Duration;

use jiff::Timestamp;

use super::fetch::Fetcher;
use super::model::Course;
use super::snapshot::{CourseUpdate, Snapshot, Source};
use super::{Learner, changes};
use crate::Result;

/// What each idle call costs in waiting: 15 calls a half hour.
const WAIT_A_CALL: Duration = Duration::from_secs(120);
/// Pays in advance for a round of the usual size, 20 calls.
const SHORTEST_WAIT: Duration = Duration::from_secs(40 * 60);

/// Sources that one call covers for all courses.
const CROSS_COURSE: [Source; 3] = [Source::Calendar, Source::Schedule, Source::FinalGrade];

/// How long to wait before an idle refresh, after one that made `calls` calls.
///
/// The wait pays for those calls, then adds up to half as much at random, so that apps opened at the
/// start of one lecture do not keep calling in step.
pub fn idle_wait(calls: u32) -> Duration {
    (WAIT_A_CALL * calls).max(SHORTEST_WAIT).mul_f64(rand::random_range(1.0..1.5))
}

impl Learner {
    /// Fetches the enrollments, then `sources` for every open course, and stores what came.
    ///
    /// A source that fails is recorded as unavailable. The refresh itself fails, and changes nothing,
    /// only if the enrollments cannot be read or the sign-in has ended.
    pub async fn refresh(&self, sources: &[Source]) -> Result<()> {
        let (fetcher, now) = (Fetcher::new(&self.session().await?).await?, Timestamp::now());
        let courses = fetcher.courses(now).await?;
        let open = open_ids(&courses);
        let updates = fetcher.updates(&open, sources, now).await?;
        self.apply(&courses, open.into_iter().zip(updates), now)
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
        let outcome = async { self.idle_round(&Fetcher::new(&session).await?).await }.await;
        let calls = session.client().calls_sent() - before;
        (outcome, idle_wait(calls.try_into().unwrap_or(u32::MAX)))
    }

    async fn idle_round(&self, fetcher: &Fetcher) -> Result<()> {
        let now = Timestamp::now();
        let courses = fetcher.courses(now).await?;
        let open = open_ids(&courses);
        let shared = fetcher.updates(&open, &CROSS_COURSE, now).await?;

        let known = self.snapshot()?.data;
        let own: Vec<_> = Source::ALL.into_iter().filter(|source| !CROSS_COURSE.contains(source)).collect();
        let urgency = |(course, update): &(&&str, &CourseUpdate)| {
            let data = known.get(**course)?;
            let calendar = update.calendar.as_ref().filter(|fetched| fetched.problem.is_none());
            let is_as_before = calendar.is_none_or(|fetched| fetched.items == data.calendar.value);
            Some((is_as_before, data.checked(&own)))
        };
        let next = open.iter().zip(&shared).min_by_key(urgency).map(|(course, _)| *course);
        let in_full = fetcher.updates(next.as_slice(), &own, now).await?;
        self.apply(&courses, next.into_iter().zip(in_full).chain(open.into_iter().zip(shared)), now)
    }

    /// Reads the snapshot only now, so that what another process stored during the fetch is kept.
    fn apply<'a>(
        &self,
        courses: &[Course],
        updates: impl Iterator<Item = (&'a str, CourseUpdate)>,
        now: Timestamp,
    ) -> Result<()> {
        let Snapshot { data: mut before, mut changes, .. } = self.snapshot()?;
        let open = open_ids(courses);
        before.retain(|course, _| open.contains(&course.as_str()));
        let mut data = before.clone();
        for (course, update) in updates {
            data.entry(course.to_owned()).or_default().update(update, now);
        }
        let found_at = Timestamp::now();
        let found = data.iter().flat_map(|(course, after)| {
            changes::between(course, &before.remove(course).unwrap_or_default(), after, found_at)
        });
        changes::record(&mut changes, found.collect());
        changes.retain(|change| data.contains_key(&change.course_id));
        self.store(&Snapshot { listed: Some(now), courses: courses.to_vec(), data, changes })
    }
}

fn open_ids(courses: &[Course]) -> Vec<&str> {
    courses.iter().filter(|course| course.open).map(|course| course.id.as_str()).collect()
}
