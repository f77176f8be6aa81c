//! The history's entries.

use rusqlite::{Row, params};

use super::{Db, json_in, to_json};
use crate::Result;
use crate::record::{Record, Summary};

/// How many entries are kept.
const CAPACITY: i64 = 5000;

impl Db<'_> {
    /// Adds an entry, and drops the oldest once the history is full.
    pub fn add_to_history(
        &self,
        profile_id: Option<&str>,
        call: &str,
        summary: &Summary,
        record: &Record,
    ) -> Result<()> {
        let insert = "INSERT INTO history (profile_id, call, summary, record) VALUES (?, ?, ?, ?)";
        self.execute(insert, params![profile_id, call, to_json(summary)?, to_json(record)?])?;
        self.execute("DELETE FROM history WHERE id <= ?", [self.connection.last_insert_rowid() - CAPACITY])
            .map(drop)
    }

    /// With `profile_id`, only that profile's entries count.
    pub fn history_length(&self, profile_id: Option<&str>) -> Result<u32> {
        let count = "SELECT count(*) FROM history WHERE ?1 IS NULL OR profile_id = ?1";
        Ok(self.row(count, [profile_id], |row| row.get(0))?.unwrap_or(0))
    }

    /// Oldest first.
    pub fn history_after(&self, id: i64, profile_id: Option<&str>) -> Result<Vec<Summary>> {
        let select =
            "SELECT id, summary FROM history WHERE id > ?1 AND (?2 IS NULL OR profile_id = ?2) ORDER BY id";
        self.rows(select, params![id, profile_id], read_summary)
    }

    /// Oldest first.
    pub fn history_of_call(&self, call: &str) -> Result<Vec<Summary>> {
        self.rows("SELECT id, summary FROM history WHERE call = ? ORDER BY id", [call], read_summary)
    }

    /// An entry's profile ID, call and record.
    pub fn history_entry(&self, id: i64) -> Result<Option<(Option<String>, String, Record)>> {
        self.row("SELECT profile_id, call, record FROM history WHERE id = ?", [id], |row| {
            Ok((row.get("profile_id")?, row.get("call")?, json_in(row, "record")?))
        })
    }

    pub fn clear_history(&self) -> Result<()> {
        self.execute("DELETE FROM history", []).map(drop)
    }
}

fn read_summary(row: &Row) -> rusqlite::Result<Summary> {
    Ok(Summary { id: row.get("id")?, ..json_in(row, "summary")? })
}
