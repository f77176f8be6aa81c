//! An OAuth 2 authorization server (RFC 6749 and RFC 7636), at the paths that D2L's has.

mod access_token;
mod authorize;
pub(crate) mod scopes;
mod token;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use axum::Router;
use axum::routing::{get, post};
use serde::{Deserialize, Serialize};

pub(crate) use self::access_token::AccessToken;
use crate::lms::{Lms, World};
use crate::users::{USERS, User};

/// The ID of the one OAuth 2 client registered with the sandbox.
pub const CLIENT_ID: &str = "5a4db0c5-0000-4000-8000-000000000001";
/// That client's secret. It is public, and opens nothing but a sandbox.
pub const CLIENT_SECRET: &str = "SandboxClientSecret-NoSecret";
/// The client's redirect URI, unless a control sets another. Nothing listens there.
pub(crate) const DEFAULT_REDIRECT_URI: &str = "https://localhost:8574/callback";

pub(crate) const AUTHORIZE_PATH: &str = "/oauth2/auth";
const TOKEN_PATH: &str = "/core/connect/token";

pub(crate) fn router() -> Router<Arc<Lms>> {
    Router::new()
        .route(AUTHORIZE_PATH, get(authorize::answer).post(authorize::answer))
        .route(TOKEN_PATH, post(token::answer))
}

/// All that an OAuth 2 client needs to use a sandbox.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct OAuthInfo {
    /// [`CLIENT_ID`].
    pub client_id: String,
    /// [`CLIENT_SECRET`].
    pub client_secret: String,
    /// The redirect URI now in force.
    pub callback: String,
    /// The authorization endpoint.
    pub auth_url: String,
    /// The token endpoint.
    pub token_url: String,
    /// A token of the main learner's with every scope, good for the longest life that D2L allows.
    pub access_token: String,
}

impl OAuthInfo {
    pub(crate) fn new(lms: &Lms, world: &World) -> Self {
        let token = AccessToken { grant: world.grants.issue(&USERS[0]), scope: "*:*:*".to_owned() };
        Self {
            client_id: CLIENT_ID.to_owned(),
            client_secret: CLIENT_SECRET.to_owned(),
            callback: world.settings.redirect_uri().to_owned(),
            auth_url: format!("{}{AUTHORIZE_PATH}", lms.url),
            token_url: format!("{}{TOKEN_PATH}", lms.url),
            access_token: token.write(lms.clock.now(), crate::settings::LONGEST_TOKEN_LIFE),
        }
    }
}

/// What a person has allowed the client to do.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Consent {
    user_id: i64,
    scope: String,
}

/// An authorization code that has not been exchanged.
#[derive(Debug)]
struct Code {
    consent: Consent,
    redirect_uri: String,
    /// PKCE's challenge, if the client sent one.
    challenge: Option<String>,
    /// Unix seconds by the sandbox's clock.
    expires: i64,
}

/// The codes and refresh tokens that are still good. Using one removes it.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Unspent {
    #[serde(skip)]
    codes: HashMap<String, Code>,
    /// By the token's SHA-256, so that the state file holds no token.
    refresh_tokens: BTreeMap<String, Consent>,
}

impl Unspent {
    pub(crate) fn revoke_for(&mut self, user: &User) {
        self.codes.retain(|_, code| code.consent.user_id != user.id);
        self.refresh_tokens.retain(|_, consent| consent.user_id != user.id);
    }
}

fn random_text() -> String {
    hex::encode(rand::random::<[u8; 24]>())
}

/// A query's or form's fields. An empty one counts as absent (RFC 6749, section 3.1).
struct Fields(Vec<(String, String)>);

impl Fields {
    fn parse(text: &[u8]) -> Self {
        Self(url::form_urlencoded::parse(text).into_owned().filter(|(_, value)| !value.is_empty()).collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}
