//! What a record means. The same letters stand for different things in a sign-in, a callback and a call.

use std::fmt;

use serde::Serialize;
use ts_rs::TS;
use url::Url;
use valence_client::{Bearer, Exchange, Reason, Tamper};

use super::Record;

/// A named value and what it means here.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "history.ts")]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its value.
    pub value: String,
    /// What it is for.
    pub meaning: String,
}

/// The reading of a record.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(export_to = "history.ts")]
pub struct Explanation {
    /// Sentences on why it was sent, the clock and redirects.
    pub notes: Vec<String>,
    /// What was signed, in its parts, which `&` joins.
    pub base: Vec<Field>,
    /// The `x_` parameters, or OAuth 2's.
    pub parameters: Vec<Field>,
    /// The rate-limit headers.
    pub limits: Vec<Field>,
}

type Meanings = &'static [(&'static str, &'static str)];

const SIGN_IN: Meanings = &[
    ("x_target", "The callback: where the LMS sends the keys. It must equal the app's Trusted URL"),
    ("x_a", "App ID"),
    ("x_b", "The App Key's signature of the callback"),
    ("x_state", "A random value that ties the callback to this sign-in"),
];
const CALLBACK: Meanings = &[
    ("x_a", "User ID (tokenID)"),
    ("x_b", "User Key (tokenKey), which is never shown"),
    ("x_c", "The App Key's signature of the User ID and Key"),
    ("x_state", "The value that was sent when the sign-in started"),
];
const CALL: Meanings = &[
    ("x_a", "App ID"),
    ("x_b", "User ID"),
    ("x_c", "The App Key's signature of the base string"),
    ("x_d", "The User Key's signature of the base string"),
    ("x_t", "The time of signing, in Unix seconds"),
];
const AUTHORIZE: Meanings = &[
    ("response_type", "Asks for a code, which the app then trades for tokens"),
    ("client_id", "Names the app, and with it the institution that registered it"),
    ("redirect_uri", "Where the code is sent. It must equal the app's registered one"),
    ("scope", "What the app asks to be allowed"),
    ("state", "A random value that ties the callback to this sign-in"),
    ("code_challenge", "PKCE: the hash of a verifier that only this computer knows"),
    ("code_challenge_method", "The hash is SHA-256"),
];
const CODE: Meanings = &[
    ("code", "Good once, and only with the client secret and PKCE's verifier. It is never shown"),
    ("state", "The value that was sent when the sign-in started"),
];
const TOKEN_REQUEST: Meanings = &[
    ("grant_type", "What is traded for tokens. The client's ID and secret go with it, by HTTP Basic"),
    ("code", "From the callback. It is never shown"),
    ("redirect_uri", "The same as when the sign-in started"),
    ("code_verifier", "PKCE: shows that this computer started the sign-in. It is never shown"),
    ("refresh_token", "Good once, so the answer holds the next one. It is never shown"),
];
const LIMITS: Meanings = &[
    ("x-rate-limit-remaining", "Credits left, shared by everyone who uses this app"),
    ("x-request-cost", "Credits that this call cost"),
    ("x-rate-limit-reset", "Seconds until the credits are refilled"),
    ("retry-after", "How long the server asks us to wait"),
];

fn field(name: &str, value: impl ToString, meaning: &str) -> Field {
    Field { name: name.to_owned(), value: value.to_string(), meaning: meaning.to_owned() }
}

fn fields(pairs: &[(String, String)], meanings: Meanings) -> Vec<Field> {
    let meaning = |name: &str| meanings.iter().find(|(known, _)| *known == name).map(|(_, meaning)| *meaning);
    pairs.iter().filter_map(|(name, value)| Some(field(name, value, meaning(name)?))).collect()
}

impl Record {
    /// Reads the record.
    pub fn explain(&self) -> Explanation {
        match self {
            Self::Step(step) => explain_url(step.url.as_deref().unwrap_or_default()),
            Self::Exchange(exchange) => {
                let mut explanation = explain_url(&exchange.url);
                if let Some(base) = exchange.signing.as_ref().map(|signing| &signing.base) {
                    let time = jiff::Timestamp::from_second(base.timestamp).map(|time| time.to_string());
                    explanation.base = vec![
                        field("Method", &base.method, "In capitals"),
                        field("Path", &base.path, "Decoded, in lower case, without the query"),
                        field("Timestamp", base.timestamp, &time.unwrap_or_default()),
                    ];
                }
                explanation.parameters.extend(explain_token(exchange));
                Explanation {
                    notes: notes(exchange),
                    limits: fields(&exchange.response_headers, LIMITS),
                    ..explanation
                }
            }
        }
    }
}

