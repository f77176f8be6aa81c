//! The client: one call, through its retries and redirects.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};

use reqwest::header::AUTHORIZATION;
use secrecy::ExposeSecret;
use serde_json::Value;
use serde_json::value::RawValue;
use tokio::time::Instant;
use url::Url;

use crate::auth::CallToken;
use crate::leak::Sent;
use crate::memory::Reservation;
use crate::pacing::Pacing;
use crate::recorder::{Recorder, new_call};
use crate::redirect::{Hop, Redirects};
use crate::retry::{Retries, retry_after};
use crate::silence::Silence;
use crate::transport::{Transport, new_request};
use crate::{
    Auth, Config, Error, Event, Identity, Options, Reason, RefusalKind, Request, Response, Result, Secrets,
    Signing, Tamper, is_loopback, json, target, upload, versions,
};

/// Authorises and sends calls to one Brightspace. Clones share connections, clock and limits.
#[derive(Clone)]
pub struct Client(Arc<Shared>);

struct Shared {
    host: Url,
    auth: Auth,
    options: Options,
    clock_offset: AtomicI64,
    calls_sent: AtomicU64,
    transport: Transport,
    pacing: Pacing,
    silence: Silence,
}

impl Client {
    /// Makes a client for ID/Key. No connection is opened yet.
    pub fn new(config: Config) -> Self {
        let Config { host, app, user, clock_offset, timeout, proxy, observer } = config;
        let options = Options { clock_offset, timeout, proxy, observer, ..Options::default() };
        Self::with_auth(host, Auth::IdKey(app, user), options)
    }

    /// Makes a client that uses `auth` on the origin of `host`, and nowhere else.
    pub fn with_auth(host: Url, auth: Auth, options: Options) -> Self {
        auth.add_keys_to(&options.secrets);
        Self(Arc::new(Shared {
            clock_offset: AtomicI64::new(options.clock_offset),
            calls_sent: AtomicU64::new(0),
            transport: options.transport(),
            pacing: Pacing::new(),
            silence: Silence::new(&host, options.timeout),
            host,
            auth,
            options,
        }))
    }

    pub(crate) fn auth(&self) -> &Auth {
        &self.0.auth
    }

    /// The keys and tokens of this client, for keeping them out of what is shown.
    pub fn secrets(&self) -> &Secrets {
        &self.0.options.secrets
    }

    /// Seconds that the server's clock is ahead of this computer's, as last corrected.
    pub fn clock_offset(&self) -> i64 {
        self.0.clock_offset.load(Ordering::Relaxed)
    }

    /// How many round trips this client and its clones have made, retries and pages included.
    pub fn calls_sent(&self) -> u64 {
        self.0.calls_sent.load(Ordering::Relaxed)
    }

    /// How many more calls the application's shared credit allowed as of the latest reply, if that told.
    pub fn calls_left(&self) -> Option<u32> {
        self.0.pacing.calls_left()
    }

    /// How many of the round trips were answered with a 429.
    pub fn times_limited(&self) -> u64 {
        self.0.pacing.times_limited()
    }

    /// The request's URL, signed now, for another program to send. A bearer token is not part of it.
    pub fn signed_url(&self, request: &Request) -> Result<Url> {
        Ok(self.sign(request, self.resolve(&request.target)?)?.0)
    }

    /// GETs `target` and reads the JSON reply.
    pub async fn get_json(&self, target: impl AsRef<str>) -> Result<Value> {
        let text: Box<RawValue> =
            self.send(&Request::get(target.as_ref())).await?.success().await?.json().await?;
        let mut memory = Reservation::default();
        memory.grow(json::parsed_size(text.get()))?;
        json::parse(text.get().as_bytes()).map_err(|error| Error::BadReply(json::unexpected(&error)))
    }

    /// Whether the server answers at all, to tell a route that stalls from a network that is down.
    pub async fn is_reachable(&self) -> bool {
        self.0.silence.heard(&self.0.host);
        let request = Request::get(versions::ROUTE).identity(Identity::Anonymous);
        !self.send(&request).await.is_err_and(|error| error.is_offline())
    }

    /// Sends a call and returns the last reply, whatever its status, after retries and redirects.
    pub async fn send(&self, request: &Request) -> Result<Response> {
        self.follow(request, |_| true).await
    }

    /// Like [`Self::send`], for an address that is itself a secret, which a redirect could pass on. One to
    /// another origin or to the login page is returned, and not followed.
    pub async fn send_on_origin(&self, request: &Request) -> Result<Response> {
        self.follow(request, |url| url.origin() == self.0.host.origin() && !is_login_page(url)).await
    }

