//! JSON with links in its strings, and `fetch` as browsers copy it.

use serde_json::{Deserializer, Map, Value};

use super::{Entry, METHODS, Pasted, Piece, form_data, names_proof};

// The names of a request's members.
const ADDRESS: [&str; 3] = ["url", "uri", "action"];
const BODY: [&str; 6] = ["body", "data", "form", "params", "parameters", "postData"];
const DETAILS: [&str; 4] = ["headers", "referrer", "cookies", "queryString"];

/// One JSON value, or one on each line as in a log.
pub(super) fn document(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let text = text.trim();
    // A string with no escapes is only a link in quotes.
    if !(text.starts_with(['{', '[']) || (text.starts_with('"') && text.contains('\\'))) {
        return None;
    }
    let mut pieces = Vec::new();
    for value in Deserializer::from_str(text).into_iter() {
        collect(&value.ok()?, &mut pieces);
    }
    Some(("JSON", pieces))
}

fn collect(value: &Value, pieces: &mut Vec<Piece>) {
    match value {
        Value::String(text) => pieces.push(Piece::Inside(text.clone())),
        Value::Array(values) => values.iter().for_each(|value| collect(value, pieces)),
        Value::Object(members) => match (request(members), fields(members, "", None)) {
            (Some(entry), _) => {
                pieces.push(Piece::Request(entry));
                let of_request = |name: &str| {
                    ADDRESS.iter().chain(&BODY).chain(&DETAILS).any(|it| it.eq_ignore_ascii_case(name))
                };
                members
                    .iter()
                    .filter(|member| !of_request(member.0))
                    .for_each(|member| collect(member.1, pieces));
            }
            (None, Some(entry)) => pieces.push(Piece::Request(entry)),
            (None, None) => members.values().for_each(|value| collect(value, pieces)),
        },
        _ => {}
    }
}

fn member<'a>(members: &'a Map<String, Value>, names: &[&str]) -> Option<&'a Value> {
    names
        .iter()
        .find_map(|name| members.iter().find(|member| member.0.eq_ignore_ascii_case(name)))
        .map(|it| it.1)
}

/// An object with an address, and a method or a body beside it.
fn request(members: &Map<String, Value>) -> Option<Entry> {
    let url = member(members, &ADDRESS)?.as_str()?;
    let method = member(members, &["method"]).and_then(Value::as_str).map(str::to_ascii_uppercase);
    let method = method.filter(|method| METHODS.contains(&method.as_str()));
    let body = member(members, &BODY);
    if let Some(entry) = body.and_then(Value::as_object).and_then(|form| fields(form, url, method.clone())) {
        return Some(entry);
    }
    // One entry of a HAR has its body under postData.text.
    let body = body.map(|body| body.get("text").unwrap_or(body)).and_then(Value::as_str).map(str::to_owned);
    let is_request = method.is_some() || body.is_some();
    let pasted = Pasted { method, url: url.to_owned(), headers: headers(members), body, ..Pasted::default() };
    is_request.then(|| Entry::of(vec![pasted]))
}

fn headers(members: &Map<String, Value>) -> Vec<(String, String)> {
    let given = member(members, &["headers"]).and_then(Value::as_object).into_iter().flatten();
    let referrer = members.get("referrer").map(|value| ("referer", value));
    let all = given.map(|(name, value)| (name.as_str(), value)).chain(referrer);
    all.filter_map(|(name, value)| Some((name.to_owned(), value.as_str()?.to_owned()))).collect()
}

/// An object whose members are a link's parameters.
fn fields(members: &Map<String, Value>, url: &str, method: Option<String>) -> Option<Entry> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let is_flat = members.values().all(|value| !value.is_object() && !value.is_array());
    (is_flat && members.keys().any(|name| names_proof(name))).then(|| {
        let pairs: Vec<_> = members.iter().map(|(name, value)| (name.clone(), text(value))).collect();
        Entry::of(form_data::readings(url, method, &pairs))
    })
}

/// A piece of JSON that cannot be parsed, such as one line of it.
pub(super) fn escaped_text(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    const ESCAPES: [(&str, &str); 5] =
        [("\\u0026", "&"), ("\\u003d", "="), ("\\u003D", "="), ("\\u002B", "+"), ("\\/", "/")];
    let has_escapes = ESCAPES.iter().any(|(escape, _)| text.contains(escape));
    let plain = || ESCAPES.iter().fold(text.to_owned(), |text, (escape, meant)| text.replace(escape, meant));
    has_escapes.then(|| ("JSON", vec![Piece::Inside(plain())]))
}

pub(super) fn fetch(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (at, call) in text.match_indices("fetch(") {
        let Some((pasted, rest)) = (at >= done).then(|| fetch_arguments(&text[at + call.len()..])).flatten()
        else {
            continue;
        };
        pieces.extend([Piece::Around(text[done..at].to_owned()), Piece::Request(Entry::of(vec![pasted]))]);
        done = text.len() - rest.len();
    }
    pieces.push(Piece::Around(text[done..].to_owned()));
    (pieces.len() > 1).then_some(("fetch", pieces))
}

/// The request, and the text after it.
fn fetch_arguments(text: &str) -> Option<(Pasted, &str)> {
    let (url, rest) = leading_value(text)?;
    let mut pasted = Pasted::get(url.as_str()?);
    let Some(options) = rest.trim_start().strip_prefix(',') else { return Some((pasted, rest)) };
    let Some((Value::Object(options), rest)) = leading_value(options) else {
        let note =
            ("Options", "The options of fetch are not JSON, so its method, headers and body were not read.");
        return Some((Pasted { method: None, note: Some(note), ..pasted }, rest));
    };
    let text_of = |name| options.get(name).and_then(Value::as_str);
    pasted.method = text_of("method").map(str::to_ascii_uppercase).or(pasted.method);
    Some((Pasted { headers: headers(&options), body: text_of("body").map(str::to_owned), ..pasted }, rest))
}

fn leading_value(text: &str) -> Option<(Value, &str)> {
    let mut values = Deserializer::from_str(text).into_iter();
    let value = values.next()?.ok()?;
    Some((value, &text[values.byte_offset()..]))
}
