//! The calendar and announcements feeds, which a token in the address opens with no sign-in.

mod calendar;
mod news;

use std::collections::HashMap;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::lms::{Lms, World};
use crate::page;
use crate::term::FIRST_COURSE;
use crate::users::{USERS, User};

const CALENDAR_PATH: &str = "/d2l/le/calendar/feed/user/feed.ics";
const TOKEN_LENGTH: usize = 21;

type Parameters = Query<HashMap<String, String>>;

/// Whether the two feeds share a token on Brightspace is not known, so here they do not.
#[derive(Debug, Clone, Copy)]
enum Feed {
    Calendar,
    News,
}

/// What a person would copy from Brightspace.
#[derive(Serialize)]
pub(crate) struct Links {
    pub calendar: String,
    pub news: String,
}

pub(crate) fn links(lms: &Lms, world: &World, user: &User) -> Links {
    let (url, token) = (&lms.url, |feed| token(world, user, feed));
    Links {
        calendar: format!("{url}{CALENDAR_PATH}?token={}", token(Feed::Calendar)),
        news: format!(
            "{url}/d2l/le/news/rss/{FIRST_COURSE}/course?token={}&ou={FIRST_COURSE}",
            token(Feed::News)
        ),
    }
}

pub(crate) fn router() -> Router<Arc<Lms>> {
    Router::new().route(CALENDAR_PATH, get(calendar)).route("/d2l/le/news/rss/{ou}/course", get(news))
}

/// Derived and not stored, so that it outlives the process and changes with each reset.
fn token(world: &World, user: &User, feed: Feed) -> String {
    let digest = Sha256::digest(format!("{feed:?} {} {}", user.id, world.settings.link_resets));
    digest[..TOKEN_LENGTH].iter().filter_map(|byte| char::from_digit(u32::from(byte % 36), 36)).collect()
}

fn owner(world: &World, feed: Feed, query: &HashMap<String, String>) -> Option<&'static User> {
    USERS.iter().find(|user| query.get("token") == Some(&token(world, user, feed)))
}

fn refusal() -> Response {
    page::error(StatusCode::FORBIDDEN, "Not authorized", "This link does not open a feed.")
}

async fn calendar(State(lms): State<Arc<Lms>>, Query(query): Parameters) -> Response {
    let world = lms.world();
    let Some(user) = owner(&world, Feed::Calendar, &query) else { return refusal() };
    let only = query.get("feedOU");
    let courses: Vec<_> = (world.term.courses.values())
        .filter(|course| course.admits(user) && only.is_none_or(|id| *id == course.id.to_string()))
        .collect();
    let title = match (only, courses.first()) {
        (None, _) => "All Courses",
        (Some(_), Some(course)) => &course.name,
        (Some(_), None) => return refusal(),
    };
    let body = calendar::render(&lms.url, title, &courses, lms.clock.now());
    ([(header::CONTENT_TYPE, "text/calendar; charset=utf-8")], body).into_response()
}

async fn news(State(lms): State<Arc<Lms>>, Path(id): Path<i64>, Query(query): Parameters) -> Response {
    let world = lms.world();
    let user = owner(&world, Feed::News, &query);
    let course = world.term.courses.get(&id).filter(|course| user.is_some_and(|user| course.admits(user)));
    let Some(course) = course else { return refusal() };
    ([(header::CONTENT_TYPE, "application/rss+xml; charset=utf-8")], news::render(&lms.url, course))
        .into_response()
}
