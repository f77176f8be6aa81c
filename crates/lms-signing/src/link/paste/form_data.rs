//! A form listed one field to a line, as a browser's developer tools show it.

use super::loose::is_name;
use super::{Entry, METHODS, Pasted, Piece, names_proof};
use crate::link::address::encode;

type Fields = Vec<(String, String)>;

/// What developer tools show among the fields.
const HEADINGS: [&str; 9] = [
    "Form Data",
    "Query String Parameters",
    "Request Payload",
    "Payload",
    "view source",
    "view parsed",
    "view URL-encoded",
    "view decoded",
    "Raw",
];

const AS_ENCODED: (&str, &str) =
    ("Values", "The values were taken to be shown URL-encoded, as they were sent.");

pub(super) fn read(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let listed = |block: &str| list(block).unwrap_or_else(|| vec![Piece::Around(block.to_owned())]);
    let pieces: Vec<_> = blocks(text).into_iter().flat_map(listed).collect();
    pieces.iter().any(|piece| matches!(piece, Piece::Request(_))).then_some(("form data", pieces))
}

/// Cuts the text wherever an address that is no field's value follows a signature, since another request starts there.
fn blocks(text: &str) -> Vec<&str> {
    let (mut blocks, mut start, mut at) = (Vec::new(), 0, 0);
    let (mut separator, mut previous, mut is_after_signature) = (None, "", false);
    for line in text.split_inclusive('\n') {
        let is_value = |separator: Option<char>| match separator {
            Some(separator) => is_named(line, separator) && !is_address(line),
            None => is_field_name(previous.trim()) && !is_after_signature,
        };
        let has_address = line.contains("://") || line.starts_with("Request URL");
        if has_address && separator.is_some_and(|separator| !is_value(separator)) {
            blocks.push(&text[start..at]);
            (start, separator) = (at, None);
        }
        separator = separator.or_else(|| after_proof(line));
        is_after_signature = after_proof(previous).is_some();
        (at, previous) = (at + line.len(), line);
    }
    blocks.push(&text[start..]);
    blocks
}

/// One list of fields as a request, after the text above its address.
fn list(text: &str) -> Option<Vec<Piece>> {
    let (above, fields) = split(text)?;
    let labelled =
        above.iter().position(|line| line.split_whitespace().any(|word| matches!(word, "URL" | "URL:")));
    let labelled = labelled.filter(|&at| above[at..].iter().any(|line| line.contains("://")));
    let start = labelled.or_else(|| above.iter().rposition(|line| is_address(line))).unwrap_or_default();
    let words = |from: usize| above[from..].iter().flat_map(|line| line.split_whitespace());
    let url = words(start).find(|word| word.contains("://") || word.starts_with('/')).unwrap_or_default();
    let method = words(start.saturating_sub(1)).find(|word| METHODS.contains(word)).map(str::to_owned);
    let entry = Entry::of(readings(url.trim_matches(['"', '\'', '<', '>']), method, &fields));
    Some(vec![Piece::Around(above[..start].join("\n")), Piece::Request(entry)])
}

/// If the line names a signature, what follows the name. With nothing there, the value is on the next line.
fn after_proof(line: &str) -> Option<Option<char>> {
    let line = line.trim();
    let end = line.find([':', '=', '\t']).unwrap_or(line.len());
    (names_proof(line[..end].trim_end()) && !line.contains('&')).then(|| line[end..].chars().next())
}

fn is_named(line: &str, separator: char) -> bool {
    line.split_once(separator).is_some_and(|(name, _)| is_field_name(name.trim()))
}

/// Whether the line starts with an address, perhaps after a method.
fn is_address(line: &str) -> bool {
    let has_scheme = |word: &str| {
        word.split_once("://").is_some_and(|(scheme, _)| is_name(scheme.trim_start_matches(['"', '<'])))
    };
    let first = line.split_whitespace().find(|word| !METHODS.contains(word));
    first.is_some_and(|word| word.starts_with('/') || has_scheme(word))
}

/// The fields as a URL-encoded form, if the text is a list of them.
pub(super) fn encoded(text: &str) -> Option<String> {
    split(text).map(|(_, fields)| join(&fields, |text| encode(text)))
}

fn join(fields: &[(String, String)], write: fn(&str) -> String) -> String {
    fields
        .iter()
        .map(|(name, value)| format!("{}={}", write(name), write(value)))
        .collect::<Vec<_>>()
        .join("&")
}

