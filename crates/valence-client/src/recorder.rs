//! Fills in an [`Exchange`] as a round trip goes, and reports it however the trip ends.

use std::time::Instant;

use reqwest::header::HeaderMap;

use crate::bearer::MAX_TOKEN;
use crate::secrets::HIDDEN;
use crate::{AccessToken, Error, Event, Exchange, Observer, Reason, Secrets};

/// How much of a reply's body a record keeps.
const KEPT_REPLY: usize = 32 * 1024;
/// How much of a request's body a record keeps.
const KEPT_REQUEST: usize = 256 * 1024;
/// Read past the kept part, so that a secret lying across the cut is still found.
const OVERLAP: usize = MAX_TOKEN;

pub(crate) struct Recorder {
    pub exchange: Exchange,
    /// Off for a reply that is made of secrets. Its owner then fills in what may be shown.
    pub keeps_body: bool,
    observer: Observer,
    secrets: Secrets,
    began: Instant,
    start_of_body: Vec<u8>,
    ended: bool,
    reported: bool,
}

/// A name for a call that its round trips share.
pub(crate) fn new_call() -> String {
    format!("{:016x}", rand::random::<u64>())
}

impl Recorder {
    pub fn new(observer: &Observer, secrets: &Secrets, call: &str, reason: Reason) -> Self {
        let started = jiff::Timestamp::now().as_millisecond();
        Self {
            exchange: Exchange { call: call.to_owned(), reason, started, ..Exchange::default() },
            keeps_body: true,
            observer: observer.clone(),
            secrets: secrets.clone(),
            began: Instant::now(),
            start_of_body: Vec::new(),
            ended: false,
            reported: false,
        }
    }

    pub fn request(&mut self, request: &reqwest::Request, body: Option<&str>) {
        self.exchange.method = request.method().to_string();
        self.exchange.url = self.secrets.hide(request.url().as_str());
        self.exchange.request_headers = self.headers(request.headers());
        if let Some(body) = body {
            self.exchange.request_shortened = body.len() > KEPT_REQUEST;
            self.exchange.request_body = Some(self.shorten(body, KEPT_REQUEST));
        }
    }

    /// Notes that `token` was sent.
    pub fn bearer(&mut self, token: &AccessToken, renewed: bool, spoiled: bool) {
        self.exchange.request_headers.push(("authorization".to_owned(), token.recorded(renewed, spoiled)));
    }

    pub fn reply(&mut self, reply: &reqwest::Response) {
        self.exchange.status = Some(reply.status().as_u16());
        self.exchange.response_headers = self.headers(reply.headers());
    }

    pub fn body(&mut self, chunk: &[u8]) {
        self.exchange.size += chunk.len() as u64;
        let room = KEPT_REPLY + OVERLAP - self.start_of_body.len();
        self.start_of_body.extend_from_slice(&chunk[..room.min(chunk.len())]);
    }

    /// Notes that the trip came to its own end, and was not cancelled.
    pub fn end(&mut self) {
        if !std::mem::replace(&mut self.ended, true) {
            self.exchange.duration = (self.began.elapsed().as_secs_f64() * 1e4).round() / 10.0;
        }
    }

    /// Records `error` and hands it back, less any secret that it quotes from the server.
    pub fn fail(&mut self, mut error: Error) -> Error {
        if let Error::BadReply(message) = &mut error {
            *message = self.hide(message);
        }
        self.exchange.problem = Some(error.to_string());
        self.end();
        error
    }

    /// The server's words without keys, and without the signatures of this trip: error pages echo the URL.
    pub fn hide(&self, text: &str) -> String {
        let pairs = self.exchange.url.split(['?', '&']);
        let signatures = pairs.filter_map(|pair| pair.strip_prefix("x_c=").or(pair.strip_prefix("x_d=")));
        Secrets::new(signatures).hide_known(&self.secrets.hide(text))
    }

    fn headers(&self, headers: &HeaderMap) -> Vec<(String, String)> {
        let shown = |name: &str, value: &[u8]| match name {
            "cookie" | "set-cookie" | "authorization" => HIDDEN.to_owned(),
            _ => self.secrets.hide(&String::from_utf8_lossy(value)),
        };
        headers
            .iter()
            .map(|(name, value)| (name.to_string(), shown(name.as_str(), value.as_bytes())))
            .collect()
    }

    pub fn is_write(&self) -> bool {
        self.exchange.method.parse().is_ok_and(|method: reqwest::Method| !method.is_safe())
    }

    fn shorten(&self, text: &str, limit: usize) -> String {
        let mut text = self.secrets.hide(&text[..text.floor_char_boundary(limit + OVERLAP)]);
        text.truncate(text.floor_char_boundary(limit));
        text
    }

    /// Hands the record to the observer now, and not when the trip is dropped.
    pub fn report(&mut self) {
        let exchange = self.finished();
        self.exchange = exchange.clone();
        self.reported = true;
        (self.observer)(Event::Exchange(Box::new(exchange)));
    }

    fn finished(&mut self) -> Exchange {
        if !self.ended {
            let doubt = if self.is_write() { " The change may have been made." } else { "" };
            self.exchange.problem.get_or_insert_with(|| format!("Cancelled before the reply ended.{doubt}"));
            self.end();
        }
        let text = match str::from_utf8(&self.start_of_body) {
            Ok(text) => Some(text),
            Err(cut) if cut.error_len().is_none() => {
                str::from_utf8(&self.start_of_body[..cut.valid_up_to()]).ok()
            }
            Err(_) => None,
        };
        let text = text.filter(|text| !text.is_empty() && !text.contains('\0'));
        if self.keeps_body {
            self.exchange.response_body = text.map(|text| self.shorten(text, KEPT_REPLY));
        }
        self.exchange.problem = self.exchange.problem.as_deref().map(|problem| self.secrets.hide(problem));
        std::mem::take(&mut self.exchange)
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if !self.reported {
            let exchange = self.finished();
            (self.observer)(Event::Exchange(Box::new(exchange)));
        }
    }
}
