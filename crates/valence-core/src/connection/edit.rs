//! Adding and changing profiles.
//!
//! A key goes into the keychain before its row is written, so a process that is killed in between never
//! leaves a profile without its key.

use crate::log::OrLog;
use crate::profile::{Checked, parse_proxy, same_name};
use crate::support::random_id;
use crate::vault::app_key_entry;
use crate::{Code, Core, Error, OAuthForm, Profile, ProfileForm, Result};

impl Core {
    /// Saves a new profile and makes it the default. With no keychain it is `temporary`.
    pub async fn add_profile(&self, form: &ProfileForm) -> Result<Profile> {
        self.add_checked(&form.check()?).await
    }

    /// Like [`Core::add_profile`], for OAuth 2.
    pub async fn add_oauth_profile(&self, form: &OAuthForm) -> Result<Profile> {
        self.add_checked(&form.check()?).await
    }

    /// Changes a profile. A new host or App ID signs its user out, as their key belongs to the old one.
    pub async fn edit_profile(&self, id: &str, form: &ProfileForm) -> Result<Profile> {
        self.edit_checked(&self.profile(Some(id))?, &form.check()?).await
    }

    /// Changes a profile. A new host, client ID or endpoint signs its user out. New scopes are asked for
    /// at the next sign-in.
    pub async fn edit_oauth_profile(&self, id: &str, form: &OAuthForm) -> Result<Profile> {
        self.edit_checked(&self.profile(Some(id))?, &form.check()?).await
    }

    pub(super) async fn add_checked(&self, new: &Checked) -> Result<Profile> {
        let secret = new.required_secret()?;
        self.refuse_taken_name(&new.name, "")?;
        let id = random_id();
        // A failure leaves the key in memory, which `temporary` reports.
        self.0.vault.set(&app_key_entry(&id), secret).await.or_log("store an app's secret");
        if let Err(error) = self.insert_profile(&id, new, false) {
            self.0.vault.remove(&app_key_entry(&id)).await.or_log("remove an unused secret");
            return Err(error);
        }
        self.profile(Some(&id))
    }

    pub(super) async fn edit_checked(&self, old: &Profile, new: &Checked) -> Result<Profile> {
        self.refuse_taken_name(&new.name, &old.id)?;
        let moved = !new.keeps_sign_in_of(old);
        if old.sandbox && (moved || new.callback != old.callback) {
            return Err(Error::new(Code::Invalid, "Only the name of the built-in sandbox can be changed."));
        }
        let secret = if new.is_kind_of(old) { new.secret.clone() } else { Some(new.required_secret()?) };
        if moved {
            self.sign_out(old).await?;
        }
        if let Some(secret) = secret {
            self.0.vault.set(&app_key_entry(&old.id), secret).await.or_log("store an app's secret");
        }
        self.0.store.write_durably(|db| db.update_profile(&old.id, new))?;
        self.release_scheme(&old.callback)?;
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
    pub(super) fn refuse_taken_name(&self, name: &str, own_id: &str) -> Result<()> {
        self.0.store.read(|db| db.refuse_taken_name(name, own_id))
    }

    fn insert_profile(&self, id: &str, new: &Checked, sandbox: bool) -> Result<()> {
        self.0.store.write_durably(|db| db.insert_profile(id, new, sandbox))
    }
}
