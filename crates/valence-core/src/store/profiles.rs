//! Profiles, and who is signed in to each.

use rusqlite::{Row, params};
use url::Url;

use super::{Db, json_in, to_json, unreadable};
use crate::profile::{Account, Checked, Profile, is_real, same_name};
use crate::{Code, Error, Result};

impl Db<'_> {
    /// The one last used comes first.
    pub fn profiles(&self) -> Result<Vec<Profile>> {
        let select = "SELECT profiles.*, account FROM profiles LEFT JOIN accounts ON profile_id = id ORDER BY used DESC";
        self.rows(select, [], read_profile)
    }

    /// Adds a profile as the default.
    pub fn insert_profile(&self, id: &str, new: &Checked, sandbox: bool) -> Result<()> {
        self.refuse_taken_name(&new.name, id)?;
        let insert = "INSERT INTO profiles (id, name, host, connection, app_id, callback, sandbox, revision, used) \
                      SELECT ?, ?, ?, ?, ?, ?, ?, 0, coalesce(max(used), 0) + 1 FROM profiles";
        let values = params![
            id,
            new.name,
            new.host.as_str(),
            to_json(&new.connection)?,
            new.app_id,
            new.callback,
            sandbox
        ];
        self.execute(insert, values).map(drop)
    }

    pub fn update_profile(&self, id: &str, new: &Checked) -> Result<()> {
        self.refuse_taken_name(&new.name, id)?;
        let update = "UPDATE profiles SET name = ?, host = ?, connection = ?, app_id = ?, callback = ?, \
                      revision = revision + 1 WHERE id = ?";
        self.execute(
            update,
            params![new.name, new.host.as_str(), to_json(&new.connection)?, new.app_id, new.callback, id],
        )
        .map(drop)
    }

    /// Fails if a profile other than `own_id` has this name.
    pub fn refuse_taken_name(&self, name: &str, own_id: &str) -> Result<()> {
        let names: Vec<String> =
            self.rows("SELECT name FROM profiles WHERE id != ?", [own_id], |row| row.get(0))?;
        if names.iter().any(|other| same_name(other, name)) {
            let message = format!("There is already a profile named “{name}”. Choose another name.");
            return Err(Error::new(Code::Invalid, message));
        }
        Ok(())
    }

    pub fn set_host(&self, id: &str, host: &str) -> Result<()> {
        self.execute("UPDATE profiles SET host = ? WHERE id = ?", [host, id]).map(drop)
    }

    pub fn set_proxy(&self, id: &str, proxy: Option<&Url>) -> Result<()> {
        self.execute("UPDATE profiles SET proxy = ? WHERE id = ?", params![proxy.map(Url::as_str), id])
            .map(drop)
    }

    pub fn make_default(&self, id: &str) -> Result<()> {
        self.execute("UPDATE profiles SET used = (SELECT max(used) + 1 FROM profiles) WHERE id = ?", [id])
            .map(drop)
    }

    /// Removes a profile with all that was fetched or made in it.
    pub fn remove_profile(&self, id: &str) -> Result<()> {
        self.sign_out(id)?;
        self.execute("DELETE FROM own WHERE profile_id = ?", [id])?;
        self.execute("DELETE FROM profiles WHERE id = ?", [id]).map(drop)
    }

    /// Who is signed in.
    pub fn account(&self, profile_id: &str) -> Result<Option<Account>> {
        self.row("SELECT account FROM accounts WHERE profile_id = ?", [profile_id], |row| {
            json_in(row, "account")
        })
    }

    /// Records who is signed in. Another person's cached data and calls do not carry over.
    pub fn set_account(&self, profile_id: &str, account: &Account) -> Result<()> {
        let before = self.account(profile_id)?.map(|before| before.identifier);
        if before.as_ref() != Some(&account.identifier) {
            self.execute("DELETE FROM cache WHERE profile_id = ?", [profile_id])?;
        }
        if before.is_some_and(|before| before != account.identifier) {
            // The steps of the sign-in that is ending now are the new person's.
            let forget = "DELETE FROM history WHERE profile_id = ? \
                          AND call NOT IN (SELECT id FROM sign_ins WHERE status = 'claimed')";
            self.execute(forget, [profile_id])?;
        }
        let replace = "REPLACE INTO accounts (profile_id, account) VALUES (?, ?)";
        self.execute(replace, params![profile_id, to_json(account)?]).map(drop)
    }

    /// Forgets the account, its cached data and its history, and ends any sign-in that is waiting.
    pub fn sign_out(&self, profile_id: &str) -> Result<()> {
        for table in ["accounts", "cache", "history"] {
            self.execute(&format!("DELETE FROM {table} WHERE profile_id = ?"), [profile_id])?;
        }
        self.cancel_sign_ins_of(profile_id)
    }
}

fn read_profile(row: &Row) -> rusqlite::Result<Profile> {
    let app_id: String = row.get("app_id")?;
    let host = Url::parse(&row.get::<_, String>("host")?).map_err(unreadable)?;
    let is_signed_in = row.get::<_, Option<String>>("account")?.is_some();
    Ok(Profile {
        id: row.get("id")?,
        name: row.get("name")?,
        real: is_real(&host, &app_id),
        host,
        connection: json_in(row, "connection")?,
        app_id,
        callback: row.get("callback")?,
        proxy: row
            .get::<_, Option<String>>("proxy")?
            .as_deref()
            .map(Url::parse)
            .transpose()
            .map_err(unreadable)?,
        sandbox: row.get("sandbox")?,
        revision: row.get("revision")?,
        account: is_signed_in.then(|| json_in(row, "account")).transpose()?,
        temporary: false,
    })
}
