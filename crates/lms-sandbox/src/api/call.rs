//! One API request, as a route sees it.

use std::str::FromStr;

use axum::http::header::{self, HeaderName};
use axum::http::request::Parts;
use bytes::Bytes;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use url::form_urlencoded;

use super::auth::Caller;
use super::{Refusal, fields};
use crate::lms::Lms;
use crate::users::User;

pub(super) struct Call {
    pub head: Parts,
    /// The path as it is signed and routed: decoded as .NET does it, then in lower case.
    pub path: String,
    pub pairs: Vec<(String, String)>,
    pub body: Bytes,
    /// The sandbox's address as the client spelled it.
    pub origin: String,
    pub now: i64,
    pub caller: Caller,
    /// The second number of the API version in the path.
    pub minor: u32,
    /// The numbers in the path, in order.
    pub ids: Vec<i64>,
    /// As the setting of that name.
    pub broken_next: bool,
}

impl Call {
    pub(super) fn new(head: Parts, lms: &Lms) -> Self {
        let spaced = head.uri.path().replace('+', " ");
        let path =
            percent_decode_str(&spaced).decode_utf8_lossy().chars().flat_map(char::to_lowercase).collect();
        let pairs = form_urlencoded::parse(head.uri.query().unwrap_or("").as_bytes()).into_owned().collect();
        let host = head.headers.get(header::HOST).and_then(|host| host.to_str().ok());
        let origin = host.map_or_else(|| lms.url.clone(), |host| format!("http://{host}"));
        let (body, caller) = (Bytes::new(), Caller::Nobody);
        Self {
            head,
            path,
            pairs,
            body,
            origin,
            now: 0,
            caller,
            minor: 0,
            ids: Vec::new(),
            broken_next: false,
        }
    }

    /// Empty if the header is absent.
    pub(super) fn header(&self, name: HeaderName) -> &str {
        self.head.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or("")
    }

    /// A query parameter, unless it is empty. Names are not case-sensitive.
    pub(super) fn query(&self, name: &str) -> Option<&str> {
        let pair = self.pairs.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        pair.map(|(_, value)| value.as_str()).filter(|value| !value.is_empty())
    }

    /// The query without its five authentication parameters.
    pub(super) fn own_query(&self) -> impl Iterator<Item = &(String, String)> {
        self.pairs.iter().filter(|(name, _)| !matches!(name.as_str(), "x_a" | "x_b" | "x_c" | "x_d" | "x_t"))
    }

    /// A number or a boolean from the query.
    pub(super) fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>, Refusal> {
        let parse = |text: &str| text.to_ascii_lowercase().parse().map_err(|_| Refusal::bad_parameter(name));
        self.query(name).map(parse).transpose()
    }

    pub(super) fn date(&self, name: &str) -> Result<Option<i64>, Refusal> {
        self.query(name).map(|text| fields::parse_date(name, text)).transpose()
    }

    /// From `startDateTime` to `endDateTime`, with no end where one is not given.
    pub(super) fn period(&self) -> Result<Period, Refusal> {
        let start = self.date("startDateTime")?.unwrap_or(i64::MIN);
        Ok(Period { start, end: self.date("endDateTime")?.unwrap_or(i64::MAX) })
    }

    pub(super) fn json<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        serde_json::from_slice(&self.body).map_err(Refusal::binding)
    }

    pub(super) fn user(&self) -> Result<&'static User, Refusal> {
        match self.caller {
            Caller::User(user) => Ok(user),
            Caller::App => Err(Refusal::NotAuthorized),
            Caller::Nobody => Err(Refusal::NoCredentials),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Period {
    start: i64,
    end: i64,
}

impl Period {
    pub(super) fn overlaps(self, start: i64, end: i64) -> bool {
        start <= self.end && self.start <= end
    }
}
