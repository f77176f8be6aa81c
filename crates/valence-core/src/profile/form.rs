//! Reading what a person types for a profile.

use std::mem::discriminant;

use lms_signing::valence::{AppId, AppKey};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use ts_rs::TS;
use url::Url;
use valence_client::is_loopback;

use super::{Connection, Profile};
use crate::{Code, Error, Result};

/// The callback that the installed app answers.
pub const DEFAULT_CALLBACK: &str = "valence-desktop://auth/callback";

const MAX_NAME: usize = 80;
pub(super) const MAX_ADDRESS: usize = 8192;
/// Schemes that a webview or the system gives a meaning of its own.
const RESERVED_SCHEMES: [&str; 10] =
    ["about", "asset", "blob", "data", "file", "ftp", "ipc", "javascript", "mailto", "tauri"];

/// A profile as typed. It holds a key, so it can be neither printed nor serialised.
#[derive(Clone, Default, Deserialize, TS)]
#[ts(export_to = "core.ts")]
pub struct ProfileForm {
    /// Blank means the host's name.
    pub name: String,
    /// Bare, or any page's full address.
    pub host: String,
    /// The application's ID.
    pub app_id: String,
    /// Blank, when editing, keeps the stored key.
    pub app_key: String,
    /// Blank means [`DEFAULT_CALLBACK`].
    pub callback: String,
}

/// A form whose values have been read and found usable.
pub(crate) struct Checked {
    pub name: String,
    pub host: Url,
    pub connection: Connection,
    pub app_id: String,
    /// The keychain entry of the App Key or client secret. Absent if none was typed.
    pub secret: Option<SecretString>,
    pub callback: String,
}

impl Checked {
    pub fn required_secret(&self) -> Result<SecretString> {
        self.secret.clone().ok_or_else(|| invalid(format!("The {} is empty.", self.connection.secret_name())))
    }

    pub fn is_kind_of(&self, profile: &Profile) -> bool {
        discriminant(&self.connection) == discriminant(&profile.connection)
    }

    /// Whether it is the same application at the same institution as `profile`.
    pub fn is_app_of(&self, profile: &Profile) -> bool {
        self.is_kind_of(profile) && self.host == profile.host && self.app_id == profile.app_id
    }

    /// Whether a sign-in to `profile` still holds with these values. A refresh token must never go to an
    /// endpoint other than the one that issued it.
    pub fn keeps_sign_in_of(&self, profile: &Profile) -> bool {
        let same_endpoints = match (&self.connection, profile.oauth()) {
            (Connection::OAuth(new), Some(old)) => {
                new.auth_url == old.auth_url && new.token_url == old.token_url
            }
            _ => true,
        };
        self.is_app_of(profile) && same_endpoints
    }
}

impl ProfileForm {
    pub(crate) fn check(&self) -> Result<Checked> {
        let host = parse_host(&self.host)?;
        let (name, app_id) = (parse_name(&self.name, &host)?, AppId::parse(&self.app_id)?);
        let key = (!self.app_key.trim().is_empty()).then(|| AppKey::parse(&self.app_key)).transpose()?;
        Ok(Checked {
            name,
            host,
            connection: Connection::IdKey,
            app_id: app_id.to_string(),
            secret: key.map(|key| key.expose_secret().into()),
            callback: parse_callback(&self.callback)?,
        })
    }
}

/// A blank name gives the host's.
pub(super) fn parse_name(text: &str, host: &Url) -> Result<String> {
    let name = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if name.chars().count() > MAX_NAME || name.contains(char::is_control) {
        return Err(invalid(format!("A profile's name is plain text of at most {MAX_NAME} characters.")));
    }
    Ok(if name.is_empty() { host.host_str().unwrap_or_default().to_owned() } else { name })
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(Code::Invalid, message)
}

pub(super) fn unwrapped(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "\"'<>“”\u{feff}\u{200b}".contains(c))
}

