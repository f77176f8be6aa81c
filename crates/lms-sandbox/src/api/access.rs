//! Who may open which course.

use super::{Call, Refusal};
use crate::lms::World;
use crate::term::model::Course;

/// The most org units that a cross-course route takes.
const MAX_ORG_UNITS: usize = 100;

/// The course that the path names first, if the caller may open it.
pub(super) fn course<'a>(call: &Call, world: &'a mut World) -> Result<&'a mut Course, Refusal> {
    let user = call.user()?;
    let course = world.term.courses.get_mut(&call.ids[0]).ok_or(Refusal::NotFound)?;
    match course.shut {
        _ if !course.members.contains_key(&user.id) => Err(Refusal::NotAuthorized),
        Some(denial) if !user.teaches => Err(Refusal::Denied(denial, course.id, "Course.Access")),
        _ => Ok(course),
    }
}

pub(super) fn instructor(call: &Call) -> Result<(), Refusal> {
    if call.user()?.teaches { Ok(()) } else { Err(Refusal::NotAuthorized) }
}

/// The same as [`course`], for a route that learners are refused.
pub(super) fn taught<'a>(call: &Call, world: &'a mut World) -> Result<&'a mut Course, Refusal> {
    instructor(call)?;
    course(call, world)
}

/// The course in the path or, on a cross-course route, those in `orgUnitIdsCSV`. Of these, any that the
/// caller cannot open is left out in silence.
pub(super) fn courses<'a>(call: &Call, world: &'a mut World) -> Result<Vec<&'a Course>, Refusal> {
    if !call.ids.is_empty() {
        return Ok(vec![course(call, world)?]);
    }
    let user = call.user()?;
    let ids: Option<Vec<i64>> =
        call.query("orgUnitIdsCSV").and_then(|csv| csv.split(',').map(|id| id.trim().parse().ok()).collect());
    let ids = ids
        .filter(|ids| ids.len() <= MAX_ORG_UNITS)
        .ok_or_else(|| Refusal::bad_parameter("orgUnitIdsCSV"))?;
    Ok(world.term.courses.values().filter(|course| ids.contains(&course.id) && course.admits(user)).collect())
}
