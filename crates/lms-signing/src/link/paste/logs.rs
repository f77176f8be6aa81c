//! Lines from the logs of Apache, nginx and IIS.

use jiff::Timestamp;

use super::{Entry, METHODS, Pasted, Piece, http};

/// What IIS writes unless a `#Fields:` line says otherwise.
const IIS_FIELDS: &str = "date time s-ip cs-method cs-uri-stem cs-uri-query s-port";

pub(super) fn read(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let (mut format, mut pieces, mut iis_fields) = (None, Vec::new(), IIS_FIELDS);
    for line in text.lines() {
        if let Some(fields) = line.strip_prefix("#Fields:") {
            iis_fields = fields;
        }
        let found = quoted_request(line).map(|entry| ("an Apache or nginx log", entry));
        match (found.or_else(|| iis(line, iis_fields).map(|entry| ("an IIS log", entry))), pieces.last_mut())
        {
            (Some((name, entry)), _) => {
                format = Some(name);
                pieces.push(Piece::Request(Entry { is_recorded: true, ..entry }));
            }
            (None, Some(Piece::Around(text))) => text.extend(["\n", line]),
            (None, _) => pieces.push(Piece::Around(line.to_owned())),
        }
    }
    Some((format?, pieces))
}

/// The common and combined formats, and nginx's error log. Only the first two say which time zone they use.
fn quoted_request(line: &str) -> Option<Entry> {
    let end = line.find(" HTTP/")?;
    let is_request =
        |at: &usize| line[at + 1..end].split_once(' ').is_some_and(|(word, _)| METHODS.contains(&word));
    let start = line[..end].match_indices('"').map(|(at, _)| at).find(is_request)?;
    let (method, target) = line[start + 1..end].split_once(' ')?;
    let time =
        line[..start].rsplit_once('[').and_then(|(_, rest)| rest.split_once(']')).map(|(time, _)| time);
    let sent_at = time
        .and_then(|time| Timestamp::strptime("%d/%b/%Y:%H:%M:%S %z", time).or_else(|_| time.parse()).ok());
    let host = line[end..].split_once(" host: \"").and_then(|(_, rest)| rest.split('"').next());
    // Both servers write a byte that is not plain ASCII as \xHH.
    let url = target.replace("\\x", "%").replace("\\\"", "%22");
    let pasted = Pasted { method: Some(method.to_owned()), url, ..Pasted::default() };
    Some(Entry { sent_at: sent_at.map(Timestamp::as_second), ..Entry::of(http::on_host(host, pasted)) })
}

/// The W3C format, whose times are UTC.
fn iis(line: &str, fields: &str) -> Option<Entry> {
    let values = || fields.split_whitespace().zip(line.split_whitespace());
    let get =
        |name: &str| values().find(|(field, value)| *field == name && *value != "-").map(|(_, value)| value);
    let is_request = |method: &&str| METHODS.contains(method);
    let (method, path, query) = match get("cs-method").filter(is_request) {
        Some(method) => (method, get("cs-uri-stem")?, get("cs-uri-query")),
        // Without its header a line may have other columns first, but these three stay together.
        None => {
            let mut words = line.split_whitespace().take(10).skip(2).skip_while(|word| !is_request(word));
            (words.next()?, words.next()?, Some(words.next()?).filter(|query| *query != "-"))
        }
    };
    let time = get("date").zip(get("time")).and_then(|(date, time)| format!("{date}T{time}Z").parse().ok());
    if !path.starts_with('/') || path.contains('?') || (time.is_none() && fields == IIS_FIELDS) {
        return None;
    }
    let url = query.map_or_else(|| path.to_owned(), |query| format!("{path}?{query}"));
    let pasted = Pasted { method: Some(method.to_owned()), url, ..Pasted::default() };
    Some(Entry {
        sent_at: time.map(Timestamp::as_second),
        ..Entry::of(http::on_host(get("cs-host"), pasted))
    })
}
