//! The SQLite file that holds everything but secrets. Several processes may have it open.
//!
//! All SQL is in this folder, as methods of [`Db`]. One is had only inside [`Store::read`] or
//! [`Store::write`], so whatever a closure reads, changes and writes is one transaction.

mod history;
mod migrations;
mod open;
mod profiles;
mod recovery;
mod sign_ins;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rusqlite::{Connection, ErrorCode, Params, Row, TransactionBehavior};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::sign_ins::{SignInRow, SignInStatus};
pub(crate) use self::values::Stored;
use crate::log::{Cause, OrLog};
use crate::support::lock;
use crate::{Code, Error, Result};

pub(crate) struct Store {
    connection: Mutex<Connection>,
    /// Made when damage is found while running, so that the next start sets the file aside.
    damage_marker: Option<PathBuf>,
    pub notice: Option<String>,
}

/// The database, during one transaction.
pub(crate) struct Db<'a> {
    connection: &'a Connection,
    store: &'a Store,
}

impl Store {
    /// All that `read` sees is as it stood at one moment.
    pub fn read<T>(&self, read: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        self.transact(TransactionBehavior::Deferred, read)
    }

    /// No other process writes until `write` ends, and nothing is kept if it fails. It survives the process
    /// being killed; a power cut may undo it. `write` must not call the store again, which would wait for ever.
    pub fn write<T>(&self, write: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        self.transact(TransactionBehavior::Immediate, write)
    }

    /// The same, then flushed to the main file, leaving no deleted data in the journal.
    pub fn write_durably<T>(&self, write: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let value = self.write(write)?;
        checkpoint(&lock(&self.connection));
        Ok(value)
    }

    fn transact<T>(&self, behavior: TransactionBehavior, work: impl FnOnce(&Db) -> Result<T>) -> Result<T> {
        let mut connection = lock(&self.connection);
        let transaction =
            connection.transaction_with_behavior(behavior).map_err(|error| self.failure(&error))?;
        let value = work(&Db { connection: &transaction, store: self })?;
        transaction.commit().map(|()| value).map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &rusqlite::Error) -> Error {
        match &self.damage_marker {
            Some(marker) if is_damage(error) && std::fs::write(marker, "").is_ok() => Error::new(
                Code::Storage,
                "The database is damaged. Start again: it will be set aside, and your profiles carried over.",
            )
            .because(error),
            _ => storage_error(error),
        }
    }
}

impl Db<'_> {
    /// Runs a statement, and says how many rows it changed.
    fn execute(&self, sql: &str, values: impl Params) -> Result<usize> {
        let changed = self.connection.prepare_cached(sql).and_then(|mut statement| statement.execute(values));
        changed.map_err(|error| self.store.failure(&error))
    }

    fn rows<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let rows = self
            .connection
            .prepare_cached(sql)
            .and_then(|mut select| select.query_map(values, read)?.collect());
        rows.map_err(|error| self.store.failure(&error))
    }

    /// For a statement that gives one row at most.
    fn row<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.rows(sql, values, read)?.pop())
    }
}

/// Failing is harmless: the data is safe in the journal, and a later checkpoint moves it.
fn checkpoint(connection: &Connection) {
    connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)").or_log("fold the journal into the database");
}

fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
}

fn may_be_full(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure))
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn storage_error(error: &rusqlite::Error) -> Error {
    let message = match error.sqlite_error_code() {
        _ if may_be_full(error) => {
            format!(
                "Could not write to the data folder ({error}). If the disk is full, free some space and try again."
            )
        }
        Some(ErrorCode::DatabaseBusy) => "Another program is holding the database. Try again.".to_owned(),
        _ => format!("Could not use the database: {error}."),
    };
    Error::new(Code::Storage, message).because(error)
}

/// SQLite's own messages name tables and columns. The others may quote a stored value.
impl Cause for rusqlite::Error {
    fn for_log(&self) -> String {
        match self {
            Self::SqliteFailure(code, _) => format!("{self} (SQLite code {})", code.extended_code),
            Self::SqlInputError { msg, .. } => msg.clone(),
            _ => "a stored value is not of the expected type".to_owned(),
        }
    }
}

fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|cause| {
        Error::new(Code::Storage, format!("A value could not be stored: {cause}.")).because(&cause)
    })
}

/// The JSON in a column.
fn json_in<T: DeserializeOwned>(row: &Row, column: &str) -> rusqlite::Result<T> {
    serde_json::from_str(&row.get::<_, String>(column)?).map_err(unreadable)
}

/// A stored value that does not parse.
fn unreadable(error: impl std::error::Error + Send + Sync + 'static) -> rusqlite::Error {
    rusqlite::Error::FromSqlConversionFailure(0, rusqlite::types::Type::Text, error.into())
}
