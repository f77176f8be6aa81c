//! The pages that a logged-in person sees in a browser.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use maud::html;

use crate::lms::Lms;
use crate::{page, sign_in};

pub(crate) fn router() -> Router<Arc<Lms>> {
    Router::new().route("/d2l/home", get(home))
}

async fn home(State(lms): State<Arc<Lms>>, uri: Uri, headers: HeaderMap) -> Response {
    let Some(user) = sign_in::session(&lms.world(), &headers) else { return sign_in::ask_to_log_in(&uri) };
    let body = html! { p { "Logged in as " (user.name()) " (" (user.role()) "). " a href="/d2l/logout" { "Log out" } } };
    page::frame("Home", body).into_response()
}

pub(crate) async fn not_found() -> Response {
    page::error(StatusCode::NOT_FOUND, "Page not found", "The sandbox has no page at this address.")
}
