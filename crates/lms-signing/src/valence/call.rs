//! Signing an API call.

use std::fmt;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{AppCredentials, UserCredentials};

/// The query parameters that signing a call adds.
pub const CALL_PARAMETERS: [&str; 5] = ["x_a", "x_b", "x_c", "x_d", "x_t"];

/// The text that both keys sign, in its three parts. It displays as they are signed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "signing.ts")]
pub struct BaseString {
    /// The HTTP method in capitals.
    pub method: String,
    /// The path, decoded and then in lower case.
    pub path: String,
    /// Unix seconds.
    pub timestamp: i64,
}

impl BaseString {
    /// `path` is as sent: percent-encoded, with no query.
    ///
    /// D2L's SDKs disagree on escapes. This follows the .NET one, the likeliest match for an ASP.NET
    /// server: `+` is a space, escapes are decoded, and then each character is lowered on its own.
    pub fn new(method: &str, path: &str, timestamp: i64) -> Self {
        let path = if path.is_ascii() && !path.contains(['%', '+']) {
            path.to_ascii_lowercase()
        } else {
            let spaced = path.replace('+', " ");
            percent_decode_str(&spaced).decode_utf8_lossy().chars().flat_map(char::to_lowercase).collect()
        };
        Self { method: method.to_ascii_uppercase(), path, timestamp }
    }
}

impl fmt::Display for BaseString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}&{}&{}", self.method, self.path, self.timestamp)
    }
}

/// The authentication parameters of one call. It displays as a query string.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CallSignature {
    /// Names and values in sending order. No value needs escaping.
    pub parameters: Vec<(&'static str, String)>,
}

impl CallSignature {
    /// Signs as the person, or as the application alone, which leaves out `x_b` and `x_d`.
    pub fn new(base: &BaseString, app: &AppCredentials, user: Option<&UserCredentials>) -> Self {
        let time = base.timestamp.to_string();
        let text = [base.method.as_str(), "&", &base.path, "&", &time].concat();
        let mut parameters = Vec::with_capacity(CALL_PARAMETERS.len());
        parameters.push(("x_a", app.id.as_str().to_owned()));
        parameters.extend(user.map(|user| ("x_b", user.id.as_str().to_owned())));
        parameters.push(("x_c", app.key.sign(&text)));
        parameters.extend(user.map(|user| ("x_d", user.key.sign(&text))));
        parameters.push(("x_t", time));
        Self { parameters }
    }
}

impl fmt::Display for CallSignature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, value)) in self.parameters.iter().enumerate() {
            let joint = if index == 0 { "" } else { "&" };
            [joint, name, "=", value].into_iter().try_for_each(|part| f.write_str(part))?;
        }
        Ok(())
    }
}
