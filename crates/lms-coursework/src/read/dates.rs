//! What each of the five sources says about dates.

use jiff::SignedDuration;
use serde_json::Value;

use super::content::leads_to;
use super::{Lenient, Reader, digest, identified, is_server_id, title, web_address};
use crate::deadlines::{Activity, Dated};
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
        let (due, closes) = (item.field("DueDate"), window.field("EndDate"));
        let is_garbled = |date: &Value| !date.is_blank() && date.when().is_none();
        Dated {
            kind: activity.kind(),
            identity: (activity, id.to_owned()),
            title: title(item, "Untitled"),
            opens: window.field("StartDate").when(),
            due: due.when(),
            closes: closes.when(),
            unclear: is_garbled(due) || (due.when().is_none() && is_garbled(closes)),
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
            let status = match item.field("DateCompleted").when() {
                Some(_) => WorkStatus::Submitted,
                None if tracked => WorkStatus::Open,
                None => WorkStatus::Unknown,
            };
            let activity = if is_module { Activity::Module } else { Activity::Topic };
            Dated { kind, status, ..self.dated(course, activity, &id, item) }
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
        let (identity, about) =
            if marks == Some(Marks::Occasion) { (None, identity) } else { (identity, None) };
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
            exempt: false,
            about,
            status: WorkStatus::Unknown,
            grade_id: None,
            url: link.unwrap_or_else(|| self.page(&format!("/d2l/le/calendar/{course}"))),
            identity: identity.unwrap_or_else(|| {
                let id = event.field("CalendarEventId").id().unwrap_or_else(|| digest(event));
                // The occurrences of a recurring event share an ID.
                let repeats = event.field("IsRecurring").is_true() && is_server_id(&id);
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

/// An event's first and last moment. An all-day event has days instead, the last of which counts in full.
fn span(event: &Value) -> (Option<When>, Option<When>) {
    let days = (event.field("StartDay").day().map(When::Day), event.field("EndDay").day().map(When::Day));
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
