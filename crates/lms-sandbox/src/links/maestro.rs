//! Maestro's silent login: hash, window, replay and user, in that order.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::response::Response;
use axum::routing::get;
use sha1::Sha1;
use sha2::{Digest, Sha256};

use super::{Answer, Links, Params, Shared, Visit, accepted, ensure, found, same};
use crate::users::User;

pub(super) const KEY: &str = "sandbox-maestro-key";
const KEY_ID: &str = "1000";

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new()
        .route("/geonext/sandbox/{page}", get(log_in))
        .route("/geonext/myrequiredtraining", get(training))
}

async fn log_in(State(links): Shared, Path(page): Path<String>, visit: Visit) -> Answer {
    let query = Params(visit.query.0.into_iter().map(|(name, value)| (name.to_lowercase(), value)).collect());
    let (user, time) = (query.require("username")?, query.require("timestamp")?);
    let given = query.require("hmac")?.to_ascii_lowercase();
    ensure(query.require("id")? == KEY_ID, "There is no key with that ID.")?;
    let text = format!("{user}{time}{KEY}");
    let expected = match page.to_ascii_lowercase().as_str() {
        "sha1login.geo" => hex::encode(Sha1::digest(text)),
        "sha256login.geo" => hex::encode(Sha256::digest(text)),
        _ => String::new(),
    };
    ensure(!expected.is_empty(), "The login pages are sha1login.geo and sha256login.geo.")?;
    ensure(same(&expected, &given), "The signature does not match.")?;
    links.ensure_timely(time.parse().ok().map(jiff::Timestamp::as_second), "like 2010-02-12T21:28:15Z")?;
    links.spend("maestro", &given)?;
    let known = user.ends_with("@example.edu") || User::named(user).is_some();
    ensure(known, "There is no such user. Use a sandbox account, or any address at example.edu.")?;
    match query.get("originalurl") {
        Some(path) => {
            let local = path.starts_with('/') && !path.starts_with("//") && !path.contains(['\\', '\t']);
            ensure(local, "OriginalURL must be a path on this server.").map(|()| found(path))
        }
        None => Ok(accepted(&format!("Signed in to Maestro as {user}."))),
    }
}

async fn training() -> Response {
    accepted("This is Maestro's required training page, where OriginalURL leads after a silent login.")
}
