//! Org units, and who is enrolled in them.

use serde_json::{Value, json};

use super::fields::date;
use super::reply::json;
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::lms::World;
use crate::term::model::{Course, UnitType};
use crate::users::User;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "lp/enrollments/myenrollments/", mine),
    ("GET", "lp/enrollments/myenrollments/{ou}", |call, world| {
        json(enrollment(own(call, world)?, call.user()?))
    }),
    ("POST", "lp/enrollments/myenrollments/{ou}/pin", |call, world| pin(call, world, Some(call.now))),
    ("DELETE", "lp/enrollments/myenrollments/{ou}/pin", |call, world| pin(call, world, None)),
    ("GET", "lp/enrollments/orgUnits/{ou}/users/", enrolled_users),
    ("GET", "le/{ou}/classlist/", class_list),
    ("GET", "lp/outypes/", unit_types),
    ("GET", "lp/orgstructure/{ou}", org_unit),
    ("GET", "lp/courses/{ou}", offering),
];

fn unit_type(kind: UnitType) -> Value {
    let name = match kind {
        UnitType::Organization => "Organization",
        UnitType::Offering => "Course Offering",
        UnitType::Group => "Group",
        UnitType::Section => "Section",
    };
    json!({ "Id": kind as u8, "Code": name, "Name": name })
}

fn unit_types(call: &Call, _: &mut World) -> Reply {
    call.user()?;
    json([UnitType::Organization, UnitType::Offering, UnitType::Group, UnitType::Section].map(unit_type))
}

fn enrollment(course: &Course, user: &User) -> Value {
    let role = if course.assisted && !user.teaches { "TeachingAssistant" } else { user.role().1 };
    json!({
        "OrgUnit": {
            "Id": course.id, "Type": unit_type(course.unit_type), "Name": course.name, "Code": course.code,
            "HomeUrl": course.quirks.by_the_book.then(|| format!("/d2l/home/{}", course.id)), "ImageUrl": null,
        },
        "Access": {
            // Even once it has ended.
            "IsActive": true,
            "StartDate": date(course, course.start), "EndDate": date(course, course.end),
            "CanAccess": course.admits(user), "ClasslistRoleName": role,
            "LISRoles": [format!("urn:lti:role:ims/lis/{role}")], "LastAccessed": null,
        },
        "PinDate": date(course, course.members[&user.id]),
    })
}

fn mine(call: &Call, world: &mut World) -> Reply {
    let user = call.user()?;
    let kind: Option<u8> = call.parsed("orgUnitTypeId")?;
    let (active, accessible) = (call.parsed("isActive")?, call.parsed::<bool>("canAccess")?);
    let period = call.period()?;
    let mut courses: Vec<&Course> = (world.term.courses.values())
        .filter(|course| course.members.contains_key(&user.id) && active != Some(false))
        .filter(|course| kind.is_none_or(|kind| kind == course.unit_type as u8))
        .filter(|course| accessible.is_none_or(|wanted| wanted == course.admits(user)))
        .filter(|course| period.overlaps(course.start.unwrap_or(i64::MIN), course.end.unwrap_or(i64::MAX)))
        .collect();
    if let Some(order) = call.query("sortBy") {
        match order.trim_start_matches('-').to_ascii_lowercase().as_str() {
            "orgunitname" => courses.sort_by_key(|course| &course.name),
            "orgunittypeid" => courses.sort_by_key(|course| course.unit_type as u8),
            "startdate" => courses.sort_by_key(|course| course.start),
            "enddate" => courses.sort_by_key(|course| course.end),
            "pindate" => courses.sort_by_key(|course| course.members[&user.id]),
            _ => return Err(Refusal::bad_parameter("sortBy")),
        }
        if order.starts_with('-') {
            courses.reverse();
        }
    }
    paging::bookmarked(call, courses.into_iter(), |course| enrollment(course, user))
}

/// The caller's enrollment is theirs to see even where the course is shut.
fn own<'a>(call: &Call, world: &'a mut World) -> Result<&'a mut Course, Refusal> {
    let user = call.user()?;
    let course = world.term.courses.get_mut(&call.ids[0]);
    course.filter(|course| course.members.contains_key(&user.id)).ok_or(Refusal::NotFound)
}

fn pin(call: &Call, world: &mut World, when: Option<i64>) -> Reply {
    let (user, course) = (call.user()?, own(call, world)?);
    course.members.insert(user.id, when);
    json(enrollment(course, user))
}

fn members(course: &Course) -> Vec<&'static User> {
    course.members.keys().filter_map(|id| User::with_id(*id)).collect()
}

fn enrolled_users(call: &Call, world: &mut World) -> Reply {
    paging::bookmarked(call, members(access::taught(call, world)?).into_iter(), |user| {
        json!({
            "User": {
                "Identifier": user.id.to_string(), "DisplayName": user.name(), "EmailAddress": user.email(),
                "OrgDefinedId": null, "ProfileIdentifier": user.profile_identifier(),
            },
            "Role": { "Id": user.role().0, "Code": null, "Name": user.role().1 },
        })
    })
}

fn class_list(call: &Call, world: &mut World) -> Reply {
    let teaches = call.user()?.teaches;
    let entry = |user: &User| {
        json!({
            "Identifier": user.id.to_string(), "ProfileIdentifier": user.profile_identifier(),
            "DisplayName": user.name(), "FirstName": user.first_name, "LastName": user.last_name,
            "Username": teaches.then_some(user.username), "Email": teaches.then(|| user.email()),
            "RoleId": user.role().0, "ClasslistRoleDisplayName": user.role().1, "IsOnline": false,
        })
    };
    json(members(access::course(call, world)?).into_iter().map(entry).collect::<Value>())
}

fn org_unit(call: &Call, world: &mut World) -> Reply {
    let unit = access::taught(call, world)?;
    let kind = unit_type(unit.unit_type);
    json(json!({ "Identifier": unit.id.to_string(), "Name": unit.name, "Code": unit.code, "Type": kind }))
}

fn offering(call: &Call, world: &mut World) -> Reply {
    let course = access::taught(call, world)?;
    json(json!({
        "Identifier": course.id.to_string(), "Name": course.name, "Code": course.code, "IsActive": true,
        "Path": course.files_path(), "StartDate": date(course, course.start), "EndDate": date(course, course.end),
        "CourseTemplate": null, "Semester": null, "Department": null, "CanSelfRegister": false,
    }))
}
