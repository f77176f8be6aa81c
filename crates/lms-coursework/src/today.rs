//! The Today page: every deadline in local time, and what is new.

use std::collections::{BTreeSet, HashMap};

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::changes::{Change, ChangeKind};
use crate::deadlines::Deadline;
use crate::merge::{Merged, merge};
use crate::model::{Course, WorkStatus};
use crate::plan::{Plan, TASK_PREFIX, Task};
use crate::snapshot::Snapshot;
use crate::sources::{Source, Unavailable};
use crate::when::Period;

/// Work that is not known to be done stops being overdue this long after its date, as in Brightspace's own list.
const OVERDUE_FOR: SignedDuration = SignedDuration::from_hours(6 * 7 * 24);
/// Work that has closed stays overdue this long, which is time enough to ask about it.
const MISSED_FOR: SignedDuration = SignedDuration::from_hours(7 * 24);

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
    /// Whether it is work that is not known to be done, but too old or too long closed to be called overdue.
    pub lapsed: bool,
    /// Whether it is one of the learner's own tasks. Its kind then says nothing, and it has no address.
    pub task: bool,
    /// A sentence that the learner should read with it.
    pub note: Option<String>,
    /// Whether the learner is expected to do something.
    #[serde(skip)]
    pub(crate) is_work: bool,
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
    /// The institution itself, whose page holds its announcements.
    pub organisation: Option<Course>,
    /// The IDs of the courses that have closed, of which what was fetched before is kept.
    pub kept: Vec<String>,
    /// The names of enrollments that are not courses, such as departments and groups. They are not read.
    pub passed_over: Vec<String>,
    /// The learner's own tasks and choices, which the rest already follows.
    pub plan: Plan,
    /// How many deadlines that are still to do are left out, because their course's are switched off.
    pub hidden: usize,
    /// Soonest first.
    pub items: Vec<AgendaItem>,
    /// Where there may be deadlines that `items` lacks.
    pub unavailable: Vec<Unavailable>,
    /// What refreshes have found, newest first.
    pub changes: Vec<Change>,
    /// When the learner last looked. Changes found after that are new.
    #[ts(as = "Option<String>")]
    pub last_visit: Option<Timestamp>,
    /// The changes that are worth a notice.
    #[serde(skip)]
    pub(crate) notable: Vec<Change>,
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
    organisation: Option<Course>,
    kept: Vec<String>,
    passed_over: Vec<String>,
    deadlines: Vec<Merged>,
    unavailable: Vec<Unavailable>,
    changes: Vec<Change>,
    #[serde(default)]
    notable: Vec<Change>,
}

impl Overview {
    /// Merges each course's sources.
    pub fn of(snapshot: &Snapshot) -> Self {
        let organisation = snapshot.organisation();
        let mut overview = Self {
            updated: snapshot.updated(&Source::DEADLINES),
            courses: snapshot.courses.iter().filter(|it| Some(*it) != organisation).cloned().collect(),
            organisation: organisation.cloned(),
            passed_over: snapshot.passed_over.clone(),
            changes: snapshot.changes.clone(),
            notable: snapshot.notable.clone(),
            ..Self::default()
        };
        for (course, data) in snapshot.open() {
            let (deadlines, unknown) = merge(&course.id, data);
            // A course that has closed is named only while something in it is still to come.
            let is_to_come =
                |it: &Merged| Some(it.deadline.when.in_zone(&TimeZone::UTC).timestamp()) > snapshot.listed;
            if !data.closed || deadlines.iter().any(is_to_come) {
                overview.unavailable.extend(data.unavailable(&course.id, &Source::DEADLINES));
                let gap = |(source, reason)| Unavailable {
                    course_id: course.id.clone(),
                    source,
                    reason,
                    lasting: true,
                };
                overview.unavailable.extend(unknown.into_iter().map(gap));
            }
            overview.kept.extend(data.closed.then(|| course.id.clone()));
            overview.deadlines.extend(deadlines);
        }
        overview
    }

    /// The page as of `now`, in its time zone. `ticked` holds the IDs of deadlines.
    pub fn at(
        mut self,
        now: &ZonedDateTime,
        plan: Plan,
        ticked: &BTreeSet<String>,
        last_visit: Option<Timestamp>,
    ) -> Agenda {
        self.courses.iter_mut().for_each(|course| plan.rename(course));
        let own = |task: &Task| Merged { deadline: task.deadline(), closes: None, is_work: true, note: None };
        self.deadlines.extend(plan.tasks.iter().map(own));
        let courses: HashMap<_, _> = self.courses.iter().map(|course| (&course.id, course)).collect();
        let place = |Merged { deadline, closes, is_work, note }| {
            let (course, due) = (courses.get(&deadline.course_id), deadline.when.in_zone(now.time_zone()));
            let ticked = ticked.contains(&deadline.id);
            let confirmed = deadline.graded || deadline.status == WorkStatus::Submitted;
            let is_left_to_do = is_work && !ticked && !confirmed;
            let closes = closes.map(|closes| closes.in_zone(now.time_zone()).timestamp());
            let starts = course.and_then(|course| course.starts);
            let task = deadline.id.starts_with(TASK_PREFIX);
            let lapsed =
                is_left_to_do && !task && has_lapsed(due.timestamp(), closes, starts, now.timestamp());
            let period = Period::of(&due, now, !is_left_to_do || lapsed);
            let course = course.map(|course| course.name.clone()).unwrap_or_default();
            AgendaItem {
                item: DueItem { course, due: due.timestamp(), period, ticked, deadline },
                confirmed,
                pending: !confirmed && !ticked && period != Period::Earlier,
                lapsed,
                task,
                note,
                is_work,
            }
        };
        let is_shown = |it: &AgendaItem| it.task || plan.choices(&it.item.deadline.course_id).deadlines;
        let (mut items, hidden): (Vec<_>, Vec<_>) = self.deadlines.into_iter().map(place).partition(is_shown);
        let hidden = hidden.iter().filter(|it| it.pending).count();
        self.unavailable.retain(|gap| plan.choices(&gap.course_id).deadlines);
        let is_date = |change: &Change| matches!(change.kind, ChangeKind::Deadline | ChangeKind::Moved);
        self.changes.retain(|change| !is_date(change) || plan.choices(&change.course_id).deadlines);
        items.sort_by(|AgendaItem { item: a, .. }, AgendaItem { item: b, .. }| {
            (a.due, &a.course, &a.deadline.title).cmp(&(b.due, &b.course, &b.deadline.title))
        });
        let Self { updated, courses, organisation, kept, passed_over, unavailable, changes, .. } = self;
        Agenda {
            updated,
            courses,
            organisation,
            kept,
            passed_over,
            plan,
            hidden,
            items,
            unavailable,
            changes,
            last_visit,
            notable: self.notable,
        }
    }
}

/// Whether past work is no longer worth calling overdue. While it is known to be open, it always is.
fn has_lapsed(
    due: Timestamp,
    closes: Option<Timestamp>,
    course_starts: Option<Timestamp>,
    now: Timestamp,
) -> bool {
    // A course that is reused keeps the dates of its last run.
    let is_stale = now.duration_since(due) > OVERDUE_FOR
        || (due < now && course_starts.is_some_and(|starts| due < starts));
    match closes {
        Some(closes) => closes < now && (is_stale || now.duration_since(closes.max(due)) > MISSED_FOR),
        None => is_stale,
    }
}
