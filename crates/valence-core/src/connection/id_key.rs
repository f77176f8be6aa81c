//! The secrets of an ID/Key profile.

use lms_signing::valence::{AppCredentials, AppId, AppKey, UserCredentials, UserId, UserKey};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use valence_client::Auth;

use crate::vault::app_key_entry;
use crate::{Account, Code, Core, Error, Profile, Result};

impl Core {
    pub(crate) async fn app_credentials(&self, profile: &Profile) -> Result<AppCredentials> {
        profile.require_api()?;
        match self.stand_in_for(&profile.id).map(|stand_in| &stand_in.auth) {
            Some(Auth::IdKey(app, _)) => return Ok(app.clone()),
            Some(_) => {
                let message = "VALENCE_ACCESS_TOKEN gives a token, but no app to sign in to or export. Unset \
                               VALENCE_HOST, or name a profile with --profile.";
                return Err(Error::new(Code::Invalid, message));
            }
            None => {}
        }
        let key = if profile.sandbox {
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

    /// The application's keys, and those of whoever is signed in.
    pub(super) async fn id_key(&self, profile: &mut Profile) -> Result<Auth> {
        let app = self.app_credentials(profile).await?;
        let stored = self.user_entry_of(profile).await?.as_ref().and_then(read_user_entry);
        stored.iter().try_for_each(|(_, account)| self.adopt_account(profile, account))?;
        Ok(Auth::IdKey(app, stored.map(|(user, _)| user)))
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
