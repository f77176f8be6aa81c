//! Opening the database: making it, refusing a newer one, and setting a damaged one aside.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::{Store, checkpoint, is_damage, storage_error};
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
            let opened = match connect(&path) {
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

fn connect(path: &Path) -> rusqlite::Result<Opened> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    // A checkpoint at every exit would cost a short command more than its call does.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.busy_timeout(Duration::from_secs(10))?;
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
    connection.execute_batch("PRAGMA journal_mode = WAL")?;
    // Damage to the small tables is found now; to the large ones, when they are read.
    let probe = "SELECT count(*) FROM profiles NOT INDEXED, accounts NOT INDEXED UNION ALL SELECT count(*) FROM saved";
    connection.prepare(probe)?.query_map([], |_| Ok(()))?.collect::<rusqlite::Result<()>>()?;
    if fs::metadata(with_suffix(path, "-wal")).is_ok_and(|journal| journal.len() > MAX_JOURNAL) {
        checkpoint(&connection);
    }
    Ok(Opened::Ready(connection))
}

/// Renames the database and its journal, and returns the new name.
fn set_aside(path: &Path) -> std::io::Result<PathBuf> {
    let time = jiff::Timestamp::now().strftime("%Y%m%d-%H%M%S-%3f");
    let aside = with_suffix(path, &format!(".damaged-{time}"));
    for suffix in ["-wal", "-shm", ""] {
        match fs::rename(with_suffix(path, suffix), with_suffix(&aside, suffix)) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    Ok(aside)
}

/// Copies what can still be read of the tables that cannot be fetched again. Returns how many profiles.
fn salvage(new: &Connection, damaged: &Path) -> usize {
    let Ok(old) = Connection::open_with_flags(damaged, OpenFlags::SQLITE_OPEN_READ_ONLY) else { return 0 };
    let copy = |table: &str| -> rusqlite::Result<usize> {
        let mut select = old.prepare(&format!("SELECT * FROM {table}"))?;
        let width = select.column_count();
        let insert = format!("INSERT INTO {table} VALUES ({})", vec!["?"; width].join(","));
        let rows = select.query_map([], |row| (0..width).map(|at| row.get(at)).collect())?;
        let insert_row =
            |row: &Vec<rusqlite::types::Value>| new.execute(&insert, rusqlite::params_from_iter(row));
        Ok(rows.map_while(|row| row.ok()).filter(|row| insert_row(row).is_ok()).count())
    };
    let [profiles, ..] = ["profiles", "accounts", "saved"].map(|table| copy(table).unwrap_or(0));
    checkpoint(new);
    profiles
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

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
