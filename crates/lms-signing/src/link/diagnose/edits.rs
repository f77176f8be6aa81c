//! The ways in which a value in a link can differ from the value that was hashed.

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use crate::link::Cause;
use crate::link::address::{Param, form_bytes, unescape};
use crate::link::mistake::Fault;
use crate::link::recipe::{Charset, Escape, OTHER_ESCAPES, PLUS_FOR_SPACE, RFC_3986};

#[derive(Clone, Copy)]
enum Undo {
    By(fn(&Param) -> String),
    Escaping(&'static Escape),
}

#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub fault: Fault,
    /// `{}` stands for the names of the parameters.
    pub explanation: &'static str,
    undo: Undo,
    /// Whether it was the link that went wrong, and not the hashing.
    pub in_link: bool,
}

impl Edit {
    /// What the sender had, given what the link has.
    pub fn before(&self, param: &Param) -> String {
        match self.undo {
            Undo::By(undo) => undo(param),
            Undo::Escaping(escape) => escape.apply(&param.value, Charset::Utf8),
        }
    }
}

const fn in_link(fault: Fault, explanation: &'static str, before: fn(&Param) -> String) -> Edit {
    Edit { fault, explanation, undo: Undo::By(before), in_link: true }
}

const fn in_hash(fault: Fault, explanation: &'static str, before: fn(&Param) -> String) -> Edit {
    Edit { in_link: false, ..in_link(fault, explanation, before) }
}

const PLUS_AS_SPACE: Fault = Fault::Listed(Cause::PlusAsSpace);
const DOUBLE_ENCODED: Fault = Fault::Listed(Cause::DoubleEncoded);
const HTML_ENTITIES: Fault = Fault::Listed(Cause::HtmlEntities);
const ENCODED_FIRST: Fault = Fault::Listed(Cause::EncodedBeforeHashing);
const CHARSET: Fault = Fault::Listed(Cause::Charset);

const PLUS: &str = "The sender did not write the + in {} as %2B, so a server reads a space there.";
const TWICE: &str = "The sender URL-encoded {} twice, so a server that decodes once still finds escapes.";
const ENCODED: &str =
    "The sender hashed {} after URL-encoding. Values are hashed first and encoded afterwards.";
const ESCAPED: &str = "The sender hashed {} after escaping for HTML, but the link has the plain text.";
const ACCENTS: &str = "The accents in {} were hashed in another Unicode form (composed or decomposed).";
const MISREAD: &str = "After signing, the UTF-8 bytes of {} were read as Latin-1 and encoded again.";
const NOT_UTF_8: &str = "The page that sent {} was not in UTF-8: it has Latin-1 escapes, or a number such as \
                         &#321; for a letter that Latin-1 lacks.";
const BECAME_CRLF: &str = "The line ends in {} were changed after signing, as a browser posts every one as CRLF. \
                           Write them as CRLF before signing.";
const WERE_CRLF: &str = "The line ends in {} were signed as CRLF and changed afterwards.";
const NO_BREAKS: &str = "The sender signed {} without the line breaks that the link has.";
const TRIMMED_LATER: &str = "The sender signed {} with white space around it, which was trimmed afterwards.";

pub(super) const UNESCAPED_PLUS: Edit = in_link(PLUS_AS_SPACE, PLUS, |param| unescape(&param.raw));

const BEFORE_ESCAPES: [Edit; 11] = [
    UNESCAPED_PLUS,
    in_hash(PLUS_AS_SPACE, "The sender hashed a space where {} has a +.", |param| {
        param.value.replace('+', " ")
    }),
    in_link(DOUBLE_ENCODED, TWICE, |param| unescape(&param.value)),
    in_link(DOUBLE_ENCODED, TWICE, |param| String::from_utf8_lossy(&form_bytes(&param.value)).into_owned()),
    in_link(CHARSET, NOT_UTF_8, from_legacy_form),
    in_link(HTML_ENTITIES, "The sender escaped {} for HTML after signing.", |param| {
        html_escape::decode_html_entities(&param.value).into_owned()
    }),
    in_hash(HTML_ENTITIES, ESCAPED, |param| escape_html(&param.value, "'")),
    in_hash(HTML_ENTITIES, ESCAPED, |param| escape_html(&param.value, "&#39;")),
    in_hash(HTML_ENTITIES, ESCAPED, |param| escape_html(&param.value, "&#039;")),
    in_hash(HTML_ENTITIES, ESCAPED, |param| escape_html(&param.value, "&#x27;")),
    in_hash(ENCODED_FIRST, ENCODED, |param| param.raw.clone()),
];

