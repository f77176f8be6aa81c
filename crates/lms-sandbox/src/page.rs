//! The frame around every page, and redirects between pages.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// A whole page. `title` is its heading too; the window's title adds " - Sandbox LMS".
///
/// The style sheet has the classes `card`, `narrow`, `grid`, `row`, `error`, `success`, `muted` and `primary`.
pub(crate) fn frame(title: &str, body: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " - Sandbox LMS" }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    strong { "Sandbox LMS" }
                    span.muted { "A stand-in on this computer. Everyone in it is fictional." }
                }
                main { h1 { (title) } (body) }
            }
        }
    };
    Html(page.into_string())
}

/// A page that only says what went wrong.
pub(crate) fn error(status: StatusCode, title: &str, message: &str) -> Response {
    (status, frame(title, html! { p.error.narrow role="alert" { (message) } })).into_response()
}

pub(crate) fn redirect(status: StatusCode, location: &str) -> Response {
    match HeaderValue::from_bytes(location.as_bytes()) {
        Ok(location) => (status, [(header::LOCATION, location)]).into_response(),
        Err(_) => {
            error(StatusCode::BAD_REQUEST, "Bad request", "That address has a control character in it.")
        }
    }
}
