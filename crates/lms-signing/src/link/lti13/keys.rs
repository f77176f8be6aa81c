//! Public keys, and the check of a token's signature against them. A key that the token itself offers is never used.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ring::signature::{self, RsaParameters, RsaPublicKeyComponents};
use serde_json::Value;

use super::Findings;
use super::claims::Kind;
use super::flow::Flow;
use super::token::{Token, from_base64};
use crate::link::{Cause, Inputs, LinkError, Outcome};

const SIGNATURE: &str = "Signature";
const KEY_ID: &str = "Key ID (kid)";
const ALGORITHM: &str = "Algorithm (alg)";

const MIN_BITS: usize = 2048;
const MAX_BITS: usize = 8192;
/// Every key may be tried on a token, so a set is limited. Platforms publish a handful.
const MAX_KEYS: usize = 100;

static ALGORITHMS: [(&str, &RsaParameters); 6] = [
    ("RS256", &signature::RSA_PKCS1_2048_8192_SHA256),
    ("RS384", &signature::RSA_PKCS1_2048_8192_SHA384),
    ("RS512", &signature::RSA_PKCS1_2048_8192_SHA512),
    ("PS256", &signature::RSA_PSS_2048_8192_SHA256),
    ("PS384", &signature::RSA_PSS_2048_8192_SHA384),
    ("PS512", &signature::RSA_PSS_2048_8192_SHA512),
];

struct Key {
    /// A key in PEM has none.
    id: Option<String>,
    /// What its JWK says, if it has one.
    about: Value,
    numbers: RsaPublicKeyComponents<Vec<u8>>,
}

pub(super) struct KeySet(Vec<Key>);

impl KeySet {
    /// `None` if the field is empty, or holds an address that has not been fetched.
    pub fn of(inputs: &Inputs) -> Result<Option<Self>, LinkError> {
        let text = inputs.get("jwks").trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let bad = |problem: &str| inputs.bad("jwks", problem);
        if text.is_empty() || text.starts_with("http") {
            return Ok(None);
        }
        let mut keys = Vec::new();
        if text.starts_with("-----") {
            let key = from_pem(text)
                .ok_or_else(|| bad("is not an RSA public key in PEM. Never give a private key"))?;
            return Ok(Some(Self(vec![key])));
        }
        // The platform's set and the tool's may follow each other.
        for set in serde_json::Deserializer::from_str(text).into_iter::<Value>() {
            let set = set.map_err(|error| {
                bad(&format!("is neither JSON, PEM nor an address: see line {}", error.line()))
            })?;
            let listed = set.get("keys").unwrap_or(&set);
            keys.extend(
                listed
                    .as_array()
                    .map_or(std::slice::from_ref(listed), Vec::as_slice)
                    .iter()
                    .filter_map(from_jwk),
            );
        }
        match keys.len() {
            0 => Err(bad("has no RSA key")),
            1..=MAX_KEYS => Ok(Some(Self(keys))),
            _ => Err(bad(&format!("has more than {MAX_KEYS} keys"))),
        }
    }

    pub fn has_signer(&self, token: &Token) -> bool {
        self.signer(token, token.header_text("alg").unwrap_or_default()).is_some()
    }

    fn signer(&self, token: &Token, algorithm: &str) -> Option<&Key> {
        self.0.iter().find(|key| key.signed(token, algorithm))
    }
}

impl Key {
    fn new(id: Option<String>, about: Value, modulus: &[u8], exponent: &[u8]) -> Self {
        // Some platforms put a zero byte first, as a signed number would have.
        let [n, e] =
            [modulus, exponent].map(|number| number.iter().copied().skip_while(|&byte| byte == 0).collect());
        Self { id, about, numbers: RsaPublicKeyComponents { n, e } }
    }

    fn bits(&self) -> usize {
        self.numbers.n.len() * 8 - self.numbers.n.first().map_or(0, |byte| byte.leading_zeros() as usize)
    }

