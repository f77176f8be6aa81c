//! The secrets of an ID/Key profile.

use lms_signing::valence::{AppCredentials, AppId, AppKey, UserCredentials, UserId, UserKey};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};

use crate::vault::{app_key_entry, user_entry};
use crate::{Account, Code, Core, Error, Profile, Result};

impl Core {
    pub(crate) async fn app_credentials(&self, profile: &Profile) -> Result<AppCredentials> {
        let key = if let Some(stand_in) = self.stand_in_for(&profile.id) {
            stand_in.app_key.clone()
        } else if profile.sandbox {
            AppKey::parse(lms_sandbox::APP_KEY)?
        } else {
            let stored = self.0.vault.get(&app_key_entry(&profile.id)).await?.ok_or_else(|| {
                let message = format!(
                    "The App Key of “{}” is not in the keychain. Enter it again, or open the institution file again.",
                    profile.name
                );
                Error::new(Code::AppKeyMissing, message)
            })?;
            AppKey::parse(stored.expose_secret())?
        };
        Ok(AppCredentials { id: AppId::parse(&profile.app_id)?, key })
    }

    pub(super) async fn user_credentials(&self, profile: &mut Profile) -> Result<Option<UserCredentials>> {
        if let Some(user) = self.stand_in_for(&profile.id).and_then(|stand_in| stand_in.user.clone()) {
            return Ok(Some(user));
        }
        if profile.account.is_none() {
            return Ok(None);
        }
        let entry = match self.0.vault.get(&user_entry(&profile.id)).await {
            Err(_) if self.0.vault.is_absent() => None,
            entry => entry?,
        };
        let Some((user, account)) = entry.as_ref().and_then(read_user_entry) else { return Ok(None) };
        // They differ if a sign-in was killed between its two writes, or could not reach the keychain.
        if profile.account.as_ref() != Some(&account) {
            self.0.store.write_durably(|db| db.set_account(&profile.id, &account))?;
            profile.account = Some(account);
        }
        Ok(Some(user))
    }
}

/// The keychain entry for a signed-in person.
pub(super) fn write_user_entry(user: &UserCredentials, account: &Account) -> SecretString {
    let entry =
        json!({ "user_id": user.id.as_str(), "user_key": user.key.expose_secret(), "account": account });
    entry.to_string().into()
}

fn read_user_entry(entry: &SecretString) -> Option<(UserCredentials, Account)> {
    let mut entry: Value = serde_json::from_str(entry.expose_secret()).ok()?;
    let id = UserId::parse(entry["user_id"].as_str()?).ok()?;
    let key = UserKey::parse(entry["user_key"].as_str()?).ok()?;
    Some((UserCredentials { id, key }, serde_json::from_value(entry["account"].take()).ok()?))
}
