//! EKP: it issues salts and checks digests, and it signs callbacks for a portal.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::html;
use md5::{Digest, Md5};
use sha1::Sha1;

use super::{
    Answer, Links, Params, Shared, Visit, accepted, ensure, ensure_trusted, found, same, with_query,
};
use crate::page;
use crate::users::{PASSWORD, User};

pub(super) const KEY: &str = "mysecretkey";
pub(super) const SERVLET: &str = "/ekp/servlet/ekp";
const COOKIE: &str = "ekp_session=";

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new()
        .route("/ekp/", get(home))
        .route(SERVLET, get(home).post(log_in))
        .route("/ekp/servlet/ekp/authenticationTokenVerifier", get(verify_digest))
        .route("/ekp/servlet/ekp/authenticate", get(authenticate))
}

/// External authentication's digest.
pub(super) fn digest<D: Digest>(user: &str, salt: &[u8]) -> String {
    STANDARD.encode(D::new().chain_update(user).chain_update(KEY).chain_update(salt).finalize())
}

/// Delegated authentication's signature.
pub(super) fn sig(user: &str, nonce: &str) -> String {
    hex::encode(Md5::digest(format!("{user}{KEY}{nonce}")))
}

/// The visitor's cookie and user ID.
fn session(links: &Links, visit: &Visit) -> Option<(String, String)> {
    let cookie = visit.cookies.split(';').find_map(|cookie| cookie.trim().strip_prefix(COOKIE))?;
    links.sessions.find(|known| same(known, cookie))
}

fn start_session(links: &Links, user: &str, response: Response) -> Response {
    let token = hex::encode(rand::random::<[u8; 16]>());
    links.sessions.insert(token.clone(), user.to_owned());
    ([(header::SET_COOKIE, format!("{COOKIE}{token}; Path=/ekp; HttpOnly"))], response).into_response()
}

async fn home(State(links): Shared, visit: Visit) -> Answer {
    let session = session(&links, &visit);
    if visit.query.get("TX") == Some("LOGOFF") {
        let callback = visit.query.require("callback")?;
        ensure_trusted(callback)?;
        session.inspect(|(cookie, _)| links.sessions.remove(cookie));
        return Ok(found(callback));
    }
    if let Some((_, user)) = session {
        return Ok(accepted(&format!("Signed in to EKP as {user}.")));
    }
    let salt = STANDARD.encode(rand::random::<[u8; 8]>());
    links.salts.issue(&salt, links.clock.now());
    Ok(found(&with_query("/portal/login", &[("salt", &salt)])))
}

/// A real site is set to one algorithm. This one takes either.
async fn verify_digest(State(links): Shared, visit: Visit) -> Answer {
    let (user, given) = (visit.query.require("userId")?, visit.query.require("digest")?.trim_end());
    links.salts.redeem("salt", links.clock.now(), |salt| {
        let salt = STANDARD.decode(salt).unwrap_or_default();
        same(&digest::<Md5>(user, &salt), given) || same(&digest::<Sha1>(user, &salt), given)
    })?;
    Ok(start_session(&links, user, accepted(&format!("Signed in to EKP as {user}."))))
}

async fn authenticate(State(links): Shared, visit: Visit) -> Answer {
    let (nonce, callback) = (visit.query.require("nonce")?, visit.query.require("callback")?);
    ensure_trusted(callback)?;
    if let Some((_, user)) = session(&links, &visit) {
        return Ok(found(&with_query(callback, &[("userId", &user), ("sig", &sig(&user, nonce))])));
    }
    let again = format!("{}{SERVLET}/authenticate", visit.origin);
    let target = with_query(&again, &[("nonce", nonce), ("callback", callback)]);
    Ok(page::frame("Log in to EKP", login_form(&target)).into_response())
}

/// EKP's own login form, which a portal may also embed.
pub(super) fn login_form(target: &str) -> maud::Markup {
    html! {
        form.card.narrow method="post" action=(SERVLET) {
            input type="hidden" name="TX" value="VERIFY";
            input type="hidden" name="target" value=(target);
            label { "User ID" input name="UID" value="joestudent"; }
            label { "Password" input type="password" name="PWD"; }
            p.muted { "The password is " code { (PASSWORD) } "." }
            button.primary { "Log in" }
        }
    }
}

async fn log_in(State(links): Shared, body: Bytes) -> Answer {
    let form = Params::parse(&body);
    ensure(form.require("TX")? == "VERIFY", "The only transaction that can be posted is VERIFY.")?;
    let (user, target) = (form.require("UID")?, form.require("target")?);
    ensure_trusted(target)?;
    if (user == "joestudent" || User::named(user).is_some()) && same(PASSWORD, form.require("PWD")?) {
        return Ok(start_session(&links, user, found(target)));
    }
    let retry = html! { p.error.narrow role="alert" { "Wrong user ID or password." } (login_form(target)) };
    Ok((StatusCode::FORBIDDEN, page::frame("Log in to EKP", retry)).into_response())
}
