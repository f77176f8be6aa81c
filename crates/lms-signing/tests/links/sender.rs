//! A sender of every protocol that shares no code with the library, and makes any one mistake on request.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256};

use crate::NOW;

/// `mac2` stands for login2 with its other algorithm.
pub const SENDERS: [&str; 9] = [
    "valence-login",
    "valence-callback",
    "valence-call",
    "ekp-external",
    "ekp-delegated",
    "maestro",
    "login2",
    "mac2",
    "lti11",
];

pub const SECRET: &str = "correct-horse_battery";
const USER_KEY: &str = "the-users-own-key";
/// A name with everything in it that can go wrong.
const USER: &str = "zoë+test@example.edu";

pub fn protocol(sender: &str) -> &str {
    if sender == "mac2" { "login2" } else { sender }
}

/// What verifying this sender's links needs, given its secret.
pub fn fields<'a>(sender: &str, secret: &'a str) -> Vec<(&'a str, &'a str)> {
    match sender {
        "valence-call" | "valence-login" if secret == SECRET => {
            vec![("app_key", secret), ("user_key", USER_KEY)]
        }
        "valence-call" => vec![("app_key", secret), ("user_key", secret)],
        "valence-login" | "valence-callback" => vec![("app_key", secret)],
        "ekp-external" => vec![("secret", secret), ("salt", "OqQ1uao=")],
        "ekp-delegated" => vec![("secret", secret), ("nonce", "n0nce")],
        _ => vec![("secret", secret)],
    }
}

fn escape_bytes(bytes: &[u8]) -> String {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte);
    bytes
        .iter()
        .map(|&byte| if plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
}

pub fn escape(text: &str) -> String {
    escape_bytes(text.as_bytes())
}

pub fn hmac<M: Mac + KeyInit>(key: &str, message: &[u8]) -> Vec<u8> {
    M::new_from_slice(key.as_bytes()).unwrap().chain_update(message).finalize().into_bytes().to_vec()
}

/// The mistake to make, by its name as a cause. Any other text makes none.
struct Slip<'a>(&'a str);

impl Slip<'_> {
    fn pick<T>(&self, cause: &str, wrong: T, right: T) -> T {
        if self.0 == cause { wrong } else { right }
    }

    fn secret(&self) -> String {
        self.pick("secret-whitespace", format!("{SECRET}\n"), SECRET.to_owned())
    }

    /// A value's bytes as they go into the hash.
    fn hashed(&self, value: &str) -> Vec<u8> {
        match self.0 {
            "encoded-before-hashing" => escape(value).into_bytes(),
            "charset" => value.chars().map(|c| c as u8).collect(),
            _ => value.as_bytes().to_vec(),
        }
    }

    fn query(&self, pairs: &[(&str, &str)]) -> String {
        let write = |value: &str| match self.0 {
            "plus-as-space" => escape(value).replace("%2B", "+"),
            "double-encoded" => escape(&escape(value)),
            _ => escape(value),
        };
        let pairs: Vec<_> = pairs.iter().map(|(name, value)| format!("{name}={}", write(value))).collect();
        pairs.join(self.pick("html-entities", "&amp;", "&"))
    }

    fn ordered(&self, mut parts: Vec<Vec<u8>>, separator: &str) -> Vec<u8> {
        if self.0 == "field-order" {
            parts.swap(0, 1);
        }
        parts.join(separator.as_bytes())
    }

    fn time(&self) -> i64 {
        self.pick("milliseconds", NOW * 1000 + 417, self.pick("time-zone", NOW + 19_800, NOW))
    }

    /// An address as it is signed.
    fn address(&self, address: &str) -> String {
        match self.0 {
            "path-case" => address.to_lowercase(),
            "trailing-slash" => format!("{address}/"),
            "url-scheme" => address.replace("https:", "http:"),
            _ => address.to_owned(),
        }
    }

    fn valence(&self, key: &str, base: &[u8]) -> String {
        URL_SAFE_NO_PAD.encode(self.pick(
            "wrong-algorithm",
            hmac::<Hmac<Sha1>>(key, base),
            hmac::<Hmac<Sha256>>(key, base),
        ))
    }

    fn md5(&self, message: &[u8]) -> Vec<u8> {
        self.pick("wrong-algorithm", Sha256::digest(message).to_vec(), Md5::digest(message).to_vec())
    }
}

