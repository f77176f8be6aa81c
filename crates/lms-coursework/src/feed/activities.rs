//! Joining the opening, due and closing events of each activity into one deadline.

use std::collections::{BTreeMap, HashSet};

use jiff::tz::TimeZone;

use super::entries::Entry;
use super::labels::Label;
use crate::deadlines::{Activity, Dated};
use crate::model::WorkStatus;

/// What one course's entries come to. `home` is the page for an entry that links nowhere.
pub(super) fn join(entries: Vec<Entry>, home: &str, zone: &TimeZone) -> Vec<Dated> {
    let mut seen = HashSet::new();
    let mut dates = Vec::new();
    let mut by_title: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    for entry in
        entries.into_iter().filter(|entry| seen.insert((entry.id.clone(), entry.when, entry.title.clone())))
    {
        match entry.label {
            // That something has become available asks nothing of the learner.
            Some(Label::Opens) => {}
            Some(_) if entry.when.is_some() => {
                by_title.entry(entry.title.to_lowercase()).or_default().push(entry)
            }
            _ => dates.push(dated(entry, Activity::Event, home)),
        }
    }

    let mut taken = HashSet::new();
    for mut entries in by_title.into_values() {
        // Where a title is shared by several activities, their links tell them apart.
        let named = |entry: &Entry| {
            entry
                .activity
                .as_ref()
                .filter(|(_, id)| !id.is_empty())
                .map(|it| (it.0.kind() as u8, it.1.clone()))
        };
        let is_shared = entries.iter().filter_map(named).collect::<HashSet<_>>().len() > 1;
        let owner = |entry: &Entry| named(entry).filter(|_| is_shared);
        entries.sort_by_cached_key(|it| {
            (owner(it), it.when.map(|when| when.coarse().in_zone(zone).timestamp()), it.label)
        });
        for entries in entries.chunk_by(|one, other| owner(one) == owner(other)) {
            for (due, closing) in pairs(entries) {
                let Some(first) = due.or(closing) else { continue };
                let linked =
                    [due, closing].into_iter().flatten().find(|it| it.activity.is_some()).unwrap_or(first);
                let (activity, id) = linked.activity.clone().unwrap_or((UNNAMED_TOOL, String::new()));
                // With the activity's own ID, a tick means the same here as it does to the API's data.
                let is_free = !id.is_empty() && taken.insert((activity, id.clone()));
                let id = if is_free { id } else { format!("e{}", first.id) };
                let entry = Entry { id, url: linked.url.clone().or(first.url.clone()), ..first.clone() };
                let (due, closes) = (due.and_then(|it| it.when), closing.and_then(|it| it.when));
                dates.push(Dated { due, closes, ..dated(entry, activity, home) });
            }
        }
    }
    dates
}

/// Each due date with the closing that follows it, from entries in order of time. A title can come back
/// every week, so only the two dates of a lone activity are joined when they are the other way round.
fn pairs(entries: &[Entry]) -> Vec<(Option<&Entry>, Option<&Entry>)> {
    if let [closing, due] = entries
        && (closing.label, due.label) == (Some(Label::Closes), Some(Label::Due))
        && closing.activity.as_ref().is_some_and(|(_, id)| !id.is_empty())
    {
        return vec![(Some(due), Some(closing))];
    }
    let mut pairs = Vec::new();
    for entry in entries {
        match pairs.last_mut() {
            _ if entry.label == Some(Label::Due) => pairs.push((Some(entry), None)),
            Some((_, closing @ None)) => *closing = Some(entry),
            _ => pairs.push((None, Some(entry))),
        }
    }
    pairs
}

fn dated(entry: Entry, activity: Activity, home: &str) -> Dated {
    Dated {
        identity: (activity, entry.id),
        kind: activity.kind(),
        title: entry.title,
        opens: None,
        due: entry.when,
        closes: None,
        unclear: entry.when.is_none(),
        doubt: None,
        optional: false,
        exempt: false,
        about: None,
        status: WorkStatus::Unknown,
        grade_id: None,
        url: entry.url.unwrap_or_else(|| home.to_owned()),
    }
}

/// Work that links to no tool is still work, and can be overdue, which an event cannot.
const UNNAMED_TOOL: Activity = Activity::Module;