fn explain_url(url: &str) -> Explanation {
    let pairs: Vec<_> =
        Url::parse(url).map(|url| url.query_pairs().into_owned().collect()).unwrap_or_default();
    let value = |wanted: &str| pairs.iter().find(|(name, _)| name == wanted).map(|(_, value)| value);
    let (meanings, base) = match (value("x_target"), value("x_a")) {
        (Some(target), _) => {
            (SIGN_IN, vec![field("Callback", target, "Exactly as registered, not URL-encoded")])
        }
        (None, Some(id)) if value("x_t").or(value("x_d")).is_none() && !url.contains("/d2l/api/") => {
            (CALLBACK, vec![field("User ID", id, "From x_a"), field("User Key", "(hidden)", "From x_b")])
        }
        (None, None) if value("response_type").and(value("client_id")).is_some() => (AUTHORIZE, Vec::new()),
        (None, None) if value("code").and(value("state")).is_some() && !url.contains("/d2l/api/") => {
            (CODE, Vec::new())
        }
        _ => (CALL, Vec::new()),
    };
    Explanation { base, parameters: fields(&pairs, meanings), ..Explanation::default() }
}

/// The access token that a call carried, or the form of a request for one.
fn explain_token(exchange: &Exchange) -> Vec<Field> {
    if let Some(Bearer { expires, scope, .. }) = exchange.bearer() {
        let known = |value: Option<String>| value.unwrap_or_else(|| "not known".to_owned());
        return vec![
            field("Authorization", "Bearer (hidden)", "The access token, which is never shown"),
            field("Expires", known(expires.map(|time| time.to_string())), "When the token ends"),
            field("Scopes", known(scope), "What the token may do"),
        ];
    }
    let form = exchange.request_body.as_deref().filter(|body| body.starts_with("grant_type="));
    let pairs: Vec<_> =
        url::form_urlencoded::parse(form.unwrap_or_default().as_bytes()).into_owned().collect();
    fields(&pairs, TOKEN_REQUEST)
}

fn notes(exchange: &Exchange) -> Vec<String> {
    let (signing, bearer) = (exchange.signing.as_ref(), exchange.bearer());
    let reason = match exchange.reason {
        Reason::First => None,
        Reason::ClockCorrected => Some("A retry, signed again with the corrected clock."),
        Reason::RateLimited => Some("A retry, after waiting as the rate limit asked."),
        Reason::PassingFault if bearer.as_ref().is_some_and(|it| it.renewed) => {
            Some("A retry, with a new access token.")
        }
        Reason::PassingFault => Some("A retry, after a fault that may pass."),
        Reason::Redirect if signing.is_some() => {
            Some("Follows a redirect within the LMS, signed for the new path.")
        }
        Reason::Redirect if bearer.is_some() => {
            Some("Follows a redirect within the LMS, with the access token.")
        }
        Reason::Redirect => Some("Follows a redirect, with no signature or token of ours."),
    };
    let tamper = signing.and_then(|signing| signing.tamper.as_ref()).map(|tamper| match tamper {
        Tamper::StaleTime => "Broken on purpose: signed for an hour ago.".to_owned(),
        Tamper::WrongSignature { parameter } => {
            format!("Broken on purpose: one character of {parameter} was changed.")
        }
        Tamper::LeaveOut { parameter } => format!("Broken on purpose: {parameter} was left out."),
    });
    let offset = signing.map(|signing| signing.clock_offset).filter(|offset| *offset != 0);
    let location = exchange.response_headers.iter().find(|(name, _)| name == "location");
    [
        reason.map(str::to_owned),
        tamper,
        bearer.filter(|it| it.spoiled).map(|_| "Broken on purpose: one character of the token was changed.".to_owned()),
        offset.map(|offset| format!("Signed with a clock correction of {offset:+} s.")),
        exchange.clock_correction.map(|offset| {
            let way = if offset < 0 { "behind" } else { "ahead of" };
            let gap = jiff::SignedDuration::from_secs(offset.abs());
            format!("The server's clock is {gap:#} {way} this computer's. A correction of {offset:+} s is remembered.")
        }),
        location.map(|(_, place)| format!("Redirects to {place}")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The record and its explanation as indented text.
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Explanation { notes, base, parameters, limits } = self.explain();
        match self {
            Self::Step(step) => writeln!(f, "Step {}: {}\n  {}", step.number, step.title, step.detail)?,
            Self::Exchange(exchange) => {
                writeln!(f, "{} {}", exchange.method, exchange.url.split('?').next().unwrap_or_default())?;
            }
        }
        if !base.is_empty() {
            let parts: Vec<_> = base.iter().map(|part| part.value.as_str()).collect();
            writeln!(f, "  Base string: {}", parts.join("&"))?;
        }
        for Field { name, value, meaning } in &parameters {
            writeln!(f, "  {name} = {value}  ({meaning})")?;
        }
        if let Self::Exchange(exchange) = self {
            let status = exchange.status.map_or("No reply".to_owned(), |status| format!("HTTP {status}"));
            writeln!(f, "  {status}, {} bytes in {} ms", exchange.size, exchange.duration)?;
            exchange.problem.iter().try_for_each(|problem| writeln!(f, "  {problem}"))?;
        }
        limits.iter().try_for_each(|Field { name, value, .. }| writeln!(f, "  {name}: {value}"))?;
        notes.iter().try_for_each(|note| writeln!(f, "  {note}"))
    }
}
