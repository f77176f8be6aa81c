//! A course's files outside its content tree: the overview's attachment, and Manage Files.

use serde_json::json;

use super::fields::{self, rich_text};
use super::reply::json;
use super::routing::Route;
use super::{Call, Refusal, Reply, access};
use crate::lms::World;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/overview", overview),
    ("GET", "le/{ou}/overview/attachment", |call, world| {
        fields::download(
            access::course(call, world)?.overview.as_ref().ok_or(Refusal::NotFound)?,
            "attachment",
        )
    }),
    ("GET", "lp/{ou}/managefiles/file", managed_file),
];

/// A course that has no overview answers 404.
fn overview(call: &Call, world: &mut World) -> Reply {
    access::course(call, world)?.overview.as_ref().ok_or(Refusal::NotFound)?;
    let description = rich_text("<p>What the course covers, and how it is marked.</p>");
    json(json!({ "Description": description, "HasAttachment": true }))
}

fn managed_file(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    if !course.quirks.shares_files {
        access::instructor(call)?;
    }
    let path = call.query("path").ok_or_else(|| Refusal::bad_parameter("path"))?;
    fields::download(course.file_at(path.trim_start_matches('/')).ok_or(Refusal::NotFound)?, "attachment")
}
