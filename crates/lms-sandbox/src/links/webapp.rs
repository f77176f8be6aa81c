//! A web application that receives a Valence callback.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::routing::get;

use super::{Answer, Links, Shared, Visit, accepted, ensure};
use crate::{APP_KEY, tokens};

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new().route("/webapp/callback", get(callback))
}

async fn callback(State(links): Shared, visit: Visit) -> Answer {
    let (id, key, given) =
        (visit.query.require("x_a")?, visit.query.require("x_b")?, visit.query.require("x_c")?);
    ensure(tokens::is_signed(APP_KEY, &format!("{id}&{key}"), given), "The signature does not match.")?;
    links.spend("valence", given)?;
    Ok(accepted(&format!("The web application has the token {id}.")))
}
