//! What can go wrong with a call. No message holds a key or a signature.

use std::path::PathBuf;
use std::sync::Arc;

use crate::{Refusal, RefusalKind};

/// The result of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. It displays as plain sentences.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request cannot be sent as it is.
    #[error("{0}")]
    BadRequest(String),
    /// The call is for a person, and nobody is signed in.
    #[error("Nobody is signed in. Sign in first.")]
    SignedOut,
    /// No connection could be made.
    #[error("Could not reach {host} ({cause}). Check your connection and the address.")]
    Unreachable {
        /// The server.
        host: String,
        /// What the system said.
        cause: String,
    },
    /// No connection could be made through the proxy.
    #[error("Could not reach {host} through the proxy {proxy} ({cause}). Check the proxy in {setting}.")]
    #[non_exhaustive]
    Proxy {
        /// The server.
        host: String,
        /// The proxy's host and port.
        proxy: String,
        /// Where the proxy is set.
        setting: &'static str,
        /// What went wrong.
        cause: String,
    },
    /// The TLS handshake failed.
    #[error(
        "The security certificate of {host} could not be verified ({cause}), so nothing was sent. Check \
         the address and this computer's date, or ask your IT service."
    )]
    Certificate {
        /// The server.
        host: String,
        /// What was wrong with it.
        cause: String,
    },
    /// The server went silent.
    #[error("Timed out: {host} sent nothing for {seconds} seconds. Try again later.")]
    Timeout {
        /// The server.
        host: String,
        /// How long the silence was.
        seconds: u64,
    },
    /// The connection broke.
    #[error("The reply was cut off after {received} bytes ({cause}). Try again.")]
    CutOff {
        /// Bytes of the body that did arrive.
        received: u64,
        /// What the system said.
        cause: String,
    },
    /// A write was sent and not answered.
    #[error(
        "The request was sent but no answer came ({0}), so the change may or may not have been made. It \
         was not sent again: check before you repeat it."
    )]
    OutcomeUnknown(String),
    /// The server answered with an error.
    #[error("{}", .0.message)]
    Refused(Refusal),
    /// The server answered with something that cannot be used.
    #[error("{0}")]
    BadReply(String),
    /// No access token could be had, so the call was not made. Calls that waited together share the cause.
    #[error("{0}")]
    NoToken(Arc<Error>),
    /// The place where tokens are kept cannot be used.
    #[error("{0}")]
    TokenStore(String),
    /// A local file could not be read or written.
    #[error("Could not {action} {}: {source}.", path.display())]
    File {
        /// "read" or "write".
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
}

impl Error {
    /// The HTTP status, if the server refused the call.
    pub fn status(&self) -> Option<u16> {
        match self {
            Self::Refused(refusal) => Some(refusal.status),
            _ => None,
        }
    }

    /// Whether signing in again would help.
    pub fn needs_sign_in(&self) -> bool {
        match self {
            Self::Refused(refusal) => refusal.kind == RefusalKind::Token,
            Self::NoToken(cause) => cause.needs_sign_in(),
            other => matches!(other, Self::SignedOut),
        }
    }

    /// Whether the access token lacks a scope. The message then names it, and says what to ask for.
    pub fn lacks_scope(&self) -> bool {
        matches!(self, Self::Refused(refusal) if refusal.kind == RefusalKind::Scope)
    }

    /// Whether the server could not be reached or stopped answering.
    pub fn is_offline(&self) -> bool {
        self.unreached_host().is_some()
    }

    /// The host and port that could not be reached or stopped answering. A redirect may have led there.
    pub fn unreached_host(&self) -> Option<&str> {
        match self {
            Self::Unreachable { host, .. } | Self::Proxy { host, .. } | Self::Timeout { host, .. } => {
                Some(host)
            }
            Self::NoToken(cause) => cause.unreached_host(),
            _ => None,
        }
    }

    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>, source: std::io::Error) -> Self {
        Self::File { action, path: path.into(), source }
    }
}
