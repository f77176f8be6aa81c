//! Announcements.

use std::cmp::Reverse;

use serde::Deserialize;
use serde_json::{Value, json};

use super::fields::{self, RichText, date};
use super::reply::{json, raw};
use super::routing::Route;
use super::{Call, Refusal, Reply, access, multipart};
use crate::lms::World;
use crate::term::model::{Course, News};
use crate::users::INSTRUCTOR;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/news/", list),
    ("POST", "le/{ou}/news/", create),
    ("GET", "le/{ou}/news/{item}", |call, world| one(access::course(call, world)?, call.ids[1])),
    ("PUT", "le/{ou}/news/{item}", update),
    ("DELETE", "le/{ou}/news/{item}", delete),
    ("GET", "le/{ou}/news/{item}/attachments/{file}", attachment),
];

fn render(course: &Course, id: i64, news: &News) -> Value {
    let author = news.html.as_ref().map(|_| INSTRUCTOR);
    let posted = date(course, news.posted);
    json!({
        "Id": id, "IsHidden": false,
        "Attachments": fields::file_list(&news.files, if course.quirks.by_the_book { "FileSize" } else { "Size" }),
        "Title": news.title, "Body": news.html.as_deref().map(fields::rich_text),
        "CreatedBy": author, "CreatedDate": posted,
        "LastModifiedBy": author, "LastModifiedDate": date(course, news.edited.unwrap_or(news.posted)),
        "StartDate": posted, "EndDate": null, "IsGlobal": false, "IsPublished": true,
        "ShowOnlyInCourseOfferings": false, "IsAuthorInfoShown": author.is_some(),
        "IsPinned": news.pinned, "PinnedDate": posted.as_ref().filter(|_| news.pinned),
        "IsStartDateShown": true, "SortOrder": 0,
    })
}

fn one(course: &Course, id: i64) -> Reply {
    json(render(course, id, course.news.get(&id).ok_or(Refusal::NotFound)?))
}

/// Newest first, whether pinned or not.
fn list(call: &Call, world: &mut World) -> Reply {
    let course = &*access::course(call, world)?;
    let since = call.date("since")?;
    let mut items: Vec<_> = course.news.iter().filter(|(_, news)| since <= Some(news.posted)).collect();
    items.sort_by_key(|(id, news)| Reverse((news.posted, **id)));
    json(items.into_iter().map(|(id, news)| render(course, *id, news)).collect::<Value>())
}

fn attachment(call: &Call, world: &mut World) -> Reply {
    let news = access::course(call, world)?.news.get(&call.ids[1]).ok_or(Refusal::NotFound)?;
    fields::attachment(&news.files, call.ids[2])
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Draft {
    title: String,
    body: RichText,
    start_date: String,
    #[serde(default)]
    is_pinned: bool,
}

fn create(call: &Call, world: &mut World) -> Reply {
    let course = access::taught(call, world)?;
    let (draft, parts): (Draft, _) = multipart::json_then_rest(call)?;
    let files: Option<_> = parts.iter().map(multipart::Part::file).collect();
    let files = files.ok_or_else(|| Refusal::bad_parameter("filename"))?;
    let posted = fields::parse_date("StartDate", &draft.start_date)?;
    let id = course.announce(posted, &draft.title, &draft.body.html(), files);
    course.news.entry(id).and_modify(|news| news.pinned = draft.is_pinned);
    one(course, id)
}

fn update(call: &Call, world: &mut World) -> Reply {
    let news = access::taught(call, world)?.news.get_mut(&call.ids[1]).ok_or(Refusal::NotFound)?;
    let draft: Draft = call.json()?;
    news.posted = fields::parse_date("StartDate", &draft.start_date)?;
    (news.title, news.html) = (draft.title, Some(draft.body.html()));
    (news.pinned, news.edited) = (draft.is_pinned, Some(call.now));
    raw(())
}

fn delete(call: &Call, world: &mut World) -> Reply {
    access::taught(call, world)?.news.remove(&call.ids[1]).ok_or(Refusal::NotFound)?;
    raw(())
}
