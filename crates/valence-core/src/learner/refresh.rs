//! Bringing the stored snapshot up to date: on request, or a little at a time while the app is idle.

use jiff::Timestamp;
use lms_coursework::model::Course;
use lms_coursework::sources::Source;

use super::Learner;
use super::fetch::Fetcher;
use crate::{Result, Session};

/// Sources that one call covers for all courses.
const CROSS_COURSE: [Source; 3] = [Source::Calendar, Source::Schedule, Source::FinalGrade];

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
        let updates = open.into_iter().zip(updates);
        self.change_snapshot(|snapshot| snapshot.apply(&courses, updates, now, Timestamp::now()))
    }

    /// Reads the cross-course routes, then the one course that most needs it in full.
    pub(super) async fn refresh_one_course(&self, session: &Session) -> Result<()> {
        let (fetcher, now) = (Fetcher::new(session).await?, Timestamp::now());
        let courses = fetcher.courses(now).await?;
        let open = open_ids(&courses);
        let shared = fetcher.updates(&open, &CROSS_COURSE, now).await?;

        let rest: Vec<_> = Source::ALL.into_iter().filter(|source| !CROSS_COURSE.contains(source)).collect();
        let next = self.snapshot()?.most_in_need(open.iter().copied().zip(&shared), &rest);
        let in_full = fetcher.updates(next.as_slice(), &rest, now).await?;
        let updates = next.into_iter().zip(in_full).chain(open.into_iter().zip(shared));
        self.change_snapshot(|snapshot| snapshot.apply(&courses, updates, now, Timestamp::now()))
    }
}

fn open_ids(courses: &[Course]) -> Vec<&str> {
    courses.iter().filter(|course| course.open).map(|course| course.id.as_str()).collect()
}
