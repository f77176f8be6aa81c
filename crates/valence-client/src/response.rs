//! A reply whose body is still to be read.

use std::time::{Duration, Instant};

use bytes::Bytes;
use serde::de::DeserializeOwned;
use tokio::sync::OwnedSemaphorePermit;
use url::Url;

use crate::memory::Reservation;
use crate::recorder::Recorder;
use crate::target::host_of;
use crate::{Error, Identity, Refusal, Result, json, transport};

/// The largest body that is read into memory. [`Response::save`] has no limit.
pub const MAX_BODY: usize = 128 * 1024 * 1024;
/// The most of an error's or a redirect's body that is read.
const MAX_ERROR_BODY: usize = 1024 * 1024;
/// A body read into memory may take this many times the limit on silence.
const PATIENCE: u32 = 4;

/// A reply of any status. It counts as a call in flight until its body ends or it is dropped.
pub struct Response {
    pub(crate) recorder: Recorder,
    pub(crate) refusal: Option<Refusal>,
    place: Option<OwnedSemaphorePermit>,
    inner: reqwest::Response,
    length: Option<u64>,
    read_ahead: Option<Bytes>,
    timeout: Duration,
    done: bool,
}

impl std::fmt::Debug for Response {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Response").field("status", &self.status()).finish_non_exhaustive()
    }
}

impl Response {
    pub(crate) fn new(inner: reqwest::Response, mut recorder: Recorder, timeout: Duration) -> Self {
        recorder.reply(&inner);
        let length = inner.content_length();
        // A reply with no body is whole already, whether or not anyone reads it.
        let done = length == Some(0);
        if done {
            recorder.end();
        }
        Self { recorder, refusal: None, place: None, inner, length, read_ahead: None, timeout, done }
    }

    /// Keeps a place among the calls in flight until the body ends.
    pub(crate) fn hold(&mut self, place: Option<OwnedSemaphorePermit>) {
        self.place = place.filter(|_| !self.done);
    }

    /// Reads as much of a short body as arrives, keeping it for the caller.
    pub(crate) async fn read_ahead(&mut self) -> Bytes {
        let mut body = Vec::new();
        let timeout = self.timeout;
        let reading = async {
            while body.len() < MAX_ERROR_BODY
                && let Ok(Some(chunk)) = self.chunk().await
            {
                body.extend_from_slice(&chunk);
            }
        };
        // The status is the news; a body that drags on is not worth failing for.
        let _ = tokio::time::timeout(timeout, reading).await;
        self.finish();
        self.read_ahead.insert(body.into()).clone()
    }

    /// Reads an error reply, so that its meaning is known and recorded.
    pub(crate) async fn read_refusal(&mut self, identity: Identity) {
        let body = self.read_ahead().await;
        // Hidden first, since a message quotes only the start and could end inside a key.
        let body = self.recorder.hide(&String::from_utf8_lossy(&body));
        let refusal = Refusal::read(self.status(), body.as_bytes(), identity);
        self.recorder.exchange.problem = Some(refusal.message.clone());
        self.refusal = Some(refusal);
    }

    fn finish(&mut self) {
        self.done = true;
        self.place = None;
        self.recorder.end();
    }

    /// The address that answered, signatures and all.
    pub(crate) fn url(&self) -> &Url {
        self.inner.url()
    }

    /// One header's bytes.
    pub(crate) fn raw_header(&self, name: &str) -> Option<&[u8]> {
        Some(self.inner.headers().get(name)?.as_bytes())
    }

    /// The name that this call's exchanges share.
    pub fn call(&self) -> &str {
        &self.recorder.exchange.call
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.inner.status().as_u16()
    }

    /// The headers as they are recorded: without cookies or keys.
    pub fn headers(&self) -> &[(String, String)] {
        &self.recorder.exchange.response_headers
    }

    /// One header's value.
    pub fn header(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.raw_header(name)?).ok()
    }

    /// The size of the body, if the server stated it.
    pub fn content_length(&self) -> Option<u64> {
        self.length
    }

    /// What the reply means, if it is an error.
    pub fn refusal(&self) -> Option<&Refusal> {
        self.refusal.as_ref()
    }

    /// Turns an error reply into an error.
    pub async fn success(mut self) -> Result<Self> {
        self.refusal.take().map_or(Ok(self), |refusal| Err(Error::Refused(refusal)))
    }

    /// The next piece of the body, or `None` at its end.
    pub async fn chunk(&mut self) -> Result<Option<Bytes>> {
        if self.done {
            return Ok(self.read_ahead.take().filter(|body| !body.is_empty()));
        }
        let error = match tokio::time::timeout(self.timeout, self.inner.chunk()).await {
            Ok(Ok(Some(chunk))) => {
                self.recorder.body(&chunk);
                return Ok(Some(chunk));
            }
            Ok(Ok(None)) => {
                self.finish();
                return Ok(None);
            }
            Ok(Err(error)) => {
                Error::CutOff { received: self.recorder.exchange.size, cause: transport::cause(error) }
            }
            Err(_) => Error::Timeout { host: host_of(self.url()), seconds: self.timeout.as_secs() },
        };
        self.place = None;
        // The other messages end in "try again", which would repeat a write that has been answered.
        let error = if self.recorder.is_write() {
            Error::BadReply(format!(
                "The server answered HTTP {}, but its reply was cut off after {} bytes. The change may have \
                 been made: check before you repeat it.",
                self.status(),
                self.recorder.exchange.size
            ))
        } else {
            error
        };
        Err(self.recorder.fail(error))
    }

    /// Adds the whole body to `body`, which on failure holds the part that did arrive.
    pub async fn read_into(&mut self, body: &mut Vec<u8>) -> Result<()> {
        let (began, mut memory) = (Instant::now(), Reservation::default());
        let mut too_large = self.length.is_some_and(|length| length > MAX_BODY as u64);
        while !too_large && began.elapsed() < self.timeout * PATIENCE {
            let Some(chunk) = self.chunk().await? else { return Ok(()) };
            let needed = body.len() + chunk.len();
            too_large = needed > MAX_BODY;
            if too_large {
                break;
            }
            if needed > body.capacity() {
                let room = (needed + needed / 4).min(MAX_BODY);
                memory.grow(room - body.capacity()).map_err(|error| self.recorder.fail(error))?;
                body.reserve_exact(room - body.len());
            }
            body.extend_from_slice(&chunk);
        }
        let problem = if too_large {
            format!("is larger than the limit of {} MB", MAX_BODY >> 20)
        } else {
            format!("had not ended after {} seconds", (self.timeout * PATIENCE).as_secs())
        };
        Err(self.recorder.fail(Error::BadReply(format!("The reply {problem}. Save it to a file instead."))))
    }

    /// The whole body.
    pub async fn bytes(mut self) -> Result<Vec<u8>> {
        let mut body = Vec::new();
        self.read_into(&mut body).await?;
        Ok(body)
    }

    /// The whole body as JSON.
    pub async fn json<T: DeserializeOwned>(mut self) -> Result<T> {
        let mut body = Vec::new();
        self.read_into(&mut body).await?;
        let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body);
        json::parse(body).map_err(|error| {
            self.recorder.fail(Error::BadReply(if body.trim_ascii_start().starts_with(b"<") {
                "The server sent a web page instead of data. Check the address, and whether this network \
                 wants you to log in first."
                    .to_owned()
            } else {
                json::unexpected(&error)
            }))
        })
    }
}
