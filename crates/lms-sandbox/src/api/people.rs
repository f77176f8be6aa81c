//! Users and the organization.

use serde_json::json;

use super::reply::json;
use super::routing::Route;
use super::{Call, Reply};
use crate::lms::World;

pub(super) const ROUTES: &[Route] = &[("GET", "lp/users/whoami", whoami)];

fn whoami(call: &Call, _: &mut World) -> Reply {
    let user = call.user()?;
    json(json!({
        "Identifier": user.id.to_string(),
        "FirstName": user.first_name,
        "LastName": user.last_name,
        "UniqueName": user.username,
        "ProfileIdentifier": format!("Profile{}", user.id),
        "Pronouns": "",
    }))
}
