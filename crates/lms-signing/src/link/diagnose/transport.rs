//! Damage done to a whole link on its way, which changes where its parameters begin and end.

use super::{Finding, corrected};
use crate::link::Cause;
use crate::link::address::{encode, unescape};
use crate::link::mistake::Fault;
use crate::link::paste::{PUNCTUATION, Pasted, is_name};
use crate::link::protocol::Reading;

/// Entities that a browser decodes even with no `;`, and that a parameter's name might start with.
const BARE_ENTITIES: [(&str, &str); 14] = [
    ("×", "times"),
    ("§", "sect"),
    ("©", "copy"),
    ("®", "reg"),
    ("¬", "not"),
    ("¶", "para"),
    ("¤", "curren"),
    ("°", "deg"),
    ("¢", "cent"),
    ("µ", "micro"),
    ("¯", "macr"),
    ("£", "pound"),
    ("÷", "divide"),
    ("<", "lt"),
];

#[derive(Clone, Copy)]
pub(in crate::link) struct Damage {
    fault: Fault,
    pub explanation: &'static str,
    undo: fn(&str) -> String,
}

const DAMAGE: [Damage; 4] = [
    Damage {
        fault: Fault::Listed(Cause::HtmlEntities),
        explanation: "The link was copied from HTML source, where & is written &amp;.",
        undo: unescape_html,
    },
    Damage {
        fault: Fault::Listed(Cause::HtmlEntities),
        explanation: "The link was put in a web page unescaped, so an & and the letters after it became one \
                      character, as &times becomes ×.",
        undo: restore_entities,
    },
    Damage {
        fault: Fault::Listed(Cause::DoubleEncoded),
        explanation: "The whole link was URL-encoded a second time.",
        undo: decode_whole,
    },
    Damage {
        fault: Fault::Punctuation,
        explanation: "The link ends in punctuation from the sentence that it stood in.",
        undo: |text| text.trim_end_matches(PUNCTUATION).to_owned(),
    },
];

impl Damage {
    /// `reading` is of the repaired link, and is rightly signed.
    pub fn finding(self, reading: &Reading) -> Finding {
        Finding { corrected: corrected(reading, reading.link), ..Finding::new(self.fault, self.explanation) }
    }
}

/// Each kind of damage that the text shows signs of, with the text as it was before.
pub(in crate::link) fn repairs(given: &Pasted) -> impl Iterator<Item = (Damage, Pasted)> {
    DAMAGE.into_iter().filter_map(move |damage| {
        let (url, body) = ((damage.undo)(&given.url), given.body.as_deref().map(damage.undo));
        (url != given.url || body != given.body).then(|| (damage, Pasted { url, body, ..given.clone() }))
    })
}

/// Twice over, since text that passes through two templates has `&amp;amp;`.
fn unescape_html(text: &str) -> String {
    let once = html_escape::decode_html_entities(text);
    html_escape::decode_html_entities(&once).into_owned()
}

fn restore_entities(text: &str) -> String {
    let mut text = text.to_owned();
    if text.is_ascii() && !["<", "%3C", "%C2", "%C3"].iter().any(|sign| text.contains(sign)) {
        return text;
    }
    for (character, name) in BARE_ENTITIES {
        for written in [character.to_owned(), encode(character)] {
            let mut pieces = text.split(&written);
            let mut restored = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let starts_pair =
                    piece.split_once('=').is_some_and(|(rest, _)| rest.is_empty() || is_name(rest));
                restored.push_str(&if starts_pair { format!("&{name}") } else { written.clone() });
                restored.push_str(piece);
            }
            text = restored;
        }
    }
    text
}

fn decode_whole(text: &str) -> String {
    let encoded = !text.contains('&') && text.to_ascii_lowercase().contains("%26");
    if encoded { unescape(text) } else { text.to_owned() }
}
