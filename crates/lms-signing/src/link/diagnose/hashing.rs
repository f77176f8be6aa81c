//! Mistakes in hashing the right values, which can befall any protocol.

use crate::link::Cause;
use crate::link::mistake::{Fault, Mistake};
use crate::link::recipe::{Charset, Hash, Joining, Order, Part, Recipe};
use crate::link::working::visible;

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

const DELIMITERS: [&str; 13] = ["|", ":", "&", "", ",", " ", "\n", ";", "-", "_", ".", "+", "/"];

/// The secrets are those of the signatures that are wrong.
pub(super) fn secrets(secrets: &[&Part]) -> Vec<Mistake<'static>> {
    let name = secrets.iter().map(|secret| secret.label()).collect::<Vec<_>>().join(" and ");
    let name = name.split(':').next().unwrap_or_default();
    let padded = |before: &'static str, after: &'static str, words: &str| {
        with_secret(Cause::SecretWhitespace.into(), format!("The sender's {name} {words}."), move |secret| {
            [before, secret.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'), after].concat()
        })
    };
    let mut mistakes = vec![padded("", "", "lacks the white space around yours")];
    for (before, after, words) in PADDING {
        let is_common = before.is_empty() && ["\n", "\r\n", " "].contains(&after);
        mistakes.push(padded(before, after, &format!("has {words}")).common_if(is_common));
    }
    let recased = |case: &str| format!("The sender's {name} is in {case} case, and yours is not.");
    mistakes.push(with_secret(Fault::LetterCase, recased("lower"), str::to_lowercase).rare());
    mistakes.push(with_secret(Fault::LetterCase, recased("upper"), str::to_uppercase).rare());
    mistakes
}

fn with_secret(
    fault: Fault,
    explanation: String,
    change: impl Fn(&str) -> String + 'static,
) -> Mistake<'static> {
    Mistake::new(fault, explanation, move |recipe| {
        for part in recipe.parts.iter_mut().chain(&mut recipe.key).filter(|part| part.is_signing_secret()) {
            *part = part.holding(change(part.value()));
        }
    })
}

pub(super) fn charsets() -> Vec<Mistake<'static>> {
    let mistake = |charset: Charset| {
        let explanation = format!("The sender hashed the text as {} instead of UTF-8.", charset.name());
        Mistake::new(Cause::Charset, explanation, move |recipe| recipe.charset = charset)
            .common_if(!matches!(charset, Charset::Utf16 | Charset::Utf16Be))
    };
    Charset::MISTAKEN.map(mistake).into()
}

/// `hashes` are those whose digests have the signature's length.
pub(super) fn algorithms(right: &Recipe, hashes: impl Iterator<Item = Hash>) -> Vec<Mistake<'static>> {
    let mut mistakes = Vec::new();
    for (hash, other_keying) in hashes.flat_map(|hash| [(hash, false), (hash, true)]) {
        let change = move |recipe: &mut Recipe| {
            recipe.hash = hash;
            if other_keying {
                recipe.switch_keying();
            }
        };
        let mut used = right.clone();
        change(&mut used);
        let why =
            format!("The sender used {} where this link calls for {}.", used.algorithm(), right.algorithm());
        mistakes.push(Mistake::new(Cause::WrongAlgorithm, why, change));
    }
    if right.key.is_some() {
        let why = "The sender gave the HMAC its key and its message the wrong way round.";
        mistakes.push(Mistake::new(Fault::KeyAsMessage, why, |recipe| recipe.swaps_key = true));
    }
    mistakes
}

/// Every other order of the parts, and of a short list of values.
pub(super) fn orders(right: &Recipe) -> Vec<Mistake<'static>> {
    let reordered = |parts: &[Part], pick: fn(&mut Recipe) -> &mut Vec<Part>| {
        let names =
            |order: &[usize]| order.iter().map(|&at| parts[at].label()).collect::<Vec<_>>().join(", ");
        let right_order = names(&(0..parts.len()).collect::<Vec<_>>());
        let mistake = |order: Vec<usize>| {
            let why = format!("The sender joined {}. The right order is {right_order}.", names(&order));
            let change = move |recipe: &mut Recipe| {
                let parts = pick(recipe);
                if parts.len() == order.len() {
                    *parts = order.iter().map(|&at| parts[at].clone()).collect();
                }
            };
            Mistake::new(Cause::FieldOrder, why, change).common_if(right.joining != Joining::OAuth)
        };
        permutations(parts.len()).into_iter().map(mistake).collect::<Vec<_>>()
    };
    let mut mistakes = reordered(&right.parts, |recipe| &mut recipe.parts);
    if !right.has_list() || matches!(right.joining, Joining::Total(_)) {
        return mistakes;
    }
    let sorted = |why, order| Mistake::new(Cause::FieldOrder, why, move |recipe| recipe.order = order);
    mistakes.extend([
        Mistake::new(Cause::FieldOrder, "The sender did not sort the parameters by name.", |recipe| {
            recipe.order = Order::Unsorted;
            recipe.list.sort_by_key(Part::param);
        }),
        sorted(
            "The sender sorted the names ignoring case. Capitals must come first.",
            Order::ByNameIgnoringCase,
        ),
        sorted(
            "The sender sorted after joining each name to its value, which puts a name such as a2 before a. \
             The names alone must be sorted.",
            Order::AfterJoining,
        ),
    ]);
    if right.list.len() <= 4 {
        let shuffled = reordered(&right.list, |recipe| {
            recipe.order = Order::Unsorted;
            &mut recipe.list
        });
        mistakes.extend(shuffled.into_iter().map(Mistake::rare));
    }
    mistakes
}

pub(super) fn delimiters(right: &Recipe) -> Vec<Mistake<'static>> {
    let words =
        |delimiter: &str| if delimiter.is_empty() { "nothing".to_owned() } else { visible(delimiter) };
    let has_secret_inside = right.key.is_none();
    let mut mistakes = Vec::new();
    for (rank, separator) in DELIMITERS.into_iter().enumerate().filter(|(_, it)| *it != right.separator) {
        for separates_secret in [true, false].into_iter().filter(|&it| it || has_secret_inside) {
            let (used, wanted) = (words(separator), words(right.separator));
            let but = if separates_secret { "" } else { ", though not before the secret" };
            let why = format!("The sender put {used} between the values{but}. There must be {wanted}.");
            let change = move |recipe: &mut Recipe| {
                (recipe.separator, recipe.separates_secret) = (separator, separates_secret);
            };
            let is_common = rank < 4 && separates_secret && right.joining != Joining::OAuth;
            mistakes.push(Mistake::new(Fault::Delimiter, why, change).common_if(is_common));
        }
    }
    for ending in ["\n", "\r\n"] {
        let why = "The sender hashed a line end after the text, as echo adds one.";
        mistakes.push(Mistake::new(Fault::LineEnds, why, move |recipe| recipe.ending = ending).rare());
    }
    mistakes
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, next| {
        let insertions = |order: &Vec<usize>| {
            (0..=next).map(|at| [&order[..at], &[next], &order[at..]].concat()).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}
