//! The calendar: its own events, and one for each date of an activity that is shown on it.

use jiff::civil::{Date, DateTime, Time};
use serde::Deserialize;
use serde_json::{Value, json};

use super::fields::{self, date};
use super::reply::{json, raw};
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::clock;
use crate::lms::World;
use crate::term::model::{Course, Event, Tool, When};

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/calendar/events/myEvents/", mine),
    ("GET", "le/{ou}/calendar/events/myEvents/", mine),
    ("GET", "le/calendar/events/myEventsWithOccurrences/", mine_with_occurrences),
    ("POST", "le/{ou}/calendar/event/", create),
    ("DELETE", "le/{ou}/calendar/event/{event}", delete),
];

#[derive(Clone, Copy)]
enum EventType {
    Reminder = 1,
    Opens = 2,
    Closes = 3,
    Due = 6,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    course: &'a Course,
    id: i64,
    title: &'a str,
    kind: EventType,
    when: When,
    activity: Option<(Tool, i64)>,
    own: Option<&'a Event>,
}

impl<'a> Entry<'a> {
    fn own(course: &'a Course, id: i64, event: &'a Event) -> Self {
        let kind = if event.checklist { EventType::Due } else { EventType::Reminder };
        let (title, when) = (&event.title, event.when);
        Self { course, id, title, kind, when, activity: None, own: Some(event) }
    }
}

fn entries(course: &Course) -> impl Iterator<Item = Entry<'_>> {
    let shown = course.activities().filter(|activity| activity.dates.in_calendar);
    let derived = shown.flat_map(move |activity| {
        let dates = activity.dates;
        let moments =
            [(EventType::Opens, dates.opens), (EventType::Due, dates.due), (EventType::Closes, dates.closes)];
        moments.into_iter().filter_map(move |(kind, time)| {
            Some(Entry {
                course,
                id: 100_000_000 + activity.id * 100 + activity.tool as i64 * 10 + kind as i64,
                title: activity.name,
                kind,
                when: When::Between(time?, time?),
                activity: Some((activity.tool, activity.id)),
                own: None,
            })
        })
    });
    derived.chain(course.events.iter().map(move |(id, event)| Entry::own(course, *id, event)))
}

fn entity_type(tool: Tool) -> &'static str {
    match tool {
        Tool::Content => "D2L.LE.Content.ContentObject.TopicCO",
        Tool::Dropbox => "D2L.LE.Dropbox.Dropbox",
        Tool::Quizzes => "D2L.LE.Quizzing.Quiz",
        Tool::Discussions => "D2L.LE.Discussions.DiscussionTopic",
    }
}

fn render(call: &Call, entry: Entry) -> Value {
    let Entry { course, id, .. } = entry;
    let suffix = match entry.kind {
        EventType::Reminder => "",
        EventType::Opens => " - Available",
        EventType::Closes => " - Availability Ends",
        EventType::Due => " - Due",
    };
    let local = |day: Date| Some(format!("{day}T00:00:00.000"));
    let (start, end, first_day, last_day) = match entry.when {
        When::Between(start, end) => (date(course, start), date(course, end), None, None),
        // `EndDay` is the day after the last.
        When::AllDay(first, last) => (None, None, local(first), last.tomorrow().ok().and_then(local)),
    };
    let entity = entry.activity.map(|(tool, id)| {
        let link = format!("{}{}", call.origin, tool.page(course.id, id));
        json!({ "AssociatedEntityType": entity_type(tool), "AssociatedEntityId": id, "Link": link })
    });
    let checklist_item = || json!({ "AssociatedEntityType": "D2L.LE.Checklist.ChecklistItem", "AssociatedEntityId": id, "Link": null });
    let entity = entity.or_else(|| entry.own.filter(|own| own.checklist).map(|_| checklist_item()));
    let repeats = entry.own.is_some_and(|own| own.times > 1);
    let mut event = json!({
        "CalendarEventId": id, "OrgUnitId": course.id, "OrgUnitName": course.name, "OrgUnitCode": course.code,
        "Title": format!("{}{suffix}", entry.title), "Description": entry.own.map_or("", |own| &own.html),
        "StartDateTime": start, "EndDateTime": end, "IsAllDayEvent": first_day.is_some(),
        "StartDay": first_day, "EndDay": last_day, "GroupId": null, "IsRecurring": repeats,
        "RecurrenceInfo": repeats.then(|| json!({ "RepeatType": 3, "RepeatEvery": 1 })),
        "LocationId": null, "LocationName": entry.own.map_or("", |own| &own.location),
        "IsAssociatedWithEntity": entity.is_some(), "AssociatedEntity": entity,
        "HasVisibilityRestrictions": false, "VisibilityRestrictions": { "Type": 1 },
        "CalendarEventViewUrl": format!("{}/d2l/le/calendar/{}/event/{id}/detailsview", call.origin, course.id),
        "Presenters": [], "CreatorUserId": crate::users::INSTRUCTOR,
    });
    if call.minor >= 94 {
        event["EventType"] = (entry.kind as u8).into();
    }
    event
}

