//! The database's formats, each made from the one before. `user_version` says which a file has.
//!
//! A step that has been released never changes. It works on SQL and plain JSON, not on the app's types,
//! which go on changing.

use jiff::civil::Date;
use rusqlite::Connection;
use serde_json::Value;

type Step = fn(&Connection) -> rusqlite::Result<()>;

/// The first makes format 1 from an empty file.
const STEPS: [Step; 2] = [|db| db.execute_batch(include_str!("1.sql")), to_format_2];

/// The format that this release writes.
pub(super) const LATEST: u32 = STEPS.len() as u32;

pub(super) fn format_of(db: &Connection) -> rusqlite::Result<u32> {
    let version: i64 = db.query_row("PRAGMA user_version", [], |row| row.get(0))?;
    Ok(version.try_into().unwrap_or(0))
}

/// Brings a database up to `format` in one transaction, so that a kill leaves it as it was.
pub(super) fn migrate(db: &Connection, format: u32) -> rusqlite::Result<()> {
    let from = format_of(db)?;
    if from >= format {
        return Ok(());
    }
    let transaction = rusqlite::Transaction::new_unchecked(db, rusqlite::TransactionBehavior::Immediate)?;
    STEPS[from as usize..format as usize].iter().try_for_each(|step| step(&transaction))?;
    transaction.pragma_update(None, "user_version", format)?;
    transaction.commit()?;
    if from > 0 {
        tracing::info!(from, to = format, "migrated the database");
    }
    Ok(())
}

/// Format 1 took an all-day event's `EndDay` for its last day, when it is the day after.
fn to_format_2(db: &Connection) -> rusqlite::Result<()> {
    db.execute_batch(include_str!("2.sql"))?;
    let mut select = db.prepare("SELECT rowid, value FROM cache WHERE key = 'learner/snapshot/1'")?;
    let rows = select.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    for (row, text) in rows.collect::<rusqlite::Result<Vec<(i64, String)>>>()? {
        let Ok(mut snapshot) = serde_json::from_str::<Value>(&text) else { continue };
        for course in snapshot
            .get_mut("data")
            .and_then(Value::as_object_mut)
            .into_iter()
            .flat_map(|data| data.values_mut())
        {
            move_days_back(course.pointer_mut("/calendar/value"), &["due", "closes"]);
        }
        move_days_back(snapshot.get_mut("changes"), &["when"]);
        db.execute("UPDATE cache SET value = ? WHERE rowid = ?", (snapshot.to_string(), row))?;
    }
    Ok(())
}

/// Moves each of these fields of a list's items one day back, where it is a date with no time.
fn move_days_back(list: Option<&mut Value>, fields: &[&str]) {
    for item in list.and_then(Value::as_array_mut).into_iter().flatten() {
        for field in fields {
            let day = item[field]
                .as_str()
                .filter(|text| !text.contains('T'))
                .and_then(|text| text.parse::<Date>().ok());
            if let Some(day) = day.and_then(|day| day.yesterday().ok()) {
                item[field] = day.to_string().into();
            }
        }
    }
}
