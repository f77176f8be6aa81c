//! Adding, changing and removing profiles, and signing out.
//!
//! A key goes into the keychain before its row is written and leaves before its row is removed, so a
//! process that is killed in between never strands a key that the person meant to keep.

use lms_signing::valence::{AppKey, ExposeSecret};
use rusqlite::{Transaction, params};

use super::form::Checked;
use super::{app_key_entry, same_name, user_entry};
use crate::app::random_id;
use crate::{Code, Core, Error, Profile, ProfileForm, Result};

impl Core {
    /// Saves a new profile and makes it the default. With no keychain it is `temporary`.
    pub async fn add_profile(&self, form: &ProfileForm) -> Result<Profile> {
        let checked = form.check()?;
        let key = AppKey::parse(&form.app_key)?;
        self.refuse_taken_name(&checked.name, "")?;
        let id = random_id();
        // A failure leaves the key in memory, which `temporary` reports.
        let _ = self.0.vault.set(&app_key_entry(&id), key.expose_secret().into()).await;
        if let Err(error) = self.insert_profile(&id, &checked, false) {
            let _ = self.0.vault.remove(&app_key_entry(&id)).await;
            return Err(error);
        }
        self.profile(Some(&id))
    }

    /// Changes a profile. A new host or App ID signs its user out, as their key belongs to the old one.
    pub async fn edit_profile(&self, id: &str, form: &ProfileForm) -> Result<Profile> {
        let old = self.profile(Some(id))?;
        let new = form.check()?;
        self.refuse_taken_name(&new.name, &old.id)?;
        let moved = new.host != old.host || new.app_id.as_str() != old.app_id;
        if old.sandbox && (moved || new.callback != old.callback) {
            return Err(Error::new(Code::Invalid, "Only the name of the built-in sandbox can be changed."));
        }
        if moved {
            self.sign_out(&old).await?;
        }
        if let Some(key) = &new.app_key {
            let _ = self.0.vault.set(&app_key_entry(&old.id), key.expose_secret().into()).await;
        }
        let update = "UPDATE profiles SET name = ?, host = ?, app_id = ?, callback = ?, revision = revision + 1 \
                      WHERE id = ?";
        let values = params![new.name, new.host.as_str(), new.app_id.as_str(), new.callback, old.id];
        self.0.store.write_durably(|db| db.execute(update, values))?;
        self.profile(Some(&old.id))
    }

    /// Removes a profile with its keys and data. It stays if its keys cannot be reached to remove them.
    pub async fn remove_profile(&self, profile: &Profile) -> Result<()> {
        match self.sign_out(profile).await {
            Err(error) if error.code != Code::Keychain || profile.account.is_some() => return Err(error),
            _ => {}
        }
        if !profile.sandbox {
            match self.0.vault.remove(&app_key_entry(&profile.id)).await {
                Err(error) if !self.0.vault.is_absent() => return Err(error),
                _ => {}
            }
        }
        self.0
            .store
            .write_durably(|db| db.execute("DELETE FROM profiles WHERE id = ?", [&profile.id]))
            .map(drop)
    }

    /// Removes the user's key, cached data and history, and ends any sign-in that is waiting.
    pub async fn sign_out(&self, profile: &Profile) -> Result<()> {
        let key_given = self.user_is_given(profile);
        let removed = if key_given { Ok(()) } else { self.0.vault.remove(&user_entry(&profile.id)).await };
        self.0.sessions.lock().await.remove(&profile.id);
        self.0.store.write_durably(|db| {
            forget_account(db, &profile.id)?;
            db.execute("DELETE FROM history WHERE profile_id = ?", [&profile.id])?;
            let cancel = "UPDATE sign_ins SET status = 'cancelled' WHERE profile_id = ? AND status != 'done'";
            db.execute(cancel, [&profile.id])
        })?;
        match removed {
            Err(error) if !self.0.vault.is_absent() => {
                let message =
                    format!("Signed out, but the key is still in the keychain. {error} Then sign out again.");
                Err(Error::new(Code::Keychain, message))
            }
            _ => Ok(()),
        }
    }

    /// Adds the built-in sandbox's profile, whose App Key is public and needs no keychain.
    pub(crate) fn add_sandbox_profile(&self, host: &str) -> Result<Profile> {
        let (name, id) = (self.free_name("Sandbox")?, random_id());
        let form =
            ProfileForm { name, host: host.into(), app_id: lms_sandbox::APP_ID.into(), ..Default::default() };
        self.insert_profile(&id, &form.check()?, true)?;
        self.profile(Some(&id))
    }

    /// `wanted`, numbered if another profile has that name.
    pub(super) fn free_name(&self, wanted: &str) -> Result<String> {
        let profiles = self.profiles()?;
        let stem: String = wanted.chars().take(72).collect();
        let mut names =
            std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{stem} ({number})")));
        Ok(names.find(|name| !profiles.iter().any(|other| same_name(&other.name, name))).unwrap_or_default())
    }

    fn refuse_taken_name(&self, name: &str, own_id: &str) -> Result<()> {
        match self.profiles()?.iter().any(|other| other.id != own_id && same_name(&other.name, name)) {
            true => Err(name_taken(name)),
            false => Ok(()),
        }
    }

    /// The name is checked again here, as another process may have taken it meanwhile.
    fn insert_profile(&self, id: &str, new: &Checked, sandbox: bool) -> Result<()> {
        let insert =
            "INSERT INTO profiles SELECT ?, ?, ?, ?, ?, ?, 0, coalesce(max(used), 0) + 1 FROM profiles";
        let values = params![id, new.name, new.host.as_str(), new.app_id.as_str(), new.callback, sandbox];
        let unless_taken = |db: &Transaction| {
            let mut select = db.prepare("SELECT name FROM profiles")?;
            let names = select.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<Vec<String>>>()?;
            if names.iter().any(|name| same_name(name, &new.name)) {
                Ok(0)
            } else {
                db.execute(insert, values)
            }
        };
        match self.0.store.write_durably(unless_taken)? {
            0 => Err(name_taken(&new.name)),
            _ => Ok(()),
        }
    }
}

fn name_taken(name: &str) -> Error {
    Error::new(Code::Invalid, format!("There is already a profile named “{name}”. Choose another name."))
}

fn forget_account(db: &Transaction, profile_id: &str) -> rusqlite::Result<()> {
    db.execute("DELETE FROM accounts WHERE profile_id = ?", [profile_id])?;
    db.execute("DELETE FROM cache WHERE profile_id = ?", [profile_id]).map(drop)
}
