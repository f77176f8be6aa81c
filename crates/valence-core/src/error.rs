//! The one error type: a stable code for programs and a message for people.

use std::panic::Location;

use serde::Serialize;
use ts_rs::TS;
use valence_client::RefusalKind;

use crate::log::Cause;

/// The result of anything the product does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub enum Code {
    /// What was typed cannot be used.
    Invalid,
    /// The thing asked for does not exist.
    NotFound,
    /// No profile has been set up.
    NoProfile,
    /// The profile's App Key or client secret is not in the keychain.
    AppKeyMissing,
    /// Nobody is signed in, or the token has ended.
    SignInNeeded,
    /// A profile of links alone has no calendar link, or one of its links has died.
    LinkNeeded,
    /// Announcements were asked of a profile that has only a calendar link.
    NewsLinkNeeded,
    /// It takes the API, and the profile has links alone.
    ApiNeeded,
    /// The server cannot be reached.
    Offline,
    /// The server's certificate is not trusted.
    Certificate,
    /// The person may not do this.
    NotPermitted,
    /// The application's credit is used up.
    RateLimited,
    /// The server refused, failed or made no sense.
    Server,
    /// The keychain is absent, locked or silent.
    Keychain,
    /// The data folder cannot be read or written.
    Storage,
    /// The data folder belongs to a later release.
    NewerData,
    /// A file that the person named cannot be read, written or understood.
    File,
    /// The operating system would not do something.
    System,
    /// The person stopped it.
    Cancelled,
    /// The login window was closed before the end.
    WindowClosed,
    /// The person did not allow access.
    ConsentDenied,
    /// No callback came in time.
    TimedOut,
    /// The callback is not the application's Trusted URL or redirect URI.
    TrustedUrl,
    /// The LMS does not accept the application.
    AppNotAllowed,
    /// The login ended on the LMS's home page.
    HomePage,
    /// The callback's signature or code is wrong.
    Forged,
    /// The callback has been used before.
    Replayed,
    /// No sign-in is waiting for the callback.
    Unsolicited,
}

/// A failure. The message says what happened and what to do next, and never holds a key.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS, thiserror::Error)]
#[error("{message}")]
#[ts(export_to = "core.ts", rename = "AppError")]
pub struct Error {
    /// For programs.
    pub code: Code,
    /// For people.
    pub message: String,
}

impl Error {
    /// An error with this code and message. A system error's number is dropped, as its words say the same.
    ///
    /// The log gets the code and the line of source that made the error. It never gets the message,
    /// which may name a course or a file.
    #[track_caller]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let at = Location::caller();
        match code {
            Code::Invalid | Code::Cancelled => tracing::debug!(?code, %at, "refused"),
            _ => tracing::info!(?code, %at, "failed"),
        }
        let mut message = message.into();
        if let Some((before, after)) = message.split_once(" (os error ")
            && let Some(rest) = after.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(')')
        {
            message = format!("{before}{rest}");
        }
        Self { code, message }
    }

    /// Keeps what caused this error in the log.
    #[track_caller]
    pub(crate) fn because(self, cause: &impl Cause) -> Self {
        tracing::warn!(code = ?self.code, cause = cause.for_log(), at = %Location::caller(), "cause of a failure");
        self
    }

    /// A failure to `action` ("read", "write") a file that the person named.
    #[track_caller]
    pub fn file(action: &str, path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        Self::new(Code::File, format!("Could not {action} {}: {cause}.", path.display()))
    }
}

impl Cause for Error {
    fn for_log(&self) -> String {
        format!("{:?}", self.code)
    }
}

impl From<valence_client::Error> for Error {
    #[track_caller]
    fn from(error: valence_client::Error) -> Self {
        Self::new(code_of(&error), error.to_string()).because(&error)
    }
}

fn code_of(error: &valence_client::Error) -> Code {
    use valence_client::Error as Client;
    match error {
        _ if error.needs_sign_in() => Code::SignInNeeded,
        _ if error.is_offline() => Code::Offline,
        Client::BadRequest(_) => Code::Invalid,
        Client::Certificate { .. } => Code::Certificate,
        Client::File { .. } => Code::File,
        Client::NoToken(cause) => code_of(cause),
        Client::TokenStore(_) => Code::Keychain,
        Client::Refused(refusal) => match refusal.kind {
            RefusalKind::App => Code::AppNotAllowed,
            RefusalKind::NotPermitted | RefusalKind::Scope => Code::NotPermitted,
            RefusalKind::RateLimited => Code::RateLimited,
            _ if refusal.status == 404 => Code::NotFound,
            _ => Code::Server,
        },
        _ => Code::Server,
    }
}

impl From<lms_signing::valence::CredentialError> for Error {
    #[track_caller]
    fn from(error: lms_signing::valence::CredentialError) -> Self {
        Self::new(Code::Invalid, error.to_string())
    }
}
