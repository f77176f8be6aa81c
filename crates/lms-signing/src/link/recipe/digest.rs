//! Hashes, and the ways to write what they give.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha384, Sha512};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::link) enum Hash {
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

    /// The bytes in a digest.
    pub fn size(self) -> usize {
        match self {
            Self::Md5 => 16,
            Self::Sha1 => 20,
            Self::Sha256 => 32,
            Self::Sha384 => 48,
            Self::Sha512 => 64,
        }
    }

    /// The plain hash, or with a key the HMAC.
    pub fn of(self, key: Option<&[u8]>, message: &[u8]) -> Vec<u8> {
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
pub(in crate::link) enum Notation {
    Hex,
    UpperHex,
    Base64,
    Base64Unpadded,
    Base64Url,
    Base64UrlPadded,
    Base64OfHex,
    Base64OfUpperHex,
    /// As .NET's `BitConverter` writes it.
    DashedHex,
    /// As Java's `BigInteger` writes it.
    HexAsNumber,
    /// As Java's `Integer.toHexString` writes each byte.
    HexOfUnpaddedBytes,
}

impl Notation {
    /// Upper-case hex is left out, since hex is read in either case.
    pub const ALL: [Self; 10] = [
        Self::Hex,
        Self::Base64,
        Self::Base64Url,
        Self::Base64Unpadded,
        Self::Base64UrlPadded,
        Self::Base64OfHex,
        Self::Base64OfUpperHex,
        Self::DashedHex,
        Self::HexAsNumber,
        Self::HexOfUnpaddedBytes,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::UpperHex => "upper-case hex",
            Self::Base64 => "Base64",
            Self::Base64Unpadded => "Base64 without padding",
            Self::Base64Url => "URL-safe Base64 without padding",
            Self::Base64UrlPadded => "URL-safe Base64 with padding",
            Self::Base64OfHex => "Base64 of its hex",
            Self::Base64OfUpperHex => "Base64 of its upper-case hex",
            Self::DashedHex => "hex with dashes",
            Self::HexAsNumber => "hex without its leading zeros",
            Self::HexOfUnpaddedBytes => "hex without the leading zero of each byte",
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
            Self::Base64OfHex => STANDARD.encode(hex::encode(digest)),
            Self::Base64OfUpperHex => STANDARD.encode(hex::encode_upper(digest)),
            Self::DashedHex => digest.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join("-"),
            Self::HexAsNumber => hex::encode(digest).trim_start_matches('0').to_owned(),
            Self::HexOfUnpaddedBytes => digest.iter().map(|byte| format!("{byte:x}")).collect(),
        }
    }

    pub fn is_hex(self) -> bool {
        use Notation::{DashedHex, Hex, HexAsNumber, HexOfUnpaddedBytes, UpperHex};
        matches!(self, Hex | UpperHex | DashedHex | HexAsNumber | HexOfUnpaddedBytes)
    }

    /// Whether some digest of this hash could be written so.
    pub fn fits(self, hash: Hash, text: &str) -> bool {
        let (size, length) = (hash.size(), text.len());
        let has_length = match self {
            Self::Hex | Self::UpperHex => length == size * 2,
            Self::Base64 | Self::Base64UrlPadded => length == size.div_ceil(3) * 4,
            Self::Base64Unpadded | Self::Base64Url => length == (size * 4).div_ceil(3),
            Self::Base64OfHex | Self::Base64OfUpperHex => length == (size * 2).div_ceil(3) * 4,
            Self::DashedHex => length == size * 3 - 1,
            Self::HexAsNumber => (size * 2 - 6..size * 2).contains(&length),
            Self::HexOfUnpaddedBytes => (size * 3 / 2..size * 2).contains(&length),
        };
        let is_digit = |byte: u8| match self {
            Self::DashedHex => byte.is_ascii_hexdigit() || byte == b'-',
            _ if self.is_hex() => byte.is_ascii_hexdigit(),
            Self::Base64Url | Self::Base64UrlPadded => byte.is_ascii_alphanumeric() || b"-_=".contains(&byte),
            _ => byte.is_ascii_alphanumeric() || b"+/=".contains(&byte),
        };
        has_length && text.bytes().all(is_digit)
    }
}
