//! Mistakes after which a value in the link is not the value that was hashed.

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use super::{Finding, corrected, first_proved, hashing};
use crate::link::address::{Link, Param, encode, form_bytes, unescape};
use crate::link::protocol::Reading;
use crate::link::recipe::Charset;
use crate::link::{Cause, Role};

/// With more values than this that an edit would change, it is tried on all together but not on each.
const MAX_SINGLY: usize = 24;
/// Of a value with more + than this, not every mixture of plus and space is tried.
const MAX_PLUSES: usize = 6;

/// Parameters by their place in the link, each with another value.
type Changes = [(usize, String)];

struct Edit {
    cause: Cause,
    /// `{}` stands for the names of the parameters.
    explanation: &'static str,
    /// What the sender had, given what the link has.
    before: fn(&Param) -> String,
    /// Whether it was the link that went wrong, and not the hashing. Only then can a signature be affected.
    in_link: bool,
}

const fn in_link(cause: Cause, explanation: &'static str, before: fn(&Param) -> String) -> Edit {
    Edit { cause, explanation, before, in_link: true }
}

const fn in_hash(cause: Cause, explanation: &'static str, before: fn(&Param) -> String) -> Edit {
    Edit { cause, explanation, before, in_link: false }
}

const PLUS: &str = "The sender did not write the + in {} as %2B, so a server reads a space there.";
const TWICE: &str = "The sender URL-encoded {} twice, so a server that decodes once still finds escapes.";
const ENCODED: &str =
    "The sender hashed {} after URL-encoding. Values are hashed first and encoded afterwards.";
const ESCAPED: &str = "The sender hashed {} after escaping for HTML, but the link has the plain text.";
const ACCENTS: &str = "The accents in {} were hashed in another Unicode form (composed or decomposed).";

const UNESCAPED_PLUS: Edit = in_link(Cause::PlusAsSpace, PLUS, |param| unescape(&param.raw));

const EDITS: [Edit; 19] = [
    UNESCAPED_PLUS,
    in_hash(Cause::PlusAsSpace, "The sender hashed a space where {} has a +.", |param| {
        param.value.replace('+', " ")
    }),
    in_link(Cause::DoubleEncoded, TWICE, |param| unescape(&param.value)),
    in_link(Cause::DoubleEncoded, TWICE, |param| {
        String::from_utf8_lossy(&form_bytes(&param.value)).into_owned()
    }),
    in_link(Cause::HtmlEntities, "The sender escaped {} for HTML after signing.", |param| {
        html_escape::decode_html_entities(&param.value).into_owned()
    }),
    in_hash(Cause::HtmlEntities, ESCAPED, |param| escape_html(&param.value, "'")),
    in_hash(Cause::HtmlEntities, ESCAPED, |param| escape_html(&param.value, "&#39;")),
    in_hash(Cause::HtmlEntities, ESCAPED, |param| escape_html(&param.value, "&#039;")),
    in_hash(Cause::HtmlEntities, ESCAPED, |param| escape_html(&param.value, "&#x27;")),
    in_hash(Cause::EncodedBeforeHashing, ENCODED, |param| param.raw.clone()),
    in_hash(Cause::EncodedBeforeHashing, ENCODED, |param| encode(&param.value)),
    in_hash(Cause::EncodedBeforeHashing, ENCODED, |param| encode(&param.value).replace("%20", "+")),
    in_hash(Cause::EncodedBeforeHashing, ENCODED, |param| encode(&param.value).replace("%2F", "/")),
    in_hash(Cause::EncodedBeforeHashing, ENCODED, |param| {
        lower_escapes(&encode(&param.value).replace("%20", "+"))
    }),
    // After those, since "George Smith" hashed with a + was more likely encoded than ever had one.
    in_link(Cause::PlusAsSpace, PLUS, |param| param.value.replace(' ', "+")),
    in_hash(Cause::Charset, ACCENTS, |param| param.value.nfc().collect()),
    in_hash(Cause::Charset, ACCENTS, |param| param.value.nfd().collect()),
    in_hash(Cause::Charset, "The sender read the UTF-8 bytes of {} as Latin-1 before hashing.", |param| {
        param.value.bytes().map(char::from).collect()
    }),
    in_link(
        Cause::Charset,
        "After signing, the UTF-8 bytes of {} were read as Latin-1 and encoded again.",
        |param| {
            let bytes = [Charset::Latin1, Charset::Windows1252].map(|charset| charset.encode(&param.value));
            let lossless = |text: &String| text.matches('?').count() == param.value.matches('?').count();
            let mut texts = bytes.into_iter().filter_map(|bytes| String::from_utf8(bytes).ok());
            texts.find(lossless).unwrap_or_else(|| param.value.clone())
        },
    ),
];

pub(super) fn find(reading: &Reading) -> Option<Finding> {
    let edited = EDITS.iter().find_map(|edit| try_edit(reading, edit));
    edited.or_else(|| pluses_among_spaces(reading)).or_else(|| legacy_escapes(reading))
}

