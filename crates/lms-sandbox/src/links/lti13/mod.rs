//! An LTI 1.3 platform and a tool, which take a browser through login, authorisation and launch.

mod examples;
mod keys;

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use maud::html;
use serde_json::{Value, json};

use super::{Answer, Links, Params, Shared, Visit, accepted, ensure, found, same, with_query};
use crate::page;
use keys::{PLATFORM, TOOL};

pub(super) const LAUNCH: &str = "/lti13/tool/launch";
const CLIENT_ID: &str = "sandbox-tool";
const DEPLOYMENT: &str = "sandbox-1";
const USER: &str = "292832126";
const CORE: &str = "https://purl.imsglobal.org/spec/lti/claim/";
const DEEP_LINKING: &str = "https://purl.imsglobal.org/spec/lti-dl/claim/";
/// How long a token lasts, in seconds.
const LIFE: i64 = 300;

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new()
        .route("/lti13/jwks", get(async || Json(PLATFORM.key_set())))
        .route("/lti13/tool/jwks", get(async || Json(TOOL.key_set())))
        .route("/lti13/start", get(start))
        .route("/lti13/tool/login", get(answer_login))
        .route("/lti13/authorize", get(authorise))
        .route(LAUNCH, post(launch))
        .merge(examples::router())
}

fn random() -> String {
    hex::encode(rand::random::<[u8; 12]>())
}

/// The platform's request to the tool. Its `hint` comes back, and says which message to send.
fn login(origin: &str, hint: &str) -> String {
    let pairs = [
        ("iss", origin),
        ("login_hint", USER),
        ("target_link_uri", &format!("{origin}{LAUNCH}")),
        ("lti_message_hint", hint),
        ("client_id", CLIENT_ID),
        ("lti_deployment_id", DEPLOYMENT),
    ];
    with_query(&format!("{origin}/lti13/tool/login"), &pairs)
}

/// The tool's request to the platform.
fn authorisation(origin: &str, hint: &str, state: &str, nonce: &str) -> String {
    let pairs = [
        ("scope", "openid"),
        ("response_type", "id_token"),
        ("response_mode", "form_post"),
        ("prompt", "none"),
        ("client_id", CLIENT_ID),
        ("redirect_uri", &format!("{origin}{LAUNCH}")),
        ("login_hint", USER),
        ("lti_message_hint", hint),
        ("state", state),
        ("nonce", nonce),
    ];
    with_query(&format!("{origin}/lti13/authorize"), &pairs)
}

fn launch_claims(origin: &str, hint: &str, nonce: &str, now: i64) -> Value {
    let mut claims = json!({
        "iss": origin, "aud": CLIENT_ID, "sub": USER, "name": "Zoë Sample", "iat": now, "exp": now + LIFE, "nonce": nonce,
        format!("{CORE}message_type"): "LtiResourceLinkRequest",
        format!("{CORE}version"): "1.3.0",
        format!("{CORE}deployment_id"): DEPLOYMENT,
        format!("{CORE}target_link_uri"): format!("{origin}{LAUNCH}"),
        format!("{CORE}roles"): ["http://purl.imsglobal.org/vocab/lis/v2/membership#Instructor"],
        format!("{CORE}context"): { "id": "6606", "title": "Biology 1A" },
    });
    if hint == "deep-linking" {
        claims[format!("{CORE}message_type")] = "LtiDeepLinkingRequest".into();
        claims[format!("{DEEP_LINKING}deep_linking_settings")] = json!({
            "deep_link_return_url": format!("{origin}/lti13/content"),
            "accept_types": ["ltiResourceLink"],
            "accept_presentation_document_targets": ["iframe", "window"],
            "data": random(),
        });
    } else {
        claims[format!("{CORE}resource_link")] = json!({ "id": "week-1", "title": "Week 1" });
    }
    claims
}

async fn start(visit: Visit) -> Response {
    found(&login(&visit.origin, "launch"))
}

async fn answer_login(State(links): Shared, visit: Visit) -> Answer {
    ensure(visit.query.require("iss")? == visit.origin, "No platform with that issuer is registered.")?;
    let (hint, state, nonce) = (visit.query.require("lti_message_hint")?, random(), random());
    links.states.insert(state.clone(), nonce.clone());
    Ok(found(&authorisation(&visit.origin, hint, &state, &nonce)))
}

async fn authorise(State(links): Shared, visit: Visit) -> Answer {
    let (query, origin) = (&visit.query, &visit.origin);
    ensure(query.require("client_id")? == CLIENT_ID, "No tool with that client ID is registered.")?;
    let address = query.require("redirect_uri")?;
    ensure(address == format!("{origin}{LAUNCH}"), "That redirect_uri is not registered for the tool.")?;
    let (hint, nonce) = (query.require("lti_message_hint")?, query.require("nonce")?);
    let token = PLATFORM.sign(&launch_claims(origin, hint, nonce, links.clock.now()));
    let form = html! {
        form.card.narrow method="post" action=(address) {
            p { "The platform has signed the launch." }
            input type="hidden" name="id_token" value=(token);
            input type="hidden" name="state" value=(query.require("state")?);
            button.primary { "Continue to the tool" }
        }
    };
    Ok(page::frame("LTI 1.3 launch", form).into_response())
}

async fn launch(State(links): Shared, body: Bytes) -> Answer {
    let form = Params::parse(&body);
    let (state, claims) = (form.require("state")?, PLATFORM.claims_of(form.require("id_token")?));
    ensure(claims.is_some(), "The signature does not match.")?;
    let (claims, issued) = (claims.unwrap_or_default(), links.states.find(|known| same(known, state)));
    ensure(issued.is_some(), "The tool did not issue that state.")?;
    ensure(issued.is_some_and(|(_, nonce)| claims["nonce"] == nonce), "The nonce is not that state's.")?;
    ensure(claims["exp"].as_i64() > Some(links.clock.now()), "The token has expired.")?;
    links.spend("lti13", state)?;
    Ok(accepted(&format!("Launched by LTI 1.3 for {}.", claims["name"].as_str().unwrap_or_default())))
}
