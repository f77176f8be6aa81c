//! Adding and changing profiles.
//!
//! A key goes into the keychain before its row is written, so a process that is killed in between never
//! leaves a profile without its key.

use lms_signing::valence::{AppKey, ExposeSecret};

use crate::log::OrLog;
use crate::profile::{Checked, parse_proxy, same_name};
use crate::support::random_id;
use crate::vault::app_key_entry;
use crate::{Code, Core, Error, Profile, ProfileForm, Result};

impl Core {
    /// Saves a new profile and makes it the default. With no keychain it is `temporary`.
    pub async fn add_profile(&self, form: &ProfileForm) -> Result<Profile> {
        let checked = form.check()?;
        let key = AppKey::parse(&form.app_key)?;
        self.refuse_taken_name(&checked.name, "")?;
        let id = random_id();
        // A failure leaves the key in memory, which `temporary` reports.
        self.0.vault.set(&app_key_entry(&id), key.expose_secret().into()).await.or_log("store an App Key");
        if let Err(error) = self.insert_profile(&id, &checked, false) {
            self.0.vault.remove(&app_key_entry(&id)).await.or_log("remove an unused App Key");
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
            self.0
                .vault
                .set(&app_key_entry(&old.id), key.expose_secret().into())
                .await
                .or_log("store an App Key");
        }
        self.0.store.write_durably(|db| db.update_profile(&old.id, &new))?;
        self.profile(Some(&old.id))
    }

    /// Sends a profile's calls through a proxy, typed as `host:port` or as a URL. Blank means the system's.
    pub fn set_proxy(&self, id: &str, typed: &str) -> Result<Profile> {
        let (profile, proxy) = (self.profile(Some(id))?, parse_proxy(typed)?);
        if self.stand_in_for(&profile.id).is_some() {
            return Err(Error::new(
                Code::Invalid,
                "This profile comes from variables. Put its proxy in HTTPS_PROXY.",
            ));
        }
        self.0.store.write_durably(|db| db.set_proxy(&profile.id, proxy.as_ref()))?;
        self.profile(Some(&profile.id))
    }

    /// The built-in sandbox's profile, made if need be, and now the default.
    pub async fn sandbox_profile(&self) -> Result<Profile> {
        let profile = match self.profiles()?.into_iter().find(|profile| profile.sandbox) {
            Some(profile) => self.reachable_profile(Some(&profile.id)).await?,
            None => self.add_sandbox_profile(&self.sandbox_url().await?)?,
        };
        self.use_profile(&profile.id)?;
        Ok(profile)
    }

    /// Adds the built-in sandbox's profile, whose App Key is public and needs no keychain.
    fn add_sandbox_profile(&self, host: &str) -> Result<Profile> {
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

    /// Asked before a key is stored. The store asks again, as another process may take the name meanwhile.
    fn refuse_taken_name(&self, name: &str, own_id: &str) -> Result<()> {
        self.0.store.read(|db| db.refuse_taken_name(name, own_id))
    }

    fn insert_profile(&self, id: &str, new: &Checked, sandbox: bool) -> Result<()> {
        self.0.store.write_durably(|db| db.insert_profile(id, new, sandbox))
    }
}
