//! Reads a `multipart/mixed` body, as strictly as RFC 2046 writes it.

use std::io::BufRead;

use axum::http::header;
use bytes::Bytes;
use serde::de::DeserializeOwned;

use super::{Call, Refusal};
use crate::term::model::File;

pub(super) struct Part {
    /// Names are in lower case.
    pub headers: Vec<(String, String)>,
    pub content: Bytes,
}

impl Part {
    /// `None` unless a `Content-Disposition` names the file.
    pub(super) fn file(&self) -> Option<File> {
        let (_, disposition) = self.headers.iter().find(|(name, _)| name == "content-disposition")?;
        Some(File { name: parameter(disposition, "filename")?, bytes: self.content.clone() })
    }
}

/// An upload: JSON in the first part, and files in the others.
pub(super) fn json_then_rest<T: DeserializeOwned>(call: &Call) -> Result<(T, Vec<Part>), Refusal> {
    let mut parts = parts(call)?.into_iter();
    let first = parts.next().map(|part| part.content).unwrap_or_default();
    Ok((serde_json::from_slice(&first).map_err(Refusal::binding)?, parts.collect()))
}

pub(super) fn is_mixed(call: &Call) -> bool {
    call.header(header::CONTENT_TYPE).to_ascii_lowercase().starts_with("multipart/mixed")
}

pub(super) fn parts(call: &Call) -> Result<Vec<Part>, Refusal> {
    let invalid = |why: &str| Refusal::InvalidParameters(why.to_owned());
    let boundary = parameter(call.header(header::CONTENT_TYPE), "boundary")
        .filter(|_| is_mixed(call))
        .ok_or_else(|| invalid("The Content-Type must be multipart/mixed, with a boundary."))?;
    split(&call.body, &boundary)
        .ok_or_else(|| invalid("The multipart body is malformed: check its boundaries and CRLF line ends."))
}

fn split(body: &Bytes, boundary: &str) -> Option<Vec<Part>> {
    let delimiter = format!("\r\n--{boundary}").into_bytes();
    let mut at = match body.starts_with(&delimiter[2..]) {
        true => delimiter.len() - 2,
        false => find(body, &delimiter)? + delimiter.len(),
    };
    let mut parts = Vec::new();
    while !body[at..].starts_with(b"--") {
        let part = body.slice(at..at + find(&body[at..], &delimiter)?);
        let head = find(&part, b"\r\n\r\n").filter(|_| part.starts_with(b"\r\n"))?;
        let headers = String::from_utf8_lossy(&part[..head])
            .split("\r\n")
            .filter_map(|line| line.split_once(':'))
            .map(|(name, value)| (name.trim().to_ascii_lowercase(), value.trim().to_owned()))
            .collect();
        parts.push(Part { headers, content: part.slice(head + 4..) });
        at += part.len() + delimiter.len();
    }
    Some(parts)
}

/// Skips from one candidate to the next, which keeps a large upload quick.
fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let mut rest = haystack;
    while rest.skip_until(needle[0]).ok()? > 0 {
        if rest.starts_with(&needle[1..]) {
            return Some(haystack.len() - rest.len() - 1);
        }
    }
    None
}

/// A parameter of a header such as `Content-Disposition`, with its quoting undone.
fn parameter(header: &str, name: &str) -> Option<String> {
    let mut fields = vec![String::new()];
    let mut quoted = false;
    let mut characters = header.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => quoted = !quoted,
            ';' if !quoted => fields.push(String::new()),
            '\\' if quoted => fields.last_mut()?.extend(characters.next()),
            _ => fields.last_mut()?.push(character),
        }
    }
    let mut pairs = fields.iter().filter_map(|field| field.split_once('='));
    pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.trim().to_owned())
}
