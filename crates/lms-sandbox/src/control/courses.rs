//! The controls that play the instructor, so that a client has something new to find.

use serde::Deserialize;
use serde_json::Value;

use super::command::{Action, read};
use crate::term::model::Target;
use crate::term::{FIRST_COURSE, Term};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Notice {
    title: Option<String>,
    html: Option<String>,
    course_id: Option<i64>,
}

/// `value` is `true`, or says what to post and where.
pub(super) fn post_news(term: &Term, value: Value, now: i64) -> Result<Action, String> {
    let notice = if value == true { Notice::default() } else { read("post_news", value)? };
    let id = notice.course_id.unwrap_or(FIRST_COURSE);
    term.courses.get(&id).ok_or(format!("post_news: there is no course {id}."))?;
    let title = notice.title.unwrap_or_else(|| "Office hour moved".to_owned());
    let html =
        notice.html.unwrap_or_else(|| "<p>This week's office hour starts an hour later.</p>".to_owned());
    Ok(Box::new(move |world| {
        if let Some(course) = world.term.courses.get_mut(&id) {
            course.announce(now, &title, &html, Vec::new());
        }
    }))
}

/// `value` is a content topic's ID, or `true` for the first file of all.
pub(super) fn edit_file(term: &Term, value: Value, now: i64) -> Result<Action, String> {
    let wanted: Option<i64> = if value == true { None } else { Some(read("edit_file", value)?) };
    let id = (term.courses.values().flat_map(|course| &course.topics))
        .filter(|(id, topic)| {
            matches!(topic.target, Target::File(_)) && wanted.is_none_or(|wanted| wanted == **id)
        })
        .map(|(id, _)| *id)
        .min()
        .ok_or("edit_file: there is no such file topic.")?;
    Ok(Box::new(move |world| {
        for topic in world.term.courses.values_mut().filter_map(|course| course.topics.get_mut(&id)) {
            // Later than before even within one second, so that every edit can be seen.
            topic.modified = now.max(topic.modified + 1);
            if let Target::File(file) = &mut topic.target {
                // In a PDF this line is a comment.
                file.bytes =
                    [&file.bytes, format!("% Revised {}\n", topic.modified).as_bytes()].concat().into();
            }
        }
    }))
}