    fn signed(&self, token: &Token, algorithm: &str) -> bool {
        let mut known = ALGORITHMS.iter().filter(|(name, _)| *name == algorithm);
        known.any(|(_, parameters)| {
            self.numbers.verify(parameters, token.signed_text.as_bytes(), &token.signature).is_ok()
        })
    }

    fn name(&self) -> String {
        self.id.as_ref().map_or_else(|| "the key that was given".to_owned(), |id| format!("the key {id}"))
    }
}

fn from_jwk(jwk: &Value) -> Option<Key> {
    let number = |name: &str| from_base64(jwk[name].as_str()?);
    let id = jwk.get("kid").map(|id| id.as_str().map_or_else(|| id.to_string(), str::to_owned));
    Some(Key::new(id, jwk.clone(), &number("n")?, &number("e")?))
}

/// `PUBLIC KEY`, or the `RSA PUBLIC KEY` that is inside one.
fn from_pem(text: &str) -> Option<Key> {
    let mut sections = text.split("-----").skip(1);
    let (label, body) = (sections.next()?, sections.next()?);
    let der = STANDARD.decode(body.replace("\\n", "").split_whitespace().collect::<String>()).ok()?;
    let mut inner = der_value(&der)?.0;
    match label {
        "BEGIN PUBLIC KEY" => inner = der_value(der_value(der_value(inner)?.1)?.0.get(1..)?)?.0,
        "BEGIN RSA PUBLIC KEY" => {}
        _ => return None,
    }
    let (modulus, rest) = der_value(inner)?;
    Some(Key::new(None, Value::Null, modulus, der_value(rest)?.0))
}

/// The content of the DER value that `bytes` start with, and what follows it.
fn der_value(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match bytes {
        [_, length @ 0..=0x7f, rest @ ..] | [_, 0x81, length, rest @ ..] => {
            rest.split_at_checked((*length).into())
        }
        [_, 0x82, high, low, rest @ ..] => rest.split_at_checked(u16::from_be_bytes([*high, *low]).into()),
        _ => None,
    }
}

pub(super) fn check(findings: &mut Findings, token: &Token, keys: Option<&KeySet>, kind: Kind, flow: &Flow) {
    let can_check = check_header(findings, token);
    let (id, algorithm) = (token.header_text("kid"), token.header_text("alg").unwrap_or_default());
    let whose = if kind.is_from_tool() { "tool" } else { "platform" };
    let lacks_keys = |findings: &mut Findings, why: &str| {
        findings.add(Outcome::Unknown, SIGNATURE, why);
        findings.gap = Some(format!("Checking the signature needs the {whose}'s Key set (jwks)."));
        findings.needs.push("jwks");
    };
    let Some(keys) = keys.filter(|_| can_check) else {
        return if can_check {
            lacks_keys(findings, "There are no keys to check it with. An address must be fetched first.")
        };
    };
    let named: Vec<_> = keys.0.iter().filter(|key| key.id.is_none() || key.id.as_deref() == id).collect();
    let signer = named
        .iter()
        .copied()
        .find(|key| key.signed(token, algorithm))
        .or_else(|| keys.signer(token, algorithm));
    if let Some(id) = id.filter(|_| named.is_empty()) {
        if signer.is_none()
            && kind.is_from_tool()
            && flow.tokens().any(|it| it.has_lti_claims() && keys.has_signer(it))
        {
            return lacks_keys(
                findings,
                "The tool signs this message, and the keys that were given are the platform's.",
            );
        }
        let ids: Vec<_> = keys.0.iter().filter_map(|key| key.id.as_deref()).take(5).collect();
        let detail = format!(
            "No key has the ID {id}. The set has {}. It must be the {whose}'s, and up to date.",
            ids.join(", ")
        );
        findings.fail(KEY_ID, detail);
    }
    match (signer, named.first()) {
        (Some(signer), Some(named)) if signer.id.is_some() && signer.id.as_deref() != id => {
            findings.fail(SIGNATURE, format!("It is not by {}, which the header names.", named.name()));
            let why = format!(
                "The sender signed with {}, but named {} in the header.",
                signer.name(),
                named.name()
            );
            findings.proved.push((Cause::KeysSwapped.into(), why));
        }
        (Some(signer), _) => {
            findings.add(
                Outcome::Pass,
                SIGNATURE,
                format!("It is the {algorithm} signature of {}.", signer.name()),
            );
            check_key(findings, signer, algorithm);
        }
        (None, Some(key)) if !(MIN_BITS..=MAX_BITS).contains(&key.bits()) => {
            findings.fail(
                SIGNATURE,
                format!("The key has {} bits, where {MIN_BITS} to {MAX_BITS} are accepted.", key.bits()),
            );
        }
        (None, Some(key)) => {
            let (length, wanted) = (token.signature.len(), key.numbers.n.len());
            let cut = if length == wanted {
                String::new()
            } else {
                format!(" It has {length} bytes, where that key gives {wanted}.")
            };
            findings.fail(
                SIGNATURE,
                format!("It is not by {}: the token was changed, or another key signed it.{cut}", key.name()),
            );
            if let Some((used, _)) = ALGORITHMS.iter().find(|(other, _)| key.signed(token, other)) {
                let why = format!("The sender signed with {used}, but the header says {algorithm}.");
                findings.proved.push((Cause::WrongAlgorithm.into(), why));
            }
        }
        (None, None) => findings.fail(SIGNATURE, "It is by none of the keys in the set."),
    }
}

