//! Exporting entries as an HTTP Archive, version 1.2.

use std::ffi::OsStr;
use std::path::Path;

use serde_json::{Value, json};
use url::form_urlencoded;
use valence_client::Exchange;

use super::Record;
use crate::{Code, Core, Result};

/// No signature is shorter than an MD5 digest in base64.
const SHORTEST_SIGNATURE: usize = 22;

impl Core {
    /// The exchanges among `ids` as HAR. Unless `with_signatures`, nothing in it can be used to make a call.
    pub fn export_har(&self, ids: &[i64], with_signatures: bool) -> Result<String> {
        let mut exchanges = Vec::new();
        for id in ids {
            match self.stored_entry(*id) {
                Ok((.., Record::Exchange(exchange))) => exchanges.push(exchange),
                Err(error) if error.code != Code::NotFound => return Err(error),
                _ => {}
            }
        }
        exchanges.sort_by_key(|exchange| exchange.started);
        let entries = exchanges.iter().map(|exchange| {
            let mut entry = entry(exchange);
            if !with_signatures {
                blank(&mut entry, &signatures(exchange));
            }
            entry
        });
        let creator = json!({ "name": "Valence Desktop", "version": env!("CARGO_PKG_VERSION") });
        let log = json!({ "version": "1.2", "creator": creator, "entries": entries.collect::<Vec<_>>() });
        Ok(format!("{:#}\n", json!({ "log": log })))
    }
}

fn header<'a>(headers: &'a [(String, String)], wanted: &str) -> &'a str {
    headers.iter().find(|(name, _)| name == wanted).map_or("", |(_, value)| value)
}

fn entry(exchange: &Exchange) -> Value {
    let pairs = |pairs: &[(String, String)]| -> Value {
        pairs.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect()
    };
    let query = exchange.url.split_once('?').unwrap_or_default().1;
    let query: Vec<_> = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
    let status = exchange.status.and_then(|status| axum::http::StatusCode::from_u16(status).ok());
    let body = exchange.response_body.as_deref().unwrap_or_default();
    let started = jiff::Timestamp::from_millisecond(exchange.started).unwrap_or_default();
    let mut entry = json!({
        "startedDateTime": format!("{started:.3}"),
        "time": exchange.duration,
        "request": {
            "method": exchange.method,
            "url": strict_url(&exchange.url),
            "httpVersion": "",
            "cookies": [],
            "headers": pairs(&exchange.request_headers),
            "queryString": pairs(&query),
            "headersSize": -1,
            "bodySize": header(&exchange.request_headers, "content-length").parse::<i64>().unwrap_or(-1),
        },
        "response": {
            "status": exchange.status.unwrap_or(0),
            "statusText": status.and_then(|status| status.canonical_reason()).unwrap_or_default(),
            "httpVersion": "",
            "cookies": [],
            "headers": pairs(&exchange.response_headers),
            "content": {
                "size": exchange.size,
                "mimeType": header(&exchange.response_headers, "content-type"),
                "text": body,
                "comment": if (body.len() as u64) < exchange.size { "Not all of the body was kept." } else { "" },
            },
            "redirectURL": header(&exchange.response_headers, "location"),
            "headersSize": -1,
            "bodySize": -1,
        },
        "cache": {},
        "timings": { "send": 0, "wait": exchange.duration, "receive": 0 },
        "comment": exchange.problem.as_deref().unwrap_or_default(),
    });
    if exchange.request_body.is_some() || exchange.attachment.is_some() {
        let file = exchange.attachment.as_deref().and_then(|path| Path::new(path).file_name());
        let left_out =
            |name: &OsStr| format!("Only the JSON part is kept. The file was “{}”.", name.display());
        entry["request"]["postData"] = json!({
            "mimeType": header(&exchange.request_headers, "content-type"),
            "text": exchange.request_body.as_deref().unwrap_or_default(),
            "comment": file.map(left_out).unwrap_or_default(),
        });
    }
    entry
}

/// Escapes what browsers leave bare in a URL but RFC 3986, and so a HAR validator, does not allow.
fn strict_url(url: &str) -> String {
    let tail = url.match_indices('/').nth(2).map_or(url.len(), |(at, _)| at);
    let is_escape =
        |at: usize| url.as_bytes()[at + 1..].iter().take(2).filter(|b| b.is_ascii_hexdigit()).count() == 2;
    let escape = |(at, c): (usize, char)| match c {
        '[' | ']' | '{' | '}' | '|' | '\\' | '^' | '`' if at > tail => format!("%{:02X}", c as u8),
        '%' if !is_escape(at) => "%25".to_owned(),
        _ => c.to_string(),
    };
    url.char_indices().map(escape).collect()
}

/// Every long unbroken value in the exchange's addresses and form, however deeply nested, longest first.
/// Going by shape and not by name covers the link tester's protocols, whose names are the user's choice.
fn signatures(exchange: &Exchange) -> Vec<String> {
    let is_form = header(&exchange.request_headers, "content-type").contains("urlencoded");
    let form = exchange.request_body.as_deref().filter(|_| is_form).unwrap_or_default();
    let mut found = Vec::new();
    // Each text goes with whether we signed it, in which case its signatures are known by name.
    let mut texts = vec![
        (exchange.url.clone(), exchange.signing.is_some()),
        (header(&exchange.response_headers, "location").into(), false),
        (format!("?{form}"), false),
    ];
    while let Some((text, is_ours)) = texts.pop() {
        for pair in text.split_once('?').unwrap_or_default().1.split('&') {
            let Some((name, value)) = form_urlencoded::parse(pair.as_bytes()).next() else { continue };
            let is_signature = match (&*name, is_ours) {
                ("x_c" | "x_d", _) => true,
                ("x_a", _) | (_, true) => false,
                _ => {
                    value.bytes().all(|b| b.is_ascii_alphanumeric() || b"+/=-_ ".contains(&b))
                        && !value.starts_with("/d2l")
                }
            };
            if is_signature && value.len() >= SHORTEST_SIGNATURE {
                let raw = pair.split_once('=').unwrap_or_default().1;
                let again = form_urlencoded::byte_serialize(raw.as_bytes()).collect();
                found.extend([again, raw.to_owned(), value.into_owned()]);
            } else if value.contains('?') {
                texts.push((value.into_owned(), is_ours));
            }
        }
    }
    found.sort_by_key(|text| std::cmp::Reverse(text.len()));
    found
}

fn blank(value: &mut Value, signatures: &[String]) {
    match value {
        Value::String(text) => signatures.iter().for_each(|signature| *text = text.replace(signature, "")),
        Value::Array(items) => items.iter_mut().for_each(|item| blank(item, signatures)),
        Value::Object(fields) => fields.values_mut().for_each(|field| blank(field, signatures)),
        _ => {}
    }
}
