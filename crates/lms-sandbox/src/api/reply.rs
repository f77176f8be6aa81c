//! What a route can answer, with the error bodies that Brightspace really sends.

use std::io::Write;

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde_json::json;

use crate::page;
use crate::term::model::Denial;

pub(super) const JSON: &str = "application/json; charset=UTF-8";
const HTML: &str = "text/html; charset=utf-8";
const PROBLEM_TYPES: &str = "http://docs.valence.desire2learn.com/res/apiprop.html";

/// JSON shorter than this is not worth compressing.
const MIN_GZIP: usize = 1024;

pub(super) type Reply = Result<Answer, Refusal>;

pub(super) enum Answer {
    Json(Vec<u8>),
    Raw(Box<Response>),
    /// Keeps the connection open and says nothing.
    Never,
}

pub(super) fn json(value: impl Serialize) -> Reply {
    serde_json::to_vec(&value).map(Answer::Json).map_err(|_| Refusal::Status(500, None))
}

pub(super) fn raw(response: impl IntoResponse) -> Reply {
    Ok(Answer::Raw(Box::new(response.into_response())))
}

pub(super) fn json_response(json: Vec<u8>, accepted_encodings: &str) -> Response {
    if json.len() >= MIN_GZIP && accepted_encodings.contains("gzip") {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        if let Ok(packed) = encoder.write_all(&json).and_then(|()| encoder.finish()) {
            return ([(header::CONTENT_TYPE, JSON), (header::CONTENT_ENCODING, "gzip")], packed)
                .into_response();
        }
    }
    ([(header::CONTENT_TYPE, JSON)], json).into_response()
}

#[derive(Debug, Clone)]
pub(super) enum Refusal {
    NoCredentials,
    InvalidToken,
    Expired,
    /// An OAuth 2 token that is not accepted, with the reason.
    BadBearer(&'static str),
    /// The scope that the token lacks.
    Scope(&'static str),
    /// With the server's time.
    Timestamp(i64),
    NotAuthorized,
    Forbidden,
    /// No permission in an org unit, with the name of the permission.
    Denied(Denial, i64, &'static str),
    ServerError(&'static str),
    InvalidParameters(String),
    NotFound,
    TooLarge,
    /// Any status, with `Retry-After` in seconds.
    Status(u16, Option<u64>),
}

impl Refusal {
    pub(super) fn bad_parameter(name: &str) -> Self {
        Self::InvalidParameters(format!("The parameter {name} is missing or not valid."))
    }

    pub(super) fn binding(error: serde_json::Error) -> Self {
        Self::InvalidParameters(format!("JSON Binding Error: {error}"))
    }
}

fn problem(status: StatusCode, title: &str, detail: &str) -> Response {
    problem_of_kind(&title.to_lowercase().replace(' ', "-"), status, title, detail)
}

fn problem_of_kind(kind: &str, status: StatusCode, title: &str, detail: &str) -> Response {
    let kind = format!("{PROBLEM_TYPES}#{kind}");
    let body = json!({ "type": kind, "title": title, "status": status.as_u16(), "detail": detail });
    (status, [(header::CONTENT_TYPE, "application/problem+json")], body.to_string()).into_response()
}

fn errors(status: StatusCode, message: &str) -> Response {
    let body = json!({ "Errors": [{ "Message": message }] });
    (status, [(header::CONTENT_TYPE, JSON)], body.to_string()).into_response()
}

fn plain_status(status: StatusCode) -> Response {
    let reason = status.canonical_reason().unwrap_or("Error");
    match status {
        StatusCode::UNAUTHORIZED => problem(status, "Invalid Token", "The token is not valid."),
        StatusCode::FORBIDDEN => Refusal::NotAuthorized.into_response(),
        _ if status.is_server_error() => {
            page::error(status, reason, "The server could not answer this request.")
        }
        _ => errors(status, reason),
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let text = |body: &str| {
            (StatusCode::FORBIDDEN, [(header::CONTENT_TYPE, HTML)], body.to_owned()).into_response()
        };
        match self {
            // Not valid JSON, as on the real server.
            Self::NoCredentials => text(r#"{ Errors: [ {Message: "Forbidden"} ] }"#),
            Self::InvalidToken => text("Invalid Token"),
            Self::Expired => text("Token expired"),
            Self::BadBearer(detail) => {
                problem_of_kind("invalid-token", StatusCode::UNAUTHORIZED, "Unauthorized", detail)
            }
            Self::Scope(scope) => {
                errors(StatusCode::FORBIDDEN, &format!("Insufficient scope to call API. Required: {scope}"))
            }
            Self::Timestamp(now) => text(&format!("Timestamp out of range\n{now}")),
            Self::NotAuthorized | Self::Denied(Denial::Errors, ..) => {
                errors(StatusCode::FORBIDDEN, "Not Authorized")
            }
            Self::Forbidden => errors(StatusCode::FORBIDDEN, "Forbidden"),
            Self::Denied(Denial::Problem, org_unit, permission) => {
                let detail = format!(
                    "Not authorized for [ orgUnitId: {org_unit}, securityVariableName: {permission} ]"
                );
                problem(StatusCode::FORBIDDEN, "Not Authorized", &detail)
            }
            Self::Denied(Denial::Empty, ..) => StatusCode::FORBIDDEN.into_response(),
            Self::ServerError(message) => errors(StatusCode::INTERNAL_SERVER_ERROR, message),
            Self::InvalidParameters(detail) => {
                problem(StatusCode::BAD_REQUEST, "Invalid Parameters", &detail)
            }
            Self::NotFound => StatusCode::NOT_FOUND.into_response(),
            Self::TooLarge => errors(StatusCode::PAYLOAD_TOO_LARGE, "A request may hold at most 488 MB."),
            Self::Status(status, retry_after) => {
                let mut response =
                    plain_status(StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST));
                response.headers_mut().extend(retry_after.map(|wait| (header::RETRY_AFTER, wait.into())));
                response
            }
        }
    }
}
