//! LTI 1.1 launches: a form signed by OAuth 1.0a (RFC 5849).

mod fields;

use fields::{SENT, fields};
use url::Url;

use super::signed_address;
use crate::link::address::{Link, PLACEHOLDER, Param, encode, link_to, web_address};
use crate::link::protocol::{Mistake, Protocol, Reading, Resemblance};
use crate::link::recipe::{Charset, Hash, Notation, Part, Recipe};
use crate::link::time::{Format, Stamp};
use crate::link::working::{Segment, Step};
use crate::link::{Cause, Description, Example, Inputs, LinkError, Moment, Outcome, Role, paste};

const SIGNATURE: &str = "oauth_signature";

pub(super) struct Lti11;

impl Protocol for Lti11 {
    fn describe(&self) -> Description {
        Description {
            id: "lti11",
            title: "LTI 1.1 launch",
            summary: "A form posted to a tool. OAuth 1.0a signs the method, the address and every parameter.",
            weaknesses: "One shared secret lets either end claim any user and role, and a replay is stopped only \
                         if the tool remembers nonces.",
            unconfirmed: "Each tool chooses its own time window. The test values come from public test suites, not \
                          from the standards themselves.",
            fields: fields(),
            extra_prefixes: &[
                "custom_",
                "ext_",
                "lis_",
                "context_",
                "resource_link_",
                "launch_presentation_",
                "tool_consumer_",
                "user_",
                "role_",
                "oauth_",
                "basiclti_",
                "accept_",
                "content_item",
            ],
        }
    }

    fn example(&self, sandbox: &str, _moment: Moment) -> Example {
        Example::of(&[
            ("url", &format!("{sandbox}/lti/launch")),
            ("oauth_consumer_key", "sandbox"),
            ("secret", "sandbox-lti-secret"),
            ("resource_link_id", "week-1"),
            ("user_id", "292832126"),
            ("roles", "Learner"),
            ("context_title", "Biology 1A"),
            ("lis_person_name_full", "Zoë Sample"),
        ])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let ours = link.has("oauth_consumer_key") || link.has("lti_message_type");
        Resemblance::of(link.has(SIGNATURE), ours, false)
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let mut link = link_to(inputs, "url")?;
        let in_body = signed_address::method(inputs, None, "POST")? != "GET";
        link.add_encoded(&paste::form(inputs.get("body")), in_body)?;
        for (name, value) in inputs.extras().chain(inputs.lines("parameters")?) {
            link.add(name, value, in_body);
        }
        link.params.retain(|param| param.name != SIGNATURE);
        let made = [
            ("oauth_timestamp", Format::UnixSeconds.of_field(inputs, "oauth_timestamp", moment.now)?),
            (
                "oauth_nonce",
                inputs.given("oauth_nonce").map_or_else(|| hex::encode(moment.random), str::to_owned),
            ),
        ];
        for (name, value) in SENT.map(|name| (name, inputs.get(name).to_owned())).into_iter().chain(made) {
            match link.params.iter().position(|param| param.name == name) {
                Some(index) if inputs.given(name).is_some() => link.set(index, value),
                None if !value.is_empty() => link.add(name, &value, in_body),
                _ => {}
            }
        }
        if !link.has("oauth_consumer_key") {
            return Err(LinkError::Missing(inputs.field("oauth_consumer_key")));
        }
        link.add(SIGNATURE, PLACEHOLDER, in_body);
        Ok(link)
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let mut reading = Reading::new(link, inputs, "Launch");
        let is_launch = link.has("lti_message_type") || reading.method == "POST";
        reading.method =
            signed_address::method(inputs, link.method.as_deref(), if is_launch { "POST" } else { "GET" })?;
        if !link.params.iter().any(|param| param.in_body || param.name.starts_with("oauth_")) {
            reading.need("body");
            return Ok(reading);
        }
        reading.marks.iter_mut().for_each(|mark| mark.role = Role::Signed);
        reading.required("oauth_consumer_key", Role::Signed, "Which secret signed");
        reading.required("oauth_nonce", Role::Signed, "A value that the tool accepts once");
        let time = reading.required("oauth_timestamp", Role::Signed, "The time, in Unix seconds");
        let algorithm = reading.required("oauth_signature_method", Role::Signed, "The algorithm");
        let signature = reading.required(SIGNATURE, Role::Signature, "The signature of everything else");
        reading.stamp = time.map(|time| Stamp::new(time, Format::UnixSeconds, inputs)).transpose()?;
        let lacking = ["lti_message_type", "lti_version", "resource_link_id"]
            .into_iter()
            .filter(|name| !link.has(name));
        match lacking.collect::<Vec<_>>().join(", ").as_str() {
            "" => reading.note(Outcome::Pass, "Launch", "It has the three parameters that LTI requires."),
            lacking => reading.note(Outcome::Warn, "Launch", format!("LTI also requires {lacking}.")),
        }
        let (secret, address) = (reading.need("secret"), address(link, inputs)?);
        if address.is_none() {
            reading.needs.push(inputs.field("url"));
        }
        let Some(algorithm) = algorithm.map(|index| reading.value(index)) else { return Ok(reading) };
        let named =
            |hash: &Hash| algorithm.eq_ignore_ascii_case(&format!("HMAC-{}", hash.name().replace('-', "")));
        let Some(hash) = [Hash::Sha1, Hash::Sha256, Hash::Sha384, Hash::Sha512].into_iter().find(named)
        else {
            // With PLAINTEXT the signature is the secret.
            reading.conceal(SIGNATURE);
            reading.unprovable =
                Some(format!("Only HMAC signatures can be checked, and this one is {algorithm}."));
            return Ok(reading);
        };
        if let (Some(signature), Some(secret), Some(address)) = (signature, secret, address) {
            let pairs = pairs(link.params.iter(), Charset::Utf8, true);
            let sorted = Step::new(
                "Encode each name and value, sort them and join them",
                [Segment::text("parameters", &pairs)],
            );
            let parts =
                vec![Part::text("method", &reading.method), address_part(&address), pairs_part(&pairs)];
            let recipe = Recipe::hmac(hash, key(secret, inputs), parts, Notation::Base64);
            reading.claim(signature, Recipe { preparation: vec![sorted], ..recipe });
        }
        Ok(reading)
    }

