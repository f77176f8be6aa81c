//! EKP delegated authentication: a portal sends a nonce to EKP, which signs the user's ID with it.

use super::ekp;
use crate::link::address::{Link, Place, encode, link_to, value_or_parameter, web_address};
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::{Hash, Notation, Part, Recipe};
use crate::link::{
    Cause, Challenge, Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Outcome, Role,
};

const AUTHENTICATE: &str = "/authenticate";

pub(super) struct EkpDelegated;

impl Protocol for EkpDelegated {
    fn describe(&self) -> Description {
        Description {
            id: "ekp-delegated",
            title: "EKP delegated authentication",
            summary: "A portal sends the user to EKP with a nonce. EKP calls back with an MD5 of the user ID, the \
                      secret key and that nonce.",
            weaknesses: "A plain MD5 with no time in it, so a callback works until the portal discards its nonce. \
                         The embedded form is not signed and proves nothing alone.",
            unconfirmed: "No signature is published to compare with. Also unknown: whether digestAlgorithm changes \
                          sig, the server's character set, and its error replies.",
            fields: vec![
                Field::step(&[
                    ("callback", "Signed callback, from EKP"),
                    ("request", "Nonce request, from the portal"),
                    ("form", "Embedded login form"),
                    ("post-login", "Nonce request after the form"),
                    ("sign-out", "Sign-out"),
                ]),
                ekp::site_field().steps(&["request", "form", "post-login", "sign-out"]),
                Field::new("callback", "Portal's callback")
                    .kind(FieldKind::Url)
                    .aliases(&["callback_url", "portal"])
                    .steps(&["callback", "request", "post-login", "sign-out"]),
                Field::new("target", "Portal's post-login page").kind(FieldKind::Url).steps(&["form"]),
                ekp::user_field().steps(&["callback", "form"]),
                Field::new("PWD", "Password")
                    .kind(FieldKind::CarriedSecret)
                    .aliases(&["password"])
                    .steps(&["form"]),
                ekp::key_field().steps(&["callback"]),
                Field::new("nonce", "Nonce")
                    .help("The portal's nonce, or paste its whole request.")
                    .steps(&["callback", "request", "post-login"])
                    .required()
                    .both(),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, sandbox: &str, _moment: Moment) -> Example {
        let values = [
            ("url", &*format!("{sandbox}/ekp/")),
            ("callback", &format!("{sandbox}/portal/callback")),
            ("target", &format!("{sandbox}/portal/post-login")),
            ("userId", "joestudent"),
            ("PWD", "sandbox"),
            ("authentication.key", ekp::SANDBOX_KEY),
        ];
        let challenge = Challenge { url: format!("{sandbox}/portal/sign-in"), field: "nonce" };
        Example { challenge: Some(challenge), ..Example::of(&values) }
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let page = link.is_page("/ekp/authenticate") || (link.is_page("/servlet/ekp") && link.has("TX"));
        let ours = [["userId", "sig"], ["nonce", "callback"], ["TX", "UID"]];
        Resemblance::of(
            page,
            ours.iter().any(|names| names.iter().all(|name| link.has(name))),
            link.has("sig"),
        )
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let address =
            |field| web_address(inputs, field)?.ok_or_else(|| LinkError::Missing(inputs.field(field)));
        let implied = match (inputs.given("target"), inputs.given("userId"), inputs.given("callback")) {
            (Some(_), _, None) => "form",
            (_, None, Some(_)) => "request",
            _ => "callback",
        };
        match inputs.given("step").unwrap_or(implied) {
            "callback" => {
                let portal = ["callback", "url"].into_iter().find(|field| inputs.given(field).is_some());
                let link = portal.map_or_else(|| Ok(Link::default()), |field| link_to(inputs, field))?;
                Ok(link.with("userId", inputs.require("userId")?).with_signature("sig"))
            }
            "form" => {
                let mut link = ekp::servlet(inputs, "")?;
                link.add("TX", "VERIFY", Place::Form);
                link.add("UID", inputs.require("userId")?, Place::Form);
                link.add("PWD", inputs.require("PWD")?, Place::Form);
                link.add("target", address("target")?.as_str(), Place::Form);
                Ok(link)
            }
            "sign-out" => Ok(ekp::servlet(inputs, "")?
                .with("TX", "LOGOFF")
                .with("callback", address("callback")?.as_str())),
            _ => {
                let nonce = value_or_parameter(inputs, "nonce").unwrap_or_else(|| hex::encode(moment.random));
                Ok(ekp::servlet(inputs, AUTHENTICATE)?
                    .with("nonce", &nonce)
                    .with("callback", address("callback")?.as_str()))
            }
        }
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        if !link.has("sig") && !link.has("userId") {
            if link.has("TX") || link.has("PWD") {
                return Ok(read_transaction(link, inputs));
            }
            if link.has("nonce") || link.has("callback") {
                return Ok(read_request(link, inputs));
            }
        }
        let mut reading = Reading::new(link, inputs, "Callback");
        let user = reading.required("userId", Role::Signed, "Who is signed in");
        let signature = reading.required("sig", Role::Signature, "The hash of user ID, key and nonce");
        let key = reading.need("authentication.key");
        let nonce = reading.need("nonce").and(value_or_parameter(inputs, "nonce"));
        if let (Some(user), Some(signature), Some(key), Some(nonce)) = (user, signature, key, nonce) {
            if reading.value(signature).contains(|c: char| c.is_ascii_uppercase()) {
                reading.note(
                    Outcome::Warn,
                    "Letter case",
                    "sig has capitals, and the sample portals accept only lower case.",
                );
            }
            let parts = vec![reading.part(user), Part::secret("key", key), Part::text("nonce", nonce)];
            reading.claim(signature, Recipe::digest(Hash::Md5, parts, Notation::Hex));
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, _reading: &'r Reading) -> Vec<Mistake<'r>> {
        let lost_plus = "The portal did not write the nonce's + as %2B, so EKP hashed a space.";
        let encoded = "The nonce was hashed in its URL-encoded form.";
        vec![
            Mistake::rewriting(Cause::PlusAsSpace, lost_plus, "nonce", |nonce| nonce.replace('+', " ")),
            Mistake::rewriting(Cause::EncodedBeforeHashing, encoded, "nonce", |nonce| encode(nonce)),
        ]
    }

    fn challenge(&self) -> Option<&'static str> {
        Some("nonce")
    }
}

fn read_request<'a>(link: &'a Link, inputs: &'a Inputs) -> Reading<'a> {
    let mut reading = Reading::new(link, inputs, "Nonce request");
    reading.required("nonce", Role::Unsigned, "The portal's random value, which it keeps in its session");
    return_address(&mut reading, "callback", "Where EKP sends its answer");
    let why = "This is the portal's nonce request, which has no sig. Give it as the nonce when checking EKP's callback.";
    reading.unprovable = Some(why.to_owned());
    reading
}

fn read_transaction<'a>(link: &'a Link, inputs: &'a Inputs) -> Reading<'a> {
    let signs_out = link.get("TX") == Some("LOGOFF");
    let mut reading = Reading::new(link, inputs, if signs_out { "Sign-out" } else { "Embedded login form" });
    reading.required("TX", Role::Unsigned, "The transaction asked of EKP");
    reading.conceal("PWD");
    if signs_out {
        return_address(&mut reading, "callback", "Where the browser goes afterwards");
        reading.unprovable = Some("A sign-out link has no signature.".to_owned());
        return reading;
    }
    if link.get("TX").is_some_and(|transaction| transaction != "VERIFY") {
        reading.note(Outcome::Fail, "TX", "A login form must send VERIFY.");
    }
    // In a page's source these two are there, but not yet filled in.
    for (name, meaning) in [("UID", "The user ID"), ("PWD", "The password")] {
        reading.optional(name, Role::Unsigned, meaning);
        reading.absent.extend((!link.has(name)).then(|| name.to_owned()));
    }
    if link.position("PWD").is_some_and(|index| link.params[index].place != Place::Form) {
        reading.note(Outcome::Fail, "Method", "The password is in the address. The form must use POST.");
    }
    return_address(&mut reading, "target", "The portal's post-login page");
    let why = "The embedded form has no signature and proves nothing to the portal. Its post-login page must go on \
               to make a nonce request.";
    reading.unprovable = Some(why.to_owned());
    reading
}

fn return_address(reading: &mut Reading, name: &str, meaning: &'static str) {
    let Some(index) = reading.required(name, Role::Unsigned, meaning) else { return };
    match url::Url::parse(reading.value(index)).ok().as_ref().and_then(url::Url::host_str) {
        Some(host) => {
            reading.note(Outcome::Pass, name, format!("It is absolute. EKP must trust the host {host}."))
        }
        None => reading.note(Outcome::Fail, name, "It must be an absolute address."),
    }
}
