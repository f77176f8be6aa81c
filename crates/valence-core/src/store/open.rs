//! Opening the database: making it, migrating an older one, refusing a newer one, and replacing a damaged one.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::migrations::{LATEST, format_of, migrate};
use super::{Store, checkpoint, is_damage, may_be_full, recovery, storage_error, with_suffix};
use crate::platform::{create_private_folder, private_file};
use crate::{Code, Error, Result};

/// Each start reads the whole journal, so one past this size is folded into the main file.
const MAX_JOURNAL: u64 = 512 * 1024;

enum Opened {
    Ready(Connection),
    Newer(u32),
    /// It has been closed again.
    Damaged,
}

impl Store {
    pub fn open(home: &Path) -> Result<Self> {
        let folder_error = |cause: io::Error| {
            let message = format!("Could not use the data folder {}: {cause}.", home.display());
            Error::new(Code::Storage, message).because(&cause)
        };
        let path = home.join("valence.db");
        let marker = home.join("valence.db.damage-found");
        let _one_process_at_a_time = lock_folder(home).map_err(folder_error)?;
        let store = |connection| Self {
            connection: Mutex::new(connection),
            damage_marker: Some(marker.clone()),
            notice: None,
        };

        // If the replacement exists, an earlier start was killed before it could put that in place.
        if !recovery::replacement(&path).exists() {
            create_unless_there(&path).map_err(folder_error)?;
            if let Some(connection) = open_if_sound(&path, marker.exists())? {
                return Ok(store(connection));
            }
            tracing::warn!("the database is damaged");
            recovery::make_replacement(&path).map_err(folder_error)?;
        }
        let aside = recovery::replace(&path, &marker).map_err(folder_error)?;
        let unreadable = || folder_error(io::Error::other("a new database is unreadable"));
        let store = store(open_if_sound(&path, false)?.ok_or_else(unreadable)?);
        let notice = format!(
            "The database was damaged, so it was set aside as {} and a new one started. Profiles carried over: {}.",
            aside.display(),
            store.read(|db| db.profiles())?.len()
        );
        Ok(Self { notice: Some(notice), ..store })
    }

    /// A store that lasts as long as the process, for when the folder cannot be used.
    pub fn in_memory(notice: Option<String>) -> Result<Self> {
        let connection = Connection::open_in_memory().and_then(|new| migrate(&new, LATEST).map(|()| new));
        Ok(Self {
            connection: Mutex::new(connection.map_err(|error| storage_error(&error))?),
            damage_marker: None,
            notice,
        })
    }
}

/// `None` if it is damaged, as it is known to be when `is_marked`.
fn open_if_sound(path: &Path, is_marked: bool) -> Result<Option<Connection>> {
    let opened = match connect(path, is_marked, false) {
        Err(error) if may_be_full(&error) => connect(path, is_marked, true),
        opened => opened,
    };
    match opened {
        Ok(Opened::Ready(connection)) => Ok(Some(connection)),
        Ok(Opened::Damaged) => Ok(None),
        Ok(Opened::Newer(format)) => {
            let message = format!(
                "{} was written by a newer version of Valence Desktop (format {format}; this one reads \
                 {LATEST}). It has been left untouched. Update the app to open it.",
                path.display()
            );
            Err(Error::new(Code::NewerData, message))
        }
        Err(error) if is_damage(&error) => Ok(None),
        Err(error) => Err(storage_error(&error)),
    }
}

/// Sharing the database takes an index file, for which a full disk has no room. `alone` does without it.
fn connect(path: &Path, is_marked: bool, alone: bool) -> rusqlite::Result<Opened> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    // A checkpoint at every exit would cost a short command more than its call does.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.busy_timeout(Duration::from_secs(10))?;
    if alone {
        connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
    }
    let format = format_of(&connection)?;
    if format > LATEST {
        return Ok(Opened::Newer(format));
    }
    connection.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON")?;
    let tables: i64 = connection.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get(0))?;
    if is_marked || (format == 0 && tables > 0) || !recovery::is_sound(&connection, format)? {
        return Ok(Opened::Damaged);
    }
    migrate(&connection, LATEST)?;
    connection.execute_batch("PRAGMA journal_mode = WAL")?;
    if fs::metadata(with_suffix(path, "-wal")).is_ok_and(|journal| journal.len() > MAX_JOURNAL) {
        checkpoint(&connection);
    }
    Ok(Opened::Ready(connection))
}

fn lock_folder(home: &Path) -> io::Result<File> {
    create_private_folder(home)?;
    let file = private_file().create(true).open(home.join("valence.lock"))?;
    file.lock().map(|()| file)
}

/// An existing database is not opened, because closing any descriptor of it would drop this process's
/// SQLite locks.
fn create_unless_there(path: &Path) -> io::Result<()> {
    match private_file().create_new(true).open(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ => Ok(()),
    }
}
