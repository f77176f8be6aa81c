//! The profile that environment variables describe, for scripts and machines with no keychain.

use lms_signing::valence::{AppId, AppKey, UserCredentials, UserId, UserKey};
use rusqlite::OptionalExtension;
use sha2::{Digest, Sha256};

use super::form::{parse_callback, parse_host};
use super::user_entry;
use crate::store::from_json;
use crate::{Account, Code, Core, Error, Profile, Result};

pub(crate) struct StandIn {
    profile: Profile,
    pub app_key: AppKey,
    pub user: Option<UserCredentials>,
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name)
        .map(|value| value.to_string_lossy().into_owned())
        .filter(|value| !value.trim().is_empty())
}

/// Parses a variable, naming it in any error.
fn required<T, E: ToString>(name: &str, parse: impl FnOnce(&str) -> Result<T, E>) -> Result<T> {
    let missing = || Error::new(Code::Invalid, format!("VALENCE_HOST is set, so {name} is needed too."));
    parse(&variable(name).ok_or_else(missing)?)
        .map_err(|error| Error::new(Code::Invalid, format!("{name}: {}", error.to_string())))
}

impl StandIn {
    /// `None` unless `VALENCE_HOST` is set. The user's two variables are read only `with_user`.
    pub fn from_environment(with_user: bool) -> Option<Result<Self>> {
        variable("VALENCE_HOST").map(|_| Self::read(with_user))
    }

    fn read(with_user: bool) -> Result<Self> {
        let host = required("VALENCE_HOST", parse_host)?;
        let app_id = required("VALENCE_APP_ID", AppId::parse)?;
        let app_key = required("VALENCE_APP_KEY", AppKey::parse)?;
        let user = match variable("VALENCE_USER_ID").or(variable("VALENCE_USER_KEY")).filter(|_| with_user) {
            Some(_) => Some(UserCredentials {
                id: required("VALENCE_USER_ID", UserId::parse)?,
                key: required("VALENCE_USER_KEY", UserKey::parse)?,
            }),
            None => None,
        };
        // Each set of IDs has a cache of its own.
        let user_id = user.as_ref().map_or("", |user| user.id.as_str());
        let digest = Sha256::digest(format!("{host} {app_id} {user_id}"));
        let account = user.as_ref().map(|user| Account {
            identifier: user.id.to_string(),
            name: "the user in VALENCE_USER_ID".to_owned(),
            username: String::new(),
            signed_in: 0,
        });
        let profile = Profile {
            id: format!("env-{}", hex::encode(&digest[..12])),
            name: "VALENCE_HOST".to_owned(),
            real: super::is_real(&host, app_id.as_str()),
            host,
            app_id: app_id.to_string(),
            callback: parse_callback(&variable("VALENCE_CALLBACK").unwrap_or_default())?,
            sandbox: false,
            account,
            temporary: false,
            revision: 0,
        };
        Ok(Self { profile, app_key, user })
    }
}

impl Core {
    pub(crate) fn stand_in_for(&self, profile_id: &str) -> Option<&StandIn> {
        self.0.stand_in.as_ref()?.as_ref().ok().filter(|stand_in| stand_in.profile.id == profile_id)
    }

    /// Whether the variables give this profile's user keys, so that no sign-in or keychain is involved.
    pub(crate) fn user_is_given(&self, profile: &Profile) -> bool {
        self.stand_in_for(&profile.id).is_some_and(|stand_in| stand_in.user.is_some())
    }

    /// Without user keys in the variables, whoever signed in under them before is still signed in.
    pub(super) fn stand_in_profile(&self, stand_in: &StandIn) -> Result<Profile> {
        let mut profile = stand_in.profile.clone();
        if stand_in.user.is_none() {
            let select = "SELECT account FROM accounts WHERE profile_id = ?";
            let read = |row: &rusqlite::Row| from_json(&row.get::<_, String>(0)?);
            profile.account = self.0.store.read(|db| db.query_row(select, [&profile.id], read).optional())?;
        }
        profile.temporary = self.0.vault.is_in_memory(&user_entry(&profile.id));
        Ok(profile)
    }
}
