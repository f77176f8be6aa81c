//! A request as a person writes it.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use valence_client::{Identity, Request};

use crate::{Code, Error, Result};

/// Everything but RFC 3986's unreserved characters.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// One query parameter.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "console.ts")]
pub struct Pair {
    /// Its name.
    pub name: String,
    /// Its value, not encoded.
    pub value: String,
    /// Whether it is sent.
    pub on: bool,
}

/// A request in the console. This is also the form in which it is saved.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "console.ts")]
pub struct Draft {
    /// The HTTP method.
    pub method: String,
    /// May hold a query, `{lp}` and `{le}` for the agreed versions, and other `{names}` for `values`.
    pub path: String,
    /// What fills the path's placeholders, not encoded.
    pub values: BTreeMap<String, String>,
    /// Added to the path's own query.
    pub query: Vec<Pair>,
    /// JSON, or blank for none. A GET or HEAD does not send it.
    pub body: String,
    /// The path of a file to send after the body. A GET or HEAD does not send it.
    pub attachment: Option<String>,
    /// Who it is sent as.
    pub identity: Identity,
    /// Whether a GET follows every page and joins the items.
    pub paginate: bool,
}

impl Draft {
    /// The path and query, with only the versions still to fill in.
    pub(super) fn target(&self) -> Result<String> {
        let typed = self.path.trim().split('#').next().unwrap_or_default();
        let (path, typed_query) = typed.split_once('?').unwrap_or((typed, ""));
        let mut parts = path.split('{');
        let mut target = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match part.split_once('}') {
                None | Some(("lp" | "le", _)) => target.extend(["{", part]),
                Some((name, rest)) => match self.values.get(name).map_or("", |value| value.trim()) {
                    "" | "." | ".." => {
                        return Err(Error::new(Code::Invalid, format!("Give a value for {name}.")));
                    }
                    value => target.extend(utf8_percent_encode(value, ESCAPED).chain([rest])),
                },
            }
        }
        let encode = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let sent = self.query.iter().filter(|pair| pair.on && !pair.name.trim().is_empty());
        let pairs = sent.map(|pair| format!("{}={}", encode(pair.name.trim()), encode(&pair.value)));
        let query: Vec<_> =
            std::iter::once(typed_query.to_owned()).chain(pairs).filter(|pair| !pair.is_empty()).collect();
        Ok(if query.is_empty() { target } else { format!("{target}?{}", query.join("&")) })
    }

    pub(super) fn request(&self, target: &str) -> Result<Request> {
        let mut request = Request::new(&self.method, target)?.identity(self.identity);
        if request.is_write() && !self.body.trim().is_empty() {
            request = request.json(&self.body)?;
        }
        if let Some(file) = self.attachment.as_ref().filter(|_| request.is_write()) {
            request = request.attach(file);
        }
        Ok(request)
    }
}
