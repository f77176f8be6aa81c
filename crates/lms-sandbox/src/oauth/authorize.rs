//! The authorization endpoint: log in, consent, and return to the client with a code.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use maud::html;
use url::form_urlencoded;

use super::{CLIENT_ID, Code, Consent, Fields, random_text, scopes};
use crate::lms::Lms;
use crate::users::User;
use crate::{page, sign_in};

/// How long a code is good for, in seconds.
const CODE_LIFE: i64 = 300;

pub(super) async fn answer(
    State(lms): State<Arc<Lms>>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    let mut world = lms.world();
    let request = Fields::parse(uri.query().unwrap_or_default().as_bytes());
    // These two are shown and not redirected, since the address is not known to be the client's.
    let refuse = |message| page::error(StatusCode::BAD_REQUEST, "Not authorized", message);
    if request.get("client_id") != Some(CLIENT_ID) || !world.settings.app_enabled {
        return refuse("invalid_client: no enabled application has this client_id.");
    }
    let redirect_uri = world.settings.redirect_uri().to_owned();
    if request.get("redirect_uri") != Some(&redirect_uri) {
        return refuse("invalid_request: redirect_uri is not the one registered for this application.");
    }
    let send_back = |name: &str, value: &str| {
        let query = form_urlencoded::Serializer::new(String::new())
            .append_pair(name, value)
            .extend_pairs(request.get("state").map(|state| ("state", state)))
            .finish();
        let joint = if redirect_uri.contains('?') { '&' } else { '?' };
        page::redirect(StatusCode::FOUND, &format!("{redirect_uri}{joint}{query}"))
    };
    if request.get("response_type") != Some("code") {
        return send_back("error", "unsupported_response_type");
    }
    let challenge = request.get("code_challenge");
    if challenge.is_some() && request.get("code_challenge_method") != Some("S256") {
        return send_back("error", "invalid_request");
    }
    let Some(asked) = request.get("scope").filter(|scope| scopes::are_well_formed(scope)) else {
        return send_back("error", "invalid_scope");
    };
    let Some(user) = sign_in::session(&world, &headers) else { return sign_in::ask_to_log_in(&uri) };

    let scope = scopes::without(asked, world.settings.withhold_scope.as_deref());
    match Fields::parse(&body).get("decision").filter(|_| method == Method::POST) {
        Some("allow") => {}
        Some(_) => return send_back("error", "access_denied"),
        None => return consent_page(user, &scope, &uri),
    }
    let (code, now) = (random_text(), lms.clock.now());
    let codes = &mut world.grants.unspent.codes;
    codes.retain(|_, code| code.expires >= now);
    codes.insert(
        code.clone(),
        Code {
            consent: Consent { user_id: user.id, scope },
            redirect_uri: redirect_uri.clone(),
            challenge: challenge.map(str::to_owned),
            expires: now + CODE_LIFE,
        },
    );
    send_back("code", &code)
}

fn consent_page(user: &User, scope: &str, uri: &Uri) -> Response {
    let body = html! {
        form.card.narrow method="post" action=(uri) {
            p { strong { "Valence Desktop" } " is asking to use Sandbox LMS as " strong { (user.name()) } "." }
            p.muted { "It will not learn your password." }
            div.row {
                button.primary name="decision" value="allow" autofocus { "Allow" }
                button name="decision" value="deny" { "Deny" }
            }
            details {
                summary { "The scopes that it will have" }
                ul { @for one in scope.split_whitespace() { li { code { (one) } } } }
            }
        }
    };
    page::frame("Allow access", body).into_response()
}
