//! JSON values kept by name, in three tables that last for different times.
//!
//! | Table | Holds | Lasts until |
//! |---|---|---|
//! | `cache` | what was fetched for a profile | its person signs out |
//! | `own` | what a person made in a profile | the profile is removed |
//! | `saved` | what belongs to no profile | it is removed |

use rusqlite::{Row, params};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Db, to_json};
use crate::log::OrLog;
use crate::{Code, Error, Result};

/// Whoever is signed in to the profile `?1`, or the empty string for a profile that has no account.
const PERSON: &str = "coalesce((SELECT account ->> 'identifier' FROM accounts WHERE profile_id = ?1), '')";

/// What is stored under a name.
pub(crate) enum Stored<T> {
    Found(T),
    Absent,
    /// There is a value, but not of the shape that was asked for. The log says so.
    Unreadable,
}

impl<T> Stored<T> {
    /// For a value that can be found out again, so that one that cannot be read may be replaced.
    pub fn found(self) -> Option<T> {
        match self {
            Self::Found(value) => Some(value),
            Self::Absent | Self::Unreadable => None,
        }
    }

    /// The default if it is absent, and an error with the message `unreadable` if it cannot be read.
    pub fn or_default(self, unreadable: &str) -> Result<T>
    where
        T: Default,
    {
        match self {
            Self::Found(value) => Ok(value),
            Self::Absent => Ok(T::default()),
            Self::Unreadable => Err(Error::new(Code::Storage, unreadable)),
        }
    }
}

fn read_value<T: DeserializeOwned>(row: &Row) -> rusqlite::Result<Stored<T>> {
    let value = serde_json::from_slice(row.get_ref("value")?.as_bytes()?).or_log("read a stored value");
    Ok(value.map_or(Stored::Unreadable, Stored::Found))
}

impl Db<'_> {
    pub fn cached<T: DeserializeOwned>(&self, profile_id: &str, key: &str) -> Result<Stored<T>> {
        self.value("SELECT value FROM cache WHERE profile_id = ? AND key = ?", [profile_id, key])
    }

    pub fn put_cached(&self, profile_id: &str, key: &str, value: &impl Serialize) -> Result<()> {
        let replace = "REPLACE INTO cache (profile_id, key, value) VALUES (?, ?, ?)";
        self.execute(replace, params![profile_id, key, to_json(value)?]).map(drop)
    }

    /// What the person who is signed in to this profile made.
    pub fn own<T: DeserializeOwned>(&self, profile_id: &str, key: &str) -> Result<Stored<T>> {
        let select =
            format!("SELECT value FROM own WHERE profile_id = ?1 AND person = {PERSON} AND key = ?2");
        self.value(&select, [profile_id, key])
    }

    pub fn put_own(&self, profile_id: &str, key: &str, value: &impl Serialize) -> Result<()> {
        let replace =
            format!("REPLACE INTO own (profile_id, person, key, value) VALUES (?1, {PERSON}, ?2, ?3)");
        self.execute(&replace, params![profile_id, key, to_json(value)?]).map(drop)
    }

    pub fn saved<T: DeserializeOwned>(&self, kind: &str, name: &str) -> Result<Stored<T>> {
        self.value("SELECT value FROM saved WHERE kind = ? AND name = ?", [kind, name])
    }

    /// By name.
    pub fn all_saved<T: DeserializeOwned>(&self, kind: &str) -> Result<Vec<(String, Stored<T>)>> {
        let select = "SELECT name, value FROM saved WHERE kind = ? ORDER BY name COLLATE NOCASE";
        self.rows(select, [kind], |row| Ok((row.get("name")?, read_value(row)?)))
    }

    pub fn put_saved(&self, kind: &str, name: &str, value: &impl Serialize) -> Result<()> {
        let replace = "REPLACE INTO saved (kind, name, value) VALUES (?, ?, ?)";
        self.execute(replace, params![kind, name, to_json(value)?]).map(drop)
    }

    pub fn remove_saved(&self, kind: &str, name: &str) -> Result<()> {
        self.execute("DELETE FROM saved WHERE kind = ? AND name = ?", [kind, name]).map(drop)
    }

    fn value<T: DeserializeOwned>(&self, select: &str, key: [&str; 2]) -> Result<Stored<T>> {
        Ok(self.row(select, key, read_value)?.unwrap_or(Stored::Absent))
    }
}
