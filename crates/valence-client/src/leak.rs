//! Keeps signatures out of an address on another origin. A gateway often puts the whole signed
//! address, encoded once or more, into its own as the place to return to.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;
use url::Url;

use crate::target::without;

/// What one call has sent that only its own origin may see.
#[derive(Default)]
pub(crate) struct Sent {
    /// The parameters that signing added, as names and values.
    parameters: Vec<(String, String)>,
    /// Each signature in the spellings that are looked for, as [`flattened`] gives them.
    spellings: Vec<String>,
}

impl Sent {
    /// Notes the signatures in an address that was sent.
    pub fn note(&mut self, signed: &Url) {
        for (name, value) in signed.query_pairs().filter(|(name, _)| name.starts_with("x_")) {
            if name == "x_c" || name == "x_d" {
                self.spellings.extend(spellings(&value));
            }
            self.parameters.push((name.into_owned(), value.into_owned()));
        }
    }

    /// Notes a bearer token that was sent.
    pub fn note_token(&mut self, token: &str) {
        self.spellings.extend(spellings(token));
    }

    /// `url` less every parameter that holds a signature. `None` if another part of it holds one.
    pub fn remove_from(&self, mut url: Url) -> Option<Url> {
        let holds_one = |text: &str| {
            let text = flattened(text);
            self.spellings.iter().any(|spelling| text.contains(spelling))
        };
        url.set_fragment(None);
        let url = without(url, |name, value| {
            self.parameters.iter().any(|sent| sent.0 == name && sent.1 == value)
                || holds_one(name)
                || holds_one(value)
        });
        (!holds_one(url.as_str())).then_some(url)
    }
}

/// The signature itself, and the middle of its Base64 form at each of the three alignments.
fn spellings(signature: &str) -> impl Iterator<Item = String> {
    let encoded = (0..3).map(|skipped| {
        let rest = signature.as_bytes().get(skipped..).unwrap_or_default();
        BASE64_STANDARD_NO_PAD.encode(&rest[..rest.len() / 3 * 3])
    });
    encoded.chain([signature.to_owned()]).filter(|text| !text.is_empty()).map(|text| flattened(&text))
}

/// Without percent-encoding of any depth, letter case, or the difference between the Base64 alphabets.
fn flattened(text: &str) -> String {
    let mut text = text.to_owned();
    loop {
        let decoded = percent_decode_str(&text).decode_utf8_lossy().into_owned();
        if decoded == text {
            return text.to_ascii_lowercase().replace('+', "-").replace('/', "_");
        }
        text = decoded;
    }
}
