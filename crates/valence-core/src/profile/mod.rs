//! Profiles: an institution's address and application keys, and who is signed in there.

mod form;
mod links;
mod oauth;
mod stand_in;

use serde::{Deserialize, Serialize};
use ts_rs::TS;
use unicode_normalization::UnicodeNormalization;
use url::Url;

pub(crate) use self::form::{Checked, parse_host, parse_proxy};
pub use self::form::{DEFAULT_CALLBACK, ProfileForm};
pub(crate) use self::links::{CALENDAR_DIRECTIONS, Feed, Link, Links, NEWS_DIRECTIONS};
pub use self::links::{LinksForm, MESSAGE_FOR_ADMINISTRATOR};
pub(crate) use self::oauth::{ClientSecrets, scopes_missing};
pub use self::oauth::{OAuthForm, OAuthSettings};
pub(crate) use self::stand_in::StandIn;
use crate::{Code, Error, Result};

/// How a profile reaches its LMS, with whatever that way needs that is not secret.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub enum Connection {
    /// Calls are signed with an App Key and a User Key.
    #[default]
    IdKey,
    /// Calls carry an OAuth 2 access token, which a sign-in gets and a refresh token renews.
    #[serde(rename = "oauth")]
    OAuth(OAuthSettings),
    /// Calls carry the access token in `VALENCE_ACCESS_TOKEN`. No saved profile is of this kind.
    AccessToken,
    /// There are no calls to the API, only the feeds that the learner's own links open.
    #[non_exhaustive]
    Links {
        /// Whether there is an announcements link beside the calendar link.
        news: bool,
        /// Whether the calendar link is for one course.
        one_course: bool,
    },
}

impl Connection {
    /// What this way calls the secret that a profile is set up with.
    pub fn secret_name(&self) -> &'static str {
        match self {
            Self::IdKey => "App Key",
            Self::OAuth(_) | Self::AccessToken => "client secret",
            Self::Links { .. } => "calendar link",
        }
    }
}

/// One institution, as one application. It holds no key.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct Profile {
    /// Never changes.
    pub id: String,
    /// What the person calls it.
    pub name: String,
    /// The LMS's origin.
    #[ts(type = "string")]
    pub host: Url,
    /// How it connects.
    pub connection: Connection,
    /// The application's ID: its App ID, or its OAuth 2 client ID.
    pub app_id: String,
    /// Sent as `x_target` or `redirect_uri`, byte for byte.
    pub callback: String,
    /// The HTTP proxy that its calls go through in place of the system's.
    #[ts(type = "string | null")]
    pub proxy: Option<Url>,
    /// Whether this is the built-in sandbox, which is started when it is needed.
    pub sandbox: bool,
    /// Whether a write here changes real data, and not a sandbox's.
    pub real: bool,
    /// Who is signed in.
    pub account: Option<Account>,
    /// Whether a key could not go to the keychain, and so lasts only until the app quits.
    pub temporary: bool,
    #[serde(skip)]
    pub(crate) revision: i64,
}

/// A signed-in person.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct Account {
    /// The LMS's ID for them.
    pub identifier: String,
    /// Their full name.
    pub name: String,
    /// What they log in as.
    pub username: String,
    /// Unix milliseconds.
    pub signed_in: i64,
}

impl Profile {
    /// The LMS's address with no final slash.
    pub fn origin(&self) -> String {
        self.host.origin().ascii_serialization()
    }

    /// Whether its calls are signed with keys and the time.
    pub fn signs_calls(&self) -> bool {
        self.connection == Connection::IdKey
    }

    /// What to tell a person before they sign in, if the login page need not be on the host that gets access.
    /// An institution file could otherwise pair a real login page with anyone's host.
    pub fn hosts_notice(&self) -> Option<String> {
        let settings = self.oauth()?;
        let [login, issuer] =
            [&settings.auth_url, &settings.token_url].map(|url| url.origin().ascii_serialization());
        let issuer = if issuer == login { String::new() } else { format!(", {issuer} issues the token") };
        Some(format!(
            "You log in at {login}{issuer}, and {} then gets access to your account. Go on only if that last \
             address is your institution's Brightspace.",
            self.origin()
        ))
    }

    /// Whether it can call the API, which grades, files and the console need.
    pub fn has_api(&self) -> bool {
        !matches!(self.connection, Connection::Links { .. })
    }

    pub(crate) fn require_api(&self) -> Result<()> {
        if self.has_api() {
            return Ok(());
        }
        let message = format!(
            "“{}” has links alone, which give deadlines and announcements. Signing in, grades, files and API \
             calls need an administrator to register the app.",
            self.name
        );
        Err(Error::new(Code::ApiNeeded, message))
    }

    /// Its OAuth 2 settings, if that is how it signs in.
    pub(crate) fn oauth(&self) -> Option<&OAuthSettings> {
        if let Connection::OAuth(settings) = &self.connection { Some(settings) } else { None }
    }
}

/// Whether a write with these would change real data, and not a sandbox's.
pub(crate) fn is_real(host: &Url, app_id: &str) -> bool {
    !(valence_client::is_loopback(host) && [lms_sandbox::APP_ID, lms_sandbox::CLIENT_ID].contains(&app_id))
}

/// Names that differ only in spacing, letter case or how their accents are encoded are one name.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    let words = |name: &str| -> Vec<String> {
        name.split_whitespace().map(|word| word.to_lowercase().nfc().collect()).collect()
    };
    words(one) == words(other)
}
