//! The Valence callback that ends a sign-in and carries the user's key.

use super::valence;
use crate::link::address::Link;
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::Notation;
use crate::link::{Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Role, Source};

pub(super) struct ValenceCallback;

impl Protocol for ValenceCallback {
    fn describe(&self) -> Description {
        Description {
            id: "valence-callback",
            title: "Valence callback",
            summary: "Brings the user's ID and key back from Brightspace. The App Key signs the two together.",
            weaknesses: "The User Key itself is in the address, and nothing ties it to a time or to the sign-in \
                         that was started, so anyone with the App Key can make one.",
            unconfirmed: "Whether x_state comes back under that name. None of D2L's SDKs checks x_c.",
            fields: vec![
                valence::callback_field().aliases(&[
                    "url",
                    "target",
                    "callback",
                    "app_url",
                    "app_uri",
                    "callback_url",
                ]),
                Field::new("user_id", "User ID").aliases(&["x_a", "token_id"]).source(Source::UserId),
                valence::user_key_field()
                    .kind(FieldKind::CarriedSecret)
                    .aliases(&["x_b", "token_key"])
                    .help("It goes into the link, so a stored key is never used."),
                valence::app_key_field(),
                valence::state_field(),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, sandbox: &str, moment: Moment) -> Example {
        let id = Notation::Base64Url.write(&moment.random);
        let key = Notation::Base64Url.write(&moment.random.map(|byte| !byte));
        Example::of(&[
            ("x_target", &format!("{sandbox}/webapp/callback")),
            ("user_id", &id),
            ("user_key", &key),
        ])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let of_others = link.has("x_t") || link.has("x_d") || link.has("x_target");
        let ours = link.has("x_a") && link.has("x_b") && !of_others;
        Resemblance::of(false, ours && link.has("x_c"), ours)
    }

    fn draft(&self, inputs: &Inputs, _moment: Moment) -> Result<Link, LinkError> {
        Ok(Link::parse(inputs.require("x_target")?)?
            .with("x_a", inputs.require("user_id")?)
            .with("x_b", inputs.require("user_key")?)
            .with_signature("x_c")
            .with_optional("x_state", inputs.given("x_state")))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let mut reading = Reading::new(link, inputs, "Callback");
        let id = reading.required("x_a", Role::Signed, "The User ID (tokenID)");
        let user_key = reading.required("x_b", Role::Signed, "The User Key (tokenKey)");
        reading.conceal("x_b");
        let signature = reading.required("x_c", Role::Signature, "The App Key's signature of both");
        reading.optional("x_state", Role::Unsigned, "What the sign-in URL asked to have back");
        let key = reading.need("app_key");
        if let (Some(id), Some(user_key), Some(signature), Some(key)) = (id, user_key, signature, key) {
            let user_key = reading.part(user_key).labelled("User Key").concealed();
            let parts = vec![reading.part(id).labelled("User ID"), user_key];
            valence::claim(&mut reading, signature, "App Key", key, parts);
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        valence::signed_with("User Key", reading.link.get("x_b")).into_iter().collect()
    }
}
