//! The browser's side of ID/Key authentication: log in, consent, and return to the application.

use std::sync::Arc;

use axum::extract::{Query, State};
use axum::http::{HeaderMap, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Form, Router};
use maud::html;
use serde::Deserialize;
use url::form_urlencoded;

use crate::lms::{Lms, World};
use crate::users::{PASSWORD, USERS, User};
use crate::{APP_ID, APP_KEY, oauth, page, tokens};

const COOKIE: &str = "d2lSessionVal";
const HOME: &str = "/d2l/home";
const CANCEL: &str = "/d2l/auth/api/cancel";

pub(crate) fn router() -> Router<Arc<Lms>> {
    Router::new()
        .route("/d2l/auth/api/token", get(token).post(token))
        .route(CANCEL, get(cancel))
        .route("/d2l/login", get(login_page).post(log_in))
        .route("/d2l/logout", get(log_out))
}

fn session_ids(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let cookies = headers.get_all(header::COOKIE).iter().filter_map(|value| value.to_str().ok());
    cookies
        .flat_map(|line| line.split(';'))
        .filter_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
}

/// Who this browser is logged in as.
pub(crate) fn session(world: &World, headers: &HeaderMap) -> Option<&'static User> {
    session_ids(headers).find_map(|id| world.sessions.get(id).copied())
}

/// Sends the browser to log in, with the whole of its request nested in `target`.
pub(crate) fn ask_to_log_in(uri: &Uri) -> Response {
    let target: String = form_urlencoded::byte_serialize(uri.to_string().as_bytes()).collect();
    page::redirect(StatusCode::FOUND, &format!("/d2l/login?sessionExpired=1&target={target}"))
}

#[derive(Deserialize)]
struct TokenRequest {
    x_target: Option<String>,
    x_a: Option<String>,
    x_b: Option<String>,
    x_state: Option<String>,
}

#[derive(Deserialize)]
struct Consent {
    decision: Option<String>,
    remember: Option<String>,
}

async fn token(
    State(lms): State<Arc<Lms>>,
    Query(request): Query<TokenRequest>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    Form(consent): Form<Consent>,
) -> Response {
    let mut world = lms.world();
    let (Some(target), Some(app_id), Some(signature)) = (request.x_target, request.x_a, request.x_b) else {
        return page::error(
            StatusCode::BAD_REQUEST,
            "Bad request",
            "x_target, x_a and x_b are all required.",
        );
    };
    let refuse = |message| page::error(StatusCode::FORBIDDEN, "Not authorized", message);
    if app_id != APP_ID || !world.settings.app_enabled {
        return refuse("This application is not authorized on this LMS instance.");
    }
    if !tokens::is_signed(APP_KEY, &target, &signature) {
        return refuse("Invalid signature: x_b is not this application's signature of x_target.");
    }
    if target != lms.trusted_url(&world) {
        return refuse("The x_target value does not match the allowed values for this application.");
    }
    let Some(user) = session(&world, &headers) else { return ask_to_log_in(&uri) };

    match consent.decision.as_deref().filter(|_| method == Method::POST) {
        Some("allow") if consent.remember.is_some() => {
            world.grants.remembered.insert(user.id);
            // If this cannot be saved, the only harm is being asked again after a restart.
            drop(lms.save(&world));
        }
        Some("allow") => {}
        Some(_) => return page::redirect(StatusCode::FOUND, CANCEL),
        None if world.grants.remembered.contains(&user.id) => {}
        None => return consent_page(user, &uri),
    }

    let token = world.grants.issue(user);
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair("x_a", &token.id)
        .append_pair("x_b", &token.key)
        .append_pair("x_c", &tokens::sign(APP_KEY, &format!("{}&{}", token.id, token.key)))
        .extend_pairs(request.x_state.filter(|_| world.settings.echo_state).map(|state| ("x_state", state)))
        .finish();
    let joint = if target.contains('?') { '&' } else { '?' };
    page::redirect(StatusCode::FOUND, &format!("{target}{joint}{query}"))
}

fn consent_page(user: &User, uri: &Uri) -> Response {
    let body = html! {
        form.card.narrow method="post" action=(uri) {
            p { strong { "Valence Desktop" } " is asking to use Sandbox LMS as " strong { (user.name()) } "." }
            p.muted { "It will be able to see and do what you can. It will not learn your password." }
            label { input type="checkbox" name="remember"; "Do not ask me again for this application" }
            div.row {
                button.primary name="decision" value="allow" autofocus { "Allow" }
                button name="decision" value="deny" { "Deny" }
            }
        }
    };
    page::frame("Allow access", body).into_response()
}

async fn cancel() -> Response {
    page::error(
        StatusCode::FORBIDDEN,
        "Access denied",
        "The application was not given access to your account.",
    )
}

#[derive(Deserialize)]
struct Destination {
    target: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Login {
    username: String,
    password: String,
}

async fn login_page(uri: Uri) -> Response {
    login_form(&uri, None)
}

/// `refused` is the username of an attempt that has just failed.
fn login_form(uri: &Uri, refused: Option<&str>) -> Response {
    let body = html! {
        @if refused.is_some() { p.error role="alert" { "That username and password do not match." } }
        form.card.narrow method="post" action=(uri) {
            label {
                "Username"
                input name="username" value=[refused] autofocus required autocomplete="off"
                    autocapitalize="none" spellcheck="false";
            }
            label { "Password" input name="password" type="password" required autocomplete="off"; }
            button.primary { "Log in" }
        }
        section.card {
            h2 { "Accounts to try" }
            table {
                tr { th scope="col" { "Username" } th scope="col" { "Password" } th scope="col" { "Name" } }
                @for user in &USERS {
                    tr { td { code { (user.username) } } td { code { (PASSWORD) } } td { (user.name()) } }
                }
            }
        }
    };
    page::frame("Log in", body).into_response()
}

async fn log_in(
    State(lms): State<Arc<Lms>>,
    Query(destination): Query<Destination>,
    uri: Uri,
    Form(login): Form<Login>,
) -> Response {
    let Some(user) = User::named(&login.username).filter(|_| login.password == PASSWORD) else {
        return login_form(&uri, Some(&login.username));
    };
    let mut world = lms.world();
    let id = hex::encode(rand::random::<[u8; 16]>());
    let cookie = format!("{COOKIE}={id}; Path=/; HttpOnly; SameSite=Lax");
    world.sessions.insert(id, user);
    // Only the LMS's own pages: the login page must not forward people to another site.
    let is_local = |target: &String| {
        ["/d2l/", "/content/", oauth::AUTHORIZE_PATH].iter().any(|ours| target.starts_with(ours))
    };
    let target = destination.target.filter(|target| is_local(target) && !world.settings.drop_target);
    ([(header::SET_COOKIE, cookie)], page::redirect(StatusCode::FOUND, target.as_deref().unwrap_or(HOME)))
        .into_response()
}

async fn log_out(State(lms): State<Arc<Lms>>, headers: HeaderMap) -> Response {
    for id in session_ids(&headers) {
        lms.world().sessions.remove(id);
    }
    page::redirect(StatusCode::FOUND, "/d2l/login")
}
