//! Keeps keys and signatures out of text, however they are escaped and whichever protocol read them.
//!
//! A link read as the wrong protocol, or cut in the wrong places, can have a key inside any name or value. So
//! a credential is found in three ways: by its known value, by the name before it, and by its shape.

use std::ops::Range;

use super::working::MASK;

/// A name that ends in one of these holds a secret, or may under another protocol.
const SECRET_NAMES: [&str; 6] = ["x_b", "pwd", "password", "secret", "app_key", "user_key"];
/// A name that ends in one of these holds a signature or a token.
const SIGNATURE_NAMES: [&str; 11] =
    ["x_c", "x_d", "mac", "mac2", "sig", "signature", "digest", "auth", "token", "jwt", "assertion"];

/// A shorter secret would be found inside ordinary words.
const SHORTEST_KNOWN: usize = 8;
/// No key or signature of any protocol is shorter.
const SHORTEST_RANDOM: usize = 16;
/// How many characters of a signature are kept, to tell it from another.
const KEPT: usize = 6;
/// Fewer are kept of what is known only by its shape, since it may be a key.
const KEPT_OF_UNKNOWN: usize = 3;
const MAX_ESCAPE_LAYERS: usize = 8;

pub(super) fn names_secret(name: &str) -> bool {
    ends_in(name.as_bytes(), &SECRET_NAMES)
}

pub(super) fn names_signature(name: &str) -> bool {
    ends_in(name.as_bytes(), &SIGNATURE_NAMES)
}

fn ends_in(name: &[u8], endings: &[&str]) -> bool {
    endings.iter().any(|ending| {
        let start = name.len().checked_sub(ending.len());
        start.is_some_and(|start| name[start..].eq_ignore_ascii_case(ending.as_bytes()))
    })
}

/// Too little of a signature to use.
pub(super) fn shorten(signature: &str) -> String {
    format!("{}…", signature.chars().take(KEPT).collect::<String>())
}

/// Values that must not be shown, wherever they turn up.
pub(super) struct Known(Vec<String>);

impl Known {
    pub fn new<'a>(values: impl IntoIterator<Item = &'a str>) -> Self {
        let plain = values.into_iter().map(|value| Unescaped::of(value.trim()).text);
        let mut values: Vec<_> =
            plain.filter(|value| value.len() >= SHORTEST_KNOWN && value != MASK).collect();
        values.sort();
        values.dedup();
        Self(values)
    }

    pub fn appear_in(&self, text: &str) -> bool {
        !self.0.is_empty() && !self.places(&Unescaped::of(text).text).is_empty()
    }

    /// The text with these values masked.
    pub fn hide(&self, text: &str) -> String {
        let plain = Unescaped::of(text);
        plain.replace(text, self.places(&plain.text))
    }

    /// The text with these values masked, and anything else that may be a key or a signature.
    pub fn hide_all_credentials(&self, text: &str) -> String {
        let plain = Unescaped::of(text);
        let places = [self.places(&plain.text), named_values(&plain.text), random_runs(&plain.text)];
        plain.replace(text, places.concat())
    }

    fn places(&self, plain: &str) -> Vec<Place> {
        let found = self.0.iter().flat_map(|value| plain.match_indices(value.as_str()));
        found.map(|(at, value)| (at..at + value.len(), MASK)).collect()
    }
}

/// A stretch of unescaped text, and what is shown in its place.
type Place = (Range<usize>, &'static str);

/// What follows `name=` or `"name":`, up to the next parameter.
fn named_values(plain: &str) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    for (at, _) in plain.match_indices(['=', ':']) {
        let is_json = plain[at..].starts_with(':');
        let Some(name) = (if is_json { plain[..at].strip_suffix('"') } else { Some(&plain[..at]) }) else {
            continue;
        };
        let is_inside_last = places.last().is_some_and(|(last, _)| at < last.end);
        if !is_inside_last && (names_secret(name) || names_signature(name)) {
            let value = plain[at + 1..].trim_start_matches([' ', '"']);
            let start = plain.len() - value.len();
            let length = value.find(['&', '"']).unwrap_or(value.len());
            places.extend((length > 0).then_some((start..start + length, MASK)));
        }
    }
    places
}

