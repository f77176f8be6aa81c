//! The four Valence credentials, one type each so that they cannot be swapped.

use std::fmt;

use secrecy::{ExposeSecret, SecretString};

use super::Signer;

/// The longest ID or key accepted. Brightspace issues 22 characters.
const MAX_LENGTH: usize = 256;

/// Why some text is not an ID or key. Never holds the text itself.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CredentialError {
    /// Nothing but white space.
    #[error("The {0} is empty.")]
    Empty(&'static str),
    /// Longer than any real credential.
    #[error("The {0} is longer than {MAX_LENGTH} characters; a real one has 22.")]
    TooLong(&'static str),
    /// A character outside the specification's alphabet, with its position from 1.
    #[error("Character {1} of the {0} is not a letter, digit, dash or underscore. Copy it again.")]
    BadCharacter(&'static str, usize),
}

/// Drops what copying adds around a credential, and checks the rest.
fn tidy<'a>(label: &'static str, text: &'a str) -> Result<&'a str, CredentialError> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    if text.is_empty() {
        return Err(CredentialError::Empty(label));
    }
    if text.len() > MAX_LENGTH {
        return Err(CredentialError::TooLong(label));
    }
    match text.chars().position(|c| !(c.is_ascii_alphanumeric() || c == '-' || c == '_')) {
        Some(index) => Err(CredentialError::BadCharacter(label, index + 1)),
        None => Ok(text),
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident, $label:literal) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq)]
        pub struct $name(String);

        impl $name {
            /// Reads typed or pasted text; white space around it is dropped.
            pub fn parse(text: &str) -> Result<Self, CredentialError> {
                tidy($label, text).map(|text| Self(text.to_owned()))
            }

            /// The ID as it is sent.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

macro_rules! key {
    ($(#[$doc:meta])* $name:ident, $label:literal) => {
        $(#[$doc])*
        #[derive(Debug, Clone)]
        pub struct $name(SecretString, Box<Signer>);

        impl $name {
            /// Reads typed or pasted text; white space around it is dropped.
            pub fn parse(text: &str) -> Result<Self, CredentialError> {
                tidy($label, text).map(|text| Self(text.into(), Box::new(Signer::new(text.as_bytes()))))
            }

            /// Signs a base string with this key.
            pub fn sign(&self, base: &str) -> String {
                self.1.sign(base.as_bytes())
            }
        }

        impl ExposeSecret<str> for $name {
            fn expose_secret(&self) -> &str {
                self.0.expose_secret()
            }
        }
    };
}

id!(
    /// Names an application registered with the LMS.
    AppId,
    "App ID"
);
id!(
    /// Names one person's grant to one application; the specification's tokenID.
    UserId,
    "User ID"
);
key!(
    /// The application's signing key.
    AppKey,
    "App Key"
);
key!(
    /// The signing key of one grant; the specification's tokenKey.
    UserKey,
    "User Key"
);

/// What identifies an application.
#[derive(Debug, Clone)]
pub struct AppCredentials {
    /// Sent as `x_a`.
    pub id: AppId,
    /// Never sent.
    pub key: AppKey,
}

/// What identifies a signed-in person.
#[derive(Debug, Clone)]
pub struct UserCredentials {
    /// Sent as `x_b` on a call.
    pub id: UserId,
    /// Never sent.
    pub key: UserKey,
}
