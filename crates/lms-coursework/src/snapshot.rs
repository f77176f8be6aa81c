//! All that is known of a learner's courses, and how a refresh changes it.

use std::collections::{BTreeMap, HashSet};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::changes::{self, Change};
use crate::model::{Course, CourseState};
use crate::read::Enrollments;
use crate::sources::{CourseData, CourseUpdate, Source};

const DORMANT_RECHECK: SignedDuration = SignedDuration::from_hours(7 * 24);

/// What was last fetched. It is stored as JSON, so a new field needs a default and any other change a migration.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Snapshot {
    /// When the enrollments were read.
    pub(crate) listed: Option<Timestamp>,
    pub(crate) courses: Vec<Course>,
    pub(crate) data: BTreeMap<String, CourseData>,
    /// The ID of the institution itself. It is last among `courses`, and has only announcements.
    #[serde(default)]
    pub(crate) organisation: Option<String>,
    /// The names of enrollments that are not courses.
    #[serde(default)]
    pub(crate) passed_over: Vec<String>,
    /// Newest first.
    pub(crate) changes: Vec<Change>,
    /// Those worth a notice, kept apart so that a hundred new topics cannot crowd a grade out.
    #[serde(default)]
    pub(crate) notable: Vec<Change>,
}

impl Snapshot {
    /// The courses of which something has been fetched, in their order.
    pub(crate) fn open(&self) -> impl Iterator<Item = (&Course, &CourseData)> {
        self.courses.iter().filter_map(|course| Some((course, self.data.get(&course.id)?)))
    }

    /// The age of the oldest thing shown from `sources`; `None` if none of them was ever fetched.
    pub fn updated(&self, sources: &[Source]) -> Option<Timestamp> {
        let counts =
            |data: &&CourseData| !data.resting && (!data.only_news || sources.contains(&Source::News));
        let active = self.data.values().filter(counts);
        if sources.is_empty() || active.clone().next().is_none() {
            return self.listed;
        }
        active.flat_map(|data| sources.iter().filter_map(|source| data.oldest(*source))).min()
    }

    /// Takes in a refresh that began at `started` and ended at `ended`: the list of courses, and what
    /// was fetched for each course ID.
    pub fn apply<'a>(
        &mut self,
        courses: &[Course],
        updates: impl IntoIterator<Item = (&'a str, CourseUpdate)>,
        started: Timestamp,
        ended: Timestamp,
    ) {
        let listed: HashSet<_> = courses.iter().map(|course| &course.id).collect();
        let is_listed = |old: &Course| listed.contains(&old.id);
        let gone = self.courses.drain(..).filter(|old| self.data.contains_key(&old.id) && !is_listed(old));
        let gone = gone.map(|old| Course { open: false, state: CourseState::Ended, ..old });
        self.courses = courses.iter().cloned().chain(gone).collect();
        let mut before = self.data.clone();
        for (course, update) in updates {
            self.data.entry(course.to_owned()).or_default().update(update, started);
        }
        let (mut found, mut notable) = (Vec::new(), Vec::new());
        for (course, after) in &self.data {
            let before = before.remove(course).unwrap_or_default();
            let changes = changes::between(course, &before, after, ended);
            notable.extend(changes.iter().filter(|it| changes::is_notable(it, &before, after)).cloned());
            found.extend(changes);
        }
        changes::record(&mut self.changes, found);
        changes::record(&mut self.notable, notable);
        for course in &self.courses {
            if let Some(data) = self.data.get_mut(&course.id) {
                (data.closed, data.resting) = (!course.open, !course.open);
            }
        }
        self.listed = Some(started);
    }

    /// The same, with all else that the enrollments tell.
    pub fn apply_enrolled<'a>(
        &mut self,
        enrollments: &Enrollments,
        updates: impl IntoIterator<Item = (&'a str, CourseUpdate)>,
        started: Timestamp,
        ended: Timestamp,
    ) {
        let courses = enrollments.courses.iter().map(|it| &it.course).chain(&enrollments.organisation);
        self.apply(&courses.cloned().collect::<Vec<_>>(), updates, started, ended);
        for enrollment in &enrollments.courses {
            if let Some(data) = self.data.get_mut(&enrollment.course.id) {
                data.teaches = enrollment.teaches;
                data.resting |= enrollment.dormant;
            }
        }
        self.organisation =
            enrollments.organisation.as_ref().map(|it| it.id.clone()).or(self.organisation.take());
        if let Some(data) = self.organisation.as_ref().and_then(|id| self.data.get_mut(id)) {
            data.only_news = true;
        }
        self.passed_over.clone_from(&enrollments.passed_over);
    }

    /// The IDs of the courses to fetch `sources` for: all that can be entered, but a dormant one only once a week.
    pub fn to_fetch<'a>(
        &self,
        enrollments: &'a Enrollments,
        sources: &[Source],
        now: Timestamp,
    ) -> Vec<&'a str> {
        let is_recent = |course: &Course| {
            let data = self
                .data
                .get(&course.id)
                .filter(|data| data.unavailable("", sources).iter().all(|gap| gap.lasting));
            data.and_then(|data| data.checked(sources))
                .is_some_and(|checked| now.duration_since(checked).abs() < DORMANT_RECHECK)
        };
        let wanted =
            enrollments.courses.iter().filter(|it| it.course.open && !(it.dormant && is_recent(&it.course)));
        wanted.map(|it| it.course.id.as_str()).collect()
    }

    /// The institution itself, once it is known.
    pub fn organisation(&self) -> Option<&Course> {
        self.courses.iter().find(|course| self.organisation.as_ref() == Some(&course.id))
    }

    /// Of these courses, the one that most needs `sources` fetched: one never fetched, else one whose
    /// calendar differs in its update, else the one that has waited longest.
    pub fn most_in_need<'a, 'b>(
        &self,
        updates: impl IntoIterator<Item = (&'a str, &'b CourseUpdate)>,
        sources: &[Source],
    ) -> Option<&'a str> {
        let rank = |(course, update): &(&str, &CourseUpdate)| {
            let data = self.data.get(*course)?;
            let calendar = update.calendar.as_ref().filter(|fetched| fetched.problem.is_none());
            let is_as_before = calendar.is_none_or(|fetched| fetched.items == data.calendar.value);
            Some((is_as_before, data.checked(sources)))
        };
        updates.into_iter().min_by_key(rank).map(|(course, _)| course)
    }
}
