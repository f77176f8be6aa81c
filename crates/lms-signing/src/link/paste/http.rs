//! Raw HTTP requests and redirects, and the `Authorization: OAuth` header.

use std::collections::HashSet;

use url::Url;

use super::{Entry, METHODS, Pasted, Piece, is_form, loose, may_send_form};
use crate::link::address::header;

type Headers = Vec<(String, String)>;

const OTHER_SCHEME: (&str, &str) =
    ("Scheme", "The paste does not show whether the request came by http or https. Give url to be sure.");

/// The others are dropped from a HAR file, which keeps its cookies out of memory.
pub(super) fn bears_on_signature(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["authorization", "content-type", "content-length", "referer"].contains(&&*name)
        || name.starts_with("x-forwarded-")
}

/// The parameters of an `Authorization: OAuth` header, still escaped. Its realm is not one of them.
pub(super) fn oauth_parameters(value: &str) -> impl Iterator<Item = (&str, &str)> {
    let list = value.split_at_checked(5).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("OAuth"));
    let pairs = list.unwrap_or_default().1.split(',').filter_map(|pair| pair.split_once('='));
    pairs
        .map(|(name, value)| (name.trim(), value.trim().trim_matches('"')))
        .filter(|(name, _)| *name != "realm")
}

pub(super) fn resolve(base: &str, location: &str) -> String {
    let origin = Url::parse(base).ok().filter(|_| Url::parse(location).is_err());
    origin.and_then(|base| base.join(location).ok()).map_or_else(|| location.to_owned(), String::from)
}

/// Each entry comes with whether it is a redirect. One that was followed is there as a request too.
pub(super) fn without_followed_redirects(entries: Vec<(Entry, bool)>) -> Vec<Entry> {
    // A browser tidies an address before it follows it, and a raw request does not show its scheme.
    let key = |entry: &Entry| {
        let given = entry.readings.first().map_or("", |pasted| pasted.url.as_str());
        Url::parse(given).map_or_else(
            |_| given.to_owned(),
            |url| format!("{}?{}", url.path(), url.query().unwrap_or_default()),
        )
    };
    let has_redirects = entries.iter().any(|(_, is_redirect)| *is_redirect);
    let requests = entries.iter().filter(|(_, is_redirect)| has_redirects && !is_redirect);
    let followed: HashSet<_> = requests.map(|(entry, _)| key(entry)).collect();
    let kept =
        entries.into_iter().filter(|(entry, is_redirect)| !is_redirect || !followed.contains(&key(entry)));
    kept.map(|(entry, _)| entry).collect()
}

/// The readings of a request that names its host apart from its path, as a server receives it.
pub(super) fn on_host(host: Option<&str>, pasted: Pasted) -> Vec<Pasted> {
    let Some(host) = host.filter(|_| pasted.url.starts_with('/')) else { return vec![pasted] };
    let is_plain =
        host.rsplit_once(':').is_some_and(|(_, port)| !port.ends_with("443") && !port.ends_with(']'));
    let with = |scheme: &str, note| Pasted {
        url: format!("{scheme}://{host}{}", pasted.url),
        note,
        ..pasted.clone()
    };
    let [likely, other] = if is_plain { ["http", "https"] } else { ["https", "http"] };
    vec![with(likely, pasted.note), with(other, Some(OTHER_SCHEME))]
}

/// A line without the marks of `curl -v` or of a quoted mail.
fn unmarked(line: &str) -> &str {
    let line = line.trim_end();
    line.strip_prefix(['>', '<'])
        .filter(|rest| rest.is_empty() || rest.starts_with(' '))
        .map_or(line, |it| it.get(1..).unwrap_or(it))
}

enum Start<'a> {
    Request {
        method: &'a str,
        target: &'a str,
    },
    Response,
    /// HTTP/2 has the method and the address among its headers.
    Headers,
}

fn start(line: &str) -> Option<Start<'_>> {
    let line = unmarked(line).trim_start();
    let (first, rest) = line.split_once(' ')?;
    match rest.rsplit_once(" HTTP/") {
        Some((target, version)) if METHODS.contains(&first) && version.len() <= 3 => {
            Some(Start::Request { method: first, target })
        }
        _ if first.starts_with("HTTP/") && rest.starts_with(|c: char| c.is_ascii_digit()) => {
            Some(Start::Response)
        }
        _ => [":authority:", ":method:"].contains(&first).then_some(Start::Headers),
    }
}

