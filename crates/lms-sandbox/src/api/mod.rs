//! The Valence API: what every call goes through on its way to a route.

mod access;
mod auth;
mod calendar;
mod call;
mod content;
mod course_files;
mod discussions;
mod dropbox;
mod enrollments;
mod fields;
mod grades;
mod multipart;
mod news;
mod paging;
mod people;
mod quizzes;
mod reply;
mod routing;
mod testing;
mod traffic;
mod versions;

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};

use self::call::Call;
pub(crate) use self::fields::plain_text;
use self::reply::{Answer, Refusal, Reply};
pub(crate) use self::traffic::Traffic;
use crate::lms::Lms;

/// About where Brightspace's simple uploads stop.
const MAX_BODY: usize = 488 * 1024 * 1024;

pub(crate) async fn serve(State(lms): State<Arc<Lms>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let _in_flight = traffic::InFlight::begin(&lms);
    let mut call = Call::new(head, &lms);

    let latency = lms.world().settings.latency_ms;
    if latency > 0 {
        tokio::time::sleep(Duration::from_millis(latency)).await;
    }
    let mut limit_headers = Vec::new();
    let mut response = match answer(&lms, &mut call, body, &mut limit_headers).await {
        Ok(Answer::Json(json)) => reply::json_response(json, call.header(header::ACCEPT_ENCODING)),
        Ok(Answer::Raw(response)) => *response,
        Ok(Answer::Never) => std::future::pending().await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in limit_headers {
        response.headers_mut().insert(name, value.into());
    }
    lms.world().traffic.record(&call, response.status());
    response
}

async fn answer(lms: &Lms, call: &mut Call, body: Body, limit_headers: &mut traffic::Headers) -> Reply {
    let declared = call.header(header::CONTENT_LENGTH).parse::<u64>().unwrap_or(0);
    if declared > MAX_BODY as u64 {
        return Err(Refusal::TooLarge);
    }
    // Read before any refusal: a client that is still sending would see a reset, not the answer.
    call.body = axum::body::to_bytes(body, MAX_BODY).await.map_err(|_| Refusal::TooLarge)?;
    call.now = lms.clock.now();

    let world = &mut *lms.world();
    call.broken_next = world.settings.broken_next;
    traffic::injected_failure(&mut world.settings.fail, &call.path)?;
    call.caller = auth::check(call, world)?;
    if let Some(limit) = world.settings.rate_limit.filter(|_| call.caller != auth::Caller::Nobody) {
        *limit_headers = world.traffic.spend(limit)?;
    }
    routing::dispatch(call, world)
}
