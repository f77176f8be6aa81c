//! What is stored for a learner: the cache of what was fetched, and what they made themselves.

use lms_coursework::snapshot::Snapshot;
use lms_coursework::today::Overview;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Learner;
use crate::store::{Db, Stored};
use crate::{Code, Error, Result};

// Keys of the cache.
const SNAPSHOT: &str = "learner/snapshot/1";
const OVERVIEW: &str = "learner/overview/1";

// Keys of what the learner made.
pub(super) const TICKED: &str = "learner/ticked";
pub(super) const LAST_VISIT: &str = "learner/last-visit";

impl Learner {
    /// All that was fetched. One that cannot be read is an error, never an empty term.
    pub(super) fn snapshot(&self) -> Result<Snapshot> {
        let stored = self.core.0.store.read(|db| db.cached(&self.profile.id, SNAPSHOT))?;
        stored.or_default("The saved copy of your courses cannot be read. Refresh to fetch them again.")
    }

    /// The part of the snapshot that Today needs. It is worked out again if it is not stored.
    pub(super) fn overview(&self) -> Result<Overview> {
        match self.core.0.store.read(|db| db.cached(&self.profile.id, OVERVIEW))? {
            Stored::Found(overview) => Ok(overview),
            Stored::Absent | Stored::Unreadable => Ok(Overview::of(&self.snapshot()?)),
        }
    }

    /// Reads, changes and writes the snapshot in one transaction, so that what another process stores
    /// meanwhile is kept. One that cannot be read is started afresh.
    pub(super) fn change_snapshot(&self, change: impl FnOnce(&mut Snapshot)) -> Result<()> {
        self.write(|db| {
            let mut snapshot = db.cached(&self.profile.id, SNAPSHOT)?.found().unwrap_or_default();
            change(&mut snapshot);
            db.put_cached(&self.profile.id, SNAPSHOT, &snapshot)?;
            db.put_cached(&self.profile.id, OVERVIEW, &Overview::of(&snapshot))
        })
    }

    /// Something that the learner made, or its default if they have not.
    pub(super) fn own<T: DeserializeOwned + Default>(&self, key: &str) -> Result<T> {
        self.core.0.store.read(|db| self.read_own(db, key))
    }

    /// Changes something that the learner made, in one transaction. It outlasts signing out and damage to
    /// the database, and one that cannot be read is never written over.
    pub(super) fn change_own<T: Serialize + DeserializeOwned + Default, R>(
        &self,
        key: &str,
        change: impl FnOnce(&mut T) -> Result<R>,
    ) -> Result<R> {
        self.write(|db| {
            let mut value = self.read_own(db, key)?;
            let result = change(&mut value)?;
            db.put_own(&self.profile.id, key, &value).map(|()| result)
        })
    }

    fn read_own<T: DeserializeOwned + Default>(&self, db: &Db, key: &str) -> Result<T> {
        db.own(&self.profile.id, key)?
            .or_default("Your ticks or settings cannot be read. They have been left as they are.")
    }

    /// One transaction, for as long as this is still the person who is signed in. A refresh that
    /// outlasts a change of account must not hand one person's courses to the next.
    pub(super) fn write<T>(&self, write: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let person = self.profile.account.as_ref().map(|account| &account.identifier);
        let is_given = self.core.user_is_given(&self.profile);
        self.core.0.store.write(|db| {
            let account = db.account(&self.profile.id)?;
            if !is_given && account.as_ref().map(|account| &account.identifier) != person {
                let message = "The account changed while its courses were being read.";
                return Err(Error::new(Code::SignInNeeded, message));
            }
            write(db)
        })
    }
}
