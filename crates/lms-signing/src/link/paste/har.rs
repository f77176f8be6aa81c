//! An HTTP Archive, as browsers and proxies save it. Replies are skipped unread, but for their redirects.

use jiff::Timestamp;
use serde::Deserialize;

use super::{Entry, Pasted, Piece, http};
use crate::link::MAX_INPUT;
use crate::link::address::{encode, header};

#[derive(Deserialize)]
struct Archive {
    log: Log,
}

#[derive(Deserialize)]
struct Log {
    entries: Vec<Exchange>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Exchange {
    started_date_time: Option<String>,
    request: Request,
    response: Option<Response>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    method: Option<String>,
    url: String,
    headers: Option<Vec<Pair>>,
    post_data: Option<Body>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Body {
    mime_type: Option<String>,
    text: Option<String>,
    params: Option<Vec<Pair>>,
}

#[derive(Deserialize)]
struct Response {
    #[serde(rename = "redirectURL")]
    redirect_url: Option<String>,
}

#[derive(Deserialize)]
struct Pair {
    name: String,
    value: Option<String>,
}

/// Whether the text starts as a HAR file does.
pub(in crate::link) fn looks_like_har(text: &str) -> bool {
    let after = |text: &'_ str, token: &str| text.trim_start().strip_prefix(token).map(str::len);
    let rest =
        ["{", "\"log\"", ":", "{"].iter().try_fold(text.trim_start_matches('\u{feff}'), |text, token| {
            Some(&text[text.len() - after(text, token)?..])
        });
    rest.is_some_and(|rest| {
        ["\"version\"", "\"creator\"", "\"entries\""].iter().any(|name| rest.contains(name))
    })
}

/// A HAR inside another format, such as Markdown.
pub(super) fn nested(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let entries = looks_like_har(text).then(|| read(text).ok())??;
    Some((
        "HAR",
        entries.into_iter().map(|entry| Piece::Request(Entry { formats: Vec::new(), ..entry })).collect(),
    ))
}

pub(super) fn read(text: &str) -> Result<Vec<Entry>, String> {
    let archive: Archive = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => "This HAR file is cut short. Save it again, and open the file or paste all of it.".to_owned(),
        // The parser's own message may quote a value.
        false => format!(
            "This HAR file cannot be read at line {}, column {}. Save it again.",
            error.line(),
            error.column()
        ),
    })?;
    let time_of = |exchange: &Exchange| exchange.started_date_time.as_ref()?.parse::<Timestamp>().ok();
    let mut exchanges = archive.log.entries;
    // Chromium lists the latest page first, and a handshake can be followed only in the order that it happened.
    if exchanges.iter().all(|exchange| time_of(exchange).is_some()) {
        exchanges.sort_by_cached_key(time_of);
    }
    let mut entries = Vec::new();
    for exchange in exchanges {
        let sent_at = time_of(&exchange).map(Timestamp::as_second);
        let Exchange { request, response, .. } = exchange;
        let location = response.and_then(|response| response.redirect_url).filter(|url| !url.is_empty());
        let redirect = location.map(|location| vec![Pasted::get(&http::resolve(&request.url, &location))]);
        let entry = |readings| Entry { readings, sent_at, formats: vec!["HAR"], is_recorded: true };
        entries.push((entry(readings(request)), false));
        entries.extend(redirect.map(|readings| (entry(readings), true)));
    }
    Ok(http::without_followed_redirects(entries))
}

fn readings(request: Request) -> Vec<Pasted> {
    let headers =
        request.headers.into_iter().flatten().map(|pair| (pair.name, pair.value.unwrap_or_default()));
    let headers = headers.filter(|(name, _)| http::bears_on_signature(name)).collect();
    let mut pasted = Pasted { method: request.method, url: request.url, headers, ..Pasted::default() };
    let Some(body) = request.post_data else { return vec![pasted] };
    if header(&pasted.headers, "content-type").is_none() {
        pasted
            .headers
            .extend(body.mime_type.filter(|it| !it.is_empty()).map(|it| ("content-type".to_owned(), it)));
    }
    match body.text.filter(|text| !text.is_empty()) {
        Some(text) if text.len() > MAX_INPUT => {
            vec![Pasted { note: Some(("Body", "The body is over 1 MB, so it was not read.")), ..pasted }]
        }
        Some(text) => vec![Pasted { body: Some(text), ..pasted }],
        // Firefox lists a form's values decoded, and Chromium as they were sent.
        None => {
            let params = body.params.unwrap_or_default();
            let joined = |write: fn(&str) -> String| {
                let pair = |pair: &Pair| {
                    format!("{}={}", write(&pair.name), write(pair.value.as_deref().unwrap_or_default()))
                };
                Pasted { body: Some(params.iter().map(pair).collect::<Vec<_>>().join("&")), ..pasted.clone() }
            };
            vec![joined(|text| encode(text)), joined(str::to_owned)]
        }
    }
}