/// Long runs of Base64's characters that do not read as words or a path.
fn random_runs(plain: &str) -> Vec<Place> {
    let mut places = Vec::new();
    let mut start = 0;
    for run in plain.as_bytes().split(|byte| !byte.is_ascii_alphanumeric() && !b"+/_-".contains(byte)) {
        if run.len() >= SHORTEST_RANDOM && !reads_as_words(run) {
            places.push((start + KEPT_OF_UNKNOWN..start + run.len(), "…"));
        }
        start += run.len() + 1;
    }
    places
}

fn reads_as_words(run: &[u8]) -> bool {
    let has_digit = |text: &[u8]| text.iter().any(u8::is_ascii_digit);
    let mut words = run.split(|byte| !byte.is_ascii_alphanumeric());
    if !run.iter().any(u8::is_ascii_uppercase) {
        return words.all(|word| word.len() <= 13 || !has_digit(word));
    }
    let is_camel_case = |word: &[u8]| word.split(u8::is_ascii_uppercase).skip(1).all(|rest| rest.len() >= 2);
    !has_digit(run) && words.all(is_camel_case)
}

/// Text with every layer of escapes undone, which remembers where each byte came from.
struct Unescaped {
    text: String,
    /// For each byte, and for the end, its place in the original.
    origins: Vec<usize>,
}

impl Unescaped {
    fn of(text: &str) -> Self {
        let mut plain = Self { text: text.to_owned(), origins: (0..=text.len()).collect() };
        for _ in 0..MAX_ESCAPE_LAYERS {
            match plain.undo_one_layer() {
                Some(next) => plain = next,
                None => break,
            }
        }
        plain
    }

    fn undo_one_layer(&self) -> Option<Self> {
        self.text.find(['%', '\\', '&', '=', '␣', '⟨'])?;
        let mut next = Self { text: String::new(), origins: Vec::new() };
        let mut at = 0;
        while let Some(first) = self.text[at..].chars().next() {
            let (meant, length) = escape(&self.text[at..]).unwrap_or((Some(first), first.len_utf8()));
            next.text.extend(meant);
            next.origins.resize(next.text.len(), self.origins[at]);
            at += length;
        }
        next.origins.push(self.origins[at]);
        (next.text.len() < self.text.len()).then_some(next)
    }

    fn replace(&self, original: &str, mut places: Vec<Place>) -> String {
        places.sort_by_key(|(range, _)| range.start);
        let (mut shown, mut done) = (String::new(), 0);
        for (range, mask) in places {
            let (start, end) = (self.origins[range.start], self.origins[range.end]);
            if start >= done {
                shown.extend([&original[done..start], mask]);
            }
            done = done.max(end);
        }
        shown + &original[done..]
    }
}

/// The escape that `text` starts with: the character that it stands for, if one can be seen, and its length.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let hex = |range: Range<usize>| {
        let digits = text.get(range.clone()).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        let meant = char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(char::is_ascii)?;
        Some((Some(meant).filter(|meant| !meant.is_control()), range.end))
    };
    let closed_by = |end: char| text.char_indices().take(10).find(|&(_, c)| c == end).map(|(at, _)| at);
    match text.chars().next()? {
        '%' => hex(1..3),
        '=' if text.starts_with("=3D") => hex(1..3),
        '\\' if text.starts_with("\\u") => hex(2..6),
        '\\' if text.starts_with("\\x") => hex(2..4),
        '\\' => text[1..].chars().next().filter(|c| matches!(c, '/' | '"' | '_' | '-')).map(|c| (Some(c), 2)),
        '&' => {
            let entity = &text[..=closed_by(';')?];
            let meant = html_escape::decode_html_entities(entity);
            (meant.len() == 1).then(|| (meant.chars().next(), entity.len()))
        }
        '␣' => Some((Some(' '), '␣'.len_utf8())),
        '⟨' => closed_by('⟩').map(|at| (None, at + '⟩'.len_utf8())),
        _ => None,
    }
}
