//! Finds the requests in whatever was pasted: one reader for each format, and then heuristics for bare links.
//!
//! A reader removes only what carried a request. Whatever a server would have seen is left for diagnosis.

mod carriers;
mod curl;
mod form_data;
mod har;
mod html;
mod http;
mod json;
mod logs;
mod loose;
mod powershell;
mod several;
mod shell;
mod wrappers;

pub(super) use har::looks_like_har;
pub(super) use loose::{PUNCTUATION, is_name};
pub(super) use several::is_token;

use super::address::{Link, Place, header, unescape};
use super::{LinkError, MAX_PARAMETERS};

const METHODS: [&str; 7] = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"];

/// How deep formats may lie inside each other, as a command inside Markdown inside a mail does.
const MAX_DEPTH: usize = 6;

/// One way to read a request.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Pasted {
    pub method: Option<String>,
    pub url: String,
    pub headers: Vec<(String, String)>,
    pub body: Option<String>,
    /// What was assumed or could not be read: a title and a sentence.
    pub note: Option<(&'static str, &'static str)>,
    /// The mail filter whose address was taken off this one.
    pub wrapper: Option<&'static str>,
}

/// A request that was found.
#[derive(Clone, Default)]
pub(super) struct Entry {
    /// The ways to read it, likeliest first.
    pub readings: Vec<Pasted>,
    /// When it was made, in Unix seconds.
    pub sent_at: Option<i64>,
    /// The formats that it was in, innermost first.
    pub formats: Vec<&'static str>,
    /// Whether it is from a record of all traffic, and not picked by a person.
    pub is_recorded: bool,
}

/// What a reader finds, in the order of the text.
enum Piece {
    Request(Entry),
    /// Text that the format carried.
    Inside(String),
    /// Text beside what the reader knows.
    Around(String),
}

/// Gives the name of its format with what it found, or `None` if the text is not in that format.
type Reader = fn(&str) -> Option<(&'static str, Vec<Piece>)>;

/// The first that knows the text reads it, so a format comes before those that its values may look like.
const READERS: [Reader; 15] = [
    har::nested,
    carriers::quoted_printable,
    json::document,
    carriers::fenced_code,
    http::messages,
    html::forms,
    curl::read,
    powershell::read,
    json::fetch,
    http::authorization,
    logs::read,
    form_data::read,
    carriers::markdown_links,
    carriers::anchors,
    json::escaped_text,
];

/// Every request in the text. It fails, with the reason, only for a HAR file that cannot be read.
pub(super) fn entries(text: &str) -> Result<Vec<Entry>, String> {
    let text = text.trim_start_matches('\u{feff}');
    let mut entries = if looks_like_har(text) {
        har::read(text)?
    } else if text.contains('\n') {
        read(text, 0)
    } else {
        // Some terminals end each pasted line with a carriage return alone.
        read(&text.replace('\r', "\n"), 0)
    };
    for pasted in entries.iter_mut().filter(|entry| !entry.is_recorded).flat_map(|entry| &mut entry.readings)
    {
        wrappers::unwrap(pasted);
    }
    Ok(entries)
}

fn read(text: &str, depth: usize) -> Vec<Entry> {
    let readers = READERS.iter().filter(|_| depth < MAX_DEPTH);
    let Some((format, pieces)) = readers.into_iter().find_map(|reader| reader(text)) else {
        return several::links(text, depth > 0);
    };
    let mut entries = Vec::new();
    for piece in pieces {
        let (found, is_inside) = match piece {
            Piece::Request(entry) => (vec![entry], true),
            Piece::Inside(text) | Piece::Around(text) if !may_hold_link(&text) => continue,
            Piece::Inside(text) => (read(&text, depth + 1), true),
            Piece::Around(text) => (read(&text, depth + 1), false),
        };
        entries.extend(found.into_iter().map(|mut entry| {
            entry.formats.extend(is_inside.then_some(format));
            entry
        }));
    }
    entries
}

fn may_hold_link(text: &str) -> bool {
    text.contains('=') || text.contains("%3D") || text.contains("eyJ")
}

/// The likeliest reading of the first address in the text.
pub(super) fn first_address(text: &str) -> Option<String> {
    Some(entries(text).ok()?.into_iter().next()?.readings.into_iter().next()?.url)
}

/// A body given apart from its address: a form, URL-encoded or as lines, or else the text as it is.
pub(super) fn form(text: &str) -> String {
    let tidied = form_data::encoded(text).unwrap_or_else(|| loose::form(text));
    if is_form(&tidied) {
        tidied
    } else if is_token(&tidied) {
        format!("id_token={tidied}")
    } else {
        text.to_owned()
    }
}

fn may_send_form(headers: &[(String, String)]) -> bool {
    header(headers, "content-type").is_none_or(|kind| kind.to_ascii_lowercase().contains("urlencoded"))
}

fn is_form(body: &str) -> bool {
    let is_name = |name: &str| !name.contains(['<', '>', '{', '"', ' ', '\n']) && !name.starts_with('[');
    body.split_once('=').is_some_and(|(name, _)| is_name(name.trim()))
}

/// Whether a parameter of this name shows that the fields beside it are a link's.
fn names_proof(name: &str) -> bool {
    const NAMES: [&str; 12] = [
        "oauth_signature",
        "id_token",
        "JWT",
        "client_assertion",
        "hmac",
        "sig",
        "digest",
        "mac",
        "mac2",
        "auth",
        "x_c",
        "TX",
    ];
    NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
}

impl Entry {
    fn of(readings: Vec<Pasted>) -> Self {
        Self { readings, ..Self::default() }
    }
}

impl Pasted {
    fn get(url: &str) -> Self {
        Self { method: Some("GET".to_owned()), url: url.to_owned(), ..Self::default() }
    }

    /// The request with its query, its OAuth header and its form taken apart.
    pub fn link(&self) -> Result<Link, LinkError> {
        let mut link = Link::parse(&self.url)?;
        link.method.clone_from(&self.method);
        link.headers.clone_from(&self.headers);
        for (name, value) in
            header(&self.headers, "authorization").into_iter().flat_map(http::oauth_parameters)
        {
            if link.params.len() >= MAX_PARAMETERS {
                return Err(LinkError::TooManyParameters);
            }
            link.add(&unescape(name), &unescape(value), Place::Header);
        }
        let Some(body) = self.body.as_deref().filter(|body| !body.is_empty()) else { return Ok(link) };
        match may_send_form(&self.headers) && is_form(body) {
            true => link.add_encoded(body, Place::Form)?,
            false => link.payload = Some(body.to_owned()),
        }
        Ok(link)
    }
}
