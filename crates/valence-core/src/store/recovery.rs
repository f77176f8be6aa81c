//! Finding damage to the database, carrying over what can still be read, and setting the file aside.
//!
//! The new database is made whole before the damaged one is touched, so a kill at any point loses nothing.

use std::path::{Path, PathBuf};
use std::{fs, io};

use rusqlite::types::Value;
use rusqlite::{Connection, OpenFlags, Row, params_from_iter};

use super::migrations::{LATEST, format_of, migrate};
use super::{json_in, with_suffix};
use crate::log::OrLog;
use crate::platform::private_file;
use crate::profile::{self, Account};

/// What becomes of a table's rows when the database is damaged.
#[derive(Clone, Copy, PartialEq)]
enum Care {
    /// They cannot be fetched again. They are few, so each start checks them, and they are carried over.
    Checked,
    /// They are carried over, since some of what was fetched may since have been closed to the learner.
    Carried,
    Dropped,
}

/// Each table, with the format that brought it.
const TABLES: [(&str, u32, Care); 7] = [
    ("profiles", 1, Care::Checked),
    ("accounts", 1, Care::Checked),
    ("saved", 1, Care::Checked),
    ("own", 2, Care::Checked),
    ("cache", 1, Care::Carried),
    ("sign_ins", 1, Care::Dropped),
    ("history", 1, Care::Dropped),
];

fn tables_of(format: u32) -> impl Iterator<Item = (&'static str, Care)> {
    TABLES.into_iter().filter(move |(_, since, _)| *since <= format).map(|(table, _, care)| (table, care))
}

/// Damage to the tables that are not checked here is found when they are used.
pub(super) fn is_sound(db: &Connection, format: u32) -> rusqlite::Result<bool> {
    for (table, care) in tables_of(format) {
        if !db.table_exists(None, table)? {
            return Ok(false);
        }
        if care == Care::Checked {
            let mut select = db.prepare(&format!("SELECT * FROM {table}"))?;
            for usable in select.query_map([], |row| Ok(is_usable(table, row)))? {
                if !usable? {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// SQLite does not notice a changed byte inside a value, and one such row would hide every profile.
fn is_usable(table: &str, row: &Row) -> bool {
    let text = |column: &str| row.get::<_, String>(column).ok();
    let has = |column: &str| row.get_ref(column).is_ok();
    match table {
        "profiles" => {
            ["id", "name", "app_id", "callback"].into_iter().all(|column| text(column).is_some())
                && ["sandbox", "revision"].into_iter().all(|column| row.get::<_, i64>(column).is_ok())
                && text("host").is_some_and(|host| url::Url::parse(&host).is_ok())
                && text("proxy").is_none_or(|proxy| url::Url::parse(&proxy).is_ok())
                && (!has("connection") || json_in::<profile::Connection>(row, "connection").is_ok())
        }
        "accounts" => json_in::<Account>(row, "account").is_ok(),
        "own" | "cache" => json_in::<serde::de::IgnoredAny>(row, "value").is_ok(),
        _ => true,
    }
}

/// The whole new database, while it waits to take the place of the damaged one at `path`.
pub(super) fn replacement(path: &Path) -> PathBuf {
    with_suffix(path, ".recovered")
}

/// Makes the [`replacement`] from what can be read of the database at `path`, which is not changed.
pub(super) fn make_replacement(path: &Path) -> io::Result<()> {
    let unfinished = with_suffix(path, ".recovering");
    private_file().create(true).truncate(true).open(&unfinished)?;
    salvage(path, &unfinished).map_err(io::Error::other)?;
    fs::rename(unfinished, replacement(path))
}

/// Renames the damaged database and its journal, and puts the replacement in its place. No connection
/// to either may be open, or Windows refuses. Returns the damaged file's new name.
pub(super) fn replace(path: &Path, marker: &Path) -> io::Result<PathBuf> {
    let time = jiff::Timestamp::now().strftime("%Y%m%d-%H%M%S-%3f");
    let aside = with_suffix(path, &format!(".damaged-{time}"));
    for suffix in ["-wal", "-shm", "-journal", ""] {
        if let Err(error) = unless_missing(fs::rename(with_suffix(path, suffix), with_suffix(&aside, suffix)))
        {
            // Another process still has it open and may write to it, so the next start copies it again.
            fs::remove_file(replacement(path)).or_log("remove the unused replacement");
            return Err(error);
        }
    }
    unless_missing(fs::remove_file(marker))?;
    fs::rename(replacement(path), path).map(|()| aside)
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// The new database gets the damaged one's format, and is migrated like any other when it is opened.
fn salvage(damaged: &Path, new: &Path) -> rusqlite::Result<()> {
    let old = Connection::open_with_flags(damaged, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let has_tables_of =
        |format: &u32| tables_of(*format).all(|(table, _)| old.table_exists(None, table) == Ok(true));
    let stated = format_of(&old).ok().filter(|format| (1..=LATEST).contains(format));
    let format = stated.or_else(|| (1..=LATEST).rfind(has_tables_of)).unwrap_or(LATEST);

    let new = Connection::open(new)?;
    // An unfinished file is never used, so it needs no journal.
    new.execute_batch("PRAGMA journal_mode = MEMORY")?;
    migrate(&new, format)?;
    let transaction = new.unchecked_transaction()?;
    for (table, _) in tables_of(format).filter(|(_, care)| *care != Care::Dropped) {
        copy_table(&old, &transaction, table)?;
    }
    transaction.commit()
}

/// Copies the usable rows that can be read, by the columns that both tables have. Only a failure to write is an error.
fn copy_table(old: &Connection, new: &Connection, table: &str) -> rusqlite::Result<()> {
    let select = format!("SELECT * FROM {table}");
    let Some(mut source) = old.prepare(&select).or_log("read a damaged table") else { return Ok(()) };
    let mut columns: Vec<String> = new.prepare(&select)?.column_names().map(Into::into).collect();
    columns.retain(|column| source.column_index(column).is_ok());
    if columns.is_empty() {
        return Ok(());
    }
    let places = vec!["?"; columns.len()].join(", ");
    let mut insert =
        new.prepare(&format!("INSERT OR IGNORE INTO {table} ({}) VALUES ({places})", columns.join(", ")))?;
    let mut rows = source.query([])?;
    while let Some(row) = rows.next().or_log("read the rest of a damaged table").flatten() {
        let values: rusqlite::Result<Vec<Value>> =
            columns.iter().map(|column| row.get(column.as_str())).collect();
        if let Some(values) = values.ok().filter(|_| is_usable(table, row)) {
            match insert.execute(params_from_iter(values)) {
                Err(error) if error.sqlite_error_code() != Some(rusqlite::ErrorCode::ConstraintViolation) => {
                    return Err(error);
                }
                _ => {}
            }
        }
    }
    Ok(())
}
