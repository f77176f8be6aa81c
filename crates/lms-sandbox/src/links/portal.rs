//! A portal beside EKP: it answers salts with digests, and it issues nonces and checks callbacks.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::html;
use md5::Md5;

use super::ekp::{self, SERVLET};
use super::{Answer, Links, Shared, Visit, accepted, ensure, found, same, with_query};
use crate::page;

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new()
        .route("/portal/", get(home))
        .route("/portal/login", get(answer_salt))
        .route("/portal/sign-in", get(delegate))
        // Arriving here proves nothing, so the post-login page starts the handshake like any other.
        .route("/portal/post-login", get(delegate))
        .route("/portal/callback", get(check_callback))
}

async fn home(visit: Visit) -> Html<String> {
    let body = html! {
        p { a href="/portal/sign-in" { "Sign in through EKP" } ", or use the embedded form:" }
        (ekp::login_form(&format!("{}/portal/post-login", visit.origin)))
    };
    page::frame("Portal", body)
}

async fn answer_salt(visit: Visit) -> Answer {
    let salt = visit.query.require("salt")?;
    let bytes = STANDARD.decode(salt).unwrap_or_default();
    ensure(!bytes.is_empty(), "The salt is not Base64.")?;
    if let Some(user) = visit.query.get("user") {
        let digest = ekp::digest::<Md5>(user, &bytes);
        let verifier = format!("{SERVLET}/authenticationTokenVerifier");
        return Ok(found(&with_query(&verifier, &[("userId", user), ("digest", &digest)])));
    }
    let form = html! {
        form.card.narrow {
            p { "The portal has EKP's salt, and will vouch for whoever you name." }
            input type="hidden" name="salt" value=(salt);
            label { "User ID" input name="user" value="joestudent"; }
            button.primary { "Continue to EKP" }
        }
    };
    Ok(page::frame("Portal login", form).into_response())
}

async fn delegate(State(links): Shared, visit: Visit) -> Response {
    let nonce = hex::encode(rand::random::<[u8; 12]>());
    links.nonces.issue(&nonce, links.clock.now());
    let callback = format!("{}/portal/callback", visit.origin);
    found(&with_query(&format!("{SERVLET}/authenticate"), &[("nonce", &nonce), ("callback", &callback)]))
}

async fn check_callback(State(links): Shared, visit: Visit) -> Answer {
    if visit.query.0.is_empty() {
        return Ok(found("/portal/"));
    }
    let (user, given) = (visit.query.require("userId")?, visit.query.require("sig")?);
    links.nonces.redeem("nonce", links.clock.now(), |nonce| same(&ekp::sig(user, nonce), given))?;
    Ok(accepted(&format!("Signed in to the portal as {user}.")))
}
