//! The pages that a logged-in person sees in a browser: enough for every "open in Brightspace" to land.

use std::collections::HashMap;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use jiff::tz::TimeZone;
use maud::{Markup, html};
use percent_encoding::percent_decode_str;

use crate::lms::{Lms, World};
use crate::term::REMOTE_IMAGE;
use crate::term::model::{Course, File, Tool, UnitType};
use crate::users::User;
use crate::{clock, page, sign_in};

/// Each part of a course: its title, and the word that gives it away in an address.
const SECTIONS: [(&str, &str); 7] = [
    ("Announcements", "news"),
    ("Assignments", "dropbox"),
    ("Quizzes", "quiz"),
    ("Discussions", "discuss"),
    ("Grades", "grades"),
    ("Calendar", "calendar"),
    ("Content", "content"),
];

pub(crate) fn router() -> Router<Arc<Lms>> {
    let course_pages = ["/d2l/home/{ou}", "/d2l/lms/{*page}", "/d2l/le/{*page}", "/d2l/common/{*page}"];
    (course_pages.into_iter().fold(Router::new(), |router, path| router.route(path, get(course_page))))
        .route("/d2l/home", get(home))
        .route("/content/enforced/{*file}", get(course_file))
        .route(REMOTE_IMAGE, get(remote_image))
}

pub(crate) async fn not_found() -> Response {
    missing()
}

fn missing() -> Response {
    page::error(StatusCode::NOT_FOUND, "Page not found", "The sandbox has no page at this address.")
}

fn open_courses<'a>(world: &'a World, user: &'a User) -> impl Iterator<Item = &'a Course> {
    world.term.courses.values().filter(|course| course.admits(user))
}

async fn home(State(lms): State<Arc<Lms>>, uri: Uri, headers: HeaderMap) -> Response {
    let world = lms.world();
    let Some(user) = sign_in::session(&world, &headers) else { return sign_in::ask_to_log_in(&uri) };
    let body = html! {
        p { "Logged in as " (user.name()) ". " a href="/d2l/logout" { "Log out" } }
        section.card {
            h2 { "My courses" }
            ul {
                @for course in open_courses(&world, user).filter(|course| course.unit_type == UnitType::Offering) {
                    li { a href={ "/d2l/home/" (course.id) } { (course.name) } " " span.muted { (course.code) } }
                }
            }
        }
    };
    page::frame("Home", body).into_response()
}

async fn course_page(
    State(lms): State<Arc<Lms>>,
    Query(query): Query<HashMap<String, String>>,
    uri: Uri,
    headers: HeaderMap,
) -> Response {
    let world = lms.world();
    let Some(user) = sign_in::session(&world, &headers) else { return sign_in::ask_to_log_in(&uri) };
    // The course and then the item are in the query of an older page, and in the path of a newer one.
    let in_query = |name: &str| query.get(name)?.trim_start_matches("sandbox-").parse::<i64>().ok();
    let mut in_path = uri.path().split('/').filter_map(|segment| segment.parse::<i64>().ok());
    let id = in_query("ou").or_else(|| in_path.next());
    let item = ["db", "qi", "rcode"].into_iter().find_map(in_query).or_else(|| in_path.next());
    let Some(course) = id.and_then(|id| world.term.courses.get(&id)) else { return missing() };
    if !course.admits(user) {
        return page::error(
            StatusCode::FORBIDDEN,
            "Not authorized",
            "You do not have access to this course.",
        );
    }

    let address = format!("{} {}", uri.path(), query.get("type").map_or("", String::as_str)).to_lowercase();
    let asked = SECTIONS.into_iter().find(|(_, word)| address.contains(word));
    let body = html! {
        p { a href="/d2l/home" { "Home" } " · " a href={ "/d2l/home/" (course.id) } { (course.code) } }
        @for (title, word) in asked.as_ref().map_or(&SECTIONS[..], std::slice::from_ref) {
            (section(title, rows(course, user, word), item))
        }
    };
    page::frame(&course.name, body).into_response()
}

/// An item's ID, its title, and a word about it.
type Row<'a> = (i64, &'a str, String);

/// Only `item`, if it is among the rows.
fn section(title: &str, mut rows: Vec<Row>, item: Option<i64>) -> Markup {
    if rows.iter().any(|(id, ..)| Some(*id) == item) {
        rows.retain(|(id, ..)| Some(*id) == item);
    }
    html! {
        section.card {
            h2 { (title) }
            @if rows.is_empty() { p.muted { "Nothing here." } }
            @else { ul { @for (_, name, detail) in rows { li { (name) " " span.muted { (detail) } } } } }
        }
    }
}

fn rows<'a>(course: &'a Course, user: &User, word: &str) -> Vec<Row<'a>> {
    let local =
        |time| TimeZone::system().to_datetime(clock::instant(time)).strftime("%a %-d %b, %H:%M").to_string();
    let activities = |tool: Tool| {
        let due = |time| format!("due {}", local(time));
        let found = course.activities().filter(|activity| activity.tool == tool);
        found
            .map(|activity| (activity.id, activity.name, activity.dates.due.map(due).unwrap_or_default()))
            .collect()
    };
    match word {
        "news" => course.news.iter().map(|(id, news)| (*id, &*news.title, local(news.posted))).collect(),
        "calendar" => {
            course.events.iter().map(|(id, event)| (*id, &*event.title, event.location.clone())).collect()
        }
        "grades" => (course.grades.iter())
            .filter_map(|(id, item)| Some((*id, &*item.name, item.displayed(item.values.get(&user.id)?))))
            .collect(),
        "dropbox" => activities(Tool::Dropbox),
        "quiz" => activities(Tool::Quizzes),
        "discuss" => activities(Tool::Discussions),
        _ => activities(Tool::Content),
    }
}

/// Takes a browser's session. A signature does not open it.
async fn course_file(State(lms): State<Arc<Lms>>, uri: Uri, headers: HeaderMap) -> Response {
    let world = lms.world();
    let Some(user) = sign_in::session(&world, &headers) else { return sign_in::ask_to_log_in(&uri) };
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    let found = open_courses(&world, user)
        .find_map(|course| course.file_at(path.strip_prefix(&course.files_path())?));
    found.map_or_else(missing, inline)
}

async fn remote_image(State(lms): State<Arc<Lms>>) -> Response {
    lms.world().traffic.remote_image_loads += 1;
    inline(&File::png("remote.png", [200, 40, 40]))
}

fn inline(file: &File) -> Response {
    ([(header::CONTENT_TYPE, file.media_type())], file.bytes.clone()).into_response()
}
