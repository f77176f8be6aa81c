//! Reading an error reply. Brightspace answers almost everything with 403, so the body decides.

use serde_json::Value;

use crate::Identity;

/// The most of a server's own words that a message quotes.
const MAX_QUOTE: usize = 300;
/// The year 9999 in Unix seconds. No server's clock is later.
const LATEST_TIME: i64 = 253_402_300_799;

/// The kinds of error reply that call for different action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RefusalKind {
    /// `x_t` is outside the server's window. Holds the server's time, if it gave one.
    Clock(Option<i64>),
    /// The person's token has expired or been revoked.
    Token,
    /// The application is unknown or switched off, or its key is wrong.
    App,
    /// The call was understood, and the caller may not make it.
    NotPermitted,
    /// The access token lacks a scope, which no refresh can add.
    Scope,
    /// The application's credit is used up.
    RateLimited,
    /// Anything else.
    Other,
}

/// An error reply and its meaning.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    /// The HTTP status.
    pub status: u16,
    /// What kind it is.
    pub kind: RefusalKind,
    /// The meaning in plain words.
    pub message: String,
}

impl Refusal {
    /// Reads the reply to a call that was made as `identity`.
    pub fn read(status: u16, body: &[u8], identity: Identity) -> Self {
        let text = String::from_utf8_lossy(body);
        let text = text.trim_start_matches('\u{feff}').trim();
        if let Some(message) = missing_scope(status, text) {
            return Self { status, kind: RefusalKind::Scope, message };
        }
        let (kind, meaning) = match status {
            401 | 403 => read_denial(status, &text.to_lowercase(), identity),
            429 => {
                (RefusalKind::RateLimited, "This app has used up its calls for the minute; try again shortly")
            }
            _ => (RefusalKind::Other, plain_status(status)),
        };
        let said = match kind {
            RefusalKind::NotPermitted | RefusalKind::Other => quote(text),
            _ => None,
        };
        Self { status, kind, message: format!("{meaning} (HTTP {status}).{}", said.unwrap_or_default()) }
    }
}

/// What wraps these words is not documented, so they are looked for anywhere in the body.
fn missing_scope(status: u16, text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase();
    let start = ["insufficient scope", "insufficient_scope"].iter().find_map(|words| lower.find(words));
    let start = start.filter(|_| matches!(status, 401 | 403))?;
    let named = lower[start..].find("required").map_or("", |at| &text[start + at..]);
    let is_in_scope = |c: char| c.is_ascii_alphanumeric() || ":*_,-".contains(c);
    let is_scope =
        |word: &&str| word.split(':').filter(|part| !part.is_empty()).count() == 3 && word.len() <= 100;
    let words = named.split(|c| !is_in_scope(c)).map(|word| word.trim_end_matches(','));
    let scopes: Vec<_> = words.filter(is_scope).take(4).collect();
    let lacks = match scopes[..] {
        [] => "a scope, which the server did not name".to_owned(),
        _ => format!("the scope {}", scopes.join(" or ")),
    };
    Some(format!(
        "The app has not been given {lacks} (HTTP {status}). Ask your administrator to add it to the app in \
         Brightspace and to the profile's scopes, then sign in again."
    ))
}

fn read_denial(status: u16, lower: &str, identity: Identity) -> (RefusalKind, &'static str) {
    if let Some((_, rest)) = lower.split_once("timestamp out of range") {
        let digits = rest.trim_start().split(|c: char| !c.is_ascii_digit()).next();
        let time = digits.and_then(|digits| digits.parse().ok()).filter(|time| *time <= LATEST_TIME);
        return (RefusalKind::Clock(time), "The time in the request is too far from the server's clock");
    }
    if lower.contains("not authorized on this lms") {
        return (
            RefusalKind::App,
            "This app is not allowed on this LMS; ask your administrator to enable it",
        );
    }
    let expired = lower.contains("token expired");
    let invalid = status == 401 || lower.contains("invalid token") || lower.contains("invalid-token");
    match identity {
        Identity::User if expired => (RefusalKind::Token, "Your sign-in has expired. Sign in again"),
        Identity::User if invalid => (
            RefusalKind::Token,
            "The server no longer accepts your sign-in: it was revoked, or a key is wrong. Sign in again",
        ),
        Identity::App if invalid => {
            (RefusalKind::App, "The server does not accept this App ID and App Key for a call without a user")
        }
        Identity::User => {
            (RefusalKind::NotPermitted, "Not permitted: your account is not allowed to do this")
        }
        _ => (RefusalKind::NotPermitted, "Not permitted: this needs a signed-in user"),
    }
}

fn plain_status(status: u16) -> &'static str {
    match status {
        300..=399 => "The server redirected the request without saying where",
        400 => "The server found the parameters or the body invalid",
        404 => "Not found: no such item, or the route, its version or its final slash is wrong",
        405 => "This route does not take that method",
        409 => "The change conflicts with what is already there",
        413 => "The upload is too large for the server",
        415 => "The server does not take this kind of body",
        502..=504 => "The server is unavailable for now",
        500..=599 => "The server had a fault of its own",
        _ => "The server refused the request",
    }
}

/// The server's own explanation, from any of its JSON forms or an HTML page's title.
fn quote(text: &str) -> Option<String> {
    let (lead, words) = if let Ok(json) = serde_json::from_str::<Value>(text) {
        let places = ["/detail", "/Errors/0/Message", "/Message", "/title"];
        ("It said", places.iter().find_map(|place| json.pointer(place)?.as_str())?.to_owned())
    } else if text.starts_with('<') {
        let title = text.to_ascii_lowercase().find("<title>").and_then(|at| text[at + 7..].split('<').next());
        match title {
            Some(title) => ("It sent an HTML page titled", title.to_owned()),
            None => return Some(" It sent an HTML page.".to_owned()),
        }
    } else if text.starts_with('{') || text.contains('\u{fffd}') {
        return None;
    } else {
        ("It said", text.to_owned())
    };
    let words = words.split_whitespace().collect::<Vec<_>>().join(" ");
    let words: String = words.chars().filter(|c| !c.is_control()).take(MAX_QUOTE).collect();
    (!words.is_empty()).then(|| format!(" {lead} “{words}”."))
}
