//! Sign-ins that are waiting for a callback, and those that have ended.

use rusqlite::{Row, params};

use super::Db;
use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SignInStatus {
    /// It waits for its callback.
    Pending,
    /// A callback has passed the check, and its keys are being tried or the person is being asked.
    Claimed,
    Done,
    Cancelled,
}

pub(crate) struct SignInRow {
    /// Also the state that was sent.
    pub id: String,
    pub profile_id: String,
    /// Unix seconds.
    pub started: i64,
    pub status: SignInStatus,
    /// What it was claimed with, to recognise that callback again.
    pub token: Option<String>,
}

impl Db<'_> {
    /// Newest first.
    pub fn sign_ins(&self) -> Result<Vec<SignInRow>> {
        self.rows("SELECT * FROM sign_ins ORDER BY rowid DESC", [], read_sign_in)
    }

    pub fn sign_in(&self, id: &str) -> Result<Option<SignInRow>> {
        self.row("SELECT * FROM sign_ins WHERE id = ?", [id], read_sign_in)
    }

    /// Adds a sign-in, in place of any that the profile had waiting.
    pub fn begin_sign_in(&self, id: &str, profile_id: &str, now: i64) -> Result<()> {
        self.cancel_sign_ins_of(profile_id)?;
        let insert = "INSERT INTO sign_ins (id, profile_id, started, status) VALUES (?, ?, ?, 'pending')";
        self.execute(insert, params![id, profile_id, now]).map(drop)
    }

    /// Takes a pending sign-in for one callback. False if another has taken it.
    pub fn claim_sign_in(&self, id: &str, token: &str) -> Result<bool> {
        let claim = "UPDATE sign_ins SET status = 'claimed', token = ? WHERE id = ? AND status = 'pending'";
        Ok(self.execute(claim, [token, id])? > 0)
    }

    /// Lets a claimed sign-in wait for another callback.
    pub fn release_sign_in(&self, id: &str) -> Result<()> {
        let release =
            "UPDATE sign_ins SET status = 'pending', token = NULL WHERE id = ? AND status = 'claimed'";
        self.execute(release, [id]).map(drop)
    }

    pub fn finish_sign_in(&self, id: &str) -> Result<()> {
        self.execute("UPDATE sign_ins SET status = 'done' WHERE id = ?", [id]).map(drop)
    }

    /// Gives the sign-in's profile ID, unless it had already ended.
    pub fn cancel_sign_in(&self, id: &str) -> Result<Option<String>> {
        let cancel = "UPDATE sign_ins SET status = 'cancelled' WHERE id = ? AND status IN ('pending', 'claimed') \
                      RETURNING profile_id";
        self.row(cancel, [id], |row| row.get(0))
    }

    pub fn forget_sign_ins_before(&self, time: i64) -> Result<()> {
        self.execute("DELETE FROM sign_ins WHERE started < ?", [time]).map(drop)
    }

    pub(super) fn cancel_sign_ins_of(&self, profile_id: &str) -> Result<()> {
        let cancel = "UPDATE sign_ins SET status = 'cancelled' WHERE profile_id = ? AND status != 'done'";
        self.execute(cancel, [profile_id]).map(drop)
    }
}

fn read_sign_in(row: &Row) -> rusqlite::Result<SignInRow> {
    Ok(SignInRow {
        id: row.get("id")?,
        profile_id: row.get("profile_id")?,
        started: row.get("started")?,
        status: match row.get::<_, String>("status")?.as_str() {
            "pending" => SignInStatus::Pending,
            "claimed" => SignInStatus::Claimed,
            "done" => SignInStatus::Done,
            _ => SignInStatus::Cancelled,
        },
        token: row.get("token")?,
    })
}
