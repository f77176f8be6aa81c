//! What an OAuth 2 profile holds, and reading what a person types for one.

use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use ts_rs::TS;
use url::Url;
use valence_client::is_loopback;

use super::Connection;
use super::form::{Checked, MAX_ADDRESS, invalid, parse_callback, parse_host, parse_name, unwrapped};
use crate::Result;
use crate::support::random_id;

/// D2L's endpoints, which are the same for every institution.
const AUTH_URL: &str = "https://auth.brightspace.com/oauth2/auth";
const TOKEN_URL: &str = "https://auth.brightspace.com/core/connect/token";
/// Brightspace refuses `http://` here. Nothing needs to listen at this address.
const CALLBACK: &str = "https://localhost:8574/callback";

/// What the learner's pages need. The last covers the routes that have no scope of their own.
const LEARNER_SCOPES: &str = "users:own_profile:read enrollment:own_enrollment:read calendar:my_events:read \
    checklists:checklist:read content:toc:read content:file:read discussions:forums:readonly \
    discussions:topics:readonly discussions:posts:readonly dropbox:folders:read grades:own_grades:read \
    grades:gradeobjects:read grades:gradecategories:read grades:gradesettings:read managefiles:files:read \
    news:newsitems:read quizzing:quizzes:read core:*:*";

const MAX_CREDENTIAL: usize = 512;
const MAX_SCOPES: usize = 4000;

/// Where an OAuth 2 profile signs in, and what it asks for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct OAuthSettings {
    /// Where the person logs in.
    #[ts(type = "string")]
    pub auth_url: Url,
    /// Where the client secret, the code and the refresh token go.
    #[ts(type = "string")]
    pub token_url: Url,
    /// The scopes to ask for, with spaces between them.
    pub scope: String,
}

/// An OAuth 2 profile as typed. It holds a secret, so it can be neither printed nor serialised.
#[derive(Clone, Default, Deserialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct OAuthForm {
    /// Blank means the host's name.
    pub name: String,
    /// Bare, or any page's full address.
    pub host: String,
    /// The client's ID.
    pub client_id: String,
    /// Blank, when editing, keeps the stored secret.
    pub client_secret: String,
    /// The redirect URI, exactly as it is registered.
    pub callback: String,
    /// Blank means the scopes that the learner's pages need.
    pub scope: String,
    /// Blank, with `token_url`, means D2L's.
    pub auth_url: String,
    /// Blank, with `auth_url`, means D2L's.
    pub token_url: String,
}

impl OAuthForm {
    /// The redirect URI and scopes to suggest to an administrator who registers the app.
    pub fn suggestions() -> (&'static str, &'static str) {
        (CALLBACK, LEARNER_SCOPES)
    }

    pub(crate) fn check(&self) -> Result<Checked> {
        let host = parse_host(&self.host)?;
        let (auth_url, token_url) = match (unwrapped(&self.auth_url), unwrapped(&self.token_url)) {
            ("", "") => (AUTH_URL, TOKEN_URL),
            // Half a pair would send another server's code, with the secret, to D2L, or D2L's to another.
            ("", _) | (_, "") => {
                return Err(invalid("Give both the authorization and the token endpoint, or neither."));
            }
            given => given,
        };
        if unwrapped(&self.callback).is_empty() {
            return Err(invalid(format!(
                "The redirect URI is empty. Give the registered one, such as {CALLBACK}."
            )));
        }
        let settings = OAuthSettings {
            auth_url: parse_endpoint("authorization", auth_url)?,
            token_url: parse_endpoint("token", token_url)?,
            scope: parse_scopes(&self.scope)?,
        };
        let app_id = parse_credential("client ID", &self.client_id)?.to_owned();
        let secret = match unwrapped(&self.client_secret) {
            "" => None,
            typed => Some(ClientSecrets::new_entry(parse_credential("client secret", typed)?)),
        };
        Ok(Checked {
            name: parse_name(&self.name, &host)?,
            host,
            connection: Connection::OAuth(settings),
            app_id,
            secret,
            callback: parse_callback(&self.callback)?,
        })
    }
}

/// What the keychain holds for an OAuth 2 client.
pub(crate) struct ClientSecrets {
    pub secret: SecretString,
    /// Random, and known only to this computer. PKCE's verifiers are derived from it.
    pub seed: SecretString,
}

impl ClientSecrets {
    fn new_entry(secret: &str) -> SecretString {
        json!({ "client_secret": secret, "pkce_seed": random_id() + &random_id() }).to_string().into()
    }

    pub fn read(entry: &SecretString) -> Option<Self> {
        let entry: Value = serde_json::from_str(entry.expose_secret()).ok()?;
        Some(Self {
            secret: entry["client_secret"].as_str()?.into(),
            seed: entry["pkce_seed"].as_str()?.into(),
        })
    }
}

fn parse_credential<'a>(label: &str, text: &'a str) -> Result<&'a str> {
    let text = unwrapped(text);
    let why = match text.chars().position(|c| !c.is_ascii_graphic()) {
        _ if text.is_empty() => format!("The {label} is empty."),
        _ if text.len() > MAX_CREDENTIAL => {
            format!("The {label} is longer than {MAX_CREDENTIAL} characters.")
        }
        Some(at) => format!("Character {} of the {label} is a space or is not ASCII. Copy it again.", at + 1),
        None => return Ok(text),
    };
    Err(invalid(why))
}

fn parse_endpoint(label: &str, text: &str) -> Result<Url> {
    let is_usable = |url: &Url| {
        let is_safe = url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
        is_safe && url.username().is_empty() && url.password().is_none() && url.fragment().is_none()
    };
    Url::parse(text).ok().filter(|url| text.len() <= MAX_ADDRESS && is_usable(url)).ok_or_else(|| {
        invalid(format!(
            "The {label} endpoint must be a whole https:// address with no @ or #. Plain http:// is allowed \
             only for this computer (127.0.0.1)."
        ))
    })
}

/// Scopes may be parted by any white space, or by commas as in a list. Within one, a comma parts actions.
fn parse_scopes(text: &str) -> Result<String> {
    if text.len() > MAX_SCOPES {
        return Err(invalid(format!("The scopes are longer than the limit of {MAX_SCOPES} characters.")));
    }
    let mut scopes: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        for (index, piece) in word.split(',').map(unwrapped).filter(|piece| !piece.is_empty()).enumerate() {
            match scopes.last_mut() {
                Some(last) if index > 0 && last.contains(':') && !piece.contains(':') => {
                    *last += &format!(",{piece}")
                }
                _ => scopes.push(piece.to_owned()),
            }
        }
    }
    // RFC 6749, section 3.3.
    if scopes.iter().any(|scope| scope.contains(|c: char| !c.is_ascii_graphic() || c == '"' || c == '\\')) {
        return Err(invalid("A scope holds a character that none can. One looks like news:newsitems:read."));
    }
    Ok(if scopes.is_empty() { LEARNER_SCOPES.to_owned() } else { scopes.join(" ") })
}

/// The scopes among `wanted` that `granted` does not cover. `*` stands for a whole segment.
pub(crate) fn scopes_missing<'a>(granted: &str, wanted: &'a str) -> Vec<&'a str> {
    let covers = |given: &str, wanted: &str| {
        let has = |(given, wanted): (&str, &str)| {
            given == "*" || wanted.split(',').all(|one| given.split(',').any(|other| other == one))
        };
        given.split(':').count() == wanted.split(':').count()
            && given.split(':').zip(wanted.split(':')).all(has)
    };
    wanted
        .split_whitespace()
        .filter(|one| !granted.split_whitespace().any(|given| covers(given, one)))
        .collect()
}
