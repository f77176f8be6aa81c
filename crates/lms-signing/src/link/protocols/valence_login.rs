//! The Valence URL that starts a sign-in.

use super::{signed_address, valence};
use crate::link::address::Link;
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::{Cause, Description, Example, Field, Inputs, LinkError, Moment, Role};
use crate::valence::SIGN_IN_PATH;

const TARGET: &str = "x_target";

pub(super) struct ValenceLogin;

impl Protocol for ValenceLogin {
    fn describe(&self) -> Description {
        Description {
            id: "valence-login",
            title: "Valence sign-in URL",
            summary: "Asks Brightspace to sign someone in. The App Key signs the callback address, exactly as written.",
            weaknesses: "It has no time or nonce, so it works for ever, and neither the host nor x_state is signed.",
            unconfirmed: "Whether a server hands x_state back, and whether it accepts a custom scheme as a Trusted URL.",
            fields: vec![
                valence::host_field().aliases(&["url", "base", "base_url", "site", "server", "service"]),
                valence::callback_field().help("Must equal the application's Trusted URL."),
                valence::app_id_field(),
                valence::app_key_field(),
                valence::state_field(),
                Field::new("type", "Login page").choices(&[("", "The usual one"), ("mobile", "For phones")]),
                valence::user_key_field()
                    .verify_only()
                    .help("Only to find out whether it signed by mistake."),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, _sandbox: &str, _moment: Moment) -> Example {
        Example::of(&[])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        Resemblance::of(link.is_page(SIGN_IN_PATH), link.has("x_target"), false)
    }

    fn draft(&self, inputs: &Inputs, _moment: Moment) -> Result<Link, LinkError> {
        Ok(Link::at(valence::origin(inputs)? + SIGN_IN_PATH)
            .with("x_target", inputs.require("x_target")?)
            .with("x_a", inputs.require("app_id")?)
            .with_signature("x_b")
            .with_optional("x_state", inputs.given("x_state"))
            .with_optional("type", inputs.given("type")))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let mut reading = Reading::new(link, inputs, "Sign-in URL");
        let target = reading.required("x_target", Role::Signed, "Where the browser goes after sign-in");
        valence::identity(&mut reading, "x_a", "app_id", "The App ID");
        let signature = reading.required("x_b", Role::Signature, "The App Key's signature of x_target");
        reading.optional("x_state", Role::Unsigned, "Handed back with the callback");
        reading.optional("type", Role::Unsigned, "Asks for the mobile login page");
        if let (Some(target), Some(signature), Some(key)) = (target, signature, reading.need("app_key")) {
            let parts = vec![reading.part(target).labelled(TARGET)];
            valence::claim(&mut reading, signature, "App Key", key, parts);
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        let target = reading.link.get("x_target").unwrap_or_default();
        let mut mistakes = vec![signed_address::lowered(TARGET), signed_address::other_slash(TARGET, target)];
        mistakes.extend(signed_address::other_origins(TARGET, target));
        let why = "The sender's URL library put the callback's scheme in lower case before signing.";
        mistakes.push(Mistake::rewriting(Cause::PathCase, why, TARGET, |target| {
            let (scheme, rest) = target.split_at(target.find(':').unwrap_or_default());
            scheme.to_lowercase() + rest
        }));
        let why = "The sender signed the callback without its query.";
        mistakes.push(Mistake::rewriting(Fault::QueryNotSigned, why, TARGET, |target| {
            target.split('?').next().unwrap_or_default().to_owned()
        }));
        mistakes.extend(valence::signed_with("User Key", reading.inputs.given("user_key")));
        mistakes.extend(valence::signed_with("App ID", reading.link.get("x_a")));
        mistakes
    }
}
