//! login2's two message authentication codes, and the mistakes peculiar to them.

use super::settings::{SECRETS, secret, setting};
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::Reading;
use crate::link::recipe::{Charset, Codes, Hash, Joining, Notation, Part, Recipe};
use crate::link::{Cause, Role};

/// A target URL with more parameters of its own than this is not searched for.
const MAX_CONFIGURED: usize = 16;

/// Java adds up UTF-16 code units.
const TOTAL: Joining = Joining::Total(Codes::Utf16Units);

/// The MAC hashes the total of the values' character codes, and the MAC2 the sorted values. The secret follows.
pub(super) fn recipe(values: Vec<Part>, secret: Part, mac2: bool) -> Recipe {
    let (label, joining, notation) = if mac2 {
        ("the values", Joining::Values, Notation::Hex)
    } else {
        ("total", TOTAL, Notation::UpperHex)
    };
    Recipe::digest(Hash::Md5, vec![Part::list(label), secret], notation).listing(joining, values)
}

pub(super) fn mistakes<'r>(reading: &'r Reading) -> Vec<Mistake<'r>> {
    let Some((_, level)) = secret(reading.inputs) else { return Vec::new() };
    let mac2 = reading.link.params[reading.claims[0].index].name.ends_with('2');
    let mut mistakes = if mac2 {
        let why = "The sender made a plain MAC, but a name that ends in 2 calls for a MAC2.";
        vec![Mistake::new(Cause::WrongAlgorithm, why, |recipe| recipe.joining = TOTAL).rare()]
    } else {
        of_plain_mac(reading)
    };
    for (field, other) in SECRETS {
        let Some(secret) = setting(reading.inputs, field).filter(|_| other != level) else { continue };
        let why = format!("The sender used the {other}, but the {level} takes precedence.");
        let change = move |recipe: &mut Recipe| recipe.replace(level, Part::secret(other, secret));
        mistakes.push(Mistake::new(Cause::KeysSwapped, why, change));
    }
    // A finished link does not show which of its first parameters came with the target URL.
    let unknown_target =
        !mac2 && reading.inputs.given("_URL").is_none() && reading.inputs.given("unsigned").is_none();
    let signed = reading.signed_parts();
    for count in 1..signed.len().min(MAX_CONFIGURED + 1) {
        let names = signed[..count].iter().map(Part::label).collect::<Vec<_>>().join(", ");
        let why = match mac2 {
            true => {
                format!("The sender left out {names}, but a MAC2 covers the target URL's parameters too.")
            }
            false => format!(
                "The MAC leaves out {names}. That is right only if the configured target URL has them."
            ),
        };
        let first_kept = signed[count].param();
        let change = move |recipe: &mut Recipe| recipe.leave_out(|index| Some(index) < first_kept);
        let mistake = Mistake::new(Fault::QueryNotSigned, why, change).of_values().rare();
        mistakes.push(Mistake { settled_by: unknown_target.then_some("_URL"), ..mistake });
    }
    mistakes
}

fn of_plain_mac<'r>(reading: &'r Reading) -> Vec<Mistake<'r>> {
    let add_unsigned = move |recipe: &mut Recipe| {
        let unsigned = (0..reading.marks.len()).filter(|&index| reading.marks[index].role == Role::Unsigned);
        recipe.list.extend(unsigned.map(|index| reading.part(index)));
    };
    let mac2 = "The sender made a MAC2, but only a name that ends in 2 calls for one.";
    let with_query = "The sender added in the target URL's own parameters, which a plain MAC leaves out.";
    let mut mistakes = vec![
        Mistake::new(Cause::WrongAlgorithm, mac2, move |recipe| {
            add_unsigned(recipe);
            recipe.joining = Joining::Values;
        }),
        Mistake::new(Cause::QuerySigned, with_query, add_unsigned).of_values(),
    ];
    let charsets = [Charset::Utf8, Charset::Latin1, Charset::Windows1252, Charset::Ascii];
    let bytes = charsets.map(|charset| (Codes::Bytes(charset), format!("bytes of {}", charset.name())));
    for (codes, words) in bytes.into_iter().chain([(Codes::CodePoints, "whole code points".to_owned())]) {
        let why = format!("The sender added up {words}, where Java adds UTF-16 code units.");
        mistakes.push(
            Mistake::new(Cause::Charset, why, move |recipe| recipe.joining = Joining::Total(codes))
                .of_values(),
        );
    }
    mistakes
}
