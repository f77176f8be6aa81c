//! Asking an OAuth 2 token endpoint for tokens (RFC 6749, sections 4.1.3 and 6).
//!
//! A code or refresh token is good once, so a request is never repeated and no redirect is followed.

use std::sync::atomic::AtomicU64;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use reqwest::Method;
use reqwest::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, HeaderValue};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Map, Value};
use url::Url;
use url::form_urlencoded::{Serializer, byte_serialize};

use crate::recorder::Recorder;
use crate::secrets::HIDDEN;
use crate::target::host_of;
use crate::transport::{Transport, new_request};
use crate::{AccessToken, Error, Options, Reason, Refusal, RefusalKind, Response, Result, is_loopback};

/// The fields of a request or reply that a record may show. All others are taken for secrets.
const SHOWN: [&str; 7] =
    ["grant_type", "redirect_uri", "token_type", "expires_in", "scope", "error", "error_description"];
/// The most of a server's own words that a message quotes.
const MAX_QUOTE: usize = 300;

type Fields = Map<String, Value>;

/// What a token endpoint issued.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tokens {
    /// Its `scope` is absent if the server did not state one, which means the one that was asked for.
    pub access: AccessToken,
    /// Absent if the server gave none.
    pub refresh: Option<SecretString>,
}

/// A token endpoint, and the client that is registered there.
pub struct TokenEndpoint {
    url: Url,
    /// The client's ID and secret, as HTTP Basic sends them.
    basic: SecretString,
    transport: Transport,
    options: Options,
}

impl TokenEndpoint {
    /// The secret, and every token that passes through, is added to `options.secrets`.
    pub fn new(url: Url, client_id: &str, client_secret: &SecretString, options: Options) -> Self {
        let [id, secret] = [client_id, client_secret.expose_secret()]
            .map(|text| byte_serialize(text.as_bytes()).collect::<String>());
        let basic = BASE64_STANDARD.encode(format!("{id}:{secret}"));
        options.secrets.add(client_secret.expose_secret());
        options.secrets.add(&basic);
        Self { url, basic: basic.into(), transport: options.transport(), options }
    }

    /// Spends an authorization code. The exchange is recorded as part of `call`.
    pub async fn redeem(
        &self,
        call: &str,
        code: &SecretString,
        verifier: &SecretString,
        redirect_uri: &str,
    ) -> Result<Tokens> {
        let form = [
            ("grant_type", "authorization_code"),
            ("code", code.expose_secret()),
            ("redirect_uri", redirect_uri),
            ("code_verifier", verifier.expose_secret()),
        ];
        self.ask(call, &form).await
    }

    /// Spends a refresh token. The exchange is recorded as part of `call`.
    pub async fn refresh(&self, call: &str, token: &SecretString) -> Result<Tokens> {
        self.ask(call, &[("grant_type", "refresh_token"), ("refresh_token", token.expose_secret())]).await
    }

    async fn ask(&self, call: &str, form: &[(&str, &str)]) -> Result<Tokens> {
        let (host, secrets) = (host_of(&self.url), &self.options.secrets);
        if self.url.scheme() != "https" && !is_loopback(&self.url) {
            return Err(Error::BadRequest(format!("{host} must be reached by HTTPS.")));
        }
        let mut request = new_request(Method::POST, self.url.clone());
        let mut basic = HeaderValue::try_from(format!("Basic {}", self.basic.expose_secret()))
            .expect("Base64 is visible ASCII");
        basic.set_sensitive(true);
        request.headers_mut().extend([
            (AUTHORIZATION, basic),
            (ACCEPT, HeaderValue::from_static("application/json")),
            (CONTENT_TYPE, HeaderValue::from_static("application/x-www-form-urlencoded")),
        ]);
        *request.body_mut() = Some(Serializer::new(String::new()).extend_pairs(form).finish().into());
        let shown = form.iter().map(|(name, value)| match SHOWN.contains(name) {
            true => format!("{name}={}", byte_serialize(value.as_bytes()).collect::<String>()),
            false => {
                secrets.add_passing(value);
                format!("{name}={HIDDEN}")
            }
        });

        let mut recorder = Recorder::new(&self.options.observer, secrets, call, Reason::First);
        recorder.request(&request, Some(&shown.collect::<Vec<_>>().join("&")));
        recorder.keeps_body = false;
        (self.options.on_start)(&recorder.exchange);
        let sent = self.transport.send(request, &AtomicU64::new(0)).await.map_err(|error| {
            recorder.fail(match error {
                // The caller's own request has not been sent, so there is no change for them to check.
                Error::OutcomeUnknown(cause) => Error::Unreachable { host: host.clone(), cause },
                other => other,
            })
        })?;
        let mut reply = Response::new(sent, recorder, self.transport.timeout);
        let body = reply.read_ahead().await;
        let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body);
        let fields: Fields = serde_json::from_slice(body).unwrap_or_default();
        for name in ["access_token", "refresh_token"] {
            text(&fields, name).into_iter().for_each(|token| secrets.add_passing(token));
        }
        reply.recorder.exchange.response_body = without_secrets(&fields).map(|body| secrets.hide(&body));

