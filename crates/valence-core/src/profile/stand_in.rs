//! The profile that environment variables describe, for scripts and machines with no keychain.

use lms_signing::valence::{AppId, AppKey, UserCredentials, UserId, UserKey};
use sha2::{Digest, Sha256};

use super::form::{parse_callback, parse_host};
use super::{Account, Connection, Profile};
use crate::{Code, Error, Result};

pub(crate) struct StandIn {
    pub profile: Profile,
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
            connection: Connection::IdKey,
            app_id: app_id.to_string(),
            callback: parse_callback(&variable("VALENCE_CALLBACK").unwrap_or_default())?,
            proxy: None,
            sandbox: false,
            account,
            temporary: false,
            revision: 0,
        };
        Ok(Self { profile, app_key, user })
    }
}
