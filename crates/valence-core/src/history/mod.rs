//! The history: every exchange and sign-in step, kept across restarts.

mod har;
mod replay;

use serde::Serialize;
use ts_rs::TS;

pub use crate::record::{Explanation, Field, Record, Step, Summary};
use crate::{Code, Core, Error, Result};

/// An entry in full.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "history.ts")]
pub struct Entry {
    /// As in its [`Summary`].
    pub id: i64,
    /// The profile that it was made for.
    pub profile_id: Option<String>,
    /// What happened.
    pub record: Record,
    /// What it means.
    pub explanation: Explanation,
    /// Every entry of the same call or sign-in, this one included, oldest first.
    pub timeline: Vec<Summary>,
}

impl Core {
    /// The entries after `after`, oldest first, and how many there are in all.
    pub fn history(&self, after: i64) -> Result<(Vec<Summary>, u32)> {
        self.history_of_profile(None, after)
    }

    /// Like [`Core::history`], for one profile's entries if its ID is given.
    pub fn history_of_profile(&self, profile_id: Option<&str>, after: i64) -> Result<(Vec<Summary>, u32)> {
        self.0.store.read(|db| Ok((db.history_after(after, profile_id)?, db.history_length(profile_id)?)))
    }

    /// The entries of one call, oldest first.
    pub fn history_of_call(&self, call: &str) -> Result<Vec<Summary>> {
        self.0.store.read(|db| db.history_of_call(call))
    }

    /// One entry in full.
    pub fn history_entry(&self, id: i64) -> Result<Entry> {
        let (profile_id, call, record) = self.stored_entry(id)?;
        Ok(Entry {
            id,
            profile_id,
            explanation: record.explain(),
            record,
            timeline: self.history_of_call(&call)?,
        })
    }

    /// Removes every entry.
    pub fn clear_history(&self) -> Result<()> {
        self.0.store.write_durably(|db| db.clear_history())
    }

    /// An entry's profile ID, call and record.
    fn stored_entry(&self, id: i64) -> Result<(Option<String>, String, Record)> {
        let found = self.0.store.read(|db| db.history_entry(id))?;
        found.ok_or_else(|| Error::new(Code::NotFound, "That entry is no longer in the history."))
    }
}