/// Says whether the algorithm is one that can be checked.
fn check_header(findings: &mut Findings, token: &Token) -> bool {
    if token.header_text("kid").is_none_or(str::is_empty) {
        findings.fail(KEY_ID, "The header has none, so a receiver cannot pick the key.");
    }
    for offered in ["jku", "jwk", "x5u", "x5c"].into_iter().filter(|name| token.header.contains_key(*name)) {
        findings.add(
            Outcome::Warn,
            offered,
            "The header offers a key of its own. It was not used, and must never be.",
        );
    }
    if token.is_loosely_written {
        findings.add(
            Outcome::Warn,
            "Encoding",
            "The token has =, + or / in it, which strict libraries refuse.",
        );
    }
    let algorithm = token.header_text("alg").unwrap_or_default();
    let is_known = ALGORITHMS.iter().any(|(name, _)| *name == algorithm);
    match algorithm {
        "RS256" => findings.add(Outcome::Pass, ALGORITHM, "It is RS256."),
        _ if is_known => findings.add(
            Outcome::Warn,
            ALGORITHM,
            format!("It is {algorithm}. Only RS256 is sure to be accepted."),
        ),
        "ES256" | "ES384" | "ES512" | "EdDSA" => {
            findings.add(
                Outcome::Unknown,
                SIGNATURE,
                format!("It is {algorithm}. Only RS256 is sure to be accepted."),
            );
            findings.gap = Some(format!("Only RSA signatures can be checked, and this one is {algorithm}."));
        }
        "" => findings.fail(ALGORITHM, "The header names none. It must be RS256."),
        _ => findings
            .fail(ALGORITHM, format!("It is {algorithm}, which no public key can check. It must be RS256.")),
    }
    is_known
}

fn check_key(findings: &mut Findings, key: &Key, algorithm: &str) {
    let mut warn = |detail: &str| findings.add(Outcome::Warn, "Key", detail);
    match key.about["alg"].as_str() {
        None if key.about.is_object() => warn("Its entry in the set has no alg, which some libraries need."),
        Some(other) if other != algorithm => {
            warn(&format!("Its entry in the set says that it is for {other}."))
        }
        _ => {}
    }
    if key.about["use"].as_str().is_some_and(|purpose| purpose != "sig") {
        warn("Its entry in the set says that it is not for signatures.");
    }
    if key.about.get("d").is_some() {
        warn("The set holds the private key too. If it was ever published, replace the key.");
    }
}