/// A series is given once, at its first date.
fn mine(call: &Call, world: &mut World) -> Reply {
    list(call, world, |entry| render(call, entry))
}

fn mine_with_occurrences(call: &Call, world: &mut World) -> Reply {
    if call.minor < 94 {
        return Err(Refusal::NotFound);
    }
    list(call, world, |entry| {
        let times = entry.own.map_or_else(|| vec![entry.when], |own| own.occurrences().collect());
        let occurrences = times.into_iter().enumerate().map(|(number, when)| {
            let event = render(call, Entry { when, ..entry });
            let mut occurrence = json!({ "RecurrenceId": number, "CalendarEventId": null });
            for field in ["StartDateTime", "EndDateTime", "IsAllDayEvent", "StartDay", "EndDay"] {
                occurrence[field] = event[field].clone();
            }
            occurrence
        });
        json!({ "EventDataInfo": render(call, entry), "Occurrences": occurrences.collect::<Value>() })
    })
}

fn list(call: &Call, world: &mut World, show: impl Fn(Entry) -> Value) -> Reply {
    let size = world.term.page_size;
    let courses = access::courses(call, world)?;
    if let Some(name) = ["startDateTime", "endDateTime"].into_iter().find(|name| call.query(name).is_none()) {
        return Err(Refusal::bad_parameter(name));
    }
    let (period, kind) = (call.period()?, call.parsed::<u8>("eventType")?);
    let associated = match call.parsed("association")?.unwrap_or(1) {
        1 => None,
        2 => Some(true),
        3 => Some(false),
        _ => return Err(Refusal::bad_parameter("association")),
    };
    let found: Vec<Entry> = (courses.into_iter().flat_map(entries))
        .filter(|entry| kind.is_none_or(|kind| kind == entry.kind as u8))
        .filter(|entry| associated.is_none_or(|wanted| wanted == entry.activity.is_some()))
        .filter(|entry| match entry.when {
            When::Between(start, end) => period.overlaps(start, end),
            When::AllDay(first, last) => {
                period.overlaps(clock::local(first, Time::MIN), clock::local(last, Time::MAX))
            }
        })
        .collect();
    paging::linked(call, found.into_iter(), size, show)
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Draft {
    title: String,
    description: Option<String>,
    location_name: Option<String>,
    start_date_time: Option<String>,
    end_date_time: Option<String>,
    start_day: Option<DateTime>,
    end_day: Option<DateTime>,
}

impl Draft {
    fn when(&self) -> Result<When, Refusal> {
        let time = |name, text: &Option<String>| {
            text.as_ref().map(|text| fields::parse_date(name, text)).transpose()
        };
        let times =
            (time("StartDateTime", &self.start_date_time)?, time("EndDateTime", &self.end_date_time)?);
        match (times, (self.start_day, self.end_day)) {
            ((Some(start), Some(end)), (None, None)) if start <= end => Ok(When::Between(start, end)),
            ((None, None), (Some(first), Some(after))) if first <= after => Ok(When::AllDay(
                first.date(),
                after.date().yesterday().unwrap_or(Date::MIN).max(first.date()),
            )),
            _ => Err(Refusal::InvalidParameters(
                "Give StartDateTime and EndDateTime, or StartDay and EndDay, in order.".to_owned(),
            )),
        }
    }
}

fn create(call: &Call, world: &mut World) -> Reply {
    let course = access::taught(call, world)?;
    let draft: Draft = call.json()?;
    let (html, location) = (draft.description.as_deref(), draft.location_name.as_deref());
    let id = course.event(&draft.title, html.unwrap_or(""), location.unwrap_or(""), draft.when()?);
    json(render(call, Entry::own(course, id, &course.events[&id])))
}

fn delete(call: &Call, world: &mut World) -> Reply {
    access::taught(call, world)?.events.remove(&call.ids[1]).ok_or(Refusal::NotFound)?;
    raw(())
}
