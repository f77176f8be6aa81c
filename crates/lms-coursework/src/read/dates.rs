//! What each of the five sources says about dates.

use std::collections::{HashMap, HashSet};

use jiff::SignedDuration;
use serde_json::Value;

use super::content::leads_to;
use super::{Lenient, Reader, digest, identified, is_server_id, title, web_address};
use crate::deadlines::{Activity, Dated, Doubt};
use crate::model::{DeadlineKind, WorkStatus};
use crate::when::When;

/// What a calendar event marks.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    Occasion,
    Opening,
    Closing,
    Due,
}

/// Brightspace appends these to the titles of an activity's events. Before LE 1.94 they are the only clue.
const SUFFIXES: [(&str, Marks); 9] = [
    ("due", Marks::Due),
    ("availability ends", Marks::Closing),
    ("closes", Marks::Closing),
    ("ends", Marks::Closing),
    ("available", Marks::Opening),
    ("availability starts", Marks::Opening),
    ("opens", Marks::Opening),
    ("starts", Marks::Opening),
    ("unlocks", Marks::Opening),
];

const DASHES: [&str; 2] = [" - ", " – "];

impl Reader {
    /// The dates of an assignment folder, a quiz or a discussion topic.
    pub fn dated(&self, course: &str, activity: Activity, id: &str, item: &Value) -> Dated {
        let window = if activity == Activity::Assignment { item.field("Availability") } else { item };
        let (due, ends) = (item.field("DueDate"), window.field("EndDate"));
        // A discussion topic that locks can still be read, but takes no more posts.
        let closes = [ends, item.field("UnlockEndDate")].into_iter().filter(|date| !date.is_blank());
        let closes = closes.min_by_key(|date| date.instant()).unwrap_or(ends);
        let is_scored = item.field("ScoreOutOf").number().is_some_and(|out_of| out_of > 0.0)
            || item.field("GradeItemId").id().is_some();
        let is_garbled = |date: &Value| !date.is_blank() && date.when().is_none();
        Dated {
            kind: activity.kind(),
            identity: (activity, id.to_owned()),
            title: title(item, "Untitled"),
            opens: window.field("StartDate").when(),
            due: due.when(),
            closes: closes.when(),
            unclear: is_garbled(due) || (due.when().is_none() && is_garbled(closes)),
            doubt: item.field("AllowOnlyUsersWithSpecialAccess").is_true().then_some(Doubt::SpecialAccess),
            // A place for questions has neither a due date nor a score.
            optional: activity == Activity::Discussion && due.is_blank() && !is_scored,
            exempt: item.field("IsExempt").is_true(),
            about: None,
            status: WorkStatus::Unknown,
            grade_id: item.field("GradeItemId").id(),
            url: self.activity_page(course, activity, id),
        }
    }

    /// The quizzes that are switched on.
    pub fn quizzes(&self, course: &str, items: &[Value]) -> Vec<Dated> {
        identified(items, &["QuizId", "Id"])
            .filter(|(_, quiz)| quiz.field("IsActive").flag() != Some(false))
            .map(|(id, quiz)| self.dated(course, Activity::Quiz, &id, quiz))
            .collect()
    }

    /// Reads `myItems`.
    pub fn scheduled(&self, course: &str, items: &[Value]) -> Vec<Dated> {
        let items = items.iter().filter(|item| item.is_object());
        let read = |item: &Value| {
            let id = item.field("ItemId").id().unwrap_or_else(|| digest(item));
            let is_module = item.field("ItemType").code() == Some(0);
            let kind = leads_to(item).unwrap_or(DeadlineKind::Content);
            // Completion type 3 means that Brightspace does not track the item.
            let tracked = kind == DeadlineKind::Content && item.field("CompletionType").code() != Some(3);
            let is_reading = is_module || matches!(item.field("ActivityType").code(), None | Some(..=1));
            let status = match item.field("DateCompleted").when() {
                Some(_) if is_reading || kind != DeadlineKind::Content => WorkStatus::Submitted,
                // Opening a link completes it, which says nothing of the work at its other end.
                Some(_) => WorkStatus::Unknown,
                None if tracked => WorkStatus::Open,
                None => WorkStatus::Unknown,
            };
            let activity = if is_module { Activity::Module } else { Activity::Topic };
            let is_material = is_reading || item.field("ActivityType").code() == Some(2);
            let optional = is_material && (!tracked || item.field("DueDate").is_blank());
            Dated { kind, status, optional, ..self.dated(course, activity, &id, item) }
        };
        items.map(read).collect()
    }

