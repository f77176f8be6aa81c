//! The Today page: every deadline in local time, and what is new.

use std::collections::{BTreeSet, HashMap};

use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::changes::Change;
use crate::deadlines::Deadline;
use crate::merge::merge;
use crate::model::{Course, DeadlineKind, WorkStatus};
use crate::snapshot::Snapshot;
use crate::sources::{Source, Unavailable};
use crate::when::Period;

/// A deadline, placed in the learner's week.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct DueItem {
    /// What is due.
    pub deadline: Deadline,
    /// The name of its course.
    pub course: String,
    /// The last moment that is in time, in the learner's time zone if it is a whole day.
    #[ts(as = "String")]
    pub due: Timestamp,
    /// The section that it falls in.
    pub period: Period,
    /// Whether the learner ticked it off.
    pub ticked: bool,
}

/// The deadlines and changes of the Today page. [`Agenda`] holds these and the rest of it.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Today {
    /// When the oldest part of this was fetched. `None` before the first refresh.
    #[ts(as = "Option<String>")]
    pub updated: Option<Timestamp>,
    /// All courses, current ones first.
    pub courses: Vec<Course>,
    /// Soonest first.
    pub items: Vec<DueItem>,
    /// Where there may be deadlines that `items` lacks.
    pub unavailable: Vec<Unavailable>,
    /// What refreshes have found, newest first.
    pub changes: Vec<Change>,
    /// When the learner last looked. Changes found after that are new.
    #[ts(as = "Option<String>")]
    pub last_visit: Option<Timestamp>,
}

/// A line of the Today page: a deadline, and how the learner stands with it.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct AgendaItem {
    /// The deadline and its place.
    #[serde(flatten)]
    pub item: DueItem,
    /// Whether Brightspace shows that it was done.
    pub confirmed: bool,
    /// Whether it may still need something of the learner.
    pub pending: bool,
}

/// Everything on the Today page.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct Agenda {
    /// When the oldest part of this was fetched. `None` before the first refresh.
    #[ts(as = "Option<String>")]
    pub updated: Option<Timestamp>,
    /// All courses, current ones first.
    pub courses: Vec<Course>,
    /// Soonest first.
    pub items: Vec<AgendaItem>,
    /// Where there may be deadlines that `items` lacks.
    pub unavailable: Vec<Unavailable>,
    /// What refreshes have found, newest first.
    pub changes: Vec<Change>,
    /// When the learner last looked. Changes found after that are new.
    #[ts(as = "Option<String>")]
    pub last_visit: Option<Timestamp>,
}

impl From<Agenda> for Today {
    fn from(Agenda { updated, courses, items, unavailable, changes, last_visit, .. }: Agenda) -> Self {
        let items = items.into_iter().map(|line| line.item).collect();
        Self { updated, courses, items, unavailable, changes, last_visit }
    }
}

/// What the Today page needs, stored apart from the snapshot so that a launch reads little.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Overview {
    updated: Option<Timestamp>,
    courses: Vec<Course>,
    deadlines: Vec<Deadline>,
    unavailable: Vec<Unavailable>,
    changes: Vec<Change>,
}

impl Overview {
    /// Merges each course's sources.
    pub fn of(snapshot: &Snapshot) -> Self {
        let mut overview = Self {
            updated: snapshot.updated(&Source::DEADLINES),
            courses: snapshot.courses.clone(),
            changes: snapshot.changes.clone(),
            ..Self::default()
        };
        for (course, data) in snapshot.open() {
            let (deadlines, unclear) = merge(&course.id, data);
            overview.deadlines.extend(deadlines);
            overview.unavailable.extend(data.unavailable(&course.id, &Source::DEADLINES));
            overview.unavailable.extend(unclear.into_iter().map(|(source, title)| Unavailable {
                course_id: course.id.clone(),
                source,
                reason: format!("Brightspace does not say clearly when “{title}” is due."),
                lasting: true,
            }));
        }
        overview
    }

    /// The page as of `now`, in its time zone. `ticked` holds the IDs of deadlines.
    pub fn at(self, now: &ZonedDateTime, ticked: &BTreeSet<String>, last_visit: Option<Timestamp>) -> Agenda {
        let names: HashMap<_, _> = self.courses.iter().map(|course| (&course.id, &course.name)).collect();
        let place = |deadline: Deadline| {
            let due = deadline.when.in_zone(now.time_zone());
            let ticked = ticked.contains(&deadline.id);
            let confirmed = deadline.graded || deadline.status == WorkStatus::Submitted;
            let period = Period::of(&due, now, ticked || confirmed || deadline.kind == DeadlineKind::Event);
            let course = names.get(&deadline.course_id).map(|name| (*name).clone()).unwrap_or_default();
            AgendaItem {
                item: DueItem { course, due: due.timestamp(), period, ticked, deadline },
                confirmed,
                pending: !confirmed && !ticked && period != Period::Earlier,
            }
        };
        let mut items: Vec<_> = self.deadlines.into_iter().map(place).collect();
        items.sort_by(|AgendaItem { item: a, .. }, AgendaItem { item: b, .. }| {
            (a.due, &a.course, &a.deadline.title).cmp(&(b.due, &b.course, &b.deadline.title))
        });
        let Self { updated, courses, unavailable, changes, .. } = self;
        Agenda { updated, courses, items, unavailable, changes, last_visit }
    }
}
