//! The start of an OAuth 2 sign-in (RFC 6749, section 4.1.1), and what its refusals mean.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use ring::hmac;
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};
use url::Url;
use valence_client::Page;

use super::Setback;
use crate::profile::{ClientSecrets, OAuthSettings};
use crate::{Code, Error, Profile};

/// The most of a server's own words that a message quotes.
const MAX_QUOTE: usize = 200;

/// PKCE's verifier for one sign-in. Deriving it lets any process finish the sign-in with nothing more
/// stored. The client secret would not do in place of the seed: every learner has that.
pub(super) fn verifier(secrets: &ClientSecrets, state: &str) -> SecretString {
    let key = hmac::Key::new(hmac::HMAC_SHA256, secrets.seed.expose_secret().as_bytes());
    BASE64_URL_SAFE_NO_PAD.encode(hmac::sign(&key, state.as_bytes())).into()
}

/// The address at which the person logs in.
pub(super) fn address(
    profile: &Profile,
    settings: &OAuthSettings,
    secrets: &ClientSecrets,
    state: &str,
) -> Url {
    let challenge = BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(verifier(secrets, state).expose_secret()));
    let mut url = settings.auth_url.clone();
    url.query_pairs_mut().extend_pairs([
        ("response_type", "code"),
        ("client_id", &profile.app_id),
        ("redirect_uri", &profile.callback),
        ("scope", &settings.scope),
        ("state", state),
        ("code_challenge", &challenge),
        ("code_challenge_method", "S256"),
    ]);
    url
}

/// What an `error` in the callback means (section 4.1.2.1).
pub(super) fn refusal(settings: &OAuthSettings, error: &str, description: Option<&str>) -> Setback {
    let said = description.map_or(error.to_owned(), |description| format!("{error}: {description}"));
    let said: String = said.chars().filter(|c| !c.is_control()).take(MAX_QUOTE).collect();
    let (code, advice) = match error {
        "access_denied" => return Setback::ConsentDenied,
        "invalid_scope" => (
            Code::AppNotAllowed,
            format!(
                "The app is not registered for every scope that it asks for. Ask your administrator to register \
                 these, or take the others out of the profile: {}",
                settings.scope
            ),
        ),
        "server_error" | "temporarily_unavailable" => (Code::Server, "Try again later.".to_owned()),
        _ => (Code::AppNotAllowed, "Check the app's registration with your administrator.".to_owned()),
    };
    Setback::Other(Error::new(code, format!("The sign-in was refused (“{said}”). {advice}")))
}

/// What the sign-in address's answer to a visit with no cookies shows to be wrong. Anything that is not
/// recognised is left for the person to see in the browser.
pub(super) fn setback_on(page: &Page, profile: &Profile, settings: &OAuthSettings) -> Option<Setback> {
    if let Some(next) = &page.next {
        let value = |wanted| next.query_pairs().find(|(name, _)| name == wanted).map(|(_, value)| value);
        // A server may well deny a visitor who has not logged in.
        let error = value("error").filter(|error| !matches!(&**error, "access_denied" | "login_required"))?;
        return Some(refusal(settings, &error, value("error_description").as_deref()));
    }
    let text = page.body.to_lowercase();
    let says =
        |words: &[&str]| matches!(page.status, 400 | 401 | 403) && words.iter().any(|it| text.contains(it));
    let (code, message) = match page.status {
        _ if page.url.path() != settings.auth_url.path() => return None,
        404 => (Code::Server, "That address has no OAuth 2 sign-in. Check the profile's authorization endpoint.".into()),
        _ if says(&["invalid_client", "unauthorized_client", "invalid client"]) => (
            Code::AppNotAllowed,
            "The server does not know this app. Check the client ID, and ask your administrator to enable it.".into(),
        ),
        _ if says(&["redirect_uri is", "invalid redirect", "mismatching redirect", "redirect_uri_mismatch"]) => (
            Code::TrustedUrl,
            format!(
                "The app is registered with a different redirect URI. Ask your administrator to set it to exactly \
                 {}, or change the profile's to match.",
                profile.callback
            ),
        ),
        _ => return None,
    };
    Some(Setback::Other(Error::new(code, message)))
}