/// The origin of a host typed bare, in capitals, or as any page's address.
pub(crate) fn parse_host(text: &str) -> Result<Url> {
    let text = unwrapped(text);
    if text.is_empty() {
        return Err(invalid("The host is empty. Give your LMS's address, such as learn.example.edu."));
    }
    if text.len() > MAX_ADDRESS {
        return Err(invalid(format!("The host is longer than the limit of {MAX_ADDRESS} bytes.")));
    }
    let has_scheme = text.split_once("://").is_some_and(|(scheme, _)| !scheme.contains(['/', '?', '#']));
    let with_scheme = |scheme: &str| Url::parse(&format!("{scheme}://{}", text.trim_start_matches('/')));
    let parsed = match with_scheme("http") {
        _ if has_scheme => Url::parse(text),
        Ok(local) if is_loopback(&local) => Ok(local),
        _ => with_scheme("https"),
    };
    let url = parsed.map_err(|error| invalid(format!("The host is not a web address: {error}.")))?;
    match url.scheme() {
        _ if !url.username().is_empty() || url.password().is_some() => Err(invalid(
            "The host holds an @. Give the LMS's address, such as learn.example.edu, with no user name.",
        )),
        _ if !url.domain().is_none_or(is_host_name) => {
            Err(invalid("The host is not a web address: its name has a stray dot or other punctuation."))
        }
        _ if matches!(url.host_str(), Some("http" | "https")) => {
            Err(invalid("The start of the host is mistyped. It should be https://, or be left out."))
        }
        "http" if !is_loopback(&url) => Err(invalid(
            "The host must use HTTPS: plain http:// is allowed only for this computer (127.0.0.1).",
        )),
        "http" | "https" => Url::parse(&url.origin().ascii_serialization())
            .map_err(|error| invalid(format!("The host is not a web address: {error}."))),
        _ => Err(invalid("The host must be a web address that starts with https://.")),
    }
}

/// A proxy typed as `host:port` or as a URL. Blank means none.
pub(crate) fn parse_proxy(text: &str) -> Result<Option<Url>> {
    let text = unwrapped(text);
    if text.is_empty() {
        return Ok(None);
    }
    // A password does not belong in the database, or in the message.
    if text.contains('@') {
        return Err(invalid(
            "A profile cannot hold a proxy's user name or password. Put the whole address in HTTPS_PROXY.",
        ));
    }
    let unusable = || invalid("Give the proxy as a host and port, such as proxy.example.edu:8080.");
    let full = if text.contains("://") { text.to_owned() } else { format!("http://{text}") };
    let url = Url::parse(&full).ok().filter(|_| text.len() <= MAX_ADDRESS).ok_or_else(unusable)?;
    match url.scheme() {
        "http" | "https" if !url.domain().is_none_or(is_host_name) => Err(unusable()),
        "http" | "https" if url.path() == "/" && url.query().is_none() && url.fragment().is_none() => {
            Ok(Some(url))
        }
        "http" | "https" => {
            Err(invalid("A PAC file cannot be used. Give the host and port of the proxy that it names."))
        }
        _ => Err(invalid("Only an HTTP proxy can be used, such as proxy.example.edu:8080.")),
    }
}

/// A URL's host may hold commas and the like, which no name that can be looked up does.
fn is_host_name(name: &str) -> bool {
    let is_label = |label: &str| {
        !label.is_empty() && label.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_')
    };
    name.strip_suffix('.').unwrap_or(name).split('.').all(is_label)
}

/// Checks a callback but does not normalise it: the LMS matches it byte for byte.
pub(super) fn parse_callback(text: &str) -> Result<String> {
    let text = unwrapped(text);
    if text.is_empty() {
        return Ok(DEFAULT_CALLBACK.to_owned());
    }
    let plain = text.len() <= MAX_ADDRESS
        && !text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '#');
    let url = Url::parse(text).ok().filter(|url| plain && !url.cannot_be_a_base()).ok_or_else(|| {
        invalid(format!(
            "The callback must be a whole address with no spaces or #, such as {DEFAULT_CALLBACK}."
        ))
    })?;
    match url.scheme() {
        "http" if !is_loopback(&url) => Err(invalid(
            "A plain http:// callback would expose the user's key or code, so it is allowed only on 127.0.0.1.",
        )),
        "http" if url.port() == Some(0) => Err(invalid("A loopback callback needs a fixed port, not 0.")),
        scheme if RESERVED_SCHEMES.contains(&scheme) => Err(invalid(format!(
            "The callback cannot use the {scheme}: scheme. Use one such as {DEFAULT_CALLBACK}."
        ))),
        _ => Ok(text.to_owned()),
    }
}
