//! What a perfect client would show the main learner, worked out from the model and not from the API.

use std::collections::HashMap;

use jiff::civil::{Date, Time};
use serde::Serialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::Term;
use super::model::*;
use crate::clock;
use crate::users::LEARNER;

#[derive(Serialize)]
struct Deadline<'a> {
    course_id: i64,
    course: &'a str,
    title: &'a str,
    kind: &'static str,
    due: jiff::Timestamp,
    all_day: bool,
    day: Option<Date>,
    status: &'static str,
    sources: Vec<&'static str>,
}

pub(crate) fn truth(term: &Term, now: i64) -> Value {
    let enrolled = term.courses.values().filter(|course| {
        course.members.contains_key(&LEARNER)
            && matches!(course.unit_type, UnitType::Offering | UnitType::Section)
    });
    let open = enrolled.clone().filter(|course| course.shut.is_none());

    let courses = enrolled.map(|course| {
        let state = match course.shut {
            None if course.end.is_some_and(|end| end + 14 * 86_400 < now) => "ended",
            None => "current",
            Some(_) if course.start > Some(now) => "upcoming",
            Some(_) => "ended",
        };
        json!({ "id": course.id, "name": course.name, "code": course.code, "state": state, "open": course.shut.is_none() })
    });
    let mut deadlines: Vec<Deadline> = open.clone().flat_map(|course| deadlines(course, now)).collect();
    deadlines.sort_by_key(|deadline| (deadline.due, deadline.course_id, deadline.title));
    let unavailable = open.clone().flat_map(|course| {
        let has_own_dates = course.quizzes.values().any(|quiz| quiz.dates.special_access);
        [
            (course.quirks.refuses_dropbox, "dropbox"),
            (course.quirks.refuses_quizzes || has_own_dates, "quizzes"),
        ]
        .into_iter()
        .filter(|(refused, _)| *refused)
        .map(|(_, source)| json!({ "course_id": course.id, "source": source }))
    });
    json!({
        "courses": courses.collect::<Value>(),
        "deadlines": deadlines,
        "unavailable": unavailable.collect::<Value>(),
        "left_out": open.clone().flat_map(left_out).collect::<Value>(),
        "files": open.flat_map(|course| files(course, now)).collect::<Value>(),
    })
}

/// A deadline is a due date, or failing that a closing date. One that no route reveals is left out.
fn deadlines(course: &Course, now: i64) -> Vec<Deadline<'_>> {
    let new = |title, kind, due, status, sources| {
        let (course_id, course, due) = (course.id, course.name.as_str(), clock::instant(due));
        Deadline { course_id, course, title, kind, due, all_day: false, day: None, status, sources }
    };
    let linked: HashMap<(Tool, i64), &Topic> =
        course.topics.values().filter_map(|topic| Some((topic.activity()?, topic))).collect();
    let mut all = Vec::new();
    // `own` is the tool's own route, unless it is refused; `done` is None where that route cannot tell.
    let mut add = |key, title, kind, dates: Dates, own: Option<&'static str>, done: Option<bool>| {
        let in_content = linked.get(&key).filter(|topic| topic.dates.due.or(topic.dates.closes).is_some());
        let sources: Vec<_> = [own, in_content.map(|_| "content"), dates.in_calendar.then_some("calendar")]
            .into_iter()
            .flatten()
            .collect();
        let completed = in_content.and_then(|topic| topic.completed).map(|_| true);
        let status = match own.and(done).or(completed) {
            _ if course.assisted => "unknown",
            Some(true) => "submitted",
            Some(false) => "open",
            None => "unknown",
        };
        if let Some(due) = dates.due.or(dates.closes).filter(|_| !sources.is_empty()) {
            all.push(new(title, kind, due, status, sources));
        }
    };

    for (id, folder) in course.folders.iter().filter(|(_, folder)| !folder.hidden) {
        let handed_in = folder.handed_in(LEARNER).next().is_some();
        let can_tell = shows_submissions(folder, now) && (handed_in || !folder.on_paper);
        let own = (!course.quirks.refuses_dropbox).then_some("dropbox");
        add(
            (Tool::Dropbox, *id),
            &*folder.name,
            "assignment",
            folder.dates,
            own,
            can_tell.then_some(handed_in),
        );
    }
    for (id, quiz) in course.quizzes.iter().filter(|(_, quiz)| quiz.active) {
        let own = (!course.quirks.refuses_quizzes).then_some("quizzes");
        add((Tool::Quizzes, *id), &quiz.name, "quiz", quiz.dates, own, None);
    }
    for (id, topic) in &course.discussions {
        let dates = Dates { closes: topic.dates.closes.or(topic.locks), ..topic.dates };
        let posted = (!topic.broken && !topic.is_closed(now))
            .then(|| topic.posts.values().any(|post| post.by == LEARNER));
        add((Tool::Discussions, *id), &topic.name, "discussion", dates, Some("discussions"), posted);
    }
    for (id, topic) in &course.topics {
        if !topic.exempt && topic.activity().is_none() {
            let was_only_opened = matches!(topic.target, Target::ExternalTool) && topic.completed.is_some();
            let done = (!topic.optional && !was_only_opened).then_some(topic.completed.is_some());
            add((Tool::Content, *id), &topic.title, "content", topic.dates, Some("content"), done);
        }
    }
    for (event, when) in
        course.events.values().flat_map(|event| event.occurrences().map(move |when| (event, when)))
    {
        let (due, day) = match when {
            When::Between(start, _) => (start, None),
            When::AllDay(_, last) => (clock::local(last, Time::constant(23, 59, 59, 0)), Some(last)),
        };
        let deadline = new(
            &event.title,
            if event.checklist { "content" } else { "event" },
            due,
            "unknown",
            vec!["calendar"],
        );
        all.push(Deadline { all_day: day.is_some(), day, ..deadline });
    }
    all
}