/// The request that sends these fields, whose values may be decoded or not.
pub(super) fn readings(url: &str, method: Option<String>, fields: &[(String, String)]) -> Vec<Pasted> {
    let is_form_field =
        |name: &str| ["oauth_signature", "id_token", "JWT", "client_assertion", "PWD"].contains(&name);
    let is_posted =
        method.as_ref().map_or_else(|| fields.iter().any(|it| is_form_field(&it.0)), |it| it != "GET");
    let with = |write, note| match (is_posted, join(fields, write)) {
        (true, body) => Pasted {
            method: method.clone(),
            url: url.to_owned(),
            body: Some(body),
            note,
            ..Pasted::default()
        },
        (false, query) => {
            let url = format!("{}?{query}", url.split('?').next().unwrap_or_default());
            Pasted { method: method.clone(), url, note, ..Pasted::default() }
        }
    };
    let mut readings = vec![with(|text| encode(text), None), with(str::to_owned, Some(AS_ENCODED))];
    // No signature has a % of its own.
    if fields.iter().any(|(name, value)| names_proof(name) && value.contains('%')) {
        readings.reverse();
    } else if fields.iter().any(|(_, value)| value.contains([' ', '&'])) {
        readings.pop();
    }
    readings
}

/// The lines above the fields, and the fields.
fn split(text: &str) -> Option<(Vec<&str>, Fields)> {
    let lines: Vec<_> = text.trim_matches(['\r', '\n']).lines().collect();
    let proof = lines.iter().find_map(|line| after_proof(line))?;
    let is_heading = |line: &str| {
        let rest = HEADINGS
            .iter()
            .fold(line.to_lowercase(), |rest, heading| rest.replace(&heading.to_lowercase(), ""));
        line.trim().len() > rest.len()
            && rest.trim_matches(|c: char| !c.is_alphabetic()).is_empty()
            && !line.contains([':', '='])
    };
    let is_first = |line: &&str| {
        !is_address(line)
            && proof.map_or(is_field_name(line.trim()) && !METHODS.contains(&line.trim()), |it| {
                is_named(line, it)
            })
    };
    let form_heading =
        lines.iter().position(|line| is_heading(line) && line.to_lowercase().contains("form data"));
    let after =
        form_heading.or_else(|| lines.iter().position(|line| is_heading(line))).map_or(0, |at| at + 1);
    let first = after + lines[after..].iter().position(|line| !is_heading(line) && is_first(line))?;

    let mut fields = Fields::new();
    let mut rest = lines[first..].iter().copied().filter(|line| !is_heading(line));
    while let Some(line) = rest.next() {
        match proof {
            None if line.trim().is_empty() => {}
            None => fields.push((line.trim().to_owned(), rest.next().unwrap_or_default().to_owned())),
            Some(separator) if is_named(line, separator) && !is_address(line) => {
                let (name, value) = line.split_once(separator)?;
                let has_gap = separator == ':' || name.ends_with(' ');
                let value = value.strip_prefix(' ').filter(|_| has_gap).unwrap_or(value);
                fields.push((name.trim().to_owned(), value.to_owned()));
            }
            // A signature has no second line, so what follows it is no part of the form.
            Some(_) if fields.last().is_some_and(|(name, _)| names_proof(name)) => {}
            Some(_) => fields.last_mut()?.1.extend(["\r\n", line]),
        }
    }
    // A link that is merely wrapped has its other parameters inside the lines.
    let has_more_pairs = |text: &str| {
        let mut pairs = text.split('?').next().unwrap_or_default().split('&').skip(1);
        pairs
            .any(|pair| pair.is_empty() || pair.split_once('=').is_some_and(|(name, _)| is_name(name.trim())))
    };
    let is_wrapped = fields.iter().any(|(name, value)| has_more_pairs(value) || !is_field_name(name))
        || lines[..first].last().is_some_and(|line| line.trim_end().ends_with(['&', '?']));
    // Firefox puts every value in quotes.
    if fields.iter().all(|(_, value)| value.len() >= 2 && value.starts_with('"') && value.ends_with('"')) {
        for (_, value) in &mut fields {
            *value = serde_json::from_str(value).unwrap_or_else(|_| value[1..value.len() - 1].to_owned());
        }
    }
    let is_list = fields.len() >= 2 && fields.iter().any(|(name, _)| names_proof(name));
    (is_list && !is_wrapped).then(|| (lines[..first].to_vec(), fields))
}

fn is_field_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.[]".contains(c))
}
