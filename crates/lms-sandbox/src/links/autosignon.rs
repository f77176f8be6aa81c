//! Blackboard Learn's AutoSignon, as installed: only the user and the time are signed.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use md5::Md5;
use sha2::{Digest, Sha256};

use super::{Answer, Links, Shared, Visit, accepted, ensure, same};

pub(super) const PATH: &str = "/webapps/bbgs-autosignon-BBLEARN/autoSignon.do";
pub(super) const SECRET: &str = "sandbox-learn-secret";
const WINDOW_MILLISECONDS: u64 = 60_000;

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new().route(PATH, get(sign_on))
}

/// A real site is set to one algorithm. This one takes MD5 or SHA-256.
async fn sign_on(State(links): Shared, visit: Visit) -> Answer {
    let query = &visit.query;
    let (user, time) = (query.require("userId")?, query.require("timestamp")?);
    let (given, text) = (query.require("auth")?.to_ascii_lowercase(), format!("{time}{user}{SECRET}"));
    let macs = [hex::encode(Md5::digest(&text)), hex::encode(Sha256::digest(&text))];
    ensure(macs.iter().any(|mac| same(mac, &given)), "The signature does not match.")?;
    let unit = if time.len() <= 10 { 1000 } else { 1 };
    let gap =
        time.parse::<i64>().map(|count| (count * unit).abs_diff(links.clock.now().saturating_mul(1000)));
    ensure(gap.is_ok(), "The link's time cannot be read. It must be Unix milliseconds.")?;
    let timely = gap.is_ok_and(|gap| gap <= WINDOW_MILLISECONDS);
    ensure(timely, "The link's time is not within a minute of the server's.")?;
    links.spend("autosignon", &given)?;
    let course = query.get("courseId").map(|course| format!(", in {course}")).unwrap_or_default();
    Ok(accepted(&format!("Signed in to Learn as {user}{course}.")))
}