const AFTER_ESCAPES: [Edit; 12] = [
    // First, since "George Smith" hashed with a + was more likely encoded than ever had one.
    in_hash(ENCODED_FIRST, ENCODED, |param| {
        let encoded = PLUS_FOR_SPACE.apply(&param.value, Charset::Utf8);
        if encoded.contains('%') { param.value.clone() } else { encoded }
    }),
    in_link(PLUS_AS_SPACE, PLUS, |param| param.value.replace(' ', "+")),
    in_hash(CHARSET, ACCENTS, |param| param.value.nfc().collect()),
    in_hash(CHARSET, ACCENTS, |param| param.value.nfd().collect()),
    in_hash(CHARSET, "The sender read the UTF-8 bytes of {} as Latin-1 before hashing.", |param| {
        param.value.bytes().map(char::from).collect()
    }),
    in_link(CHARSET, MISREAD, from_misread_utf_8),
    in_hash(Fault::LineEnds, BECAME_CRLF, |param| line_ends(&param.value, "\n")),
    in_hash(Fault::LineEnds, BECAME_CRLF, |param| line_ends(&param.value, "\r")),
    in_link(Fault::LineEnds, WERE_CRLF, |param| line_ends(&param.value, "\r\n")),
    in_hash(
        Fault::Trimmed,
        "The sender trimmed {} for signing, but sent it with its white space.",
        |param| param.value.trim().to_owned(),
    ),
    in_hash(Fault::LineEnds, NO_BREAKS, |param| line_ends(&param.value, "")),
    in_hash(Fault::LineEnds, NO_BREAKS, |param| line_ends(&param.value, " ")),
];

/// Edits of which the link itself shows a sign, such as a `+` or an accent.
pub(super) fn evident() -> impl Iterator<Item = Edit> {
    let escaping = [&RFC_3986, &PLUS_FOR_SPACE].into_iter().chain(&OTHER_ESCAPES).map(|escape| Edit {
        fault: ENCODED_FIRST,
        explanation: ENCODED,
        undo: Undo::Escaping(escape),
        in_link: false,
    });
    BEFORE_ESCAPES.into_iter().chain(escaping).chain(AFTER_ESCAPES)
}

/// Edits that could have been made to any value. A mere total of the characters cannot prove one.
pub(super) const UNSEEN: [Edit; 8] = [
    in_hash(Fault::LetterCase, "The sender signed {} in lower case.", |param| param.value.to_lowercase()),
    in_hash(Fault::LetterCase, "The sender signed {} in upper case.", |param| param.value.to_uppercase()),
    in_hash(Fault::Trimmed, TRIMMED_LATER, |param| format!("{} ", param.value)),
    in_hash(Fault::Trimmed, TRIMMED_LATER, |param| format!(" {}", param.value)),
    in_hash(Fault::Trimmed, TRIMMED_LATER, |param| format!("{}\n", param.value)),
    in_hash(Fault::Trimmed, TRIMMED_LATER, |param| format!("{}\r\n", param.value)),
    in_hash(Fault::Trimmed, TRIMMED_LATER, |param| format!(" {} ", param.value)),
    in_hash(Fault::LetterCase, "The sender signed {} with capitals that the link lacks.", capitalised),
];

/// As a browser posts a form from a page in Windows-1252.
fn from_legacy_form(param: &Param) -> String {
    let bytes = form_bytes(&param.raw);
    let text = match std::str::from_utf8(&bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(&bytes).0,
    };
    let mut pieces = text.split("&#");
    let mut restored = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let letter = piece.split_once(';').and_then(|(number, rest)| {
            Some((char::from_u32(number.parse().ok().filter(|&code| code > 255)?)?, rest))
        });
        restored.push_str(
            &letter.map_or_else(|| format!("&#{piece}"), |(letter, rest)| format!("{letter}{rest}")),
        );
    }
    restored
}

fn from_misread_utf_8(param: &Param) -> String {
    let charsets = [Charset::Latin1, Charset::Windows1252].into_iter().filter(|_| !param.value.is_ascii());
    let mut texts = charsets.filter_map(|charset| String::from_utf8(charset.encode(&param.value)).ok());
    let is_lossless = |text: &String| text.matches('?').count() == param.value.matches('?').count();
    texts.find(is_lossless).unwrap_or_else(|| param.value.clone())
}

/// Libraries agree on all but the apostrophe.
fn escape_html(text: &str, apostrophe: &str) -> String {
    html_escape::encode_double_quoted_attribute(text).replace('\'', apostrophe)
}

pub(in crate::link) fn line_ends(text: &str, end: &str) -> String {
    text.replace("\r\n", "\n").replace(['\r', '\n'], end)
}

/// `john.doe@example.edu` as `John.Doe@example.edu`.
fn capitalised(param: &Param) -> String {
    let (name, domain) = param.value.split_at(param.value.find('@').unwrap_or(param.value.len()));
    let mut text = String::new();
    for word in name.to_lowercase().split_inclusive([' ', '.', '-']) {
        let mut letters = word.chars();
        text.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    }
    text + domain
}
