//! Bringing the stored snapshot up to date: on request, or a little at a time while the app is idle.

use futures_util::try_join;
use jiff::Timestamp;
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

    /// Reads the cross-course routes and the institution's announcements, then the one course that most needs it in full.
    pub(super) async fn refresh_one_course(&self, session: &Session) -> Result<()> {
        let (now, known) = (Timestamp::now(), self.snapshot().unwrap_or_default());
        let mut fetcher = Fetcher::new(session, now).await?;
        fetcher.find_organisation(known.organisation(), false).await;
        let open = known.to_fetch(&fetcher.enrollments, &Source::ALL, now);
        let (shared, organisation) =
            try_join!(fetcher.updates(&open, &CROSS_COURSE, now), fetcher.organisation(&Source::ALL))?;

        let rest: Vec<_> = Source::ALL.into_iter().filter(|source| !CROSS_COURSE.contains(source)).collect();
        let next = known.most_in_need(open.iter().copied().zip(&shared), &rest);
        let in_full = fetcher.updates(next.as_slice(), &rest, now).await?;
        let updates = next.into_iter().zip(in_full).chain(open.into_iter().zip(shared)).chain(organisation);
        self.change_snapshot(|snapshot| {
            snapshot.apply_enrolled(&fetcher.enrollments, updates, now, Timestamp::now())
        })
    }
}