    async fn follow(&self, request: &Request, may_follow: impl Fn(&Url) -> bool) -> Result<Response> {
        let mut request = request.clone();
        let mut url = self.resolve(&request.target)?;
        let (call, began, mut sent) = (new_call(), Instant::now(), Sent::default());
        let (mut retries, mut redirects) = (Retries::default(), Redirects::default());
        let (mut reason, mut corrected) = (Reason::First, false);
        let mut bearer = CallToken::new(&self.0.auth, &call);
        loop {
            bearer.prepare(&request).await?;
            let mut reply = match self.round_trip(&request, &url, &mut bearer, reason, began).await {
                Ok(reply) => reply,
                Err(error) => {
                    tokio::time::sleep(retries.after_error(&error).ok_or(error)?).await;
                    reason = Reason::PassingFault;
                    continue;
                }
            };
            if (200..300).contains(&reply.status()) {
                return Ok(reply);
            }
            if reply.recorder.exchange.signing.is_some() {
                sent.note(reply.url());
            }
            bearer.token.iter().for_each(|token| sent.note_token(token.expose_secret()));
            if let Some(hop) = redirects.next(&mut reply, &request.method).await? {
                if !may_follow(&hop.url) {
                    return Ok(reply);
                }
                url = self.redirect(&mut request, hop, &sent).map_err(|error| reply.recorder.fail(error))?;
                reason = Reason::Redirect;
                continue;
            }
            reply.read_refusal(request.identity).await;
            let status = reply.status();
            if request.tamper.is_some() {
                excuse(
                    &mut reply,
                    format!("Refused, as this request was broken on purpose (HTTP {status})."),
                );
                return Ok(reply);
            }
            if url.origin() != self.0.host.origin() {
                let other = target::host_of(&url);
                excuse(
                    &mut reply,
                    format!("The server redirected to {other}, which refused (HTTP {status})."),
                );
            }
            match reply.refusal().map(|refusal| refusal.kind) {
                Some(RefusalKind::Clock(Some(time)))
                    if !corrected && request.identity != Identity::Anonymous =>
                {
                    reply.recorder.exchange.clock_correction = Some(self.correct_clock(time));
                    (reason, corrected) = (Reason::ClockCorrected, true);
                }
                // The server did nothing, so a write may go again too.
                Some(RefusalKind::Token) if status == 401 && bearer.token.is_some() => {
                    // The refusal is recorded before the refresh that it leads to.
                    reply.recorder.report();
                    if !bearer.renew().await? {
                        return Ok(reply);
                    }
                    reason = Reason::PassingFault;
                }
                Some(RefusalKind::RateLimited) => {
                    let Some(wait) = retries.after_rate_limit(&reply) else {
                        if let Some(wait) = retry_after(&reply) {
                            amend(&mut reply, |said| {
                                format!("{said} It asks for a wait of {} s.", wait.as_secs())
                            });
                        }
                        return Ok(reply);
                    };
                    self.0.pacing.pause(wait);
                    reason = Reason::RateLimited;
                }
                _ if request.is_write() => {
                    if status >= 500 {
                        amend(&mut reply, |said| {
                            format!("{said} The change may have been made: check first.")
                        });
                    }
                    return Ok(reply);
                }
                _ => {
                    let Some(wait) = retries.after_status(&reply) else { return Ok(reply) };
                    drop(reply);
                    tokio::time::sleep(wait).await;
                    reason = Reason::PassingFault;
                }
            }
        }
    }

    pub(crate) fn resolve(&self, target: &str) -> Result<Url> {
        target::resolve(&self.0.host, target)
    }

