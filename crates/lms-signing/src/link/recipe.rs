//! How a signature is made, as data, so that it can be computed, shown and varied.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha384, Sha512};
use subtle::ConstantTimeEq;

use super::working::{Segment, Step};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hash {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Hash {
    pub const ALL: [Self; 5] = [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha384, Self::Sha512];

    pub fn name(self) -> &'static str {
        match self {
            Self::Md5 => "MD5",
            Self::Sha1 => "SHA-1",
            Self::Sha256 => "SHA-256",
            Self::Sha384 => "SHA-384",
            Self::Sha512 => "SHA-512",
        }
    }

    /// The plain hash, or with a key the HMAC.
    fn of(self, key: Option<&[u8]>, message: &[u8]) -> Vec<u8> {
        macro_rules! with {
            ($hash:ty) => {
                match key {
                    None => <$hash>::digest(message).to_vec(),
                    Some(key) => {
                        let mac = Hmac::<$hash>::new_from_slice(key).expect("HMAC takes a key of any length");
                        mac.chain_update(message).finalize().into_bytes().to_vec()
                    }
                }
            };
        }
        match self {
            Self::Md5 => with!(Md5),
            Self::Sha1 => with!(Sha1),
            Self::Sha256 => with!(Sha256),
            Self::Sha384 => with!(Sha384),
            Self::Sha512 => with!(Sha512),
        }
    }
}

/// How a digest is written as text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Hex,
    UpperHex,
    Base64,
    Base64Unpadded,
    Base64Url,
    Base64UrlPadded,
}

impl Notation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::UpperHex => "upper-case hex",
            Self::Base64 => "Base64",
            Self::Base64Unpadded => "Base64 without padding",
            Self::Base64Url => "URL-safe Base64 without padding",
            Self::Base64UrlPadded => "URL-safe Base64 with padding",
        }
    }

    pub fn write(self, digest: &[u8]) -> String {
        match self {
            Self::Hex => hex::encode(digest),
            Self::UpperHex => hex::encode_upper(digest),
            Self::Base64 => STANDARD.encode(digest),
            Self::Base64Unpadded => STANDARD_NO_PAD.encode(digest),
            Self::Base64Url => URL_SAFE_NO_PAD.encode(digest),
            Self::Base64UrlPadded => URL_SAFE.encode(digest),
        }
    }
}

/// How text becomes bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Charset {
    Utf8,
    Latin1,
    Windows1252,
    Ascii,
    Utf16,
    Utf16Be,
}

impl Charset {
    /// What a sender's platform may use in place of UTF-8.
    pub const MISTAKEN: [Self; 5] =
        [Self::Latin1, Self::Windows1252, Self::Ascii, Self::Utf16, Self::Utf16Be];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Latin1 => "Latin-1",
            Self::Windows1252 => "Windows-1252",
            Self::Ascii => "ASCII, with ? for every other character",
            Self::Utf16 => "UTF-16",
            Self::Utf16Be => "big-endian UTF-16",
        }
    }

    /// A character that the set lacks becomes `?`, as in Java and .NET.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let windows = |c: char| match encoding_rs::WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])) {
            (bytes, _, false) => bytes[0],
            _ => b'?',
        };
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
            Self::Windows1252 => text.chars().map(windows).collect(),
            Self::Ascii => text.chars().map(|c| if c.is_ascii() { c as u8 } else { b'?' }).collect(),
            Self::Utf16 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

#[derive(Clone)]
pub(super) enum Content {
    Text(String),
    Secret(String),
    Bytes(Vec<u8>),
}

/// One labelled piece of what is hashed.
#[derive(Clone)]
pub(super) struct Part {
    pub label: String,
    pub content: Content,
}

impl Part {
    pub fn text(label: &str, text: impl Into<String>) -> Self {
        Self { label: label.to_owned(), content: Content::Text(text.into()) }
    }

    pub fn secret(label: &str, text: impl Into<String>) -> Self {
        Self { label: label.to_owned(), content: Content::Secret(text.into()) }
    }

