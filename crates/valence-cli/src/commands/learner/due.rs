//! `valence due`.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use serde_json::{Value, json};
use valence_core::Result;
use valence_core::learner::{AgendaItem, DeadlineKind, Period, Source, When, WorkStatus};

use super::{Groups, Listing, id_json, local, note_unavailable, word};
use crate::terminal;

/// Besides the dates: the content tree ties a link to its activity, and a grade shows that work was done.
pub const SOURCES: [Source; 7] = [
    Source::Assignments,
    Source::Quizzes,
    Source::Discussions,
    Source::Schedule,
    Source::Calendar,
    Source::Content,
    Source::Grades,
];

const SECTIONS: [(Period, &str); 5] = [
    (Period::Earlier, "Earlier"),
    (Period::Overdue, "Overdue"),
    (Period::Today, "Today"),
    (Period::Week, "This week"),
    (Period::Later, "Later"),
];

pub fn print(listing: &Listing, ics: bool, all: bool) -> Result<()> {
    let now = ZonedDateTime::now();
    let today = listing.learner.agenda(&now)?;
    if today.hidden > 0 {
        terminal::note(format!(
            "Not shown, as you have switched off their courses' deadlines: {}.",
            today.hidden
        ));
    }
    if listing.json {
        return listing.print_json(today.items.iter().map(item_json).collect(), &today.unavailable);
    }
    if ics {
        terminal::raw(listing.learner.calendar(&now)?.as_bytes())?;
    } else {
        let mut groups = Groups::default();
        for (period, heading) in SECTIONS.into_iter().filter(|(period, _)| all || *period != Period::Earlier)
        {
            groups.add(heading, today.items.iter().filter(|it| it.item.period == period).map(line));
        }
        groups.print(
            listing.none(if today.hidden > 0 { "Nothing else is due." } else { "Nothing is due." }),
            &today.unavailable,
        )?;
        let lapsed = today.items.iter().filter(|it| it.lapsed).count();
        if lapsed > 0 && !all {
            terminal::note(format!(
                "Not known to be done, but closed or long past: {lapsed}. Add --all to list them."
            ));
        }
    }
    note_unavailable(&today.unavailable, today.courses.iter());
    Ok(())
}

fn item_json(AgendaItem { item, lapsed, task, note, .. }: &AgendaItem) -> Value {
    let deadline = &item.deadline;
    json!({
        "course_id": (!deadline.course_id.is_empty()).then(|| id_json(&deadline.course_id)),
        "course": item.course,
        "title": deadline.title,
        "kind": if *task { json!("task") } else { json!(deadline.kind) },
        "due": item.due,
        "status": deadline.status,
        "all_day": matches!(deadline.when, When::Day(_)),
        "closing": deadline.closing,
        "disputed": deadline.disputed,
        "period": item.period,
        "lapsed": lapsed,
        "note": note,
        "id": deadline.id,
        "url": deadline.url,
    })
}

fn line(AgendaItem { item, task, note, .. }: &AgendaItem) -> String {
    let deadline = &item.deadline;
    let time =
        if matches!(deadline.when, When::Day(_)) { "all day".into() } else { local(item.due, "%H:%M") };
    let status = match deadline.status {
        _ if item.ticked => "ticked off".into(),
        WorkStatus::Unknown if deadline.graded => "graded".into(),
        WorkStatus::Unknown if deadline.kind == DeadlineKind::Event => String::new(),
        status => word(&status),
    };
    let (day, kind) = (day(item.due), if *task { "task".to_owned() } else { word(&deadline.kind) });
    let course = if item.course.is_empty() { String::new() } else { format!(" ({})", item.course) };
    let other = deadline.disputed.map(|other| other.in_zone(&TimeZone::system()).timestamp());
    let other = other.map(|at| local(at, "; another source says %a %-d %b %Y %H:%M")).unwrap_or_default();
    let note = note.as_ref().map(|note| format!(". {note}")).unwrap_or_default();
    let closing = if deadline.closing { "Closes: " } else { "" };
    format!("{day} {time:7}  {kind:10}  {status:10}  {closing}{}{course}{other}{note}", deadline.title)
}

/// A date that is months away has its year in place of its weekday.
fn day(due: Timestamp) -> String {
    let is_near = due.duration_since(Timestamp::now()).as_hours().abs() < 120 * 24;
    format!("{:11}", local(due, if is_near { "%a %e %b" } else { "%e %b %Y" }))
}
