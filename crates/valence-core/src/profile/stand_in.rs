//! The profile that environment variables describe, for scripts and machines with no keychain.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use lms_signing::valence::{AppCredentials, AppId, AppKey, UserCredentials, UserId, UserKey};
use secrecy::ExposeSecret;
use serde_json::Value;
use sha2::{Digest, Sha256};
use url::Url;
use valence_client::{AccessToken, Auth};

use super::form::{parse_callback, parse_host};
use super::{Account, Connection, Feed, Link, Links, Profile};
use crate::{Code, Error, Result};

pub(crate) struct StandIn {
    pub profile: Profile,
    pub auth: Auth,
    /// Only for a profile of links alone.
    pub links: Option<Links>,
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
    /// `None` unless `VALENCE_HOST` or `VALENCE_FEED_URL` is set. The variables that give a user are read
    /// only `with_user`.
    pub fn from_environment(with_user: bool) -> Option<Result<Self>> {
        variable("VALENCE_HOST")
            .map(|_| Self::read(with_user))
            .or_else(|| variable("VALENCE_FEED_URL").map(|_| Self::with_links()))
    }

    /// Whether the variables give a person, so that no sign-in or keychain is involved.
    pub fn has_user(&self) -> bool {
        !matches!(self.auth, Auth::IdKey(_, None))
    }

    fn read(with_user: bool) -> Result<Self> {
        let host = required("VALENCE_HOST", parse_host)?;
        if variable("VALENCE_ACCESS_TOKEN").is_some() && (with_user || variable("VALENCE_APP_ID").is_none()) {
            return Ok(Self::with_token(host, required("VALENCE_ACCESS_TOKEN", AccessToken::parse)?));
        }
        let id = required("VALENCE_APP_ID", AppId::parse)?;
        let key = required("VALENCE_APP_KEY", AppKey::parse)?;
        let user = match variable("VALENCE_USER_ID").or(variable("VALENCE_USER_KEY")).filter(|_| with_user) {
            Some(_) => Some(UserCredentials {
                id: required("VALENCE_USER_ID", UserId::parse)?,
                key: required("VALENCE_USER_KEY", UserKey::parse)?,
            }),
            None => None,
        };
        let profile = Profile {
            callback: parse_callback(&variable("VALENCE_CALLBACK").unwrap_or_default())?,
            account: user.as_ref().map(|user| account(user.id.as_str(), "VALENCE_USER_ID")),
            ..profile(host, Connection::IdKey, id.as_str(), user.as_ref().map_or("", |user| user.id.as_str()))
        };
        Ok(Self { profile, auth: Auth::IdKey(AppCredentials { id, key }, user), links: None })
    }

    /// D2L's tokens are JWTs. Their claims are not verified here: they only describe the token, and let
    /// one person's tokens share a cache.
    fn with_token(host: Url, mut token: AccessToken) -> Self {
        let claims =
            token.expose_secret().split('.').nth(1).and_then(|part| BASE64_URL_SAFE_NO_PAD.decode(part).ok());
        let claims: Value = claims.and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default();
        token.expires = claims["exp"].as_i64();
        token.scope = claims["scope"].as_str().map(str::to_owned);
        let person = claims["sub"].as_str().unwrap_or(token.expose_secret());
        let profile = Profile {
            account: Some(account("bearer", "VALENCE_ACCESS_TOKEN")),
            ..profile(host, Connection::AccessToken, claims["azp"].as_str().unwrap_or_default(), person)
        };
        Self { profile, auth: Auth::Bearer(Arc::new(token)), links: None }
    }

    fn with_links() -> Result<Self> {
        let read = |name, feed| required(name, |paste| Link::parse(paste, feed));
        let news = variable("VALENCE_NEWS_URL").map(|_| read("VALENCE_NEWS_URL", Feed::News));
        let links = Links::new(read("VALENCE_FEED_URL", Feed::Calendar)?, news.transpose()?)?;
        let Link { host, target, .. } = &links.calendar;
        let profile = Profile {
            name: "VALENCE_FEED_URL".to_owned(),
            account: Some(links.account(0)),
            ..profile(host.clone(), links.connection(), "", target.expose_secret())
        };
        Ok(Self { profile, auth: Auth::Nobody, links: Some(links) })
    }
}

/// Each host, application and `person` together have a profile ID, and so a cache, of their own.
fn profile(host: Url, connection: Connection, app_id: &str, person: &str) -> Profile {
    let digest = Sha256::digest(format!("{host} {app_id} {person}"));
    Profile {
        id: format!("env-{}", hex::encode(&digest[..12])),
        name: "VALENCE_HOST".to_owned(),
        real: super::is_real(&host, app_id),
        host,
        connection,
        app_id: app_id.to_owned(),
        callback: String::new(),
        proxy: None,
        sandbox: false,
        account: None,
        temporary: false,
        revision: 0,
    }
}

fn account(identifier: &str, variable: &str) -> Account {
    Account {
        identifier: identifier.to_owned(),
        name: format!("the user in {variable}"),
        username: String::new(),
        signed_in: 0,
    }
}
