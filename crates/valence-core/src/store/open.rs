//! Opening the database: making it, refusing a newer one, and setting a damaged one aside.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::damage::{is_damage, is_sound, salvage, set_aside};
use super::{Store, checkpoint, may_be_full, storage_error, with_suffix};
use crate::{Code, Error, Result};

const VERSION: i64 = 1;
const SCHEMA: &str = include_str!("schema.sql");
/// Each start reads the whole journal, so one past this size is folded into the main file.
const MAX_JOURNAL: u64 = 512 * 1024;

enum Opened {
    Ready(Connection),
    Newer(i64),
    Damaged,
}

impl Store {
    pub fn open(home: &Path) -> Result<Self> {
        let folder_error = |cause: std::io::Error| {
            Error::new(Code::Storage, format!("Could not use the data folder {}: {cause}.", home.display()))
        };
        let path = home.join("valence.db");
        let marker = home.join("valence.db.damage-found");
        let _one_process_at_a_time = lock_folder(home).map_err(folder_error)?;

        let mut aside = None;
        loop {
            private_file(&path).map_err(folder_error)?;
            let connected = match connect(&path, false) {
                Err(error) if may_be_full(&error) => connect(&path, true),
                connected => connected,
            };
            let opened = match connected {
                Ok(Opened::Ready(_)) if aside.is_none() && marker.exists() => Opened::Damaged,
                Err(error) if is_damage(&error) => Opened::Damaged,
                other => other.map_err(|error| storage_error(&error))?,
            };
            match opened {
                Opened::Ready(connection) => {
                    let notice = aside.map(|aside: PathBuf| {
                        let _ = fs::remove_file(&marker);
                        let profiles = salvage(&connection, &aside);
                        format!(
                            "The database was damaged, so it was set aside as {} and a new one started. \
                             Profiles carried over: {profiles}.",
                            aside.display()
                        )
                    });
                    return Ok(Self {
                        connection: Mutex::new(connection),
                        damage_marker: Some(marker),
                        notice,
                    });
                }
                Opened::Newer(version) => {
                    let message = format!(
                        "{} was written by a newer version of Valence Desktop (format {version}; this one reads \
                         {VERSION}). It has been left untouched. Update the app to open it.",
                        path.display()
                    );
                    return Err(Error::new(Code::NewerData, message));
                }
                Opened::Damaged if aside.is_none() => aside = Some(set_aside(&path).map_err(folder_error)?),
                Opened::Damaged => {
                    return Err(folder_error(std::io::Error::other("a new database is unreadable")));
                }
            }
        }
    }

    /// A store that lasts as long as the process, for when the folder cannot be used.
    pub fn in_memory(notice: Option<String>) -> Result<Self> {
        let connection = Connection::open_in_memory().and_then(|new| new.execute_batch(SCHEMA).map(|()| new));
        Ok(Self {
            connection: Mutex::new(connection.map_err(|error| storage_error(&error))?),
            damage_marker: None,
            notice,
        })
    }
}

/// Sharing the database takes an index file, for which a full disk has no room. `alone` does without it.
fn connect(path: &Path, alone: bool) -> rusqlite::Result<Opened> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    // A checkpoint at every exit would cost a short command more than its call does.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.busy_timeout(Duration::from_secs(10))?;
    if alone {
        connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
    }
    let version: i64 = connection.query_row("PRAGMA user_version", [], |row| row.get(0))?;
    if version > VERSION {
        return Ok(Opened::Newer(version));
    }
    connection.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON")?;
    let tables: i64 = connection.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get(0))?;
    if version < VERSION {
        if tables > 0 {
            return Ok(Opened::Damaged);
        }
        connection.execute_batch(&format!("BEGIN; {SCHEMA} COMMIT;"))?;
    }
    if !is_sound(&connection)? {
        return Ok(Opened::Damaged);
    }
    connection.execute_batch("PRAGMA journal_mode = WAL")?;
    if fs::metadata(with_suffix(path, "-wal")).is_ok_and(|journal| journal.len() > MAX_JOURNAL) {
        checkpoint(&connection);
    }
    Ok(Opened::Ready(connection))
}

fn lock_folder(home: &Path) -> std::io::Result<File> {
    let mut folder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(home)?;
    let path = home.join("valence.lock");
    private_file(&path)?;
    let file = File::options().write(true).open(path)?;
    file.lock().map(|()| file)
}

/// Makes an empty file that only its owner can read, unless it exists. An existing database is not
/// opened, because closing any descriptor of it would drop this process's SQLite locks.
fn private_file(path: &Path) -> std::io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    match options.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != std::io::ErrorKind::AlreadyExists => Err(error),
        _ => Ok(()),
    }
}
