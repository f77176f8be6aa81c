//! A link taken apart into its address and parameters, and put together again.
//!
//! `url::Url` will not do: it needs a host and rewrites what it reads, and a diagnosis needs the very bytes.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use url::Url;

use super::{Inputs, LinkError, MAX_PARAMETERS};

/// Everything but RFC 3986's unreserved characters.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What a draft has where a signature will go.
pub(super) const PLACEHOLDER: &str = "-";

pub(super) fn encode(bytes: impl AsRef<[u8]>) -> String {
    percent_encode(bytes.as_ref(), RESERVED).to_string()
}

/// Undoes percent-escapes and leaves `+` alone.
pub(super) fn unescape(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// The bytes that a server reads from a query value, where `+` is a space.
pub(super) fn form_bytes(raw: &str) -> Vec<u8> {
    percent_decode_str(&raw.replace('+', " ")).collect()
}

/// A link as it is sent.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "links.ts", rename = "LinkRequest")]
pub struct Request {
    /// The HTTP method.
    pub method: String,
    /// The address, which may lack a host.
    pub url: String,
    /// The URL-encoded form, if the link is one.
    pub body: Option<String>,
}

impl Request {
    /// The address, and the form on a second line if there is one. Verifying reads this back.
    pub fn text(&self) -> String {
        self.body.as_ref().map_or_else(|| self.url.clone(), |body| format!("{}\n{body}", self.url))
    }
}

/// Where in a request a parameter is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Query,
    Form,
    /// In `Authorization: OAuth`.
    Header,
    /// Taken out by a repair. It keeps its place until every repair is made.
    Removed,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Param {
    pub name: String,
    pub value: String,
    /// The value as written in the link.
    pub raw: String,
    pub place: Place,
    /// Whether it is written with no `=`.
    pub is_bare: bool,
}

impl Param {
    /// The same parameter with another value.
    pub fn holding(&self, value: String) -> Self {
        Self { name: self.name.clone(), raw: encode(&value), value, place: self.place, is_bare: false }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Link {
    /// The method, when the pasted text names one.
    pub method: Option<String>,
    /// Everything before the `?`.
    pub base: String,
    pub params: Vec<Param>,
    /// The request's headers, when the pasted text has them.
    pub headers: Vec<(String, String)>,
    /// A body that is not a form.
    pub payload: Option<String>,
    fragment: Option<String>,
}

/// The value of the header with this name, in any letter case.
pub(super) fn header<'a>(headers: &'a [(String, String)], name: &str) -> Option<&'a str> {
    headers.iter().find(|header| header.0.eq_ignore_ascii_case(name)).map(|header| header.1.trim())
}

impl Link {
    pub fn at(base: impl Into<String>) -> Self {
        Self { base: base.into(), ..Self::default() }
    }

    /// Reads an address, or a query on its own.
    pub fn parse(text: &str) -> Result<Self, LinkError> {
        let (text, fragment) = text.split_once('#').map_or((text, None), |(text, rest)| (text, Some(rest)));
        let bare_query = text.find(['=', '?', '/']).is_some_and(|at| text[at..].starts_with('='));
        let (base, query) = if bare_query { ("", text) } else { text.split_once('?').unwrap_or((text, "")) };
        let mut link = Self { fragment: fragment.map(str::to_owned), ..Self::at(base) };
        link.add_encoded(query, Place::Query)?;
        Ok(link)
    }

    /// Adds the pairs of a query string or form.
    pub fn add_encoded(&mut self, pairs: &str, place: Place) -> Result<(), LinkError> {
        let decode = |raw| String::from_utf8_lossy(&form_bytes(raw)).into_owned();
        for pair in pairs.split('&').filter(|pair| !pair.is_empty()) {
            if self.params.len() >= MAX_PARAMETERS {
                return Err(LinkError::TooManyParameters);
            }
            let (name, raw) = pair.split_once('=').unwrap_or((pair, ""));
            let (value, is_bare) = (decode(raw), name.len() == pair.len());
            self.params.push(Param { name: decode(name), value, raw: raw.to_owned(), place, is_bare });
        }
        Ok(())
    }

    pub fn add(&mut self, name: &str, value: &str, place: Place) {
        self.params.push(Param {
            name: name.to_owned(),
            value: value.to_owned(),
            raw: encode(value),
            place,
            is_bare: false,
        });
    }

    /// Adds a query parameter.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.add(name, value, Place::Query);
        self
    }

    pub fn with_optional(self, name: &str, value: Option<&str>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Adds the place of a signature, which building then fills in.
    pub fn with_signature(self, name: &str) -> Self {
        self.with(name, PLACEHOLDER)
    }

    pub fn set(&mut self, index: usize, value: String) {
        self.params[index] = self.params[index].holding(value);
    }

    pub fn remove(&mut self, index: usize) {
        self.params[index].place = Place::Removed;
    }

    pub fn drop_removed(&mut self) {
        self.params.retain(|param| param.place != Place::Removed);
    }

    pub fn has_any_in(&self, place: Place) -> bool {
        self.params.iter().any(|param| param.place == place)
    }

    /// Whether a [`Request`] can hold all that it signs.
    pub fn is_address_and_form(&self) -> bool {
        !self.has_any_in(Place::Header) && !self.has("oauth_body_hash")
    }

    /// The first parameter of this name, in any letter case.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.params.iter().position(|param| param.name.eq_ignore_ascii_case(name))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.position(name).map(|index| self.params[index].value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The path, whether the link has a scheme and host, only a host, or neither.
    pub fn path(&self) -> &str {
        let after_host = |rest: &'_ str| rest.find('/').map_or(0, |at| rest.len() - at);
        let length = match self.base.split_once("//") {
            Some((scheme, rest)) if !scheme.contains('/') => after_host(rest),
            _ if self.base.split('/').next().is_some_and(|host| host.contains(['.', ':'])) => {
                after_host(&self.base)
            }
            _ => self.base.len(),
        };
        &self.base[self.base.len() - length..]
    }

    /// Whether the address ends with this page, in any letter case.
    pub fn is_page(&self, page: &str) -> bool {
        self.base.trim_end_matches('/').to_ascii_lowercase().ends_with(&page.to_ascii_lowercase())
    }

    /// The link with every parameter properly encoded.
    pub fn request(&self, method: &str) -> Request {
        let pairs = |place| {
            let params = self.params.iter().filter(|param| param.place == place);
            let pairs = params.map(|param| format!("{}={}", encode(&param.name), encode(&param.value)));
            Some(pairs.collect::<Vec<_>>().join("&")).filter(|pairs| !pairs.is_empty())
        };
        let query = pairs(Place::Query).map(|query| format!("?{query}")).unwrap_or_default();
        let fragment = self.fragment.as_ref().map(|fragment| format!("#{fragment}")).unwrap_or_default();
        Request {
            method: method.to_owned(),
            url: format!("{}{query}{fragment}", self.base),
            body: pairs(Place::Form),
        }
    }
}

/// A field that holds a web address, which may be typed without its scheme. An empty one gives `None`.
pub(super) fn web_address(inputs: &Inputs, field: &str) -> Result<Option<Url>, LinkError> {
    let Some(text) = inputs.given(field) else { return Ok(None) };
    let has_scheme = text.split_once("://").is_some_and(|(scheme, _)| !scheme.contains(['/', '?']));
    let loopback = ["localhost", "127.0.0.1"].iter().any(|host| text.split([':', '/']).next() == Some(host));
    let scheme = match (has_scheme, loopback) {
        (true, _) => "",
        (false, true) => "http://",
        (false, false) => "https://",
    };
    match Url::parse(&format!("{scheme}{text}")) {
        Ok(url) if matches!(url.scheme(), "http" | "https") && !text.starts_with('/') => Ok(Some(url)),
        _ => Err(inputs.bad(field, "is not a web address such as https://lms.example.edu/")),
    }
}

/// A link to the address in a field that must be given, keeping the query that it has.
pub(super) fn link_to(inputs: &Inputs, field: &str) -> Result<Link, LinkError> {
    let url = web_address(inputs, field)?.ok_or_else(|| LinkError::Missing(inputs.field(field)))?;
    Link::parse(url.as_str())
}

/// For a field that holds a whole link, that link's parameter of the same name.
pub(super) fn parameter_in(inputs: &Inputs, field: &str) -> Option<Param> {
    let text = inputs.given(field).filter(|text| text.contains('?'))?;
    let link = Link::parse(&super::paste::first_address(text)?).ok()?;
    link.position(field).map(|index| link.params[index].clone())
}

/// A field that takes a value, or a whole link that has the value as its parameter of the same name.
pub(super) fn value_or_parameter(inputs: &Inputs, field: &str) -> Option<String> {
    parameter_in(inputs, field).map(|param| param.value).or_else(|| inputs.given(field).map(str::to_owned))
}