    fn mistakes(&self, reading: &Reading) -> Vec<Mistake> {
        let (link, inputs) = (reading.link, reading.inputs);
        let address = address(link, inputs).ok().flatten().unwrap_or_default();
        let mut mistakes = Vec::new();
        let mut signed = |cause: Option<Cause>, why: &str, changes: &[(usize, Part)]| {
            mistakes.push(reading.mistake(cause, why, |recipe| {
                let plain = Recipe { preparation: Vec::new(), ..recipe.clone() };
                changes.iter().fold(plain, |recipe, (index, part)| recipe.with_part(*index, part.clone()))
            }));
        };
        for (cause, why, method) in signed_address::other_methods(&reading.method) {
            signed(Some(cause), &why, &[(0, Part::text("method", method))]);
        }
        let as_typed =
            "The sender signed the address as typed. Scheme and host go in lower case, with no default port.";
        let typed_cause =
            if link.base.eq_ignore_ascii_case(&address) { Cause::PathCase } else { Cause::UrlScheme };
        let others = [signed_address::other_slash(&address), signed_address::lowered(&address)];
        for (cause, why, other) in others.into_iter().chain(signed_address::other_scheme(&address)) {
            signed(Some(cause), &why, &[(1, address_part(&other))]);
        }
        signed(Some(typed_cause), as_typed, &[(1, address_part(&link.base))]);

        let all = pairs(link.params.iter(), Charset::Utf8, true);
        let form = pairs_part(&pairs(link.params.iter().filter(|param| param.in_body), Charset::Utf8, true));
        let query = link
            .params
            .iter()
            .filter(|param| !param.in_body)
            .map(|param| format!("{}={}", param.name, param.raw));
        let whole = address_part(&format!("{address}?{}", query.collect::<Vec<_>>().join("&")));
        let kept = "The sender left the query on the signed address. Its parameters belong among the others.";
        signed(Some(Cause::QuerySigned), kept, &[(1, whole.clone())]);
        signed(Some(Cause::QuerySigned), kept, &[(1, whole), (2, form.clone())]);
        signed(None, "The sender signed the form but not the parameters in the address.", &[(2, form)]);
        let plus = "The sender encoded spaces as + when signing. OAuth requires %20.";
        signed(Some(Cause::PlusAsSpace), plus, &[(2, pairs_part(&all.replace("%20", "+")))]);
        for form_first in [false, true] {
            let mut params: Vec<_> = link.params.iter().collect();
            params.sort_by_key(|param| param.in_body != form_first);
            let unsorted = pairs_part(&pairs(params.into_iter(), Charset::Utf8, false));
            let why = "The sender did not sort the parameters before signing.";
            signed(Some(Cause::FieldOrder), why, &[(2, unsorted)]);
        }
        for charset in Charset::MISTAKEN {
            let why = format!("The sender encoded the parameters as {} instead of UTF-8.", charset.name());
            signed(Some(Cause::Charset), &why, &[(2, pairs_part(&pairs(link.params.iter(), charset, true)))]);
        }

        let (secret, consumer) = (inputs.get("secret"), link.get("oauth_consumer_key").unwrap_or_default());
        let keys = [
            (
                Some(Cause::KeysSwapped),
                "The sender signed with the consumer key instead of the secret.",
                key(consumer, inputs),
            ),
            (
                None,
                "The sender left out the & that follows the secret in the key.",
                Part::secret("key", encode(secret)),
            ),
            (
                None,
                "The sender did not URL-encode the secret in the key.",
                Part::secret("key", format!("{secret}&")),
            ),
        ];
        mistakes.extend(
            keys.map(|(cause, why, key)| reading.mistake(cause, why, |recipe| recipe.with_key(key.clone()))),
        );
        mistakes
    }
}

/// The address as it is signed. A link without a host borrows the one in the field `url`.
fn address(link: &Link, inputs: &Inputs) -> Result<Option<String>, LinkError> {
    let url = match Url::parse(&link.base).ok().filter(Url::has_host) {
        Some(url) => Some(url),
        None if link.path().is_empty() => web_address(inputs, "url")?,
        None => web_address(inputs, "url")?.and_then(|url| url.join(link.path()).ok()),
    };
    Ok(url.map(|url| url.origin().ascii_serialization() + url.path()))
}

fn pairs<'a>(params: impl Iterator<Item = &'a Param>, charset: Charset, sorted: bool) -> String {
    let signed = params.filter(|param| param.name != SIGNATURE);
    let mut pairs: Vec<_> =
        signed.map(|param| [&param.name, &param.value].map(|text| encode(charset.encode(text)))).collect();
    if sorted {
        pairs.sort();
    }
    pairs.iter().map(|pair| pair.join("=")).collect::<Vec<_>>().join("&")
}

fn address_part(address: &str) -> Part {
    Part::text("address, encoded", encode(address))
}

fn pairs_part(pairs: &str) -> Part {
    Part::text("parameters, encoded again", encode(pairs))
}

fn key(secret: &str, inputs: &Inputs) -> Part {
    Part::secret(
        "key: the encoded secret and &",
        format!("{}&{}", encode(secret), encode(inputs.get("token_secret"))),
    )
}
