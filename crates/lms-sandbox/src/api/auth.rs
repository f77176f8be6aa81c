//! Checks who makes a call: by its signatures and time, or by its bearer token and scope.

use axum::http::header;

use super::{Call, Refusal};
use crate::lms::World;
use crate::oauth::{AccessToken, scopes};
use crate::tokens::{Token, is_signed};
use crate::users::User;
use crate::{APP_ID, APP_KEY};

/// How far `x_t` may be from the sandbox's clock, in seconds.
const WINDOW: u64 = 300;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Caller {
    Nobody,
    App,
    User(&'static User),
}

pub(super) fn check(call: &Call, world: &World) -> Result<Caller, Refusal> {
    if let Some((scheme, token)) = call.header(header::AUTHORIZATION).split_once(' ')
        && scheme.eq_ignore_ascii_case("bearer")
    {
        return check_bearer(token, call, world);
    }
    // An empty parameter counts as absent: D2L's Python SDK sends `x_b` and `x_d` so for the app alone.
    let Some(app_id) = call.query("x_a") else { return Ok(Caller::Nobody) };
    let (Some(app_signature), Some(time)) = (call.query("x_c"), call.query("x_t")) else {
        return Err(Refusal::InvalidToken);
    };
    let base = format!("{}&{}&{time}", call.head.method.as_str().to_ascii_uppercase(), call.path);
    if app_id != APP_ID || !world.settings.app_enabled || !is_signed(APP_KEY, &base, app_signature) {
        return Err(Refusal::InvalidToken);
    }
    if !time.parse::<i64>().is_ok_and(|time| time.abs_diff(call.now) <= WINDOW) {
        return Err(Refusal::Timestamp(call.now));
    }
    match (call.query("x_b"), call.query("x_d")) {
        (None, None) => Ok(Caller::App),
        (Some(id), Some(signature)) => {
            let token = Token::find(id)
                .filter(|token| is_signed(&token.key, &base, signature) && !world.grants.is_revoked(token))
                .ok_or(Refusal::InvalidToken)?;
            if world.grants.is_expired(&token) { Err(Refusal::Expired) } else { Ok(Caller::User(token.user)) }
        }
        _ => Err(Refusal::InvalidToken),
    }
}

fn check_bearer(text: &str, call: &Call, world: &World) -> Result<Caller, Refusal> {
    let (token, expires) = AccessToken::read(text).ok_or(Refusal::BadBearer("Couldn't parse token"))?;
    if call.now >= expires || world.grants.is_expired(&token.grant) {
        return Err(Refusal::BadBearer("Token expired"));
    }
    if world.grants.is_revoked(&token.grant) || !world.settings.app_enabled {
        return Err(Refusal::BadBearer("Token revoked"));
    }
    let withheld = world.settings.withhold_scope.as_deref();
    match scopes::missing(&token.scope, withheld, call.head.method.is_safe(), &call.path) {
        Some(scope) => Err(Refusal::Scope(scope)),
        None => Ok(Caller::User(token.grant.user)),
    }
}
