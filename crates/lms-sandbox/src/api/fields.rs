//! The forms that dates, rich text and files take on every route.

use axum::http::header;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use serde_json::{Value, json};

use super::reply::raw;
use super::{Refusal, Reply};
use crate::clock;
use crate::term::model::{Course, File, Files, Tool};

const ESCAPED_IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

/// Replies have been seen both with milliseconds and without.
pub(super) fn date(course: &Course, time: impl Into<Option<i64>>) -> Option<String> {
    time.into().map(|time| {
        if course.quirks.by_the_book { clock::instant(time).to_string() } else { clock::utc(time) }
    })
}

/// On the way in, the milliseconds and the `Z` are required.
pub(super) fn parse_date(name: &str, text: &str) -> Result<i64, Refusal> {
    let time = text.parse::<jiff::Timestamp>().ok().filter(|time| format!("{time:.3}") == text);
    time.map(|time| time.as_second()).ok_or_else(|| {
        Refusal::InvalidParameters(format!("{name} must have the form yyyy-MM-ddTHH:mm:ss.fffZ."))
    })
}

pub(super) fn rich_text(html: &str) -> Value {
    json!({ "Text": plain_text(html), "Html": (!html.is_empty()).then_some(html) })
}

pub(crate) fn plain_text(html: &str) -> String {
    let spaced = html.replace("</p>", "\n").replace("</li>", "\n");
    let mut pieces = spaced.split('<');
    let first = pieces.next().into_iter();
    let text: String =
        first.chain(pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text))).collect();
    text.trim_end().replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

fn escape(text: &str) -> String {
    maud::html! { (text) }.into_string()
}

/// Rich text in the form that it is read in, which a few routes also take.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct RichText {
    pub text: Option<String>,
    html: Option<String>,
}

impl RichText {
    pub(super) fn html(&self) -> String {
        self.html.clone().unwrap_or_else(|| escape(self.text.as_deref().unwrap_or("")))
    }
}

/// Rich text in the form that most routes take.
#[derive(Deserialize)]
#[serde(tag = "Type", content = "Content")]
pub(super) enum RichTextInput {
    Text(String),
    Html(String),
}

impl RichTextInput {
    pub(super) fn html(&self) -> String {
        match self {
            Self::Text(text) => escape(text),
            Self::Html(html) => html.clone(),
        }
    }
}

/// `size` is the name of the field, on which live servers and the documentation can differ.
pub(super) fn file_list(files: &Files, size: &str) -> Vec<Value> {
    files
        .iter()
        .map(|(id, file)| json!({ "FileId": id, "FileName": file.name, size: file.bytes.len() }))
        .collect()
}

pub(super) fn attachment(files: &Files, id: i64) -> Reply {
    download(files.get(&id).ok_or(Refusal::NotFound)?, "attachment")
}

/// A name that is not plain ASCII is percent-encoded, even in `filename`.
pub(super) fn download(file: &File, disposition: &str) -> Reply {
    let name = &file.name;
    let disposition = if name.bytes().all(|byte| matches!(byte, b' '..=b'~') && !br#""\%"#.contains(&byte)) {
        format!("{disposition}; filename=\"{name}\"")
    } else {
        let name = utf8_percent_encode(name, ESCAPED_IN_NAMES);
        format!("{disposition}; filename=\"{name}\"; filename*=UTF-8''{name}")
    };
    let headers =
        [(header::CONTENT_TYPE, file.media_type().to_owned()), (header::CONTENT_DISPOSITION, disposition)];
    raw((headers, file.bytes.clone()))
}

/// The URI by which Brightspace knows one activity across its tools.
pub(super) fn activity_id(tool: Tool, id: i64) -> String {
    format!("https://ids.brightspace.com/activities/{}/sandbox-{id}", tool.name())
}
