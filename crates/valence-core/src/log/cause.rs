//! What the log may say of each kind of error.

/// An error that can be described without any secret, file name or text from a server.
pub trait Cause {
    /// That description.
    fn for_log(&self) -> String;
}

/// Only the system's own errors are put in words: one made by a library may hold a path.
impl Cause for std::io::Error {
    fn for_log(&self) -> String {
        if self.raw_os_error().is_some() { self.to_string() } else { self.kind().to_string() }
    }
}

/// Its message would quote the value that did not fit.
impl Cause for serde_json::Error {
    fn for_log(&self) -> String {
        format!("JSON {:?} error at line {}, column {}", self.classify(), self.line(), self.column())
    }
}

impl Cause for valence_client::Error {
    fn for_log(&self) -> String {
        match self {
            Self::Unreachable { .. }
            | Self::Certificate { .. }
            | Self::Timeout { .. }
            | Self::CutOff { .. } => self.to_string(),
            Self::Refused(refusal) => format!("refused with {} ({:?})", refusal.status, refusal.kind),
            Self::NoToken(cause) => format!("no token: {}", cause.for_log()),
            Self::File { action, source, .. } => format!("could not {action} a file: {}", source.for_log()),
            // The name of the variant alone, as the rest may quote a request or a reply.
            other => format!("{other:?}").chars().take_while(char::is_ascii_alphabetic).collect(),
        }
    }
}
