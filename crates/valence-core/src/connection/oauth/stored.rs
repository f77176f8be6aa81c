//! The keychain entry of a person who is signed in with OAuth 2.

use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use valence_client::{AccessToken, Tokens};

use crate::Account;
use crate::support::now;

pub(crate) struct StoredTokens {
    /// Kept so that a command does not spend a refresh token while this one is good.
    pub access: AccessToken,
    pub refresh: Option<SecretString>,
    pub account: Account,
}

impl StoredTokens {
    pub fn read(entry: &SecretString) -> Option<Self> {
        let mut entry: Value = serde_json::from_str(entry.expose_secret()).ok()?;
        let mut access = AccessToken::parse(entry["access_token"].as_str()?).ok()?;
        access.received = entry["received"].as_i64()?;
        access.expires = entry["expires"].as_i64();
        access.scope = entry["scope"].as_str().map(str::to_owned);
        let refresh = entry["refresh_token"].as_str().map(Into::into);
        Some(Self { access, refresh, account: serde_json::from_value(entry["account"].take()).ok()? })
    }

    pub fn entry(&self) -> SecretString {
        let entry = json!({
            "access_token": self.access.expose_secret(),
            "received": self.access.received,
            "expires": self.access.expires,
            "scope": self.access.scope,
            "refresh_token": self.refresh.as_ref().map(ExposeSecret::expose_secret),
            "account": self.account,
        });
        entry.to_string().into()
    }

    /// Takes in a refresh's answer. What that leaves out stays as it was (RFC 6749, section 6).
    pub fn update(&mut self, mut new: Tokens) {
        new.access.scope = new.access.scope.or(self.access.scope.take());
        (self.access, self.refresh) = (new.access, new.refresh.or(self.refresh.take()));
    }

    /// Whether the access token is worth sending. One that cannot be replaced is left for the server to
    /// judge, since this computer's clock may have been changed.
    pub fn is_usable(&self, refused: Option<&AccessToken>) -> bool {
        let has_expired = self.refresh.is_some() && self.access.expires.is_some_and(|end| end <= now());
        !has_expired && !refused.is_some_and(|refused| refused.is(&self.access))
    }

    /// Sentences on when the access token ends, and what happens then.
    pub fn describe_life(&self) -> String {
        let end = self.access.expires.and_then(|end| jiff::Timestamp::from_second(end).ok());
        let life = match end {
            Some(end) => format!("The access token expires at {end}."),
            None => "The server did not say when the access token expires.".to_owned(),
        };
        match self.refresh {
            Some(_) => format!("{life} A refresh token will replace it."),
            None => format!("{life} No refresh token was issued, so you must sign in again when it does."),
        }
    }

    /// Sentences on the access token that do not show it.
    pub fn describe(&self) -> String {
        format!(
            "{} Its scopes are: {}",
            self.describe_life(),
            self.access.scope.as_deref().unwrap_or("not known")
        )
    }
}
