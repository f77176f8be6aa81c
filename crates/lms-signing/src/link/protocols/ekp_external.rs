//! EKP external authentication: EKP sends a salt to a portal, which sends back a digest.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use encoding_rs::WINDOWS_1252;

use super::ekp;
use crate::link::address::{Link, encode, link_to, parameter_in, unescape};
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::{Hash, Notation, Part, Recipe};
use crate::link::working::{Segment, Step};
use crate::link::{
    Cause, Challenge, Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Outcome, Role,
};

const VERIFIER: &str = "/authenticationTokenVerifier";
const PORTAL: &str = "authentication.service.url";

pub(super) struct EkpExternal;

impl Protocol for EkpExternal {
    fn describe(&self) -> Description {
        Description {
            id: "ekp-external",
            title: "EKP external authentication",
            summary: "EKP redirects to a portal with a salt. The portal answers with a hash of the user ID, the \
                      secret key and the salt's bytes.",
            weaknesses: "A plain MD5 or SHA-1 with no time in it: only the salt's expiry stops a replay, and one \
                         captured pair of links lets a weak key be guessed offline.",
            unconfirmed: "How long a salt lasts, and that the setting SHA means SHA-1.",
            fields: vec![
                Field::step(&[
                    ("digest", "Digest link, from the portal"),
                    ("salt", "Salt redirect, from EKP"),
                ]),
                ekp::site_field().steps(&["digest"]),
                Field::new(PORTAL, "Portal's login page")
                    .kind(FieldKind::Url)
                    .aliases(&["portal", "service_url", "portal_url"])
                    .steps(&["salt"]),
                ekp::user_field().steps(&["digest"]),
                ekp::key_field().steps(&["digest"]),
                Field::new("salt", "Salt")
                    .help("In Base64, or paste EKP's whole redirect.")
                    .required()
                    .both(),
                Field::new("algorithm", "Algorithm")
                    .aliases(&["digestAlgorithm", "authentication.digestAlgorithm", "alg", "hash"])
                    .choices(&[("", "Not set"), ("MD5", "MD5"), ("SHA", "SHA-1")])
                    .help("If not set: MD5 when building, and by the digest's length when verifying.")
                    .steps(&["digest"])
                    .both(),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, sandbox: &str, _moment: Moment) -> Example {
        let values = [
            ("url", &*format!("{sandbox}/ekp/")),
            (PORTAL, &format!("{sandbox}/portal/login")),
            ("userId", "joestudent"),
            ("authentication.key", ekp::SANDBOX_KEY),
        ];
        Example {
            challenge: Some(Challenge { url: format!("{sandbox}/ekp/"), field: "salt" }),
            ..Example::of(&values)
        }
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let ours = link.has("digest") && link.has("userId");
        Resemblance::of(link.is_page(VERIFIER), ours, link.has("salt") || link.has("digest"))
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let only_portal = inputs.given(PORTAL).is_some() && inputs.given("userId").is_none();
        if inputs.given("step").map_or(only_portal, |step| step == "salt") {
            let salt = salt(inputs)?.map_or_else(|| moment.random[..8].to_vec(), |salt| salt.bytes);
            let portal =
                if inputs.given(PORTAL).is_none() && inputs.given("url").is_some() { "url" } else { PORTAL };
            return Ok(link_to(inputs, portal)?.with("salt", &Notation::Base64.write(&salt)));
        }
        Ok(ekp::servlet(inputs, VERIFIER)?.with("userId", inputs.require("userId")?).with_signature("digest"))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        if link.has("salt") && !link.has("digest") {
            return Ok(read_redirect(link, inputs));
        }
        let mut reading = Reading::new(link, inputs, "Digest link");
        let user = reading.required("userId", Role::Signed, "Who is signed in");
        let digest = reading.required("digest", Role::Signature, "The hash of user ID, key and salt");
        let (key, salt) = (reading.need("authentication.key"), reading.need("salt").and(salt(inputs)?));
        let (Some(user), Some(digest), Some(key), Some(salt)) = (user, digest, key, salt) else {
            return Ok(reading);
        };

        let written = reading.value(digest);
        if written.ends_with(['\r', '\n']) {
            reading.note(Outcome::Warn, "digest", "It ends in a line break, which some Base64 encoders add.");
        }
        let hash = match inputs.given("algorithm") {
            Some("SHA") => Hash::Sha1,
            None if written.trim_end().len() == 28 && !written.trim_end().ends_with("==") => {
                let detail =
                    "The digest has the length of SHA-1, so EKP needs authentication.digestAlgorithm=SHA.";
                reading.note(Outcome::Warn, "Algorithm", detail);
                Hash::Sha1
            }
            _ => Hash::Md5,
        };
        let decoded = Step::new("Decode the salt from Base64", [Segment::text("salt", &salt.text)]);
        let parts = vec![reading.part(user), Part::secret("key", key), Part::bytes("salt", salt.bytes)];
        reading.claim(
            digest,
            Recipe { preparation: Some(decoded.into()), ..Recipe::digest(hash, parts, Notation::Base64) },
        );
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        let Ok(Some(salt)) = salt(reading.inputs) else { return Vec::new() };
        let hashed = |cause: Cause, explanation: &str, part: Part| {
            Mistake::new(cause, explanation, move |recipe| {
                recipe.preparation = None;
                recipe.replace("salt", part.clone());
            })
        };
        let as_text = "The sender hashed the salt's Base64 text. It must be decoded to bytes first.";
        let as_hex = "The sender hashed the salt written in hex. Its bytes must be hashed as they are.";
        let mut mistakes = vec![
            hashed(Cause::SaltAsText, as_text, Part::text("salt", &salt.text)),
            hashed(Cause::SaltAsText, as_text, Part::text("salt", encode(&salt.text))),
            hashed(Cause::SaltAsText, as_hex, Part::text("salt", hex::encode(&salt.bytes))).rare(),
            hashed(Cause::SaltAsText, as_hex, Part::text("salt", hex::encode_upper(&salt.bytes))).rare(),
        ];
        let lost_plus = "The portal read each + in the salt as a space, which its Base64 decoder skipped.";
        let skipped = decode(&salt.text.replace('+', ""));
        mistakes
            .extend(skipped.map(|bytes| hashed(Cause::PlusAsSpace, lost_plus, Part::bytes("salt", bytes))));

        let ascii = |other| {
            salt.bytes.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { other }).collect()
        };
        let as_strings: [(&str, String); 5] = [
            ("Latin-1", salt.bytes.iter().copied().map(char::from).collect()),
            ("Windows-1252", WINDOWS_1252.decode_without_bom_handling(&salt.bytes).0.into_owned()),
            ("UTF-8", String::from_utf8_lossy(&salt.bytes).into_owned()),
            ("ASCII", ascii('?')),
            ("ASCII", ascii(char::REPLACEMENT_CHARACTER)),
        ];
        mistakes.extend(as_strings.map(|(charset, text)| {
            let why = format!(
                "The sender read the salt's bytes as {charset} text and encoded that again, which changed them. \
                 They must never pass through a string."
            );
            hashed(Cause::Charset, &why, Part::text("salt", text))
        }));
        mistakes
    }

    fn challenge(&self) -> Option<&'static str> {
        Some("salt")
    }
}

