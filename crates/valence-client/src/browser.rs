//! Unsigned HTTP with cookies, for following a sign-on link as a browser would.

use std::sync::atomic::AtomicU64;

use reqwest::Method;
use reqwest::header::{CONTENT_TYPE, HeaderValue};
use url::Url;

use crate::recorder::{Recorder, new_call};
use crate::redirect::Redirects;
use crate::transport::{DEFAULT_TIMEOUT, Transport, new_request};
use crate::{Error, Observer, Reason, Response, Result, Secrets, StartObserver};

/// Where a visit ended.
#[derive(Debug, Clone)]
pub struct Page {
    /// The name that the visit's exchanges share.
    pub call: String,
    /// The last address fetched.
    pub url: Url,
    /// Its status.
    pub status: u16,
    /// Its body, up to 1 MB.
    pub body: String,
    /// The redirect that was not followed, if the visit ended on one.
    pub next: Option<Url>,
}

/// Follows redirects and keeps cookies in memory. It never retries, since that may use a link up.
pub struct Browser {
    transport: Transport,
    observer: Observer,
    secrets: Secrets,
    stays: bool,
    on_start: Option<StartObserver>,
}

impl Browser {
    /// A browser with no cookies. `secrets` are kept out of its records.
    pub fn new(observer: Observer, secrets: Secrets) -> Self {
        Self {
            transport: Transport::new(DEFAULT_TIMEOUT, true),
            observer,
            secrets,
            stays: false,
            on_start: None,
        }
    }

    /// Stops at a redirect to another origin, as it always does at one to another scheme.
    pub fn stay_on_origin(self) -> Self {
        Self { stays: true, ..self }
    }

    /// Has `observer` told of each round trip as it starts.
    pub fn on_start(self, observer: StartObserver) -> Self {
        Self { on_start: Some(observer), ..self }
    }

    /// Goes through this proxy, if one is given, in place of the system's. Call it before the first visit.
    pub fn proxy(mut self, proxy: Option<Url>) -> Self {
        self.transport.proxy = proxy;
        self
    }

    /// Opens an address.
    pub async fn get(&self, url: &str) -> Result<Page> {
        self.visit(url, None).await
    }

    /// Posts a form that is already URL-encoded.
    pub async fn post_form(&self, url: &str, form: &str) -> Result<Page> {
        self.visit(url, Some(form)).await
    }

    async fn visit(&self, url: &str, mut form: Option<&str>) -> Result<Page> {
        let is_web = |url: &Url| matches!(url.scheme(), "http" | "https");
        let mut url = Url::parse(url.trim()).ok().filter(is_web).ok_or_else(|| {
            Error::BadRequest("Only a full address that starts with https:// or http:// can be sent.".into())
        })?;
        let call = new_call();
        let (mut redirects, mut reason) = (Redirects::default(), Reason::First);
        loop {
            let method = if form.is_some() { Method::POST } else { Method::GET };
            let mut request = new_request(method.clone(), url.clone());
            if let Some(form) = form {
                let kind = HeaderValue::from_static("application/x-www-form-urlencoded");
                request.headers_mut().insert(CONTENT_TYPE, kind);
                *request.body_mut() = Some(form.to_owned().into());
            }
            let mut recorder = Recorder::new(&self.observer, &self.secrets, &call, reason);
            recorder.request(&request, form.map(hide_passwords).as_deref());
            self.on_start.iter().for_each(|observer| observer(&recorder.exchange));
            let sent = self.transport.send(request, &AtomicU64::new(0)).await;
            let sent = sent.map_err(|error| recorder.fail(error))?;
            let mut reply = Response::new(sent, recorder, self.transport.timeout);

            let next = match redirects.next(&mut reply, &method).await? {
                Some(hop) if is_web(&hop.url) && (!self.stays || hop.url.origin() == url.origin()) => {
                    (url, form, reason) = (hop.url, form.filter(|_| hop.repeats), Reason::Redirect);
                    continue;
                }
                hop => hop.map(|hop| hop.url),
            };
            let body = String::from_utf8_lossy(&reply.read_ahead().await).into_owned();
            return Ok(Page { call, url, status: reply.status(), body, next });
        }
    }
}

fn hide_passwords(form: &str) -> String {
    let is_password =
        |name: &str| ["password", "pwd"].iter().any(|word| name.to_ascii_lowercase().contains(word));
    let pairs = form.split('&').map(|pair| match pair.split_once('=') {
        Some((name, _)) if is_password(name) => format!("{name}={}", crate::secrets::HIDDEN),
        _ => pair.to_owned(),
    });
    pairs.collect::<Vec<_>>().join("&")
}