/// What an edit makes of the parameters with this role, where it makes a difference.
fn changed(reading: &Reading, edit: &Edit, role: Role) -> Vec<(usize, String)> {
    let params =
        reading.link.params.iter().enumerate().filter(|(index, _)| reading.marks[*index].role == role);
    let edited = params.map(|(index, param)| (index, (edit.before)(param)));
    edited.filter(|(index, value)| value != reading.value(*index)).collect()
}

/// Tries an edit on the signatures alone, then with each signed value, then with all of them.
fn try_edit(reading: &Reading, edit: &Edit) -> Option<Finding> {
    let signatures = if edit.in_link { changed(reading, edit, Role::Signature) } else { Vec::new() };
    let values = changed(reading, edit, Role::Signed);
    let singly = values.chunks(1).filter(|_| (2..=MAX_SINGLY).contains(&values.len()));
    let mut choices = [&values[..0]].into_iter().chain(singly).chain([&values[..]]);
    choices.find_map(|chosen| prove(reading, edit, chosen, &signatures))
}

/// A sender that writes a space as + and leaves a + as it is: in one value, some are each.
fn pluses_among_spaces(reading: &Reading) -> Option<Finding> {
    let signatures = changed(reading, &UNESCAPED_PLUS, Role::Signature);
    let values = changed(reading, &UNESCAPED_PLUS, Role::Signed);
    values.iter().take(MAX_SINGLY).find_map(|(index, _)| {
        let pieces: Vec<_> = reading.link.params[*index].raw.split('+').map(unescape).collect();
        let pluses = Some(pieces.len() - 1).filter(|pluses| *pluses <= MAX_PLUSES)?;
        (1..1_u32 << pluses).find_map(|kept| {
            let joined = pieces[1..].iter().enumerate().fold(pieces[0].clone(), |value, (at, piece)| {
                value + if kept >> at & 1 == 1 { "+" } else { " " } + piece
            });
            prove(reading, &UNESCAPED_PLUS, &[(*index, joined)], &signatures)
        })
    })
}

/// The finding, if the link is rightly signed once these changes are made.
fn prove(reading: &Reading, edit: &Edit, values: &Changes, signatures: &Changes) -> Option<Finding> {
    let edits: Vec<_> = values.iter().chain(signatures).collect();
    let mut link = Some(reading.link).filter(|_| !edits.is_empty())?.clone();
    for (index, value) in &edits {
        link.set(*index, value.clone());
    }
    let edited =
        reading.inputs.protocol().read(&link, reading.inputs).ok().filter(Reading::is_signed_rightly)?;
    let names: Vec<_> = edits.iter().map(|(index, _)| link.params[*index].name.as_str()).collect();
    let mut explanation = edit.explanation.replace("{}", &names.join(", "));
    let as_written = |(index, value): &(usize, String)| reading.link.params[*index].raw == *value;
    if edit.cause == Cause::PlusAsSpace && signatures.is_empty() && values.iter().all(as_written) {
        explanation.push_str(" If a space was meant, the value was hashed after URL-encoding instead.");
    }
    explanation.extend(reading.doubt.into_iter().flat_map(|doubt| [" ", doubt]));
    Some(Finding {
        cause: Some(edit.cause),
        explanation,
        corrected: corrected(reading, if edit.in_link { &link } else { reading.link }),
        steps: edited.working(),
        settled_by: None,
    })
}

/// A link whose escapes are Latin-1, such as `%E9` for é, whichever character set was then hashed.
fn legacy_escapes(reading: &Reading) -> Option<Finding> {
    let mut link: Link = reading.link.clone();
    for (index, param) in reading.link.params.iter().enumerate() {
        let bytes = form_bytes(&param.raw);
        if std::str::from_utf8(&bytes).is_err() {
            link.set(index, WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned());
        }
    }
    let protocol = Some(reading.inputs.protocol()).filter(|_| link != *reading.link)?;
    let decoded = protocol.read(&link, reading.inputs).ok().filter(|decoded| !decoded.claims.is_empty())?;
    let mut mistakes = vec![decoded.mistake(Cause::Charset, "", Clone::clone)];
    mistakes.extend(
        protocol.mistakes(&decoded).into_iter().filter(|mistake| mistake.cause == Some(Cause::Charset)),
    );
    mistakes.extend(hashing::charsets(&decoded));
    let finding = first_proved(&decoded, mistakes)?;
    let explanation =
        format!("The link's escapes are Latin-1, where a server reads UTF-8. {}", finding.explanation);
    Some(Finding { explanation: explanation.trim_end().to_owned(), ..finding })
}

/// Libraries agree on all but the apostrophe.
fn escape_html(text: &str, apostrophe: &str) -> String {
    html_escape::encode_double_quoted_attribute(text).replace('\'', apostrophe)
}

/// As .NET writes them: `%3a` for `%3A`.
fn lower_escapes(encoded: &str) -> String {
    let mut lowered = encoded.to_owned();
    for (at, _) in encoded.match_indices('%') {
        lowered[at..at + 3].make_ascii_lowercase();
    }
    lowered
}
