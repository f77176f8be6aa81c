//! The token endpoint: a code or a refresh token in, a new pair of tokens out.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use bytes::Bytes;
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{AccessToken, CLIENT_ID, CLIENT_SECRET, Consent, Fields, random_text};
use crate::lms::{Lms, World};
use crate::users::User;

/// One of the error codes of RFC 6749, section 5.2, and its description.
type Refusal = (&'static str, &'static str);

pub(super) async fn answer(State(lms): State<Arc<Lms>>, headers: HeaderMap, body: Bytes) -> Response {
    let outcome = issue(&lms, &headers, &Fields::parse(&body));
    // The delay comes after the work, as on a slow network: a client that gives up has spent its token.
    let latency = lms.world().settings.latency_ms;
    tokio::time::sleep(Duration::from_millis(latency)).await;
    match outcome {
        Ok(tokens) => Json(tokens).into_response(),
        Err((error, description)) => {
            let status =
                if error == "invalid_client" { StatusCode::UNAUTHORIZED } else { StatusCode::BAD_REQUEST };
            (status, Json(json!({ "error": error, "error_description": description }))).into_response()
        }
    }
}

fn issue(lms: &Lms, headers: &HeaderMap, form: &Fields) -> Result<Value, Refusal> {
    let world = &mut *lms.world();
    if !is_the_client(headers, form) || !world.settings.app_enabled {
        return Err(("invalid_client", "The client is unknown or disabled, or its secret is wrong."));
    }
    let now = lms.clock.now();
    let consent = match form.get("grant_type") {
        Some("authorization_code") => spend_code(world, form, now)?,
        Some("refresh_token") => spend_refresh_token(world, form)?,
        Some(_) => return Err(("unsupported_grant_type", "Use authorization_code or refresh_token.")),
        None => return Err(("invalid_request", "grant_type is required.")),
    };
    let user = User::with_id(consent.user_id).ok_or(("invalid_grant", "There is no such user."))?;
    let (life, refresh_token) = (world.settings.token_seconds, format!("rt.{}", random_text()));
    let token = AccessToken { grant: world.grants.issue(user), scope: consent.scope.clone() };
    world.grants.unspent.refresh_tokens.insert(digest(&refresh_token), consent);
    // If this cannot be saved, the only harm is having to sign in again after a restart.
    drop(lms.save(world));
    Ok(json!({
        "access_token": token.write(now, life),
        "token_type": "Bearer",
        "expires_in": life,
        "refresh_token": refresh_token,
        "scope": token.scope,
    }))
}

/// The client's ID and secret may come by HTTP Basic or in the form.
fn is_the_client(headers: &HeaderMap, form: &Fields) -> bool {
    let Some(header) = headers.get(header::AUTHORIZATION) else {
        return form.get("client_id") == Some(CLIENT_ID) && form.get("client_secret") == Some(CLIENT_SECRET);
    };
    let basic = header.to_str().ok().and_then(|value| value.split_once(' '));
    let pair = basic
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("basic"))
        .and_then(|(_, encoded)| String::from_utf8(STANDARD.decode(encoded).ok()?).ok());
    pair.is_some_and(|pair| {
        percent_decode_str(&pair).decode_utf8_lossy() == format!("{CLIENT_ID}:{CLIENT_SECRET}")
    })
}

/// A code is spent by any attempt, even one that fails.
fn spend_code(world: &mut World, form: &Fields, now: i64) -> Result<Consent, Refusal> {
    let text = form.get("code").ok_or(("invalid_request", "code is required."))?;
    let code = world.grants.unspent.codes.remove(text).filter(|code| now <= code.expires);
    let code = code.ok_or(("invalid_grant", "The code is unknown, used or expired."))?;
    if form.get("redirect_uri") != Some(&code.redirect_uri) {
        return Err(("invalid_grant", "redirect_uri is not the one that the code was sent to."));
    }
    let proof = form.get("code_verifier").map(|verifier| URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)));
    if proof != code.challenge {
        return Err(("invalid_grant", "code_verifier does not match the code_challenge."));
    }
    Ok(code.consent)
}

fn spend_refresh_token(world: &mut World, form: &Fields) -> Result<Consent, Refusal> {
    let token = form.get("refresh_token").ok_or(("invalid_request", "refresh_token is required."))?;
    world.traffic.refreshes += 1;
    let consent = world.grants.unspent.refresh_tokens.remove(&digest(token));
    consent.ok_or(("invalid_grant", "The refresh token is unknown, used or revoked."))
}

fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}
