//! Mistakes in hashing the right values, which can befall any protocol.

use crate::link::Cause;
use crate::link::protocol::{Mistake, Reading};
use crate::link::recipe::{Charset, Content, Hash, Notation, Recipe};

/// What files, shells and copying leave around a secret: before it, after it, and in words.
const PADDING: [(&str, &str, &str); 16] = [
    ("", "\n", "a line feed after it"),
    ("", "\r\n", "a Windows line end after it"),
    ("", "\r", "a carriage return after it"),
    ("", " ", "a space after it"),
    ("", "  ", "two spaces after it"),
    ("", " \n", "a space and a line feed after it"),
    ("", "\t", "a tab after it"),
    ("", "\u{a0}", "a no-break space after it"),
    (" ", "", "a space before it"),
    ("\t", "", "a tab before it"),
    ("\n", "", "a line feed before it"),
    ("\r\n", "", "a Windows line end before it"),
    ("\n", "\n", "a line feed on each side"),
    ("", "\n\n", "two line feeds after it"),
    (" ", " ", "a space on each side"),
    ("\u{feff}", "", "a byte order mark before it"),
];

pub(super) fn secret_whitespace(reading: &Reading) -> Vec<Mistake> {
    let secrets = reading.inputs.secrets();
    let together = Some(&secrets[..]).filter(|secrets| secrets.len() > 1);
    let mut mistakes = Vec::new();
    for fields in secrets.chunks(1).chain(together) {
        let name = fields.iter().map(|field| field.label.as_str()).collect::<Vec<_>>().join(" and ");
        let padded = PADDING.map(|(before, after, words)| (before, after, format!("has {words}")));
        for (before, after, words) in
            [("", "", "lacks the white space around yours".to_owned())].iter().chain(&padded)
        {
            let bare =
                |secret: &str| secret.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned();
            let inputs = reading.inputs.altered(fields, |secret| format!("{before}{}{after}", bare(secret)));
            let Ok(altered) = inputs.protocol().read(reading.link, &inputs) else { continue };
            let explanation = format!("{name}: the sender's copy {words}.");
            mistakes.push(altered.mistake(Cause::SecretWhitespace, explanation, Recipe::clone));
        }
    }
    mistakes
}

pub(super) fn charsets(reading: &Reading) -> Vec<Mistake> {
    let mistake = |charset: Charset| {
        let explanation = format!("The sender hashed the text as {} instead of UTF-8.", charset.name());
        reading.mistake(Cause::Charset, explanation, |recipe| Recipe { charset, ..recipe.clone() })
    };
    Charset::MISTAKEN.map(mistake).into()
}

pub(super) fn algorithms(reading: &Reading) -> Vec<Mistake> {
    use Notation::{Base64, Base64Unpadded, Base64Url, Base64UrlPadded, Hex};
    let right = &reading.claims[0].recipe;
    let given = reading.claims.iter().map(|claim| reading.value(claim.index).trim_end().len());
    let lengths: Vec<_> = given.collect();
    let mut mistakes = Vec::new();
    for keying in [Recipe::clone, other_keying] {
        for hash in Hash::ALL {
            for notation in [right.notation, Hex, Base64, Base64Url, Base64Unpadded, Base64UrlPadded] {
                let change = |recipe: &Recipe| Recipe { hash, notation, ..keying(recipe) };
                let used = change(right);
                if !lengths.contains(&Recipe::digest(hash, Vec::new(), notation).sign().len()) {
                    continue;
                }
                let explanation = if notation == right.notation {
                    format!(
                        "The sender used {} where this link calls for {}.",
                        used.algorithm(),
                        right.algorithm()
                    )
                } else {
                    let [used, right] = [&used, right]
                        .map(|recipe| format!("{} in {}", recipe.algorithm(), recipe.notation.name()));
                    format!("The sender wrote {used} where this link calls for {right}.")
                };
                mistakes.push(reading.mistake(Cause::WrongAlgorithm, explanation, change));
            }
        }
    }
    mistakes
}

/// A true HMAC in place of a hash with the secret inside, or the other way about.
fn other_keying(recipe: &Recipe) -> Recipe {
    let mut other = recipe.clone();
    match other.key.take() {
        Some(key) => other.parts.push(key),
        None => {
            let secret = other.parts.iter().position(|part| matches!(part.content, Content::Secret(_)));
            other.key = secret.map(|index| other.parts.remove(index));
        }
    }
    other
}

/// Every other order of up to four parts; of more, only the last part moved to the front.
pub(super) fn orders(reading: &Reading) -> Vec<Mistake> {
    let parts = &reading.claims[0].recipe.parts;
    let count = parts.len();
    let orders = if count <= 4 {
        permutations(count)
    } else {
        vec![(0..count).map(|at| (at + count - 1) % count).collect()]
    };
    let mistake = |order: Vec<usize>| {
        let names =
            |order: &[usize]| order.iter().map(|&at| parts[at].label.as_str()).collect::<Vec<_>>().join(", ");
        let right = names(&(0..count).collect::<Vec<_>>());
        let explanation = format!("The sender joined {}. The right order is {right}.", names(&order));
        reading.mistake(Cause::FieldOrder, explanation, |recipe| Recipe {
            parts: order.iter().map(|&at| recipe.parts[at].clone()).collect(),
            ..recipe.clone()
        })
    };
    orders.into_iter().map(mistake).collect()
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, next| {
        let insertions = |order: &Vec<usize>| {
            (0..=next).map(|at| [&order[..at], &[next], &order[at..]].concat()).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}
