//! Connections, timeouts and the naming of network faults.

use std::error::Error as _;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use reqwest::cookie::Jar;
use reqwest::header::{ACCEPT, HeaderValue, USER_AGENT};
use url::Url;

use crate::target::host_of;
use crate::{Error, Result, is_loopback, proxy};

/// How long a server may stay silent, unless the owner says otherwise.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// Connection pools, each made on first use: reading the trust store takes longer than a local call.
pub(crate) struct Transport {
    pub timeout: Duration,
    /// In place of the system's.
    pub proxy: Option<Url>,
    cookies: Option<Arc<Jar>>,
    pools: [OnceLock<reqwest::Client>; 3],
}

impl Transport {
    pub fn new(timeout: Duration, keep_cookies: bool) -> Self {
        Self { timeout, proxy: None, cookies: keep_cookies.then(Arc::default), pools: Default::default() }
    }

    /// How long a connection may take to open.
    pub fn connect_timeout(&self) -> Duration {
        CONNECT_TIMEOUT.min(self.timeout)
    }

    fn pool(&self, url: &Url) -> Result<&reqwest::Client> {
        let local = is_loopback(url);
        let plain = local && url.scheme() == "http";
        let slot = &self.pools[usize::from(local) + usize::from(plain)];
        if let Some(pool) = slot.get() {
            return Ok(pool);
        }
        // This fails only when a provider is installed already.
        #[allow(deprecated, reason = "the post-quantum provider needs a much larger C build")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut builder = reqwest::Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(self.connect_timeout());
        builder = if local { builder.no_proxy() } else { proxy::apply(builder, self.proxy.as_ref()) };
        if plain {
            builder = builder.tls_certs_only([]);
        }
        if let Some(jar) = &self.cookies {
            builder = builder.cookie_provider(jar.clone());
        }
        let pool = builder.build().map_err(|e| Error::Certificate { host: host_of(url), cause: cause(e) })?;
        Ok(slot.get_or_init(|| pool))
    }

    /// Sends one request and waits for the reply's head. An upload is not silence while `sent` grows.
    pub async fn send(&self, request: reqwest::Request, sent: &AtomicU64) -> Result<reqwest::Response> {
        let url = request.url().clone();
        let host = host_of(&url);
        let is_write = !request.method().is_safe();
        let mut reply = std::pin::pin!(self.pool(request.url())?.execute(request));
        let seconds = self.timeout.as_secs();
        loop {
            let before = sent.load(Ordering::Relaxed);
            return Err(match tokio::time::timeout(self.timeout, &mut reply).await {
                Ok(Ok(reply)) => return Ok(reply),
                Ok(Err(error)) if error.is_connect() => {
                    proxy::blame(not_connected(host, cause(error)), &url, self.proxy.as_ref())
                }
                Ok(Err(error)) if is_write => Error::OutcomeUnknown(cause(error)),
                Ok(Err(error)) => Error::CutOff { received: 0, cause: cause(error) },
                Err(_) if sent.load(Ordering::Relaxed) != before => continue,
                Err(_) if is_write => Error::OutcomeUnknown(format!("timed out after {seconds} seconds")),
                Err(_) => Error::Timeout { host, seconds },
            });
        }
    }
}

/// A request with the headers that every one of ours has.
pub(crate) fn new_request(method: reqwest::Method, url: Url) -> reqwest::Request {
    let mut request = reqwest::Request::new(method, url);
    let agent = HeaderValue::from_static(concat!("valence-desktop/", env!("CARGO_PKG_VERSION")));
    request.headers_mut().extend([(USER_AGENT, agent), (ACCEPT, HeaderValue::from_static("*/*"))]);
    request
}

fn not_connected(host: String, cause: String) -> Error {
    if cause.contains("certificate") {
        let known = [
            ("UnknownIssuer", "it is not from an authority this computer trusts"),
            ("CaUsedAsEndEntity", "it is self-signed"),
            ("xpired", "it has expired"),
            ("not valid for name", "it is for another name"),
        ];
        let plain = known.iter().find(|(sign, _)| cause.contains(sign)).map(|(_, plain)| (*plain).to_owned());
        Error::Certificate { host, cause: plain.unwrap_or(cause) }
    } else if cause.contains("corrupt message") {
        Error::Unreachable { host, cause: "it does not speak HTTPS on that port".to_owned() }
    } else {
        Error::Unreachable { host, cause }
    }
}

/// The innermost cause, which unlike the outer error does not quote the signed URL.
pub(crate) fn cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let innermost = std::iter::successors(error.source(), |inner| (*inner).source()).last();
    let text = innermost.map_or_else(|| error.to_string(), ToString::to_string);
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
