//! A JSON Web Token taken apart.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Map, Value};

/// What the names of LTI's claims start with.
pub(super) const ANY_LTI: &str = "https://purl.imsglobal.org/spec/";
pub(super) const CORE: &str = "https://purl.imsglobal.org/spec/lti/claim/";
pub(super) const DEEP_LINKING: &str = "https://purl.imsglobal.org/spec/lti-dl/claim/";

pub(super) struct Token {
    pub header: Map<String, Value>,
    pub claims: Map<String, Value>,
    /// The header and the claims as they were written, which is what is signed.
    pub signed_text: String,
    pub signature: Vec<u8>,
    /// Whether it is written in plain or padded Base64, which strict libraries refuse.
    pub is_loosely_written: bool,
}

/// URL-safe Base64, read leniently.
pub(super) fn from_base64(text: &str) -> Option<Vec<u8>> {
    URL_SAFE_NO_PAD.decode(text.trim_end_matches('=').replace('+', "-").replace('/', "_")).ok()
}

impl Token {
    /// Fails with the reason, as a sentence.
    pub fn decode(text: &str) -> Result<Self, String> {
        let parts: Vec<_> = text.split('.').collect();
        let &[header, claims, signature] = &parts[..] else {
            return Err(match parts.len() {
                5 => "It is encrypted, where LTI calls for one that is only signed.".to_owned(),
                count => format!(
                    "It has {count} parts between dots, where a token has 3. Check that all of it was copied."
                ),
            });
        };
        let object = |part: &str, name: &str| {
            let json = from_base64(part).and_then(|bytes| serde_json::from_slice(&bytes).ok());
            json.ok_or_else(|| format!("Its {name} is not a JSON object in Base64."))
        };
        Ok(Self {
            header: object(header, "header")?,
            claims: object(claims, "payload")?,
            signed_text: format!("{header}.{claims}"),
            // One that is cut short is then a wrong signature, and the claims are still checked.
            signature: from_base64(signature).unwrap_or_else(|| signature.as_bytes().to_vec()),
            is_loosely_written: text.contains(['=', '+', '/']),
        })
    }

    pub fn has_lti_claims(&self) -> bool {
        self.claims.keys().any(|name| name.starts_with(ANY_LTI))
    }

    /// A claim, unless it is null.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.claims.get(name).filter(|value| !value.is_null())
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_str()
    }

    /// One of LTI's core claims, by the last word of its name.
    pub fn core(&self, name: &str) -> Option<&Value> {
        self.get(&format!("{CORE}{name}"))
    }

    pub fn deep_linking(&self, name: &str) -> Option<&Value> {
        self.get(&format!("{DEEP_LINKING}{name}"))
    }

    pub fn header_text(&self, name: &str) -> Option<&str> {
        self.header.get(name)?.as_str()
    }

    /// A time in Unix seconds, which may have a fraction.
    pub fn time(&self, name: &str) -> Option<i64> {
        self.get(name)?.as_f64().map(|seconds| seconds as i64)
    }

    /// `aud` is one text or a list of them.
    pub fn audiences(&self) -> Vec<&str> {
        match self.get("aud") {
            Some(Value::Array(list)) => list.iter().filter_map(Value::as_str).collect(),
            one => one.and_then(Value::as_str).into_iter().collect(),
        }
    }
}