    async fn round_trip(
        &self,
        request: &Request,
        url: &Url,
        bearer: &mut CallToken<'_>,
        reason: Reason,
        began: Instant,
    ) -> Result<Response> {
        let Shared { options, transport, pacing, silence, .. } = &*self.0;
        let mut place = tokio::select! {
            biased;
            place = pacing.admit() => Some(place),
            error = silence.outlasts(url, began) => return Err(error),
        };
        if silence.is_given_up(url) {
            return Err(silence.error(url));
        }
        let (signed, signing) = self.sign(request, url.clone())?;
        let mut outgoing = new_request(request.method.clone(), signed);
        let sent = upload::add_body(&mut outgoing, request).await?;

        self.0.calls_sent.fetch_add(1, Ordering::Relaxed);
        let spoiled = matches!(request.tamper, Some(Tamper::WrongSignature { .. }));
        if let Some(token) = &bearer.token {
            // A spoiled token differs only in its first character.
            options.secrets.add_passing(&token.expose_secret()[usize::from(spoiled)..]);
        }
        let mut recorder = Recorder::new(&options.observer, &options.secrets, bearer.call, reason);
        recorder.request(&outgoing, request.json.as_deref());
        if let Some(token) = &bearer.token {
            outgoing.headers_mut().insert(AUTHORIZATION, token.header(spoiled));
            recorder.bearer(token, std::mem::take(&mut bearer.renewed), spoiled);
        }
        recorder.exchange.signing = signing;
        recorder.exchange.attachment = request
            .attachment
            .as_ref()
            .and_then(|path| Some(std::path::absolute(path).ok()?.display().to_string()));
        (options.on_start)(&recorder.exchange);
        let asked = Instant::now();
        // A long upload is answered late, which says nothing of the server.
        if !request.is_write() {
            silence.asked(url);
        }
        let silent = async {
            // Halfway, another call gets the place: only its answer can show that the server is well.
            let early = tokio::time::timeout(transport.timeout / 2, silence.outlasts(url, began)).await;
            place = None;
            match early {
                Ok(error) => error,
                Err(_) => silence.outlasts(url, began).await,
            }
        };
        let reply = tokio::select! {
            biased;
            reply = transport.send(outgoing, &sent) => reply,
            error = silent, if !request.is_write() => Err(error),
        };
        match &reply {
            Err(Error::Timeout { .. }) => silence.timed_out(url),
            Err(error) if error.is_offline() && asked.elapsed() >= transport.connect_timeout() => {
                silence.timed_out(url)
            }
            _ => silence.heard(url),
        }
        let reply = reply.map_err(|error| recorder.fail(error))?;
        let mut reply = Response::new(reply, recorder, transport.timeout);
        reply.hold(place);
        pacing.note_credit(&reply);
        Ok(reply)
    }

    fn sign(&self, request: &Request, mut url: Url) -> Result<(Url, Option<Signing>)> {
        let Shared { host, auth, options, .. } = &*self.0;
        if url.scheme() != "https" && !is_loopback(&url) {
            return Err(Error::BadRequest(format!("{} must be reached by HTTPS.", target::host_of(host))));
        }
        let signing = auth.sign(request, &mut url, self.clock_offset(), &options.secrets)?;
        Ok((url, signing))
    }

    fn correct_clock(&self, server_time: i64) -> i64 {
        let offset = server_time - jiff::Timestamp::now().as_second();
        self.0.clock_offset.store(offset, Ordering::Relaxed);
        (self.0.options.observer)(Event::ClockCorrected(offset));
        offset
    }

    /// Adapts `request` to a redirect. Once a call has left the origin it is never authorised again.
    fn redirect(&self, request: &mut Request, hop: Hop, sent: &Sent) -> Result<Url> {
        let host = &self.0.host;
        if hop.url.origin() == host.origin() && is_login_page(&hop.url) {
            let message = "The server sent this call to its login page, so it was not carried out.";
            return Err(Error::BadReply(message.to_owned()));
        }
        // Fetching the new address instead would report success for a change that was never made.
        let says_done = hop.status == 303 || (hop.status == 302 && request.method == reqwest::Method::POST);
        if request.is_write() && !hop.repeats && !says_done {
            return Err(Error::BadReply(format!(
                "The server redirected this {} to {} (HTTP {}). It was not sent again: check whether the \
                 change was made.",
                request.method,
                &hop.url[..url::Position::AfterPath],
                hop.status
            )));
        }
        if !hop.repeats {
            (request.method, request.json, request.attachment) = (reqwest::Method::GET, None, None);
        }
        if hop.url.origin() == host.origin() {
            return Ok(target::without_signatures(hop.url));
        }
        let safe = match hop.url.scheme() {
            "https" => true,
            "http" => is_loopback(&hop.url) && is_loopback(host),
            _ => false,
        };
        let place = hop.url[..url::Position::AfterPort].to_owned();
        let why = match sent.remove_from(hop.url) {
            _ if !safe => "it is not HTTPS",
            _ if request.is_write() || request.json.is_some() || request.attachment.is_some() => {
                "the request's body would go with it"
            }
            None => "the call's signature would go with it",
            Some(url) => {
                request.identity = Identity::Anonymous;
                return Ok(url);
            }
        };
        Err(Error::BadReply(format!("The redirect to {place} was not followed: {why}.")))
    }
}

/// Rewords a refusal, for the caller and the record alike.
fn amend(reply: &mut Response, reword: impl FnOnce(&str) -> String) {
    if let Some(refusal) = &mut reply.refusal {
        refusal.message = reword(&refusal.message);
        reply.recorder.exchange.problem = Some(refusal.message.clone());
    }
}

/// Explains a denial that says nothing about the person's sign-in, the clock or the application.
fn excuse(reply: &mut Response, reason: String) {
    if let (401 | 403, Some(refusal)) = (reply.status(), &mut reply.refusal) {
        refusal.kind = RefusalKind::Other;
        amend(reply, |_| reason);
    }
}

fn is_login_page(url: &Url) -> bool {
    url.path().to_ascii_lowercase().starts_with("/d2l/login")
}
