//! Which scope each route needs, after D2L's table of scopes, and whether a token has it.
//!
//! A scope is `group:resource:action`. Spaces part scopes, commas part actions, and `*` stands for a
//! whole segment.

/// Covers the routes that have no scope of their own.
const GENERAL: &str = "core:*:*";
/// This scope is newer than its routes, so the general one still covers them.
const CALENDAR: &str = "calendar:my_events:read";

/// The start of a route with its version and IDs left out, then the scope to read it and to change it.
/// The first that matches counts.
const TABLE: &[(&str, &str, &str)] = &[
    ("lp/users/whoami", "users:own_profile:read", GENERAL),
    ("lp/users", "users:userdata:read", GENERAL),
    ("lp/profile/myprofile", "users:own_profile:read", GENERAL),
    ("lp/roles", "role:detail:read", "role:detail:create"),
    ("lp/enrollments/myenrollments", "enrollment:own_enrollment:read", GENERAL),
    ("lp/enrollments/orgunits", "enrollment:orgunit:read", GENERAL),
    ("lp/orgstructure", "organizations:organization:read", GENERAL),
    ("lp/courses", "orgunits:course:read", GENERAL),
    ("lp/managefiles", "managefiles:files:read", "managefiles:files:manage"),
    ("lp/managefiles/file", "managefiles:files:read", "managefiles:files:manage"),
    ("le/classlist", "enrollment:orgunit:read", GENERAL),
    ("le/news", "news:newsitems:read", "news:newsitems:manage"),
    ("le/calendar/events/myevents", CALENDAR, GENERAL),
    ("le/checklists", "checklists:checklist:read", "checklists:checklist:write"),
    ("le/content/toc", "content:toc:read", GENERAL),
    ("le/content/root", "content:modules:readonly", "content:modules:manage"),
    ("le/content/modules", "content:modules:readonly", "content:modules:manage"),
    ("le/content/topics/file", "content:file:read", "content:file:write"),
    ("le/content/topics", "content:topics:readonly", "content:topics:manage"),
    ("le/discussions/forums/topics/posts", "discussions:posts:readonly", "discussions:posts:readonly"),
    ("le/discussions/forums/topics", "discussions:topics:readonly", "discussions:topics:manage"),
    ("le/discussions/forums", "discussions:forums:readonly", "discussions:forums:manage"),
    ("le/dropbox", "dropbox:folders:read", "dropbox:folders:write"),
    ("le/grades/values/mygradevalue", "grades:own_grades:read", GENERAL),
    ("le/grades/final/values/mygradevalue", "grades:own_grades:read", GENERAL),
    ("le/grades/values", "grades:gradevalues:read", "grades:gradevalues:write"),
    ("le/grades/categories", "grades:gradecategories:read", "grades:gradecategories:write"),
    ("le/grades/schemes", "grades:gradeschemes:read", GENERAL),
    ("le/grades/setup", "grades:gradesettings:read", "grades:gradesettings:write"),
    ("le/grades", "grades:gradeobjects:read", "grades:gradeobjects:write"),
    ("le/quizzes/attempts", "quizzing:attempts:read", GENERAL),
    ("le/quizzes/questions", GENERAL, GENERAL),
    ("le/quizzes", "quizzing:quizzes:read", "quizzing:quizzes:write"),
];

/// The scope that a call needs and lacks, if any. `path` is in lower case.
pub(crate) fn missing(
    granted: &str,
    withheld: Option<&str>,
    is_read: bool,
    path: &str,
) -> Option<&'static str> {
    let is_word = |segment: &&str| !segment.starts_with(|c: char| c.is_ascii_digit());
    let words: Vec<_> = path.trim_start_matches("/d2l/api/").split('/').filter(is_word).collect();
    if words.iter().take(2).any(|word| *word == "versions") {
        return None;
    }
    let route = words.join("/");
    let row = TABLE.iter().find(|(start, ..)| route.starts_with(start));
    let needed = row.map_or(GENERAL, |(_, read, write)| if is_read { read } else { write });
    let is_granted = covers(granted, needed) || (needed == CALENDAR && covers(granted, GENERAL));
    (!is_granted || withheld == Some(needed)).then_some(needed)
}

fn segments(scope: &str) -> Option<[&str; 3]> {
    let parts: Vec<_> = scope.split(':').collect();
    parts.try_into().ok().filter(|parts: &[&str; 3]| parts.iter().all(|part| !part.is_empty()))
}

fn covers(granted: &str, needed: &str) -> bool {
    let Some(needed) = segments(needed) else { return false };
    let has = |(given, needed): (&&str, &&str)| given.split(',').any(|one| one == "*" || one == *needed);
    granted.split_whitespace().filter_map(segments).any(|given| given.iter().zip(&needed).all(has))
}

pub(crate) fn are_well_formed(scopes: &str) -> bool {
    scopes.split(' ').all(|scope| segments(scope).is_some())
}

pub(super) fn without(scopes: &str, withheld: Option<&str>) -> String {
    scopes.split(' ').filter(|scope| Some(*scope) != withheld).collect::<Vec<_>>().join(" ")
}
