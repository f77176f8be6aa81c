//! Signing out, and removing profiles.
//!
//! A key leaves the keychain before its row is removed, so that nothing is left there that no profile names.

use crate::log::OrLog;
use crate::platform::{custom_scheme, unregister_scheme};
use crate::vault::{app_key_entry, entries_of, user_entry};
use crate::{Code, Core, DEFAULT_CALLBACK, Error, Profile, Result};

impl Core {
    /// Removes a profile with its keys and data. It stays, and the error names what is left in the
    /// keychain, if that cannot be removed.
    pub async fn remove_profile(&self, profile: &Profile) -> Result<()> {
        if let Some(left) = self.remove_secrets_of(profile).await {
            return Err(Error::new(Code::Keychain, format!("“{}” was not removed. {left}", profile.name)));
        }
        self.remove_data_of(profile).await
    }

    /// Removes a profile even if its keys cannot be removed, as when the keychain is gone for good.
    /// Returns what was left there, as sentences.
    pub async fn remove_profile_anyway(&self, profile: &Profile) -> Result<Option<String>> {
        let left = self.remove_secrets_of(profile).await;
        self.remove_data_of(profile).await.map(|()| left)
    }

    /// Removes the user's key, cached data and history, and ends any sign-in that is waiting. What the
    /// person made, such as ticks, stays for when they sign in again.
    pub async fn sign_out(&self, profile: &Profile) -> Result<()> {
        let _lock = self.lock_tokens(profile).await;
        let key_given = self.user_is_given(profile);
        let removed = if key_given { Ok(()) } else { self.0.vault.remove(&user_entry(&profile.id)).await };
        self.0.sessions.lock().await.remove(&profile.id);
        self.0.store.write_durably(|db| db.sign_out(&profile.id))?;
        match removed {
            Err(error) if !self.0.vault.is_absent() => {
                let message =
                    format!("Signed out, but the key is still in the keychain. {error} Then sign out again.");
                Err(Error::new(Code::Keychain, message))
            }
            _ => Ok(()),
        }
    }

    /// Says which entries could not be removed, and why.
    async fn remove_secrets_of(&self, profile: &Profile) -> Option<String> {
        let _lock = self.lock_tokens(profile).await;
        // The sandbox's keys open nothing, and a temporary profile's never reached the keychain.
        let first_stored =
            if profile.has_api() { app_key_entry(&profile.id) } else { user_entry(&profile.id) };
        let is_harmless = profile.sandbox || self.0.vault.is_in_memory(&first_stored);
        let (mut left, mut cause) = (Vec::new(), None);
        for entry in entries_of(&profile.id) {
            match self.0.vault.remove(&entry).await {
                Err(_) if is_harmless && (self.0.vault.is_absent() || profile.account.is_none()) => {}
                Err(error) => {
                    left.push(entry);
                    cause = Some(error);
                }
                Ok(()) => {}
            }
        }
        let left = left.join(" and ");
        cause.map(|cause| {
            format!("{cause} Its keys may still be in the keychain, under “valence-desktop” as {left}.")
        })
    }

    async fn remove_data_of(&self, profile: &Profile) -> Result<()> {
        self.0.sessions.lock().await.remove(&profile.id);
        self.0.store.write_durably(|db| db.remove_profile(&profile.id))?;
        self.release_scheme(&profile.callback)
    }

    /// Gives a callback's scheme back to the system, if it is a profile's own and none has it any more.
    pub(super) fn release_scheme(&self, callback: &str) -> Result<()> {
        let profiles = self.profiles()?;
        let in_use = profiles.iter().map(|profile| &*profile.callback).chain([DEFAULT_CALLBACK]);
        let is_unused = |scheme: &String| !in_use.filter_map(custom_scheme).any(|other| other == *scheme);
        if let Some(scheme) = custom_scheme(callback).filter(is_unused) {
            unregister_scheme(&scheme).or_log("unregister a scheme");
        }
        Ok(())
    }
}
