//! What Valence's three links have in common.

use crate::link::address::web_address;
use crate::link::mistake::Mistake;
use crate::link::protocol::{Claim, Reading};
use crate::link::recipe::{Hash, Notation, Part, Recipe};
use crate::link::{Cause, Field, FieldKind, Inputs, LinkError, Outcome, Role, Source};

pub(super) fn host_field() -> Field {
    let aliases = &["base", "base_url", "site", "server", "service"];
    Field::new("host", "Host").kind(FieldKind::Url).aliases(aliases).source(Source::Host)
}

pub(super) fn callback_field() -> Field {
    Field::new("x_target", "Callback")
        .kind(FieldKind::Url)
        .aliases(&["target", "callback", "app_url", "app_uri", "callback_url"])
        .default("valence-desktop://auth/callback")
        .source(Source::Callback)
}

pub(super) fn state_field() -> Field {
    Field::new("x_state", "State").aliases(&["state"]).help("Handed back with the callback. Not signed.")
}

pub(super) fn app_id_field() -> Field {
    Field::new("app_id", "App ID").aliases(&["x_a"]).source(Source::AppId).both()
}

pub(super) fn app_key_field() -> Field {
    Field::new("app_key", "App Key").kind(FieldKind::Secret).source(Source::AppKey).required().both()
}

pub(super) fn user_key_field() -> Field {
    Field::new("user_key", "User Key").kind(FieldKind::Secret).aliases(&["token_key"]).source(Source::UserKey)
}

/// The scheme, host and port to build on; empty for a link without a host.
pub(super) fn origin(inputs: &Inputs) -> Result<String, LinkError> {
    Ok(web_address(inputs, "host")?.map(|url| url.origin().ascii_serialization()).unwrap_or_default())
}

/// The characters in every Valence key.
const KEY_LENGTH: usize = 22;

/// Says that the parameter at `index` is the signature of `parts` by a key.
pub(super) fn claim(reading: &mut Reading, index: usize, key_name: &str, key: &str, parts: Vec<Part>) {
    let recipe = Recipe::hmac(Hash::Sha256, Part::secret(key_name, key), parts, Notation::Base64Url);
    let length = key.chars().count();
    let hint = (length != KEY_LENGTH).then(|| {
        format!("The {key_name} has {length} characters, where the specification has {KEY_LENGTH}.")
    });
    reading.claims.push(Claim { index, recipe, hint });
}

/// Marks an ID. It is not signed, but it picks the key, so it must belong to the key in hand.
pub(super) fn identity(reading: &mut Reading, name: &str, field: &str, meaning: &'static str) {
    let found = reading.required(name, Role::Unsigned, meaning).map(|index| reading.value(index));
    let label = &reading.inputs.field(field).label;
    match found.zip(reading.inputs.given(field)) {
        Some((found, held)) if found == held => {
            reading.note(Outcome::Pass, label, "It is the one that the key is for.")
        }
        Some((found, held)) => {
            reading.note(Outcome::Fail, label, format!("The link names {found}, but the key is for {held}."));
        }
        None => {}
    }
}

/// That `key`, which is something else, was used as the App Key.
pub(super) fn signed_with(name: &str, key: Option<&str>) -> Option<Mistake<'static>> {
    let (why, key) =
        (format!("The sender signed with the {name} instead of the App Key."), Part::secret(name, key?));
    Some(Mistake::new(Cause::KeysSwapped, why, move |recipe| recipe.key = Some(key.clone())))
}
