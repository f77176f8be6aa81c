//! The database's formats, each made from the one before. `user_version` says which a file has.
//!
//! A step that has been released never changes. It works on SQL and plain JSON, not on the app's types,
//! which go on changing.

use rusqlite::Connection;

type Step = fn(&Connection) -> rusqlite::Result<()>;

/// The first makes format 1 from an empty file.
const STEPS: [Step; 2] =
    [|db| db.execute_batch(include_str!("1.sql")), |db| db.execute_batch(include_str!("2.sql"))];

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
