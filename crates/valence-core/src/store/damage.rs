//! Finding damage to the database, setting the file aside, and carrying over what can still be read.

use std::fs;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, ErrorCode, OpenFlags, Row};

use super::{checkpoint, from_json, with_suffix};
use crate::Account;

/// The tables whose contents cannot be fetched again.
const PRECIOUS: [&str; 3] = ["profiles", "accounts", "saved"];
const OTHERS: [&str; 3] = ["sign_ins", "history", "cache"];

pub(super) fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
}

/// Reads the precious tables, which are small. Damage to the others is found when they are used.
pub(super) fn is_sound(db: &Connection) -> rusqlite::Result<bool> {
    for table in PRECIOUS.into_iter().chain(OTHERS) {
        if !db.table_exists(None, table)? {
            return Ok(false);
        }
    }
    for table in PRECIOUS {
        let mut select = db.prepare(&format!("SELECT * FROM {table}"))?;
        for usable in select.query_map([], |row| Ok(is_usable(table, row)))? {
            if !usable? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// SQLite does not notice a changed byte inside a value, and one such row would hide every profile.
fn is_usable(table: &str, row: &Row) -> bool {
    let text = |column: &str| row.get::<_, String>(column).ok();
    match table {
        "profiles" => {
            ["id", "name", "app_id", "callback"].into_iter().all(|column| text(column).is_some())
                && ["sandbox", "revision"].into_iter().all(|column| row.get::<_, i64>(column).is_ok())
                && text("host").is_some_and(|host| url::Url::parse(&host).is_ok())
        }
        "accounts" => text("account").is_some_and(|account| from_json::<Account>(&account).is_ok()),
        _ => true,
    }
}

/// Renames the database and its journal, and returns the new name.
pub(super) fn set_aside(path: &Path) -> std::io::Result<PathBuf> {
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

/// Copies what can still be read of the precious tables. Returns how many profiles.
pub(super) fn salvage(new: &Connection, damaged: &Path) -> usize {
    let Ok(old) = Connection::open_with_flags(damaged, OpenFlags::SQLITE_OPEN_READ_ONLY) else { return 0 };
    let copy = |table: &str| -> rusqlite::Result<usize> {
        let mut select = old.prepare(&format!("SELECT * FROM {table}"))?;
        let width = select.column_count();
        let insert = format!("INSERT INTO {table} VALUES ({})", vec!["?"; width].join(","));
        let values = |row: &Row| (0..width).map(|at| row.get(at)).collect::<rusqlite::Result<_>>().ok();
        let rows = select.query_map([], |row| Ok(values(row).filter(|_| is_usable(table, row))))?;
        let insert_row =
            |row: &Vec<rusqlite::types::Value>| new.execute(&insert, rusqlite::params_from_iter(row));
        Ok(rows.map_while(|row| row.ok()).flatten().filter(|row| insert_row(row).is_ok()).count())
    };
    let [profiles, ..] = PRECIOUS.map(|table| copy(table).unwrap_or(0));
    checkpoint(new);
    profiles
}