pub(super) fn messages(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let (mut starts, mut at, mut previous) = (Vec::new(), 0, "");
    for line in text.split_inclusive('\n') {
        match start(line) {
            Some(Start::Headers) if previous.starts_with(':') => {}
            Some(Start::Headers) => starts.push((at, at, Start::Headers)),
            Some(start) => starts.push((at, at + line.len(), start)),
            None => {}
        }
        (at, previous) = (at + line.len(), line);
    }
    let mut around = vec![Piece::Around(text[..starts.first()?.0].to_owned())];
    let (mut entries, mut last_url) = (Vec::new(), String::new());
    for (index, (_, head, start)) in starts.iter().enumerate() {
        let (headers, rest) = headers(&text[*head..starts.get(index + 1).map_or(text.len(), |next| next.0)]);
        let date = header(&headers, "date")
            .and_then(|date| jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(date).ok());
        let entry = |readings| Entry { sent_at: date.map(jiff::Timestamp::as_second), ..Entry::of(readings) };
        let (method, target) = match start {
            Start::Request { method, target } => (*method, *target),
            Start::Headers => {
                (header(&headers, ":method").unwrap_or("GET"), header(&headers, ":path").unwrap_or("/"))
            }
            Start::Response => {
                let location = header(&headers, "location").map(|location| resolve(&last_url, location));
                entries.extend(location.map(|url| (entry(vec![Pasted::get(&url)]), true)));
                around.push(Piece::Around(rest.to_owned()));
                continue;
            }
        };
        let (body, after) =
            if matches!(method, "GET" | "HEAD") { (None, rest) } else { body(rest, &headers) };
        let pasted = Pasted {
            method: Some(method.to_owned()),
            url: target.to_owned(),
            headers: headers.clone(),
            body,
            ..Pasted::default()
        };
        let readings = on_host(header(&headers, "host").or(header(&headers, ":authority")), pasted);
        last_url.clone_from(&readings[0].url);
        entries.push((entry(readings), false));
        around.push(Piece::Around(after.to_owned()));
    }
    let requests = without_followed_redirects(entries).into_iter().map(Piece::Request);
    let after = around.split_off(1);
    Some(("raw HTTP", around.into_iter().chain(requests).chain(after).collect()))
}

/// The headers that `text` starts with, and what follows them.
fn headers(text: &str) -> (Headers, &str) {
    let (mut headers, mut at) = (Headers::new(), 0);
    for whole in text.split_inclusive('\n') {
        let line = unmarked(whole);
        let colon = line.char_indices().skip(1).find(|&(_, c)| c == ':').map(|(colon, _)| colon);
        let named = colon.map(|colon| (line[..colon].trim(), &line[colon + 1..]));
        match (named.filter(|(name, _)| loose::is_name(name.trim_start_matches(':'))), headers.last_mut()) {
            _ if line.trim().is_empty() => return (headers, &text[at + whole.len()..]),
            (Some((name, value)), _) => headers.push((name.to_owned(), value.trim().to_owned())),
            (None, Some((_, value))) if line.starts_with([' ', '\t']) || value.ends_with(',') => {
                value.push_str(line)
            }
            (None, _) => break,
        }
        at += whole.len();
    }
    (headers, &text[at..])
}

/// The body that `text` starts with, and what follows it. A form ends at an empty line; any other has no end.
fn body<'a>(text: &'a str, headers: &Headers) -> (Option<String>, &'a str) {
    if !may_send_form(headers) || !is_form(&loose::form(text)) {
        return (Some(text.to_owned()).filter(|body| !body.trim().is_empty()), "");
    }
    let text = text.trim_start();
    let (form, after) =
        text.split_at(["\n\n", "\n\r\n"].iter().filter_map(|gap| text.find(gap)).min().unwrap_or(text.len()));
    (Some(super::form(form)), after)
}

/// An `Authorization: OAuth` header with no request line, perhaps under an address and above a body.
pub(super) fn authorization(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let at = ["OAuth oauth_", "OAuth realm="].iter().filter_map(|start| text.find(start)).min()?;
    let rewritten = format!("Authorization: {}", &text[at..]);
    let (headers, rest) = headers(&rewritten);
    let address =
        text[..at].lines().find(|line| line.contains("://")).map(|line| loose::readings(line, true));
    let address = address.and_then(|readings| readings.into_iter().next()).unwrap_or_default();
    let (body, after) = body(rest, &headers);
    let request = Piece::Request(Entry::of(vec![Pasted { headers, body, ..address }]));
    Some(("an OAuth header", vec![request, Piece::Around(after.to_owned())]))
}
