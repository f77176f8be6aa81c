//! A reply whose body is still to be read.

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use bytes::Bytes;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use tokio::sync::{OwnedSemaphorePermit, mpsc};
use url::Url;

use crate::recorder::Recorder;
use crate::target::host_of;
use crate::{Error, Identity, Refusal, Result, transport};

/// The largest body that is read into memory. [`Response::save`] has no limit.
pub const MAX_BODY: usize = 128 * 1024 * 1024;
/// The most of an error's or a redirect's body that is read.
const MAX_ERROR_BODY: usize = 1024 * 1024;
/// A body read into memory may take this many times the limit on silence.
const PATIENCE: u32 = 4;

/// A reply of any status. It counts as a call in flight until it is dropped.
pub struct Response {
    pub(crate) recorder: Recorder,
    pub(crate) refusal: Option<Refusal>,
    pub(crate) place: Option<OwnedSemaphorePermit>,
    inner: reqwest::Response,
    length: Option<u64>,
    read_ahead: Option<Bytes>,
    timeout: Duration,
    done: bool,
}

impl Response {
    pub(crate) fn new(inner: reqwest::Response, mut recorder: Recorder, timeout: Duration) -> Self {
        recorder.reply(&inner);
        let length = inner.content_length();
        Self { recorder, refusal: None, place: None, inner, length, read_ahead: None, timeout, done: false }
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
        let mut refusal = Refusal::read(self.status(), &body, identity);
        refusal.message = self.recorder.hide(&refusal.message);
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
        str::from_utf8(self.inner.headers().get(name)?.as_bytes()).ok()
    }

    /// The size of the body, if the server stated it.
    pub fn content_length(&self) -> Option<u64> {
        self.length
    }

    /// The file name that the server suggests. It is the server's text, not yet a safe name.
    pub fn file_name(&self) -> Option<String> {
        file_name(&String::from_utf8_lossy(self.inner.headers().get("content-disposition")?.as_bytes()))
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
        Err(self.recorder.fail(error))
    }

    /// Adds the whole body to `body`, which on failure holds the part that did arrive.
    pub async fn read_into(&mut self, body: &mut Vec<u8>) -> Result<()> {
        let began = Instant::now();
        let mut too_large = self.length.is_some_and(|length| length > MAX_BODY as u64);
        while !too_large && began.elapsed() < self.timeout * PATIENCE {
            match self.chunk().await? {
                Some(chunk) => body.extend_from_slice(&chunk),
                None => return Ok(()),
            }
            too_large = body.len() > MAX_BODY;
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
        serde_json::from_slice(body).map_err(|error| {
            self.recorder.fail(Error::BadReply(if body.trim_ascii_start().starts_with(b"<") {
                "The server sent a web page instead of data. Check the address, and whether this network \
                 wants you to log in first."
                    .to_owned()
            } else {
                format!("The reply is not the JSON that was expected: {error}.")
            }))
        })
    }

    /// Streams the body to `path`, which appears only once it is whole. Returns the size.
    pub async fn save(&mut self, path: impl AsRef<Path>, mut progress: impl FnMut(u64)) -> Result<u64> {
        let path = path.as_ref();
        let unwritable = |source| Error::file("write", path, source);
        let (mut file, partial) = open_partial(path).map_err(unwritable)?;
        let (chunks, mut queue) = mpsc::channel::<Bytes>(16);
        let writer = tokio::task::spawn_blocking(move || {
            std::iter::from_fn(|| queue.blocking_recv()).try_for_each(|chunk| file.write_all(&chunk))
        });
        let mut size = 0;
        while let Some(chunk) = self.chunk().await? {
            size += chunk.len() as u64;
            if chunks.send(chunk).await.is_err() {
                break;
            }
            progress(size);
        }
        drop(chunks);
        let written = writer.await.unwrap_or_else(|stopped| Err(std::io::Error::other(stopped)));
        written
            .and_then(|()| {
                partial.map_or(Ok(()), |partial| partial.persist(path).map_err(|failed| failed.error))
            })
            .map_err(|source| self.recorder.fail(unwritable(source)))?;
        Ok(size)
    }
}

/// A temporary file beside `path`, removed unless it is kept. A device or pipe is written directly.
fn open_partial(path: &Path) -> std::io::Result<(std::fs::File, Option<tempfile::TempPath>)> {
    if path.starts_with("/dev") || path.metadata().is_ok_and(|about| !about.is_file()) {
        return Ok((std::fs::File::create(path)?, None));
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let made = tempfile::Builder::new()
        .prefix(".valence-")
        .suffix(".part")
        .make_in(folder, |name| std::fs::File::create_new(name));
    let (file, name) = made?.into_parts();
    Ok((file, Some(name)))
}

/// Reads a Content-Disposition header. Brightspace percent-encodes the plain `filename` too.
fn file_name(header: &str) -> Option<String> {
    let value = |name: &str| {
        let rest = header[header.to_ascii_lowercase().find(name)? + name.len()..].trim_start();
        let Some(quoted) = rest.strip_prefix('"') else {
            return rest.split(';').next().map(|bare| bare.trim().to_owned());
        };
        Some(quoted.replace("\\\"", "%22").split('"').next()?.to_owned())
    };
    let extended = value("filename*=").and_then(|text| Some(text.splitn(3, '\'').nth(2)?.to_owned()));
    let name = extended.or_else(|| value("filename="))?;
    let name = percent_decode_str(&name).decode_utf8().map_or_else(|_| name.clone(), Into::into);
    (!name.is_empty()).then_some(name)
}
