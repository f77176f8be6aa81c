//! What to send.

use std::path::PathBuf;

use reqwest::Method;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Error, Result};

/// Who a call is made as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "client.ts")]
pub enum Identity {
    /// The signed-in person, through the application.
    #[default]
    User,
    /// The application alone.
    App,
    /// Nobody: the call is not signed.
    Anonymous,
}

/// A fault put into a call on purpose, to see the server's answer. Such a call is never retried.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "fault", rename_all = "snake_case")]
#[ts(export_to = "client.ts")]
pub enum Tamper {
    /// Signed correctly, for an hour ago.
    StaleTime,
    /// One character of a signature is changed.
    WrongSignature {
        /// `x_c` or `x_d`; with OAuth 2, `Authorization`.
        parameter: String,
    },
    /// A parameter is not sent.
    LeaveOut {
        /// Any of the five; with OAuth 2, `Authorization`.
        parameter: String,
    },
}

/// One API call.
#[derive(Debug, Clone)]
pub struct Request {
    pub(crate) method: Method,
    pub(crate) target: String,
    pub(crate) identity: Identity,
    pub(crate) json: Option<String>,
    pub(crate) attachment: Option<PathBuf>,
    pub(crate) tamper: Option<Tamper>,
}

impl Request {
    /// A GET as the signed-in person. `target` is a path with its query, or a URL on the client's origin.
    pub fn get(target: impl Into<String>) -> Self {
        Self {
            method: Method::GET,
            target: target.into(),
            identity: Identity::User,
            json: None,
            attachment: None,
            tamper: None,
        }
    }

    /// A call with any method, in any letter case.
    pub fn new(method: &str, target: impl Into<String>) -> Result<Self> {
        let name = method.trim().to_ascii_uppercase();
        match Method::from_bytes(name.as_bytes()) {
            Ok(method) if name.bytes().all(|b| b.is_ascii_uppercase()) => {
                Ok(Self { method, ..Self::get(target) })
            }
            _ => Err(Error::BadRequest(format!(
                "{method:?} is not an HTTP method. Use one such as GET or POST."
            ))),
        }
    }

    /// Makes the call as someone else.
    pub fn identity(self, identity: Identity) -> Self {
        Self { identity, ..self }
    }

    /// Adds a JSON body. It is checked, and then sent exactly as written.
    pub fn json(self, text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        match serde_json::from_str::<IgnoredAny>(text) {
            Ok(_) => Ok(Self { json: Some(text.to_owned()), ..self }),
            Err(error) => Err(Error::BadRequest(format!("The body is not valid JSON: {error}."))),
        }
    }

    /// Sends a file after the JSON body, as `multipart/mixed`.
    pub fn attach(self, file: impl Into<PathBuf>) -> Self {
        Self { attachment: Some(file.into()), ..self }
    }

    /// Breaks the call on purpose.
    pub fn tamper(self, tamper: Tamper) -> Self {
        Self { tamper: Some(tamper), ..self }
    }

    /// Whether the method may change data on the server.
    pub fn is_write(&self) -> bool {
        !self.method.is_safe()
    }
}