struct Salt {
    text: String,
    bytes: Vec<u8>,
}

/// Base64 has neither `%` nor spaces, so a salt copied with its escapes, or with spaces for `+`, is unambiguous.
fn salt(inputs: &Inputs) -> Result<Option<Salt>, LinkError> {
    let in_redirect = parameter_in(inputs, "salt").map(|param| param.raw);
    let Some(given) = in_redirect.as_deref().or(inputs.given("salt")) else { return Ok(None) };
    let text = unescape(given.trim()).replace(' ', "+");
    let bytes = decode(&text).ok_or_else(|| inputs.bad("salt", "is not Base64"))?;
    Ok(Some(Salt { text, bytes }))
}

fn decode(text: &str) -> Option<Vec<u8>> {
    STANDARD_NO_PAD.decode(text.trim_end_matches('=')).ok().filter(|bytes| !bytes.is_empty())
}

fn read_redirect<'a>(link: &'a Link, inputs: &'a Inputs) -> Reading<'a> {
    let mut reading = Reading::new(link, inputs, "Salt redirect");
    if let Some(index) = reading.required("salt", Role::Unsigned, "Random bytes for the portal to hash") {
        let salt = reading.value(index);
        match decode(salt) {
            Some(bytes) => {
                reading.note(Outcome::Pass, "Salt", format!("It is Base64 for {}.", hex::encode(bytes)))
            }
            None if salt.contains(' ') => {
                reading.note(Outcome::Fail, "Salt", "A + in it was not written as %2B.")
            }
            None => reading.note(Outcome::Fail, "Salt", "It is not Base64."),
        }
    }
    let why = "This is EKP's salt redirect, which has no digest. Give it as the salt when checking the portal's answer.";
    reading.unprovable = Some(why.to_owned());
    reading
}
