//! The receiving side of the other sign-on protocols.

use axum::Router;

use crate::clock::Clock;

pub(crate) fn router(_clock: Clock) -> Router {
    Router::new()
}
