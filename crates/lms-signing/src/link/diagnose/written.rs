//! Mistakes in writing the signature itself. They need no hashing, so they are tried with every other mistake.

use crate::link::Cause;
use crate::link::address::{Param, unescape};
use crate::link::mistake::Fault;
use crate::link::recipe::{Hash, Notation, Recipe};

/// One way to read a signature as a digest.
pub(super) struct Written {
    pub hash: Hash,
    pub notation: Notation,
    text: String,
    ignores_case: bool,
    /// What the sender did wrong, if this is the way.
    pub slips: Vec<(Fault, String)>,
}

impl Written {
    /// Every way that fits the signature's length and characters, the right one first.
    pub fn all(signature: &Param, right: &Recipe) -> Vec<Self> {
        let is_other = |other: &Notation| {
            *other != right.notation && (*other, right.notation) != (Notation::Hex, Notation::UpperHex)
        };
        let notations = [right.notation].into_iter().chain(Notation::ALL.into_iter().filter(is_other));
        let mut ways = Vec::new();
        for (text, damage) in texts(signature) {
            let text = right.trim(&text);
            for notation in notations.clone() {
                let slips = || damage.clone().into_iter().chain(notation_slip(notation, right)).collect();
                for hash in Hash::ALL.into_iter().filter(|&hash| notation.fits(hash, text)) {
                    let ignores_case = notation.is_hex();
                    ways.push(Self { hash, notation, text: text.to_owned(), ignores_case, slips: slips() });
                }
            }
        }
        let (text, notation) = (&signature.value, right.notation);
        let has_one_case = *text == text.to_lowercase() || *text == text.to_uppercase();
        if has_one_case && !notation.is_hex() && notation.fits(right.hash, text) {
            let why = format!("The letter case of {} was changed after signing.", signature.name);
            let slips = vec![(Fault::LetterCase, why)];
            ways.push(Self { hash: right.hash, notation, text: text.clone(), ignores_case: true, slips });
        }
        ways
    }

    pub fn shows(&self, digest: &[u8]) -> bool {
        let written = self.notation.write(digest);
        if self.ignores_case { written.eq_ignore_ascii_case(&self.text) } else { written == self.text }
    }
}

/// The signature as given, and as it may have been before it was damaged.
fn texts(signature: &Param) -> Vec<(String, Option<(Fault, String)>)> {
    let Param { name, value, .. } = signature;
    let undone = [
        (
            value.replace(' ', "+"),
            Cause::PlusAsSpace.into(),
            format!("The sender did not write the + in {name} as %2B, so a server reads a space there."),
        ),
        (
            unescape(value),
            Cause::DoubleEncoded.into(),
            format!(
                "The sender URL-encoded {name} twice, so a server that decodes once still finds escapes."
            ),
        ),
        (
            html_escape::decode_html_entities(value).into_owned(),
            Cause::HtmlEntities.into(),
            format!("The sender escaped {name} for HTML after signing."),
        ),
        (value.trim().to_owned(), Fault::Trimmed, format!("There is white space around {name}.")),
    ];
    let damaged = undone.into_iter().filter(|(text, ..)| text != value);
    [(value.clone(), None)]
        .into_iter()
        .chain(damaged.map(|(text, fault, why)| (text, Some((fault, why)))))
        .collect()
}

fn notation_slip(used: Notation, right: &Recipe) -> Option<(Fault, String)> {
    let fault = match used {
        _ if used == right.notation => return None,
        Notation::HexAsNumber | Notation::HexOfUnpaddedBytes if right.notation.is_hex() => Fault::LeadingZero,
        _ => Cause::WrongAlgorithm.into(),
    };
    let (used, right) = (used.name(), right.notation.name());
    Some((fault, format!("The sender wrote the hash in {used}, where this link calls for {right}.")))
}
