//! LTI 1.1 launches: a form signed by OAuth 1.0a (RFC 5849).

mod body_hash;
mod fields;
mod mistakes;

use fields::{SENT, fields};
use url::Url;

use super::signed_address;
use crate::link::address::{Link, PLACEHOLDER, Place, link_to, web_address};
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::{Hash, Joining, Notation, Part, RFC_3986, Recipe};
use crate::link::time::{Format, Stamp};
use crate::link::{Description, Example, Inputs, LinkError, Moment, Outcome, Role, paste};

const ADDRESS: &str = "address, encoded";
const KEY: &str = "key: the encoded secret and &";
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
        let place =
            if signed_address::method(inputs, None, "POST")? == "GET" { Place::Query } else { Place::Form };
        link.add_encoded(&paste::form(inputs.get("body")), place)?;
        for (name, value) in inputs.extras().chain(inputs.lines("parameters")?) {
            link.add(name, value, place);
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
                None if !value.is_empty() => link.add(name, &value, place),
                _ => {}
            }
        }
        if !link.has("oauth_consumer_key") {
            return Err(LinkError::Missing(inputs.field("oauth_consumer_key")));
        }
        link.add(SIGNATURE, PLACEHOLDER, place);
        Ok(link)
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let is_service =
            (link.has_any_in(Place::Header) || link.has("oauth_body_hash")) && !link.has("lti_message_type");
        let mut reading = Reading::new(link, inputs, if is_service { "Service call" } else { "Launch" });
        let is_posted = link.has("lti_message_type") || link.has("oauth_body_hash") || link.payload.is_some();
        let usual = if is_posted || reading.method == "POST" { "POST" } else { "GET" };
        reading.method = signed_address::method(inputs, link.method.as_deref(), usual)?;
        if !link.params.iter().any(|param| param.place == Place::Form || param.name.starts_with("oauth_")) {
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
            _ if is_service => {}
            "" => reading.note(Outcome::Pass, "Launch", "It has the three parameters that LTI requires."),
            lacking => reading.note(Outcome::Warn, "Launch", format!("LTI also requires {lacking}.")),
        }
        body_hash::check(&mut reading);
        let (secret, address) = (reading.need("secret"), address(link, inputs)?);
        match address.as_ref().zip(own_address(link)) {
            _ if address.is_none() => reading.needs.push(inputs.field("url")),
            Some((given, own)) if *given != own => {
                let detail = format!(
                    "It is checked for {given}, which was given as url, and not for the link's {own}."
                );
                reading.note(Outcome::Warn, "Address", detail);
            }
            _ => {}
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
            let parts = vec![
                Part::text("method", &reading.method),
                Part::text(ADDRESS, address),
                Part::list("parameters, encoded again"),
            ];
            let recipe = Recipe {
                key_escape: Some(&RFC_3986),
                token_secret: Some(inputs.get("token_secret").into()),
                ..Recipe::hmac(hash, Part::secret(KEY, secret), parts, Notation::Base64)
            };
            let values = [reading.signed_parts(), query_of_field(link, inputs)?].concat();
            reading.claim(signature, recipe.listing(Joining::OAuth, values));
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        mistakes::all(reading)
    }
}

fn as_signed(url: &Url) -> String {
    url.origin().ascii_serialization() + url.path()
}

fn own_address(link: &Link) -> Option<String> {
    Url::parse(&link.base).ok().filter(Url::has_host).as_ref().map(as_signed)
}

/// The address that is signed: the field `url`, or else the link's own. A host alone takes the link's path.
fn address(link: &Link, inputs: &Inputs) -> Result<Option<String>, LinkError> {
    let Some(mut given) = web_address(inputs, "url")? else { return Ok(own_address(link)) };
    if given.path() == "/" {
        given.set_path(link.path());
    }
    Ok(Some(as_signed(&given)))
}

/// The parameters in the field `url` that the link lacks.
fn query_of_field(link: &Link, inputs: &Inputs) -> Result<Vec<Part>, LinkError> {
    let given = if inputs.given("url").is_some() { link_to(inputs, "url")? } else { Link::default() };
    let lacking = given.params.iter().filter(|param| link.params.iter().all(|held| held.name != param.name));
    Ok(lacking.map(|param| Part::text(&param.name, &param.value)).collect())
}
