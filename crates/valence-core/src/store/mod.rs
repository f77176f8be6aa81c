//! The SQLite file that holds everything but secrets. Several processes may have it open.

mod damage;
mod open;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rusqlite::{Connection, ErrorCode, Transaction, TransactionBehavior};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::damage::is_damage;
use crate::app::lock;
use crate::{Code, Error, Result};

pub(crate) struct Store {
    connection: Mutex<Connection>,
    /// Made when damage is found while running, so that the next start sets the file aside.
    damage_marker: Option<PathBuf>,
    pub notice: Option<String>,
}

impl Store {
    pub fn read<T>(&self, read: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        read(&lock(&self.connection)).map_err(|error| self.failure(&error))
    }

    /// One transaction. It survives the process being killed; a power cut may undo it.
    pub fn write<T>(&self, write: impl FnOnce(&Transaction) -> rusqlite::Result<T>) -> Result<T> {
        let transact = || {
            let mut connection = lock(&self.connection);
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let value = write(&transaction)?;
            transaction.commit().map(|()| value)
        };
        transact().map_err(|error| self.failure(&error))
    }

    /// One transaction, then flushed to the main file, leaving no deleted data in the journal.
    pub fn write_durably<T>(&self, write: impl FnOnce(&Transaction) -> rusqlite::Result<T>) -> Result<T> {
        let value = self.write(write)?;
        checkpoint(&lock(&self.connection));
        Ok(value)
    }

    fn failure(&self, error: &rusqlite::Error) -> Error {
        match &self.damage_marker {
            Some(marker) if is_damage(error) && std::fs::write(marker, "").is_ok() => Error::new(
                Code::Storage,
                "The database is damaged. Start again: it will be set aside, and your profiles carried over.",
            ),
            _ => storage_error(error),
        }
    }
}

/// Failing is harmless: the data is safe in the journal, and a later checkpoint moves it.
fn checkpoint(connection: &Connection) {
    let _ = connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)");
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
    Error::new(Code::Storage, message)
}

pub(crate) fn to_json(value: &impl Serialize) -> rusqlite::Result<String> {
    serde_json::to_string(value).map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
}

pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> rusqlite::Result<T> {
    serde_json::from_str(text).map_err(unreadable)
}

/// A stored value that does not parse.
pub(crate) fn unreadable(error: impl std::error::Error + Send + Sync + 'static) -> rusqlite::Error {
    rusqlite::Error::FromSqlConversionFailure(0, rusqlite::types::Type::Text, error.into())
}