    pub fn bytes(label: &str, bytes: Vec<u8>) -> Self {
        Self { label: label.to_owned(), content: Content::Bytes(bytes) }
    }

    fn encoded(&self, charset: Charset) -> Vec<u8> {
        match &self.content {
            Content::Text(text) | Content::Secret(text) => charset.encode(text),
            Content::Bytes(bytes) => bytes.clone(),
        }
    }

    fn segment(&self, charset: Charset) -> Segment {
        match &self.content {
            Content::Text(text) => Segment::text(&self.label, text).with_bytes(&self.encoded(charset)),
            Content::Secret(text) => Segment::secret(&self.label, text),
            Content::Bytes(bytes) => {
                Segment::prose(&self.label, format!("{} raw bytes", bytes.len())).with_bytes(bytes)
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Recipe {
    /// The working that led to the parts, if they are not simply values of the link.
    pub preparation: Vec<Step>,
    pub parts: Vec<Part>,
    pub separator: &'static str,
    /// With a key the hash is an HMAC.
    pub key: Option<Part>,
    pub hash: Hash,
    pub notation: Notation,
    pub charset: Charset,
}

impl Recipe {
    /// A plain hash of parts with nothing between them.
    pub fn digest(hash: Hash, parts: Vec<Part>, notation: Notation) -> Self {
        Self {
            preparation: Vec::new(),
            parts,
            separator: "",
            key: None,
            hash,
            notation,
            charset: Charset::Utf8,
        }
    }

    /// An HMAC of parts joined by `&`.
    pub fn hmac(hash: Hash, key: Part, parts: Vec<Part>, notation: Notation) -> Self {
        Self { separator: "&", key: Some(key), ..Self::digest(hash, parts, notation) }
    }

    /// A copy with one part replaced.
    pub fn with_part(&self, index: usize, part: Part) -> Self {
        let mut copy = self.clone();
        copy.parts[index] = part;
        copy
    }

    pub fn with_key(&self, key: Part) -> Self {
        Self { key: Some(key), ..self.clone() }
    }

    pub fn algorithm(&self) -> String {
        format!("{}{}", if self.key.is_some() { "HMAC-" } else { "" }, self.hash.name())
    }

    pub fn sign(&self) -> String {
        let parts: Vec<_> = self.parts.iter().map(|part| part.encoded(self.charset)).collect();
        let message = parts.join(self.charset.encode(self.separator).as_slice());
        let key = self.key.as_ref().map(|key| key.encoded(self.charset));
        self.notation.write(&self.hash.of(key.as_deref(), &message))
    }

    /// Hex matches in either case, and Base64 with the line break that some encoders end it with.
    pub fn produces(&self, signature: &str) -> bool {
        let given = match self.notation {
            Notation::Hex => signature.to_ascii_lowercase(),
            Notation::UpperHex => signature.to_ascii_uppercase(),
            Notation::Base64 if self.key.is_none() => signature.trim_end_matches(['\r', '\n']).to_owned(),
            _ => signature.to_owned(),
        };
        self.sign().as_bytes().ct_eq(given.as_bytes()).into()
    }

    /// The working, ending in the signature called `name`.
    pub fn steps(&self, name: &str) -> Vec<Step> {
        let joint = match self.separator {
            "" => "with nothing between them".to_owned(),
            separator => format!("with {separator} between them"),
        };
        let title = match self.parts.len() {
            1 => format!("Take this, as {}", self.charset.name()),
            _ => format!("Join these {joint}, as {}", self.charset.name()),
        };
        let parts = self.parts.iter().map(|part| part.segment(self.charset));
        let key = self.key.iter().map(|key| key.segment(self.charset));
        let mut steps = self.preparation.clone();
        steps.push(Step::new(title, parts));
        steps.push(Step::new(
            format!("Take the {} and write it in {}", self.algorithm(), self.notation.name()),
            key.chain([Segment::signature(name, self.sign())]),
        ));
        steps
    }
}