        let tokens = match reply.status() {
            200..=299 if !fields.contains_key("error") => read_tokens(&fields, &host),
            status => Err(self.refusal(status, &fields)),
        };
        tokens.map_err(|error| reply.recorder.fail(error))
    }

    fn refusal(&self, status: u16, fields: &Fields) -> Error {
        let said = ["error", "error_description"].map(|name| text(fields, name)).into_iter().flatten();
        let said = self.options.secrets.hide(&said.collect::<Vec<_>>().join(": "));
        let said: String = said.chars().filter(|c| !c.is_control()).take(MAX_QUOTE).collect();
        let host = host_of(&self.url);
        let answer = match said.as_str() {
            "" => format!("{host} answered HTTP {status}"),
            _ => format!("{host} answered “{said}”"),
        };
        let (kind, message) = match text(fields, "error") {
            Some("invalid_grant") => {
                (RefusalKind::Token, format!("Your sign-in has ended ({answer}). Sign in again."))
            }
            Some("invalid_client" | "unauthorized_client") => (
                RefusalKind::App,
                format!(
                    "The app was refused ({answer}). Check the client ID and secret with your administrator."
                ),
            ),
            _ if status >= 500 || status == 429 => {
                return Error::BadReply(format!("No token was issued: {answer}. Try again later."));
            }
            _ => {
                return Error::BadReply(format!(
                    "No token was issued: {answer}. Check the token endpoint's address."
                ));
            }
        };
        Error::Refused(Refusal { status, kind, message })
    }
}

fn text<'a>(fields: &'a Fields, name: &str) -> Option<&'a str> {
    fields.get(name)?.as_str().filter(|text| !text.is_empty())
}

fn without_secrets(fields: &Fields) -> Option<String> {
    let shown = |(name, value): (&String, &Value)| {
        (name.clone(), if SHOWN.contains(&name.as_str()) { value.clone() } else { HIDDEN.into() })
    };
    (!fields.is_empty()).then(|| Value::Object(fields.iter().map(shown).collect()).to_string())
}

fn read_tokens(fields: &Fields, host: &str) -> Result<Tokens> {
    let unusable = |why: &str| Error::BadReply(format!("The answer of the token endpoint at {host} {why}."));
    let mut access = text(fields, "access_token")
        .and_then(|token| AccessToken::parse(token).ok())
        .ok_or_else(|| unusable("holds no access token that can be used"))?;
    if text(fields, "token_type").is_some_and(|kind| !kind.eq_ignore_ascii_case("bearer")) {
        return Err(unusable("holds a token that is not a bearer token"));
    }
    let now = jiff::Timestamp::now();
    // Some servers send the number as a string.
    let life = fields
        .get("expires_in")
        .and_then(|life| life.as_f64().or_else(|| life.as_str()?.trim().parse().ok()));
    access.received = now.as_millisecond();
    access.expires = life.filter(|life| *life > 0.0).map(|life| now.as_second().saturating_add(life as i64));
    access.scope = text(fields, "scope").map(|scope| scope.split_whitespace().collect::<Vec<_>>().join(" "));
    Ok(Tokens { access, refresh: text(fields, "refresh_token").map(Into::into) })
}
