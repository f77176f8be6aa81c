//! OAuth 2 access tokens (RFC 6750), and how a record tells of one without holding it.

use std::pin::Pin;

use reqwest::header::HeaderValue;
use secrecy::{ExposeSecret, SecretString};

use crate::{Error, Exchange, Result};

/// The longest token accepted, in bytes. Servers refuse headers that are much longer.
pub(crate) const MAX_TOKEN: usize = 16 * 1024;
/// How a record's `authorization` header starts. What is known of the token follows.
const RECORDED: &str = "Bearer (hidden";

/// An access token, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AccessToken {
    secret: SecretString,
    /// When it was received, in Unix milliseconds; 0 if that is not known.
    pub received: i64,
    /// When it ends, in Unix seconds by this computer's clock.
    pub expires: Option<i64>,
    /// Its scopes, with spaces between them.
    pub scope: Option<String>,
}

impl AccessToken {
    /// Reads a token. Spaces and quotes around it are dropped, and so is a leading `Bearer`.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "\"'\u{feff}".contains(c));
        let text = match text.split_once(' ') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("bearer") => rest.trim_start(),
            _ => text,
        };
        if !(1..=MAX_TOKEN).contains(&text.len()) || !text.bytes().all(|b| b.is_ascii_graphic()) {
            let rule = format!(
                "An access token is 1 to {MAX_TOKEN} ASCII characters, with no spaces or line breaks."
            );
            return Err(Error::BadRequest(rule));
        }
        Ok(Self { secret: text.into(), received: 0, expires: None, scope: None })
    }

    /// Whether `other` is this same token.
    pub fn is(&self, other: &Self) -> bool {
        self.expose_secret() == other.expose_secret()
    }

    /// The `Authorization` header. A `spoiled` token has its first character changed.
    pub(crate) fn header(&self, spoiled: bool) -> HeaderValue {
        let mut token = self.expose_secret().to_owned();
        if spoiled {
            token.replace_range(..1, if token.starts_with('A') { "B" } else { "A" });
        }
        let mut header =
            HeaderValue::try_from(format!("Bearer {token}")).expect("parse allows only visible ASCII");
        header.set_sensitive(true);
        header
    }

    /// What a record holds in place of the header. [`Exchange::bearer`] reads it back.
    pub(crate) fn recorded(&self, renewed: bool, spoiled: bool) -> String {
        let expires = self.expires.and_then(|time| jiff::Timestamp::from_second(time).ok());
        let facts = [
            renewed.then(|| "renewed".to_owned()),
            spoiled.then(|| "spoiled".to_owned()),
            expires.map(|time| format!("expires {time}")),
            self.scope.as_ref().map(|scope| format!("scopes {scope}")),
        ];
        facts.into_iter().flatten().fold(RECORDED.to_owned(), |text, fact| format!("{text}; {fact}")) + ")"
    }
}

impl ExposeSecret<str> for AccessToken {
    fn expose_secret(&self) -> &str {
        self.secret.expose_secret()
    }
}

/// A token that may still have to be fetched.
pub type TokenFuture<'a> = Pin<Box<dyn Future<Output = Result<AccessToken>> + Send + 'a>>;

/// Gives a client its access tokens.
pub trait TokenSource: Send + Sync {
    /// The token for the call named `call`. If the server has just answered 401 to `refused`, another
    /// one is wanted.
    fn token<'a>(&'a self, call: &'a str, refused: Option<&'a AccessToken>) -> TokenFuture<'a>;
}

/// A single token is a source that can never replace it.
impl TokenSource for AccessToken {
    fn token<'a>(&'a self, _: &'a str, _: Option<&'a AccessToken>) -> TokenFuture<'a> {
        Box::pin(std::future::ready(Ok(self.clone())))
    }
}

/// What a record knows of the token that was sent.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bearer {
    /// Whether it took the place of one that this call had been refused for.
    pub renewed: bool,
    /// Whether a character of it was changed on purpose.
    pub spoiled: bool,
    /// When it ends.
    pub expires: Option<jiff::Timestamp>,
    /// Its scopes, with spaces between them.
    pub scope: Option<String>,
}

impl Exchange {
    /// What is known of the access token, if one was sent.
    pub fn bearer(&self) -> Option<Bearer> {
        let (_, header) = self.request_headers.iter().find(|(name, _)| name == "authorization")?;
        let facts = header.strip_prefix(RECORDED)?.strip_suffix(')')?;
        let (facts, scope) =
            facts.split_once("; scopes ").map_or((facts, None), |(facts, scope)| (facts, Some(scope)));
        Some(Bearer {
            renewed: facts.contains("; renewed"),
            spoiled: facts.contains("; spoiled"),
            expires: facts.split_once("; expires ").and_then(|(_, time)| time.parse().ok()),
            scope: scope.map(str::to_owned),
        })
    }
}