fn shows_submissions(folder: &Folder, now: i64) -> bool {
    folder.withholds.is_none() && !folder.is_closed(now)
}

fn files(course: &Course, now: i64) -> Vec<Value> {
    let entry = |source: &str, id: i64, title: &str, file: &File, folders: &[&str]| {
        json!({
            "course_id": course.id, "course": course.name, "source": source, "id": id, "title": title,
            "name": file.name, "folders": folders, "size": file.bytes.len(),
            "sha256": hex::encode(Sha256::digest(&file.bytes)),
        })
    };
    let mut all = Vec::new();
    for (id, topic) in course.topics.iter().filter(|(_, topic)| course.has_opened(topic.module, now)) {
        if let Target::File(file) = &topic.target {
            let mut folders: Vec<&str> = course.lineage(topic.module).map(|module| &*module.title).collect();
            folders.reverse();
            all.push(entry("content", *id, &topic.title, file, &folders));
        }
    }
    all.extend(course.overview.iter().map(|file| entry("overview", 0, "Overview", file, &[])));
    let linked = course.linked_files.iter().filter(|_| course.quirks.shares_files);
    all.extend(linked.map(|file| entry("linked", 0, &file.name, file, &[])));
    let mut attach = |source, title: &str, files: &Files| {
        all.extend(files.iter().map(|(id, file)| entry(source, *id, title, file, &[])));
    };
    course.news.values().for_each(|news| attach("news", &news.title, &news.files));
    for folder in course.folders.values().filter(|folder| !folder.hidden && !course.quirks.refuses_dropbox) {
        attach("assignment", &folder.name, &folder.files);
        if shows_submissions(folder, now) {
            folder.handed_in(LEARNER).for_each(|(_, work)| attach("submission", &folder.name, &work.files));
            if let Some(feedback) = folder.feedback.get(&LEARNER) {
                attach("feedback", &folder.name, &feedback.files);
            }
        }
    }
    all
}

/// What looks like a file to a learner, and no signed call can get.
fn left_out(course: &Course) -> impl Iterator<Item = Value> {
    let topics = course.topics.values().filter_map(|topic| match topic.target {
        Target::Broken => Some((&topic.title, "broken")),
        Target::Locked => Some((&topic.title, "locked")),
        Target::Video => Some((&topic.title, "media")),
        _ => None,
    });
    let linked = course.linked_files.iter().filter(|_| !course.quirks.shares_files);
    (topics.chain(linked.map(|file| (&file.name, "browser_only"))))
        .map(|(name, why)| json!({ "course_id": course.id, "name": name, "why": why }))
}