/// A link made at [`NOW`].
pub fn link(sender: &str, mistake: &str) -> String {
    let slip = Slip(mistake);
    let (secret, time) = (slip.secret(), slip.time().to_string());
    match sender {
        "valence-login" => {
            let target = "https://app.example.edu/Zoë+Back";
            let signature = slip
                .valence(slip.pick("keys-swapped", USER_KEY, &secret), &slip.hashed(&slip.address(target)));
            let query = slip.query(&[("x_target", target), ("x_a", "app"), ("x_b", &signature)]);
            format!("https://lms.example.edu/d2l/auth/api/token?{query}")
        }
        "valence-callback" => {
            let base = slip.ordered(vec![slip.hashed(USER), slip.hashed(USER_KEY)], "&");
            let signature = slip.valence(slip.pick("keys-swapped", USER_KEY, &secret), &base);
            format!("app://back?{}", slip.query(&[("x_a", USER), ("x_b", USER_KEY), ("x_c", &signature)]))
        }
        "valence-call" => valence_call(&slip),
        "ekp-external" => {
            let salt = slip.pick("salt-as-text", b"OqQ1uao=".to_vec(), vec![0x3a, 0xa4, 0x35, 0xb9, 0xaa]);
            let digest =
                STANDARD.encode(slip.md5(&slip.ordered(vec![slip.hashed(USER), secret.into(), salt], "")));
            let query = slip.query(&[("userId", USER), ("digest", &digest)]);
            format!("https://lms.example.edu/ekp/servlet/ekp/authenticationTokenVerifier?{query}")
        }
        "ekp-delegated" => {
            let sig = hex::encode(
                slip.md5(&slip.ordered(vec![slip.hashed(USER), secret.into(), "n0nce".into()], "")),
            );
            format!("https://portal.example.edu/back?{}", slip.query(&[("userId", USER), ("sig", &sig)]))
        }
        "maestro" => {
            let time = slip.pick(
                "time-zone",
                "2027-01-15T03:00:00Z",
                slip.pick("milliseconds", &*time, "2027-01-15T08:00:00Z"),
            );
            let text = slip.ordered(
                vec![slip.hashed(USER), slip.hashed(time), slip.pick("keys-swapped", "7", &secret).into()],
                "",
            );
            let hash = slip.pick(
                "wrong-algorithm",
                hex::encode(Sha256::digest(&text)),
                hex::encode(Sha1::digest(&text)),
            );
            let query = slip.query(&[("username", USER), ("timestamp", time), ("id", "7"), ("hmac", &hash)]);
            format!("https://lms.example.edu/geonext/acme/sha1login.geo?{query}")
        }
        "login2" => {
            let bytes = slip.pick(
                "charset",
                USER.into(),
                slip.pick("encoded-before-hashing", slip.hashed(USER), Slip("charset").hashed(USER)),
            );
            let total: u32 = bytes.into_iter().chain(time.bytes()).map(u32::from).sum();
            let mac =
                hex::encode_upper(slip.md5(&slip.ordered(vec![total.to_string().into(), secret.into()], "")));
            format!(
                "https://wiki.example.edu/in?{}",
                slip.query(&[("who", USER), ("time", &time), ("mac", &mac)])
            )
        }
        "mac2" => {
            let mac = hex::encode(
                slip.md5(&slip.ordered(vec![time.clone().into(), slip.hashed(USER), secret.into()], "")),
            );
            format!(
                "https://wiki.example.edu/in?{}",
                slip.query(&[("who", USER), ("time", &time), ("mac2", &mac)])
            )
        }
        _ => lti(&slip),
    }
}

fn valence_call(slip: &Slip) -> String {
    let sent = match slip.0 {
        "plus-as-space" => "/d2l/api/Files/a+b",
        "double-encoded" => "/d2l/api/Files/zo%25C3%25AB",
        _ => "/d2l/api/Files/zo%C3%AB",
    };
    let signed = match slip.0 {
        "plus-as-space" => "/d2l/api/files/a+b".into(),
        "encoded-before-hashing" => "/d2l/api/files/zo%c3%ab".into(),
        "path-case" => "/d2l/api/Files/zoë".into(),
        "query-signed" => "/d2l/api/files/zoë?bookmark=5".into(),
        "url-scheme" => "https://lms.example.edu/d2l/api/files/zoë".into(),
        _ => slip.hashed(&slip.address("/d2l/api/files/zoë")),
    };
    let (time, secret) = (slip.time().to_string(), slip.secret());
    let base =
        slip.ordered(vec![slip.pick("wrong-method", "POST", "GET").into(), signed, time.clone().into()], "&");
    let [by_app, by_user] = slip
        .pick("keys-swapped", [USER_KEY, &secret], [&secret, USER_KEY])
        .map(|key| slip.valence(key, &base));
    let pairs = [
        ("bookmark", "5"),
        ("x_a", "app"),
        ("x_b", "user"),
        ("x_c", &by_app),
        ("x_d", &by_user),
        ("x_t", &time),
    ];
    format!("https://lms.example.edu{sent}?{}", slip.query(&pairs))
}

fn lti(slip: &Slip) -> String {
    let time = slip.time().to_string();
    let form = [
        ("user_id", USER),
        ("lti_message_type", "basic-lti-launch-request"),
        ("oauth_consumer_key", "school"),
        ("oauth_nonce", "n0nce"),
        ("oauth_signature_method", "HMAC-SHA1"),
        ("oauth_timestamp", &time),
    ];
    let query = slip.pick("query-signed", None, Some(("unit", "3")));
    let encode = |(name, value): (&str, &str)| format!("{name}={}", escape_bytes(&slip.hashed(value)));
    let mut pairs: Vec<_> = query.into_iter().chain(form).map(encode).collect();
    if slip.0 != "field-order" {
        pairs.sort();
    }
    let address = slip.address("https://tool.example.edu/Launch") + slip.pick("query-signed", "?unit=3", "");
    let base = format!(
        "{}&{}&{}",
        slip.pick("wrong-method", "GET", "POST"),
        escape(&address),
        escape(&pairs.join("&"))
    );
    let key = slip.pick("keys-swapped", "school".to_owned(), escape(&slip.secret())) + "&";
    let (sha1, sha256) =
        (hmac::<Hmac<Sha1>>(&key, base.as_bytes()), hmac::<Hmac<Sha256>>(&key, base.as_bytes()));
    let signature = STANDARD.encode(slip.pick("wrong-algorithm", sha256, sha1));
    format!(
        "https://tool.example.edu/Launch?unit=3\n{}",
        slip.query(&[&form[..], &[("oauth_signature", &signature)]].concat())
    )
}
