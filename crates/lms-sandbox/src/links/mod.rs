//! The other side of each sign-on protocol.

mod autosignon;
mod ekp;
mod ledger;
mod login2;
mod lti;
mod lti13;
mod maestro;
mod portal;
mod webapp;

use std::sync::Arc;

use axum::Router;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use maud::html;
use subtle::ConstantTimeEq;
use url::form_urlencoded;

use crate::clock::Clock;
use crate::page;
use ledger::{Challenges, Recent};

/// How far a link's time may be from the sandbox's clock, in seconds.
const WINDOW: u64 = 300;

#[derive(Default)]
struct Links {
    clock: Clock,
    /// Signatures and nonces that have signed someone in.
    spent: Recent<()>,
    salts: Challenges,
    nonces: Challenges,
    /// EKP's session cookies, each with its user.
    sessions: Recent<String>,
    /// The states that the LTI 1.3 tool has issued, each with its nonce.
    states: Recent<String>,
}

type Shared = axum::extract::State<Arc<Links>>;

pub(crate) fn router(clock: Clock) -> Router {
    Router::new()
        .route("/links", get(index))
        .merge(ekp::router())
        .merge(portal::router())
        .merge(maestro::router())
        .merge(login2::router())
        .merge(lti::router())
        .merge(lti13::router())
        .merge(autosignon::router())
        .merge(webapp::router())
        .with_state(Arc::new(Links { clock, ..Links::default() }))
}

async fn index() -> Html<String> {
    let rows = [
        ("Valence callback", "/webapp/callback", crate::APP_KEY, None),
        ("EKP external", "/ekp/servlet/ekp/authenticationTokenVerifier", ekp::KEY, Some("/ekp/")),
        ("EKP delegated", "/portal/callback", ekp::KEY, Some("/portal/")),
        ("Maestro, key ID 1000", "/geonext/sandbox/sha1login.geo", maestro::KEY, None),
        ("WebCT login2", "/login2/script", login2::SECRET, Some("/webct/launch")),
        ("LTI 1.1, consumer key sandbox", "/lti/launch", lti::SECRET, None),
        (
            "LTI 1.3, client ID sandbox-tool",
            lti13::LAUNCH,
            "none: /lti13/jwks has the keys",
            Some("/lti13/start"),
        ),
        ("Blackboard AutoSignon", autosignon::PATH, autosignon::SECRET, None),
    ];
    let body = html! {
        p { "Each address checks its protocol's signature, time or challenge, and accepts a link only once." }
        div.card { table {
            thead { tr { th { "Protocol" } th { "Send links to" } th { "Secret" } th { "In a browser" } } }
            tbody { @for (name, path, secret, start) in rows {
                tr {
                    td { (name) } td { code { (path) } } td { code { (secret) } }
                    td { @if let Some(start) = start { a href=(start) { "Try " (name) } } }
                }
            } }
        } }
    };
    page::frame("Sign-on links", body)
}

/// Why a link is turned away.
struct Refusal(StatusCode, String);

type Answer = Result<Response, Refusal>;

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        page::error(self.0, "Refused", &self.1)
    }
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal(StatusCode::FORBIDDEN, otherwise.to_owned())) }
}

fn same(ours: &str, theirs: &str) -> bool {
    ours.as_bytes().ct_eq(theirs.as_bytes()).into()
}

fn accepted(message: &str) -> Response {
    page::frame("Accepted", html! { p.success.narrow role="status" { (message) } }).into_response()
}

fn found(location: &str) -> Response {
    page::redirect(StatusCode::FOUND, location)
}

/// `address` with parameters added to any that it has.
fn with_query(address: &str, pairs: &[(&str, &str)]) -> String {
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
    format!("{address}{}{query}", if address.contains('?') { '&' } else { '?' })
}

/// The sandbox sends a browser only to this computer, as a real server would only to hosts on its list.
fn ensure_trusted(address: &str) -> Result<(), Refusal> {
    let url = url::Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let local = url.is_some_and(|url| matches!(url.host_str(), Some("127.0.0.1" | "localhost" | "[::1]")));
    ensure(local, "That address is not on a trusted host. The sandbox trusts only this computer.")
}

impl Links {
    /// `time` is `None` if it is not written in the protocol's `form`.
    fn ensure_timely(&self, time: Option<i64>, form: &str) -> Result<(), Refusal> {
        ensure(time.is_some(), &format!("The link's time cannot be read. It must be {form}."))?;
        let timely = time.is_some_and(|time| time.abs_diff(self.clock.now()) <= WINDOW);
        ensure(timely, "The link's time is not within 5 minutes of the server's.")
    }

    fn spend(&self, protocol: &str, proof: &str) -> Result<(), Refusal> {
        ensure(self.spent.insert(format!("{protocol} {proof}"), ()), "This link has already been used.")
    }
}

/// Decoded parameters, in order.
struct Params(Vec<(String, String)>);

impl Params {
    fn parse(encoded: &[u8]) -> Self {
        Self(form_urlencoded::parse(encoded).into_owned().collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    fn require(&self, name: &str) -> Result<&str, Refusal> {
        self.get(name)
            .ok_or_else(|| Refusal(StatusCode::BAD_REQUEST, format!("The parameter {name} is missing.")))
    }
}

/// What the handlers need to know of a request.
struct Visit {
    query: Params,
    /// The sandbox's address as the visitor wrote it.
    origin: String,
    cookies: String,
}

impl<S: Sync> FromRequestParts<S> for Visit {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Self::Rejection> {
        let text = |name| parts.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
        Ok(Self {
            query: Params::parse(parts.uri.query().unwrap_or_default().as_bytes()),
            origin: format!("http://{}", text(header::HOST).to_ascii_lowercase()),
            cookies: text(header::COOKIE).to_owned(),
        })
    }
}
