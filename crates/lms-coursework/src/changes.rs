//! Noticing what is new, by comparing a course before and after a refresh.
//!
//! The server's own dates cannot say it: many are null, and a deadline that moves has none.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::merge::{Merged, merge};
use crate::model::{Grade, GradeKind, Topic};
use crate::sources::{CourseData, Source};
use crate::when::When;

/// How many changes are remembered.
const KEPT: usize = 100;
/// With nothing to compare with, whatever is this recent counts as new.
const RECENT: SignedDuration = SignedDuration::from_hours(7 * 24);
const PREVIEW_CHARACTERS: usize = 160;

/// What happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum ChangeKind {
    /// An announcement was posted.
    Announcement,
    /// A grade was released or changed.
    Grade,
    /// A topic was added to the content, or its file replaced.
    Content,
    /// Something new is due.
    Deadline,
    /// A deadline has a new date.
    Moved,
}

/// Something that a refresh found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// The course it happened in.
    pub course_id: String,
    /// The ID of the announcement, grade, topic or deadline.
    pub item_id: String,
    /// That item's title.
    pub title: String,
    /// The announcement's first words, or the grade.
    pub detail: Option<String>,
    /// When the item was posted or graded, or is due.
    #[ts(as = "Option<String>")]
    pub when: Option<When>,
    /// When the refresh found it.
    #[ts(as = "String")]
    pub found: Timestamp,
}

pub(crate) fn between(course: &str, old: &CourseData, new: &CourseData, now: Timestamp) -> Vec<Change> {
    let mut changes = Vec::new();
    let mut note = |kind, id: &str, title: &str, detail, when| {
        let (course_id, item_id, title) = (course.to_owned(), id.to_owned(), title.to_owned());
        changes.push(Change { kind, course_id, item_id, title, detail, when, found: now });
    };
    let is_recent = |date: Option<Timestamp>| date.is_some_and(|date| now.duration_since(date) < RECENT);

    let seen: HashSet<_> = old.news.value.iter().map(|item| &item.id).collect();
    for item in &new.news.value {
        if if old.news.known { !seen.contains(&item.id) } else { is_recent(item.posted) } {
            let preview = item.body.as_ref().map(|body| body.text.chars().take(PREVIEW_CHARACTERS).collect());
            note(ChangeKind::Announcement, &item.id, &item.title, preview, item.posted.map(When::At));
        }
    }

    for (old, new) in [(&old.grades, &new.grades), (&old.final_grade, &new.final_grade)] {
        let seen: HashMap<_, _> = old.value.iter().map(|grade| (&grade.id, grade)).collect();
        for grade in new.value.iter().filter(|grade| grade.kind != GradeKind::Category) {
            let is_same = |old: &&Grade| {
                (&old.displayed, old.points, &old.feedback)
                    == (&grade.displayed, grade.points, &grade.feedback)
            };
            if if old.known { !seen.get(&grade.id).is_some_and(is_same) } else { is_recent(grade.graded) } {
                let shown = grade.displayed.clone().or(grade.points.map(|points| points.to_string()));
                note(ChangeKind::Grade, &grade.id, &grade.name, shown, grade.graded.map(When::At));
            }
        }
    }

    if old.content.known {
        let seen: HashMap<_, _> = topics(old).into_iter().map(|topic| (&topic.id, &topic.file)).collect();
        for topic in topics(new).into_iter().filter(|topic| seen.get(&topic.id) != Some(&&topic.file)) {
            note(ChangeKind::Content, &topic.id, &topic.title, None, None);
        }
    }

    if old.checked(&Source::DEADLINES).is_some() {
        let seen: HashMap<_, _> =
            merge(course, old).0.into_iter().map(|it| (it.deadline.id, it.deadline.when.coarse())).collect();
        for Merged { deadline, .. } in merge(course, new).0 {
            let kind = match seen.get(&deadline.id) {
                None => ChangeKind::Deadline,
                Some(before) if *before != deadline.when.coarse() => ChangeKind::Moved,
                Some(_) => continue,
            };
            note(kind, &deadline.id, &deadline.title, None, Some(deadline.when));
        }
    }
    changes
}

/// Whether a change is worth a notice. What is merely recent when its source is first read is not.
pub(crate) fn is_notable(change: &Change, old: &CourseData, new: &CourseData) -> bool {
    let is_final = || new.final_grade.value.iter().any(|grade| grade.id == change.item_id);
    match change.kind {
        ChangeKind::Announcement => old.news.known,
        ChangeKind::Grade if is_final() => old.final_grade.known,
        ChangeKind::Grade => old.grades.known,
        ChangeKind::Moved => true,
        ChangeKind::Content | ChangeKind::Deadline => false,
    }
}

/// Puts `found` in front of the `known` changes, with each item once.
pub(crate) fn record(known: &mut Vec<Change>, mut found: Vec<Change>) {
    found.sort_by_key(|change| match (change.kind, change.when) {
        (ChangeKind::Announcement | ChangeKind::Grade, Some(When::At(date))) => Reverse(date),
        _ => Reverse(change.found),
    });
    found.append(known);
    let mut seen = HashSet::new();
    found.retain(|change| seen.insert((change.kind, change.course_id.clone(), change.item_id.clone())));
    found.truncate(KEPT);
    *known = found;
}

fn topics(data: &CourseData) -> Vec<&Topic> {
    let mut topics = Vec::new();
    for module in &data.content.value {
        module.walk(&mut |_, module| topics.extend(&module.topics));
    }
    topics
}
