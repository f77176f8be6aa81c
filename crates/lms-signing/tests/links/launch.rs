//! An LTI 1.1 launch in which any step of the signing can be changed. It shares no code with the library.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::Hmac;
use sha1::Sha1;

use crate::NOW;
use crate::sender::{SECRET, escape, hmac};

pub const TOOL: &str = "https://tool.example.edu/lti/launch";

pub type Pairs = Vec<(String, String)>;

/// An ordinary launch with more fields, unsigned.
pub fn fields(more: &[(&str, &str)]) -> Pairs {
    let usual = [
        ("lti_message_type", "basic-lti-launch-request"),
        ("lti_version", "LTI-1p0"),
        ("resource_link_id", "unit-7"),
        ("lis_person_name_full", "Zoë Sample"),
        ("oauth_consumer_key", "school"),
        ("oauth_nonce", "n0nce"),
        ("oauth_signature_method", "HMAC-SHA1"),
        ("oauth_timestamp", &NOW.to_string()),
    ];
    usual.iter().chain(more).map(|&(name, value)| (name.to_owned(), value.to_owned())).collect()
}

#[derive(Clone, Copy)]
pub struct Signer<'a> {
    pub address: &'a str,
    pub key: Option<&'a str>,
    pub escape: fn(&str) -> String,
    /// Sorts the escaped pairs.
    pub sort: fn(&mut Pairs),
    pub write: fn(Vec<u8>) -> String,
}

pub const CAREFUL: Signer = Signer {
    address: TOOL,
    key: None,
    escape,
    sort: |pairs| pairs.sort(),
    write: |digest| STANDARD.encode(digest),
};

impl Signer<'_> {
    /// The `sent` fields, with the signature of the `signed` ones.
    pub fn sign(self, signed: &Pairs, sent: &Pairs) -> Pairs {
        let escape = self.escape;
        let mut pairs = signed.iter().map(|(name, value)| (escape(name), escape(value))).collect();
        (self.sort)(&mut pairs);
        let base = format!("POST&{}&{}", escape(self.address), escape(&joined(&pairs, str::to_owned)));
        let digest = hmac::<Hmac<Sha1>>(self.key.unwrap_or(&format!("{SECRET}&")), base.as_bytes());
        [sent.clone(), vec![("oauth_signature".to_owned(), (self.write)(digest))]].concat()
    }
}

pub fn signed(more: &[(&str, &str)]) -> Pairs {
    CAREFUL.sign(&fields(more), &fields(more))
}

fn joined(pairs: &Pairs, write: fn(&str) -> String) -> String {
    pairs
        .iter()
        .map(|(name, value)| format!("{}={}", write(name), write(value)))
        .collect::<Vec<_>>()
        .join("&")
}

pub fn form(pairs: &Pairs) -> String {
    joined(pairs, escape)
}

/// The form under the tool's address.
pub fn posted(pairs: &Pairs) -> String {
    format!("{TOOL}\n{}", form(pairs))
}
