//! Messages as text, for pasting into the link tester.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::response::IntoResponse;
use axum::routing::get;
use serde_json::{Value, json};

use super::keys::{PLATFORM, TOOL};
use super::{
    CLIENT_ID, CORE, DEEP_LINKING, DEPLOYMENT, LAUNCH, LIFE, authorisation, launch_claims, login, random,
};
use crate::links::{Answer, Links, Shared, Visit, ensure, with_query};

const KINDS: [&str; 4] = ["launch", "faulty-launch", "deep-linking", "assertion"];

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new().route("/lti13/example", get(example))
}

/// A form on the line under its address.
fn posted(address: &str, pairs: &[(&str, &str)]) -> String {
    format!("{address}\n{}", &with_query("", pairs)[1..])
}

async fn example(State(links): Shared, visit: Visit) -> Answer {
    let (origin, kind, now) = (&visit.origin, visit.query.get("kind").unwrap_or("launch"), links.clock.now());
    ensure(KINDS.contains(&kind), &format!("The kinds of example are {}.", KINDS.join(", ")))?;
    if kind == "assertion" {
        return Ok(assertion(origin, now).into_response());
    }
    let (state, nonce) = (random(), random());
    links.states.insert(state.clone(), nonce.clone());
    let mut claims = launch_claims(origin, kind, &nonce, now);
    if kind == "faulty-launch" {
        claims["nonce"] = random().into();
        claims[format!("{CORE}version")] = "1.3".into();
        claims[format!("{CORE}deployment_id")] = 1.into();
    }
    let launch = [("id_token", &*PLATFORM.sign(&claims)), ("state", &state)];
    let mut requests = vec![
        login(origin, kind),
        authorisation(origin, kind, &state, &nonce),
        posted(&format!("{origin}{LAUNCH}"), &launch),
    ];
    requests.extend((kind == "deep-linking").then(|| response(origin, &claims, now)));
    Ok((requests.join("\n\n") + "\n").into_response())
}

fn response(origin: &str, request: &Value, now: i64) -> String {
    let settings = &request[format!("{DEEP_LINKING}deep_linking_settings")];
    let claims = json!({
        "iss": CLIENT_ID, "aud": origin, "iat": now, "exp": now + LIFE, "nonce": random(),
        format!("{CORE}message_type"): "LtiDeepLinkingResponse",
        format!("{CORE}version"): "1.3.0",
        format!("{CORE}deployment_id"): DEPLOYMENT,
        format!("{DEEP_LINKING}data"): settings["data"],
        format!("{DEEP_LINKING}content_items"): [{ "type": "ltiResourceLink", "title": "Week 2" }],
    });
    posted(settings["deep_link_return_url"].as_str().unwrap_or_default(), &[("JWT", &TOOL.sign(&claims))])
}

fn assertion(origin: &str, now: i64) -> String {
    let address = format!("{origin}/lti13/token");
    let claims = json!({ "iss": CLIENT_ID, "sub": CLIENT_ID, "aud": address, "iat": now, "exp": now + LIFE, "jti": random() });
    let pairs = [
        ("grant_type", "client_credentials"),
        ("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"),
        ("client_assertion", &TOOL.sign(&claims)),
        ("scope", "https://purl.imsglobal.org/spec/lti-ags/scope/score"),
    ];
    posted(&address, &pairs) + "\n"
}
