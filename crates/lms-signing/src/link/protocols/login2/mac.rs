//! login2's two message authentication codes, and the mistakes peculiar to them.

use super::settings::{SECRETS, secret, setting};
use crate::link::address::Param;
use crate::link::protocol::{Mistake, Reading};
use crate::link::recipe::{Charset, Hash, Notation, Part, Recipe};
use crate::link::working::{Segment, Step};
use crate::link::{Cause, Role};

/// A target URL with more parameters of its own than this is not searched for.
const MAX_CONFIGURED: usize = 16;

/// Java adds up UTF-16 code units.
fn code_units(text: &str) -> u64 {
    text.encode_utf16().map(u64::from).sum()
}

/// The MAC: the total of the values' character codes, then the secret.
fn summed(params: &[&Param], secret: Part, add: impl Fn(&str) -> u64) -> Recipe {
    let line = |param: &&Param| {
        let mut segment = Segment::text(&param.name, &param.value);
        segment.text = format!("{} → {}", segment.text, add(&param.value));
        segment
    };
    let total: u64 = params.iter().map(|param| add(&param.value)).sum();
    let recipe =
        Recipe::digest(Hash::Md5, vec![Part::text("total", total.to_string()), secret], Notation::UpperHex);
    Recipe {
        preparation: vec![Step::new("Add up the character codes of each value", params.iter().map(line))],
        ..recipe
    }
}

/// The values in the order given, then the secret.
fn joined(params: &[&Param], secret: Part) -> Recipe {
    let values = params.iter().map(|param| Part::text(&param.name, &param.value));
    Recipe::digest(Hash::Md5, values.chain([secret]).collect(), Notation::Hex)
}

pub(super) fn recipe(params: &[&Param], secret: Part, mac2: bool) -> Recipe {
    if !mac2 {
        return summed(params, secret, code_units);
    }
    let mut sorted = params.to_vec();
    sorted.sort_by(|a, b| a.name.encode_utf16().cmp(b.name.encode_utf16()));
    let names = sorted.iter().map(|param| param.name.as_str()).collect::<Vec<_>>().join(",");
    let step = Step::new("Sort the parameters by name, capitals first", [Segment::text("order", &names)]);
    Recipe { preparation: vec![step], ..joined(&sorted, secret) }
}

pub(super) fn mistakes(reading: &Reading) -> Vec<Mistake> {
    let Some((secret, level)) = secret(reading.inputs) else { return Vec::new() };
    let key = || Part::secret(level, secret);
    let with_role = |roles: &[Role]| -> Vec<&Param> {
        let marked = reading.link.params.iter().zip(&reading.marks);
        marked.filter(|(_, mark)| roles.contains(&mark.role)).map(|(param, _)| param).collect()
    };
    let (signed, all) = (with_role(&[Role::Signed]), with_role(&[Role::Signed, Role::Unsigned]));
    let mac2 = reading.link.params[reading.claims[0].index].name.ends_with('2');
    let made =
        |cause: Option<Cause>, why: &str, recipe: Recipe| reading.mistake(cause, why, |_| recipe.clone());
    let mut mistakes = Vec::new();

    if mac2 {
        let why = "The sender made a plain MAC, but a name that ends in 2 calls for a MAC2.";
        mistakes.push(made(Some(Cause::WrongAlgorithm), why, recipe(&signed, key(), false)));
        let why = "The sender joined the values in the link's order. They must be sorted by name.";
        mistakes.push(made(Some(Cause::FieldOrder), why, joined(&signed, key())));
        let mut sorted = signed.clone();
        sorted.sort_by_key(|param| param.name.to_lowercase());
        let why = "The sender sorted the names ignoring case. Known receivers put capitals first.";
        mistakes.push(made(Some(Cause::FieldOrder), why, joined(&sorted, key())));
    } else {
        let why = "The sender made a MAC2, but only a name that ends in 2 calls for one.";
        mistakes.push(made(Some(Cause::WrongAlgorithm), why, recipe(&all, key(), true)));
        let why = "The sender added in the target URL's own parameters, which a plain MAC leaves out.";
        mistakes.push(made(Some(Cause::QuerySigned), why, recipe(&all, key(), false)));
        for charset in [Charset::Utf8, Charset::Latin1, Charset::Windows1252, Charset::Ascii] {
            let why = format!(
                "The sender added up bytes of {}, where Java adds UTF-16 code units.",
                charset.name()
            );
            let bytes = |text: &str| charset.encode(text).into_iter().map(u64::from).sum();
            mistakes.push(made(Some(Cause::Charset), &why, summed(&signed, key(), bytes)));
        }
        let why = "The sender added up whole code points, where Java adds UTF-16 code units.";
        let code_points = |text: &str| text.chars().map(u64::from).sum();
        mistakes.push(made(Some(Cause::Charset), why, summed(&signed, key(), code_points)));
    }
    for (field, other) in SECRETS {
        let Some(secret) = setting(reading.inputs, field).filter(|_| other != level) else { continue };
        let why = format!("The sender used the {other}, but the {level} takes precedence.");
        mistakes.push(made(
            Some(Cause::KeysSwapped),
            &why,
            recipe(&signed, Part::secret(other, secret), mac2),
        ));
    }
    // A finished link does not show which of its first parameters came with the target URL.
    let unknown_target =
        !mac2 && reading.inputs.given("_URL").is_none() && reading.inputs.given("unsigned").is_none();
    for count in 1..signed.len().min(MAX_CONFIGURED + 1) {
        let names = signed[..count].iter().map(|param| param.name.as_str()).collect::<Vec<_>>().join(", ");
        let why = match mac2 {
            true => {
                format!("The sender left out {names}, but a MAC2 covers the target URL's parameters too.")
            }
            false => format!(
                "The MAC leaves out {names}. That is right only if the configured target URL has them."
            ),
        };
        let mistake = made(None, &why, recipe(&signed[count..], key(), mac2));
        mistakes.push(Mistake { settled_by: unknown_target.then_some("_URL"), ..mistake });
    }
    mistakes
}
