//! Reading JSON whose text is not quite Unicode, such as a title that a server cut in the middle of an emoji.

use serde::de::DeserializeOwned;

/// A parsed value with its key, and its part of the spare room in what holds it.
const BYTES_A_VALUE: usize = 160;

/// Parses JSON. A byte that is not UTF-8, or half of a surrogate pair, is read as U+FFFD.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> serde_json::Result<T> {
    serde_json::from_slice(bytes)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(bytes))))
}

/// Says that a reply could not be parsed.
pub(crate) fn unexpected(error: &serde_json::Error) -> String {
    format!("The reply is not the JSON that was expected: {error}.")
}

/// About how many bytes `json` takes as a `Value`, which for short values is many times its length.
pub(crate) fn parsed_size(json: &str) -> usize {
    let (mut values, mut in_text, mut escaped) = (1, false, false);
    for byte in json.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_text = !in_text,
            b',' if !in_text => values += 1,
            // A list or object starts with room for four.
            b'[' | b'{' if !in_text => values += 4,
            _ => {}
        }
    }
    json.len().saturating_add(BYTES_A_VALUE.saturating_mul(values))
}

fn without_lone_surrogates(mut rest: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
            (Some(0xd800..=0xdfff), _) => (6, Some("\\ufffd")),
            _ => (1 + usize::from(escape.starts_with("\\\\")), None),
        };
        mended.extend([before, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}
