//! Enrollments: which are courses, where each stands, and in what role the learner is there.

use std::cmp::Reverse;
use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{Lenient, Reader, digest, is_server_id, title};
use crate::model::{Course, CourseState};

/// Org unit types are each institution's own, so all are taken for courses but those named like these.
const NOT_COURSES: [&str; 13] = [
    "campus",
    "college",
    "department",
    "division",
    "faculty",
    "group",
    "organisation",
    "organization",
    "program",
    "school",
    "semester",
    "template",
    "term",
];

/// Work is often due just after a course's end date, so one that can still be entered stays current this long.
const GRACE: SignedDuration = SignedDuration::from_hours(14 * 24);

/// A course is dormant this long after both its end and the last visit to it.
const DORMANT_AFTER: SignedDuration = SignedDuration::from_hours(183 * 24);

/// Words in the name of a role, in lower case.
const STAFF_ROLES: [&str; 7] = ["instructor", "teach", "grader", "marker", "lecturer", "docent", "professor"];
const LEARNER_ROLES: [&str; 2] = ["learner", "student"];

/// What a learner is enrolled in.
#[derive(Default)]
pub struct Enrollments {
    /// Current ones first, pinned ones leading; ended ones last, the latest leading.
    pub courses: Vec<Enrollment>,
    /// The institution itself, which has announcements of its own.
    pub organisation: Option<Course>,
    /// The names of the other units, such as departments and groups, which are not read.
    pub passed_over: Vec<String>,
}

/// The learner's place in one course.
pub struct Enrollment {
    /// The course.
    pub course: Course,
    /// The name of the learner's role.
    pub role: Option<String>,
    /// Whether they are there as staff, so that its work is not theirs to hand in.
    pub teaches: bool,
    /// Whether it has been quiet for so long that it need not be fetched every time.
    pub dormant: bool,
}

impl Reader {
    /// Reads `myenrollments`.
    pub fn enrollments(&self, items: &[Value], now: Timestamp) -> Enrollments {
        let (mut found, mut seen, mut courses) = (Enrollments::default(), HashSet::new(), Vec::new());
        for item in items.iter().filter(|item| item.is_object()) {
            let (unit, enrollment) = (item.field("OrgUnit"), self.enrollment(item, now));
            if !seen.insert(enrollment.course.id.clone()) {
                continue;
            }
            if is_organisation(unit) && found.organisation.is_none() {
                found.organisation = self.organisation(unit);
            } else if is_course(unit) {
                courses.push((enrollment, item.field("PinDate").is_null()));
            } else if enrollment.course.open {
                found.passed_over.push(enrollment.course.name);
            }
        }
        courses.sort_by_cached_key(|(Enrollment { course, .. }, unpinned)| {
            let ended = course.ends.filter(|_| course.state == CourseState::Ended);
            (course.state, Reverse(ended), *unpinned, course.name.to_lowercase())
        });
        Enrollments { courses: courses.into_iter().map(|(enrollment, _)| enrollment).collect(), ..found }
    }

    /// Reads the institution's own org unit, or `organization/info`.
    pub fn organisation(&self, unit: &Value) -> Option<Course> {
        Some(Course {
            id: unit.any_field(&["Id", "Identifier"]).id()?,
            name: title(unit, "Your institution"),
            code: None,
            state: CourseState::Current,
            open: true,
            starts: None,
            ends: None,
            url: self.page("/d2l/home"),
        })
    }

    fn enrollment(&self, item: &Value, now: Timestamp) -> Enrollment {
        let (unit, access) = (item.field("OrgUnit"), item.field("Access"));
        let id = unit.any_field(&["Id", "Identifier"]).id().unwrap_or_else(|| digest(unit));
        let (starts, ends) = (access.field("StartDate").instant(), access.field("EndDate").instant());
        let is_admitted = access.field("CanAccess").is_true();
        // `IsActive` stays true long after a course has closed, so it only speaks when `CanAccess` does not.
        let can_enter = access.field("CanAccess").flag().or(access.field("IsActive").flag()).unwrap_or(true);
        let grace = if is_admitted { GRACE } else { SignedDuration::ZERO };
        let awaits_activation =
            !can_enter && access.field("IsActive").flag() == Some(false) && ends.is_some_and(|end| end > now);
        let state = if awaits_activation || starts.is_some_and(|start| start > now) {
            CourseState::Upcoming
        } else if !can_enter || ends.is_some_and(|end| now.duration_since(end) > grace) {
            CourseState::Ended
        } else {
            CourseState::Current
        };
        let last_alive = ends.max(access.field("LastAccessed").instant());
        let code = unit.field("Code").line();
        let course = Course {
            name: title(unit, &code.clone().unwrap_or_else(|| format!("Course {id}"))),
            code,
            state,
            open: can_enter && (is_admitted || state != CourseState::Ended) && is_server_id(&id),
            starts,
            ends,
            url: self.page(&format!("/d2l/home/{}", if is_server_id(&id) { &id } else { "" })),
            id,
        };
        Enrollment {
            // One with no end may be reused at any time, so it is fetched however long it has been quiet.
            dormant: state == CourseState::Ended
                && last_alive.is_some_and(|last| now.duration_since(last) > DORMANT_AFTER),
            course,
            role: access.field("ClasslistRoleName").line(),
            teaches: teaches(access),
        }
    }
}

/// Goes by the standard roles and the institution's own name for the role. Any sign of
/// being a learner wins, since that is the reading under which no work is missed.
fn teaches(access: &Value) -> bool {
    let standard = access.field("LISRoles").as_array().into_iter().flatten();
    let names: Vec<_> =
        standard.chain([access.field("ClasslistRoleName")]).filter_map(Lenient::line).collect();
    let has =
        |words: &[&str]| names.iter().any(|name| words.iter().any(|word| name.to_lowercase().contains(word)));
    (has(&STAFF_ROLES) || names.iter().any(|name| name == "TA")) && !has(&LEARNER_ROLES)
}

fn type_names(unit: &Value) -> Vec<String> {
    let names = ["Code", "Name"].into_iter().filter_map(|name| unit.field("Type").field(name).line());
    names.map(|name| name.to_lowercase()).collect()
}

fn is_organisation(unit: &Value) -> bool {
    type_names(unit).iter().any(|name| name == "organization" || name == "organisation")
}

fn is_course(unit: &Value) -> bool {
    let names = type_names(unit);
    // The last word says what a thing is: a "Course Template" is no course, a "Summer School Course" is one.
    let is_container = |name: &String| NOT_COURSES.iter().any(|word| name.ends_with(word));
    // Type 3 is the usual course offering, whatever an institution calls it.
    let is_offering = unit.field("Type").field("Id").code() == Some(3)
        || names.iter().any(|name| name.ends_with("offering"));
    is_offering || !names.iter().any(is_container)
}
