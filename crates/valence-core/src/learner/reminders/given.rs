//! Giving each notice once, whichever process gets to it first.

use jiff::{SignedDuration, ZonedDateTime};
use lms_coursework::notices::{Given, Notice, Preferences};

use crate::learner::Learner;
use crate::{Error, Result};

/// The key in the cache of [`Given`].
const GIVEN: &str = "learner/notices";
/// The key in the cache of why notices cannot be shown.
const TROUBLE: &str = "learner/notice-trouble";
/// A little over the longest usual wait between two rounds.
const NEXT_ROUND: SignedDuration = SignedDuration::from_mins(20);

impl Learner {
    /// From now on, what a refresh finds is owed as a notice. What was found before the first call never is.
    pub(super) fn start_noticing(&self, now: &ZonedDateTime) -> Result<()> {
        if self.given()?.is_some() {
            return Ok(());
        }
        let start = Given::starting_from(&self.agenda(now)?);
        self.change_given(&start, |_| ())
    }

    /// The notices that are owed at `now`. No process gets them again, unless they are put back.
    pub fn take_notices(&self, preferences: &Preferences, now: &ZonedDateTime) -> Result<Vec<Notice>> {
        let (agenda, sign_in) = (self.agenda(now)?, self.sign_in_needed()?);
        let take = |given: &mut Given| given.take(&agenda, sign_in.as_ref(), preferences, now);
        // Nearly always there is nothing to give, and then nothing is written.
        if let Some(before) = self.given()? {
            let mut after = before.clone();
            if take(&mut after).is_empty() && after == before {
                return Ok(Vec::new());
            }
        }
        self.change_given(&Given::starting_from(&agenda), take)
    }

    /// Makes notices that could not be shown owed again.
    pub(super) fn put_back(&self, notices: &[Notice]) -> Result<()> {
        self.change_given(&Given::default(), |given| given.put_back(notices))
    }

    /// Why the watcher cannot show what is owed, if it cannot.
    pub fn notice_trouble(&self) -> Result<Option<String>> {
        Ok(self.core.cache_get(&self.profile.id, TROUBLE)?.flatten())
    }

    pub(super) fn set_notice_trouble(&self, trouble: Option<&Error>) -> Result<()> {
        let trouble = trouble.map(Error::to_string);
        if trouble == self.notice_trouble()? {
            return Ok(());
        }
        self.write(|db| db.put_cached(&self.profile.id, TROUBLE, &trouble))
    }

    /// A course with a reminder that comes before the next round, if notices are being given.
    pub(in crate::learner) fn course_to_check(&self, now: &ZonedDateTime) -> Result<Option<String>> {
        let Some(mut given) = self.given()? else { return Ok(None) };
        let (agenda, preferences) = (self.agenda(now)?, super::preferences(&self.core)?);
        // A reminder that is owed and cannot be shown must not hold the rounds to one course.
        given.take(&agenda, None, &preferences, now);
        let soon = (now.timestamp() + NEXT_ROUND).to_zoned_datetime(now.time_zone().clone());
        Ok(given.course_to_check(&agenda, &preferences, &soon).map(str::to_owned))
    }

    fn given(&self) -> Result<Option<Given>> {
        self.core.cache_get(&self.profile.id, GIVEN)
    }

    fn change_given<T>(&self, start: &Given, change: impl FnOnce(&mut Given) -> T) -> Result<T> {
        self.write(|db| {
            let mut given = db.cached(&self.profile.id, GIVEN)?.found().unwrap_or_else(|| start.clone());
            let result = change(&mut given);
            db.put_cached(&self.profile.id, GIVEN, &given).map(|()| result)
        })
    }
}
