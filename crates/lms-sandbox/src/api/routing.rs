//! Finds the route for a call. As on the real server, letter case does not matter and a final slash does.

use super::auth::Caller;
use super::{
    Call, Refusal, Reply, calendar, content, course_files, discussions, dropbox, enrollments, grades, news,
    people, quizzes, testing, versions,
};
use crate::lms::World;

/// A method (or `*`), a pattern and a handler.
///
/// A pattern is the path after `/d2l/api/`, without the version. `{name}` matches a number, and a final
/// `*` matches whatever is left.
pub(super) type Route = (&'static str, &'static str, fn(&Call, &mut World) -> Reply);

const TABLES: &[&[Route]] = &[
    people::ROUTES,
    enrollments::ROUTES,
    news::ROUTES,
    content::ROUTES,
    course_files::ROUTES,
    dropbox::ROUTES,
    grades::ROUTES,
    quizzes::ROUTES,
    discussions::ROUTES,
    calendar::ROUTES,
    testing::ROUTES,
];

pub(super) fn dispatch(call: &mut Call, world: &mut World) -> Reply {
    let path = call.path.strip_prefix("/d2l/api/").unwrap_or_default().to_owned();
    let mut segments: Vec<&str> = path.split('/').collect();
    if let Some(reply) = versions::answer(call, &segments, &world.settings) {
        return reply;
    }
    if call.caller == Caller::Nobody {
        return Err(Refusal::NoCredentials);
    }
    if let [product @ ("lp" | "le"), version, ..] = segments[..] {
        call.minor = versions::supported(product, version, &world.settings).ok_or(Refusal::NotFound)?;
        segments.remove(1);
    }
    let mut refusal = Refusal::NotFound;
    for (method, pattern, handler) in TABLES.iter().copied().flatten() {
        let Some(ids) = matches(pattern, &segments) else { continue };
        if *method == "*" || *method == call.head.method.as_str() {
            call.ids = ids;
            return handler(call, world);
        }
        refusal = Refusal::Status(405, None);
    }
    Err(refusal)
}

fn matches(pattern: &str, segments: &[&str]) -> Option<Vec<i64>> {
    let mut segments = segments.iter();
    let mut ids = Vec::new();
    for expected in pattern.split('/') {
        if expected == "*" {
            return Some(ids);
        }
        let segment = segments.next()?;
        if expected.starts_with('{') {
            ids.push(segment.parse().ok()?);
        } else if !expected.eq_ignore_ascii_case(segment) {
            return None;
        }
    }
    segments.next().is_none().then_some(ids)
}
