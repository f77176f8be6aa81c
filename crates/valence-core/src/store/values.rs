//! JSON values kept by name: a profile's cache, and what is saved for good.

use rusqlite::{OptionalExtension, params};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Store, from_json, to_json};
use crate::{Core, Result};

impl Store {
    pub fn saved<T: DeserializeOwned>(&self, kind: &str, name: &str) -> Result<Option<T>> {
        self.value("SELECT value FROM saved WHERE kind = ? AND name = ?", [kind, name])
    }

    /// A value that does not have the shape of `T` counts as absent, so that it can be replaced.
    fn value<T: DeserializeOwned>(&self, select: &str, key: [&str; 2]) -> Result<Option<T>> {
        let text = self.read(|db| db.query_row(select, key, |row| row.get(0)).optional())?;
        Ok(text.and_then(|text: String| from_json(&text).ok()))
    }

    pub fn save(&self, kind: &str, name: &str, value: &impl Serialize) -> Result<()> {
        self.write_durably(|db| {
            db.execute("REPLACE INTO saved VALUES (?, ?, ?)", params![kind, name, to_json(value)?])
        })
        .map(drop)
    }
}

impl Core {
    /// A cached value. One that no longer has the shape of `T` counts as absent.
    pub fn cache_get<T: DeserializeOwned>(&self, profile_id: &str, key: &str) -> Result<Option<T>> {
        self.0.store.value("SELECT value FROM cache WHERE profile_id = ? AND key = ?", [profile_id, key])
    }

    /// Caches a value until the person signs out. With nobody signed in nothing is kept, so a refresh
    /// that ends after signing out leaves no trace.
    pub fn cache_put(&self, profile_id: &str, key: &str, value: &impl Serialize) -> Result<()> {
        let insert = "REPLACE INTO cache SELECT ?1, ?2, ?3 \
                      WHERE ?4 OR EXISTS (SELECT 1 FROM accounts WHERE profile_id = ?1)";
        let stands_in = self.stand_in_for(profile_id).is_some();
        self.0
            .store
            .write(|db| db.execute(insert, params![profile_id, key, to_json(value)?, stands_in]))
            .map(drop)
    }

    /// A value that outlasts signing out.
    pub fn saved_get<T: DeserializeOwned>(&self, kind: &str, name: &str) -> Result<Option<T>> {
        self.0.store.saved(kind, name)
    }

    /// Saves a value, in place of any of that kind and name.
    pub fn saved_put(&self, kind: &str, name: &str, value: &impl Serialize) -> Result<()> {
        self.0.store.save(kind, name, value)
    }

    /// Every saved value of one kind that has the shape of `T`, by name.
    pub fn saved_list<T: DeserializeOwned>(&self, kind: &str) -> Result<Vec<(String, T)>> {
        self.0.store.read(|db| {
            db.prepare("SELECT name, value FROM saved WHERE kind = ? ORDER BY name COLLATE NOCASE")?
                .query_map(
                    [kind],
                    |row| Ok(Some(row.get(0)?).zip(from_json(&row.get::<_, String>(1)?).ok())),
                )?
                .filter_map(rusqlite::Result::transpose)
                .collect()
        })
    }

    /// Removes a saved value, if there is one.
    pub fn saved_remove(&self, kind: &str, name: &str) -> Result<()> {
        self.0
            .store
            .write_durably(|db| db.execute("DELETE FROM saved WHERE kind = ? AND name = ?", [kind, name]))
            .map(drop)
    }
}