    /// Reads calendar events.
    pub fn events(&self, course: &str, items: &[Value]) -> Vec<Dated> {
        items.iter().filter(|item| item.is_object()).map(|item| self.event(course, item)).collect()
    }

    fn event(&self, course: &str, event: &Value) -> Dated {
        let entity = event.field("AssociatedEntity");
        let activity = entity.field("AssociatedEntityType").line().map(|name| Activity::named(&name));
        let identity = activity.zip(entity.field("AssociatedEntityId").id());
        let is_associated = entity.is_object() || event.field("IsAssociatedWithEntity").is_true();
        let full_title = title(event, "Untitled event");
        let (bare_title, hinted) = split_suffix(&full_title);
        let (start, end) = span(event);
        let marks = match (event.field("EventType").code(), hinted) {
            (Some(2 | 4), _) => Some(Marks::Opening),
            (Some(3 | 5), _) => Some(Marks::Closing),
            (Some(6), _) => Some(Marks::Due),
            // Made by hand, as in "Final exam - Starts", it is when to be there.
            _ if !is_associated && full_title.to_lowercase().ends_with("- starts") => Some(Marks::Occasion),
            (_, Some(marks)) => Some(marks),
            (Some(1), _) => Some(Marks::Occasion),
            _ if !is_associated => Some(Marks::Occasion),
            // A suffix in another language could mean anything.
            _ if DASHES.iter().any(|dash| full_title.contains(dash)) => None,
            // An activity's event that lasts a while is the time during which it is open.
            _ => (start != end).then_some(Marks::Closing),
        };
        let repeats = is_series(event);
        // Each date of a series stands by itself, even if all are about one activity.
        let (identity, about) =
            if marks == Some(Marks::Occasion) || repeats { (None, identity) } else { (identity, None) };
        let due = match (marks, start, end) {
            (Some(Marks::Occasion), Some(When::At(from)), Some(When::At(to)))
                if to.duration_since(from) < SignedDuration::from_hours(24) =>
            {
                start
            }
            (Some(Marks::Occasion | Marks::Due), ..) => end,
            _ => None,
        };
        let links = [entity.field("Link"), event.field("CalendarEventViewUrl")];
        let link = links.into_iter().find_map(|link| web_address(&self.host, &link.line()?));
        Dated {
            kind: identity.as_ref().map_or(DeadlineKind::Event, |(activity, _)| activity.kind()),
            title: if marks == Some(Marks::Occasion) { &full_title } else { bare_title }.to_owned(),
            opens: start.filter(|_| marks == Some(Marks::Opening)),
            due,
            closes: end.filter(|_| marks == Some(Marks::Closing)),
            unclear: marks.is_none() || (end.is_none() && marks != Some(Marks::Opening)),
            doubt: (repeats && event.field("RecurrenceId").is_null()).then_some(Doubt::Series),
            optional: false,
            exempt: false,
            about,
            status: WorkStatus::Unknown,
            grade_id: None,
            url: link.unwrap_or_else(|| self.page(&format!("/d2l/le/calendar/{course}"))),
            identity: identity.unwrap_or_else(|| {
                let id = event.field("CalendarEventId").id().unwrap_or_else(|| digest(event));
                // The occurrences of a recurring event share an ID.
                let repeats = repeats && is_server_id(&id);
                let occurrence = || digest(&serde_json::json!(start));
                (Activity::Event, if repeats { format!("{id}-{}", occurrence()) } else { id })
            }),
        }
    }

