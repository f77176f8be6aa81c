//! The sandbox's own routes, with which a developer or a test steers and observes it.

mod command;
mod courses;
mod panel;

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use bytes::Bytes;
use serde_json::{Value, json};

use crate::lms::Lms;
use crate::term::truth::truth;
use crate::users::USERS;
use crate::{feeds, page};

pub(crate) fn router() -> Router<Arc<Lms>> {
    let to_panel = || async { page::redirect(StatusCode::FOUND, "/sandbox") };
    Router::new()
        .route("/sandbox", get(show_panel))
        .route("/sandbox/control", post(control))
        .route("/sandbox/state", get(|State(lms): State<Arc<Lms>>| async move { Json(state(&lms)) }))
        .route("/sandbox/truth", get(show_truth))
        .route_layer(middleware::from_fn(keep_other_sites_out))
        .route("/", get(to_panel))
        .route("/sandbox/", get(to_panel))
}

/// Any page in the user's browser can send requests to loopback. `Origin` gives away a form or a script,
/// and `Host` a name that was made to resolve here.
fn is_from_here(headers: &HeaderMap) -> bool {
    let text = |name| headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes()));
    let host = text(header::HOST).unwrap_or_default().to_ascii_lowercase();
    let name = host.rsplit_once(':').map_or(host.as_str(), |(name, _)| name);
    matches!(name, "127.0.0.1" | "localhost")
        && text(header::ORIGIN).is_none_or(|origin| origin == format!("http://{host}"))
}

async fn keep_other_sites_out(request: Request, next: Next) -> Response {
    if !is_from_here(request.headers()) {
        return refusal(
            StatusCode::FORBIDDEN,
            "Only the sandbox's own page and local programs may control it.",
        );
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY"));
    response
}

fn refusal(status: StatusCode, message: &str) -> Response {
    (status, Json(json!({ "error": message }))).into_response()
}

async fn show_panel(State(lms): State<Arc<Lms>>, uri: Uri) -> Response {
    panel::render(&lms, (uri.query() == Some("done")).then_some(Ok(()))).into_response()
}

async fn show_truth(State(lms): State<Arc<Lms>>) -> Json<Value> {
    Json(truth(&lms.world().term, lms.clock.now()))
}

async fn control(State(lms): State<Arc<Lms>>, headers: HeaderMap, body: Bytes) -> Response {
    // `curl -d` labels JSON as a form, so the body has the last word.
    let labelled_form = headers
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| kind.as_bytes().starts_with(b"application/x-www-form-urlencoded"));
    let from_panel = labelled_form && !body.trim_ascii_start().starts_with(b"{");
    let fields = if from_panel { Ok(command::from_form(&body)) } else { command::from_json(&body) };
    let outcome =
        fields.and_then(|fields| command::run(&lms, fields)).map_err(|why| (StatusCode::BAD_REQUEST, why));
    let outcome = outcome.and_then(|()| {
        let unsaved = |error| format!("The change was made, but will not outlive a restart: {error}");
        lms.save(&lms.world()).map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, unsaved(error)))
    });
    match (outcome, from_panel) {
        (Ok(()), true) => page::redirect(StatusCode::SEE_OTHER, "/sandbox?done"),
        (Ok(()), false) => Json(state(&lms)).into_response(),
        (Err((status, why)), true) => (status, panel::render(&lms, Some(Err(why)))).into_response(),
        (Err((status, why)), false) => refusal(status, &why),
    }
}

fn state(lms: &Lms) -> Value {
    let world = lms.world();
    let mut state = json!({ "sandbox": true, "now": lms.clock.now() });
    for part in [json!(world.settings), json!(world.traffic)] {
        if let (Value::Object(state), Value::Object(part)) = (&mut state, part) {
            state.extend(part);
        }
    }
    state["links"] = json!(feeds::links(lms, &world, &USERS[0]));
    state["trusted_url"] = lms.trusted_url(&world).into();
    state["redirect_uri"] = world.settings.redirect_uri().into();
    state
}
