//! What each event of a feed is about, as far as the links in its description tell.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use jiff::SignedDuration;
use jiff::civil::Date;
use url::Url;

use super::ical::{Event, Moment};
use super::labels::{self, Label};
use super::{FeedError, MAX_EVENTS, series};
use crate::deadlines::{Activity, Identity};
use crate::read::{digest, is_server_id, one_line, web_address};
use crate::when::When;

/// One date in the calendar. A series gives many.
#[derive(Clone)]
pub(super) struct Entry {
    pub id: String,
    pub course: Option<String>,
    pub location: String,
    /// Without its label, if that is known.
    pub title: String,
    pub label: Option<Label>,
    pub activity: Option<Identity>,
    /// The activity's page, or else the event's.
    pub url: Option<String>,
    /// `None` if it could not be read.
    pub when: Option<When>,
}

/// A series gives its dates that fall on `days`. One whose rule cannot be followed gives its first date,
/// and an entry with no date, so that the learner is told.
pub(super) fn list(
    events: &[Event],
    host: &Url,
    days: &RangeInclusive<Date>,
) -> Result<Vec<Entry>, FeedError> {
    let replaced: HashSet<_> =
        events.iter().filter_map(|event| Some((&event.uid, event.replaces.as_ref()?.when()))).collect();
    let mut entries = Vec::new();
    for event in events.iter().filter(|event| !event.cancelled && (event.start.is_some() || !event.is_task)) {
        let entry = Entry::of(event, host);
        let Some(start) = &event.start else {
            entries.push(entry);
            continue;
        };
        let in_series = event.rule.is_some() || !event.added.is_empty() || event.replaces.is_some();
        let starts = event.rule.as_ref().map(|rule| series::starts(rule, start, days));
        if let Some(None) = starts {
            entries.push(Entry { id: format!("{}-series", entry.id), ..entry.clone() });
        }
        let skipped: HashSet<_> = event.skipped.iter().map(Moment::when).collect();
        for moment in starts.flatten().unwrap_or_else(|| vec![start.clone()]).iter().chain(&event.added) {
            let is_replaced = event.replaces.is_none() && replaced.contains(&(&event.uid, moment.when()));
            if is_replaced || skipped.contains(&moment.when()) || skipped.contains(&When::Day(moment.date()))
            {
                continue;
            }
            let mut entry = Entry { when: deadline(event, start, moment, entry.label), ..entry.clone() };
            if in_series {
                // A date that was moved keeps the ID that it had.
                entry.id = format!("{}-{}", entry.id, event.replaces.as_ref().unwrap_or(moment).date());
            }
            entries.push(entry);
        }
        if entries.len() > MAX_EVENTS {
            return Err(FeedError::TooManyEvents);
        }
    }
    Ok(entries)
}

/// A meeting counts from its start. Anything else lasts until its end, or through its last day.
fn deadline(event: &Event, first: &Moment, start: &Moment, label: Option<Label>) -> Option<When> {
    let last = match (first, &event.end) {
        (Moment::Day(first), Some(end)) => {
            start.after((series::days_between(*first, end.date()) - 1).max(0))?
        }
        (Moment::At(first), Some(Moment::At(end))) => {
            let length = end.duration_since(first).max(SignedDuration::ZERO);
            match start {
                Moment::At(start) if label.is_some() || length.as_hours() >= 24 => {
                    Moment::At(start.checked_add(length).ok()?)
                }
                _ => start.clone(),
            }
        }
        _ => start.clone(),
    };
    Some(last.when())
}

impl Entry {
    fn of(event: &Event, host: &Url) -> Self {
        let summary = one_line(&event.summary);
        let (title, label) =
            labels::split(&summary).map_or((&*summary, None), |(title, it)| (title, Some(it)));
        let (page, item) = links(&event.description, title, host);
        let by_link = page.as_ref().and_then(|page| after(page, "event"));
        // The UID is `6606-EVENT@host`.
        let by_uid =
            || Some(event.uid.split_once('@')?.0.split_once('-')?.1.to_owned()).filter(|id| is_id(id));
        let made_up = || match event.uid.as_str() {
            "" => {
                digest(&serde_json::json!([summary, event.location, event.start.as_ref().map(Moment::when)]))
            }
            uid => digest(&uid.into()),
        };
        let course = page.as_ref().and_then(|page| after(page, "calendar"));
        Self {
            id: by_link.or_else(by_uid).unwrap_or_else(made_up),
            course: course.or_else(|| course_of(item.as_ref()?)),
            location: one_line(&event.location),
            title: if title.is_empty() { "Untitled event" } else { title }.to_owned(),
            label,
            activity: item.as_ref().and_then(activity_of),
            url: item.or(page).and_then(|link| web_address(host, link.as_str())),
            when: None,
        }
    }
}

/// The links to the event and to its activity. They end a description, after whatever the instructor wrote,
/// and the activity's stands under a heading or after its title.
fn links(description: &str, title: &str, host: &Url) -> (Option<Url>, Option<Url>) {
    let link = |line: &str| {
        let url = Url::parse(line.split_whitespace().next_back()?).ok()?;
        (matches!(url.scheme(), "http" | "https") && url.path().starts_with("/d2l/")).then_some(url)
    };
    let mut lines = description.lines().rev().map(str::trim).filter(|line| !line.is_empty()).peekable();
    let page = lines.peek().and_then(|line| link(line)).filter(|url| after(url, "event").is_some());
    lines.next_if(|_| page.is_some());
    let item = lines
        .next()
        .filter(|line| line.starts_with(title) || lines.next().is_some_and(|it| it.ends_with(':')));
    let is_here =
        |item: &Url| [Some(host), page.as_ref()].into_iter().flatten().any(|it| it.host() == item.host());
    let item = item.and_then(link).filter(is_here);
    (page, item)
}

fn is_id(text: &str) -> bool {
    !text.is_empty() && is_server_id(text)
}

/// The number that follows a word in a link's path.
fn after(link: &Url, word: &str) -> Option<String> {
    let mut rest = link.path_segments()?.skip_while(|segment| !segment.eq_ignore_ascii_case(word));
    rest.nth(1).filter(|id| is_id(id)).map(str::to_owned)
}

fn parameter(link: &Url, name: &str) -> Option<String> {
    let pair = link.query_pairs().find(|(key, value)| key.eq_ignore_ascii_case(name) && is_id(value));
    pair.map(|(_, value)| value.into_owned())
}

fn course_of(link: &Url) -> Option<String> {
    parameter(link, "ou")
        .or_else(|| ["content", "lessons", "le"].into_iter().find_map(|word| after(link, word)))
}

/// Its ID is empty where the link names only the tool.
fn activity_of(link: &Url) -> Option<Identity> {
    let path = link.path().to_ascii_lowercase();
    let (activity, id) = match () {
        () if path.contains("/dropbox/") => (Activity::Assignment, parameter(link, "db")),
        () if path.contains("/quizzing/") => (Activity::Quiz, parameter(link, "qi")),
        () if path.contains("/discussions/") => (Activity::Discussion, after(link, "topics")),
        () if path.contains("/content/") || path.contains("/lessons/") => {
            (Activity::Topic, after(link, "viewContent").or_else(|| after(link, "topics")))
        }
        () => return None,
    };
    Some((activity, id.unwrap_or_default()))
}
