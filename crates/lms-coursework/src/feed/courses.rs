//! Which course each entry of a feed belongs to, and what that course is called.
//!
//! A location is a course's name, or `Room (name)`. Names hold brackets themselves, so a course is known by
//! the ID in its events' links, and by a location only where there is no link.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::entries::Entry;
use crate::read::digest;

/// The ID under which events of no known course are listed.
pub const NO_COURSE: &str = "other";

pub(super) struct Sorted {
    pub name: String,
    pub entries: Vec<Entry>,
}

/// By course ID. `school` is the institution's name, and `only` the course that a one-course link is for.
pub(super) fn sort(entries: Vec<Entry>, school: &str, only: Option<&str>) -> BTreeMap<String, Sorted> {
    let (mut linked, mut loose) = (BTreeMap::<String, Vec<Entry>>::new(), Vec::new());
    for entry in entries {
        match entry.course.as_deref().or(only) {
            Some(id) => linked.entry(id.to_owned()).or_default().push(entry),
            None => loose.push(entry),
        }
    }
    let name = |(id, entries): (String, Vec<Entry>)| {
        let name = name_of(&entries).map_or_else(|| format!("Course {id}"), str::to_owned);
        (id, Sorted { name, entries })
    };
    let mut courses: BTreeMap<_, _> = linked.into_iter().map(name).collect();
    let mut ids: HashMap<_, _> =
        courses.iter().map(|(id, course)| (course.name.clone(), id.clone())).collect();

    // An activity has no room, so its location names a course even if no link does. Those go first.
    loose.sort_by_key(|entry| entry.label.is_none());
    for mut entry in loose {
        let place = entry.location.clone();
        let known = ids.get(&place).or_else(|| ids.get(in_brackets(&place)?)).cloned();
        let id = known.unwrap_or_else(|| match entry.label {
            Some(_) if !place.is_empty() => {
                ids.entry(place.clone()).or_insert(digest(&place.as_str().into())).clone()
            }
            _ => NO_COURSE.to_owned(),
        });
        let is_other = id == NO_COURSE;
        if is_other && !place.is_empty() && place != school && in_brackets(&place) != Some(school) {
            entry.title = format!("{} ({place})", entry.title);
        }
        let name = if is_other { "Other events".to_owned() } else { place };
        courses.entry(id).or_insert(Sorted { name, entries: Vec::new() }).entries.push(entry);
    }
    courses
}

/// What the brackets at the end of `location` hold.
fn in_brackets(location: &str) -> Option<&str> {
    let inside = location.strip_suffix(')')?;
    let mut depth = 1;
    let (start, _) = inside.char_indices().rev().find(|(_, character)| {
        depth += i32::from(*character == ')') - i32::from(*character == '(');
        depth == 0
    })?;
    Some(&inside[start + 1..]).filter(|name| start > 0 && !name.is_empty())
}

/// The location of its activities. With none, the reading that explains most of its locations, and of two
/// that explain as many the whole one: a room in a name does less harm than a name cut down to its code.
fn name_of(entries: &[Entry]) -> Option<&str> {
    let placed = || entries.iter().filter(|entry| !entry.location.is_empty());
    let mut votes: HashMap<&str, (usize, usize)> = HashMap::new();
    for entry in placed() {
        let vote = votes.entry(&entry.location).or_default();
        *vote = (vote.0 + usize::from(entry.label.is_some()), vote.1 + 1);
        if let Some(name) = in_brackets(&entry.location) {
            votes.entry(name).or_default().1 += 1;
        }
    }
    votes.into_iter().max_by_key(|(name, vote)| (*vote, name.len(), Reverse(*name))).map(|(name, _)| name)
}