    fn activity_page(&self, course: &str, activity: Activity, id: &str) -> String {
        match activity {
            Activity::Assignment => self.assignment_page(course, id),
            Activity::Module => self.module_page(course, id),
            Activity::Quiz => self.item_page(course, id, || {
                format!("/d2l/lms/quizzing/user/quiz_summary.d2l?qi={id}&ou={course}")
            }),
            Activity::Discussion => {
                self.item_page(course, id, || format!("/d2l/le/{course}/discussions/topics/{id}/View"))
            }
            _ => self.topic_page(course, id),
        }
    }
}

/// Whether the person `me` wrote one of a topic's posts. A post with no author might be theirs.
pub fn discussion_status(posts: &[Value], me: &str) -> WorkStatus {
    let standing = posts.iter().filter(|post| !post.field("IsDeleted").is_true());
    let authors: Vec<_> = standing.map(|post| post.field("PostingUserId").id()).collect();
    if authors.iter().flatten().any(|author| author == me) {
        WorkStatus::Submitted
    } else if authors.contains(&None) {
        WorkStatus::Unknown
    } else {
        WorkStatus::Open
    }
}

/// Whether a calendar event repeats.
pub fn is_series(event: &Value) -> bool {
    event.field("IsRecurring").is_true()
}

/// Replaces each series among `events` by its occurrences, where `expanded` (from `myEventsWithOccurrences`) has them.
pub fn with_occurrences(events: Vec<Value>, expanded: &[Value]) -> Vec<Value> {
    let id = |event: &Value| event.field("CalendarEventId").id();
    let mut series: HashMap<_, _> = expanded
        .iter()
        .filter_map(|it| Some((id(it.field("EventDataInfo"))?, it.field("Occurrences").as_array()?)))
        .collect();
    series.retain(|_, occurrences| !occurrences.is_empty());
    let mut done = HashSet::new();
    let expand = |event: Value| {
        let Some((id, occurrences)) =
            id(&event).filter(|_| is_series(&event)).and_then(|id| series.get_key_value(&id))
        else {
            return vec![event];
        };
        let on_its_date = |occurrence: &Value| {
            let mut one = event.clone();
            for name in ["StartDateTime", "EndDateTime", "IsAllDayEvent", "StartDay", "EndDay"] {
                one[name] = occurrence.field(name).clone();
            }
            one["RecurrenceId"] = true.into();
            one
        };
        if done.insert(id) { occurrences.iter().map(on_its_date).collect() } else { Vec::new() }
    };
    events.into_iter().flat_map(expand).collect()
}

/// An event's first and last moment. An all-day event has days instead, the last of which counts in full.
fn span(event: &Value) -> (Option<When>, Option<When>) {
    let first = event.field("StartDay").day();
    // `EndDay` is the day after the last, though some servers give a single day as its own end.
    let last = event.field("EndDay").day().and_then(|after| after.yesterday().ok()).max(first);
    let days = (first.map(When::Day), last.map(When::Day));
    let times = (event.field("StartDateTime").when(), event.field("EndDateTime").when());
    let all_day = event.field("IsAllDayEvent").is_true() && days != (None, None);
    let (start, end) = if all_day || times == (None, None) { days } else { times };
    (start.or(end), end.or(start))
}

fn split_suffix(title: &str) -> (&str, Option<Marks>) {
    let found = DASHES.into_iter().find_map(|dash| {
        let (name, suffix) = title.rsplit_once(dash)?;
        let (_, marks) = SUFFIXES.iter().find(|(known, _)| suffix.eq_ignore_ascii_case(known))?;
        Some((name, Some(*marks)))
    });
    found.unwrap_or((title, None))
}
