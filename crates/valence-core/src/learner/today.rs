//! The Today page: every deadline in local time, and what is new.

use std::collections::{BTreeSet, HashMap};

use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::changes::Change;
use super::deadlines::{Deadline, DeadlineKind};
use super::merge::merge;
use super::model::{Course, WorkStatus};
use super::snapshot::{Snapshot, Source, Unavailable};
use super::when::Period;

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

/// Everything on the Today page.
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

/// What the Today page needs, stored apart from the snapshot so that a launch reads little.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Overview {
    updated: Option<Timestamp>,
    courses: Vec<Course>,
    deadlines: Vec<Deadline>,
    unavailable: Vec<Unavailable>,
    changes: Vec<Change>,
}

impl Overview {
    pub(super) fn of(snapshot: &Snapshot) -> Self {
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

    pub(super) fn at(
        self,
        now: &ZonedDateTime,
        ticked: &BTreeSet<String>,
        last_visit: Option<Timestamp>,
    ) -> Today {
        let names: HashMap<_, _> = self.courses.iter().map(|course| (&course.id, &course.name)).collect();
        let place = |deadline: Deadline| {
            let due = deadline.when.in_zone(now.time_zone());
            let ticked = ticked.contains(&deadline.id);
            let settled = ticked
                || deadline.graded
                || deadline.status == WorkStatus::Submitted
                || deadline.kind == DeadlineKind::Event;
            DueItem {
                course: names.get(&deadline.course_id).map(|name| (*name).clone()).unwrap_or_default(),
                due: due.timestamp(),
                period: Period::of(&due, now, settled),
                ticked,
                deadline,
            }
        };
        let mut items: Vec<_> = self.deadlines.into_iter().map(place).collect();
        items.sort_by(|a, b| {
            (a.due, &a.course, &a.deadline.title).cmp(&(b.due, &b.course, &b.deadline.title))
        });
        let Self { updated, courses, unavailable, changes, .. } = self;
        Today { updated, courses, items, unavailable, changes, last_visit }
    }
}
