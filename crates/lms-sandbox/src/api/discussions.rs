//! Forums, their topics, and posts.

use serde::Deserialize;
use serde_json::{Value, json};

use super::fields::{self, RichTextInput, date, rich_text};
use super::reply::json;
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::lms::World;
use crate::term::model::{Course, Discussion, Post, Tool};
use crate::users::User;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/discussions/forums/", forums),
    ("GET", "le/{ou}/discussions/forums/{forum}/topics/", topics),
    ("GET", "le/{ou}/discussions/forums/{forum}/topics/{topic}", topic),
    ("GET", "le/{ou}/discussions/forums/{forum}/topics/{topic}/posts/", posts),
    ("POST", "le/{ou}/discussions/forums/{forum}/topics/{topic}/posts/", create),
];

fn forums(call: &Call, world: &mut World) -> Reply {
    let entry = |(id, name): (&i64, &String)| {
        json!({
            "ForumId": id, "Name": name, "Description": rich_text(""), "StartDate": null, "EndDate": null,
            "IsLocked": false, "IsHidden": false, "AllowAnonymous": true, "RequiresApproval": false,
        })
    };
    json(access::course(call, world)?.forums.iter().map(entry).collect::<Value>())
}

fn render_topic(call: &Call, course: &Course, id: i64, topic: &Discussion) -> Value {
    let mut entry = json!({
        "ForumId": topic.forum, "TopicId": id, "Name": topic.name, "Description": rich_text(&topic.prompt),
        "StartDate": date(course, topic.dates.opens), "EndDate": date(course, topic.dates.closes),
        "IsLocked": false, "IsHidden": false, "MustPostToParticipate": false, "ScoreOutOf": topic.out_of,
        "UnlockStartDate": null, "UnlockEndDate": date(course, topic.locks),
        "GroupTypeId": null, "ActivityId": fields::activity_id(Tool::Discussions, id),
    });
    if call.minor >= 90 {
        entry["DueDate"] = date(course, topic.dates.due).into();
    }
    entry
}

fn topics(call: &Call, world: &mut World) -> Reply {
    let course = &*access::course(call, world)?;
    course.forums.get(&call.ids[1]).ok_or(Refusal::NotFound)?;
    let topics = course.discussions.iter().filter(|(_, topic)| topic.forum == call.ids[1]);
    json(topics.map(|(id, topic)| render_topic(call, course, *id, topic)).collect::<Value>())
}

fn discussion<'a>(call: &Call, course: &'a Course) -> Result<&'a Discussion, Refusal> {
    match course.discussions.get(&call.ids[2]).filter(|topic| topic.forum == call.ids[1]) {
        Some(topic) if topic.broken => Err(Refusal::Status(500, None)),
        topic => topic.ok_or(Refusal::NotFound),
    }
}

fn topic(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    json(render_topic(call, course, call.ids[2], discussion(call, course)?))
}

fn render_post(call: &Call, course: &Course, topic: &Discussion, id: i64) -> Value {
    let post = &topic.posts[&id];
    let author = User::with_id(post.by).filter(|_| !post.anonymous);
    let replies = topic.posts.iter().filter(|(_, reply)| reply.parent == Some(id)).map(|(id, _)| *id);
    let mut entry = json!({
        "ForumId": topic.forum, "TopicId": call.ids[2], "PostId": id, "ThreadId": post.thread,
        "ParentPostId": post.parent, "PostingUserId": author.map(|user| user.id),
        "PostingUserDisplayName": author.map_or_else(|| "Anonymous".to_owned(), User::name),
        "Subject": post.subject, "Message": rich_text(&post.html), "DatePosted": date(course, post.at),
        "IsAnonymous": post.anonymous, "IsDeleted": false, "IsRead": false, "LastEditedDate": null,
        "ReplyPostIds": replies.collect::<Value>(), "AttachmentCount": 0,
    });
    if call.minor >= 95 {
        (entry["Attachments"], entry["ThreadIsPinned"]) = (json!([]), false.into());
    }
    entry
}

fn posts(call: &Call, world: &mut World) -> Reply {
    let course = &*access::course(call, world)?;
    let topic = discussion(call, course)?;
    if topic.is_closed(call.now) && !call.user()?.teaches {
        return Err(Refusal::Forbidden);
    }
    let threads_only = call.parsed("threadsOnly")?.unwrap_or(false);
    let thread: Option<i64> = call.parsed("threadId")?;
    let mut posts: Vec<_> = (topic.posts.iter())
        .filter(|(_, post)| {
            !(threads_only && post.parent.is_some()) && thread.is_none_or(|id| id == post.thread)
        })
        .collect();
    match call.query("sort").map(str::to_ascii_lowercase).as_deref() {
        None | Some("creationdate") => {}
        Some("-creationdate") => posts.reverse(),
        Some("threaded") => posts.sort_by_key(|(_, post)| post.thread),
        Some(_) => return Err(Refusal::bad_parameter("sort")),
    }
    paging::numbered(call, posts.into_iter(), |(id, _)| render_post(call, course, topic, *id))
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Draft {
    parent_post_id: Option<i64>,
    subject: String,
    message: RichTextInput,
    #[serde(default)]
    is_anonymous: bool,
}

fn create(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    let (topic, draft) = (discussion(call, course)?, call.json::<Draft>()?);
    if draft.parent_post_id.is_some_and(|parent| !topic.posts.contains_key(&parent)) {
        return Err(Refusal::bad_parameter("ParentPostId"));
    }
    let post =
        Post::new(call.user()?.id, call.now, draft.parent_post_id, &draft.subject, &draft.message.html());
    let id = course.post(call.ids[2], Post { anonymous: draft.is_anonymous, ..post });
    json(render_post(call, course, discussion(call, course)?, id))
}
