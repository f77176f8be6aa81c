//! All that is known of a learner's courses, and how a refresh changes it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::changes::{self, Change};
use crate::model::Course;
use crate::sources::{CourseData, CourseUpdate, Source};

/// What was last fetched. It is stored as JSON, so a new field needs a default and any other change a migration.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Snapshot {
    /// When the enrollments were read.
    pub(crate) listed: Option<Timestamp>,
    pub(crate) courses: Vec<Course>,
    pub(crate) data: BTreeMap<String, CourseData>,
    /// Newest first.
    pub(crate) changes: Vec<Change>,
}

impl Snapshot {
    /// The courses that are fetched, in their order.
    pub(crate) fn open(&self) -> impl Iterator<Item = (&Course, &CourseData)> {
        self.courses.iter().filter_map(|course| Some((course, self.data.get(&course.id)?)))
    }

    /// The age of the oldest thing shown from `sources`; `None` if none of them was ever fetched.
    pub fn updated(&self, sources: &[Source]) -> Option<Timestamp> {
        if sources.is_empty() || self.data.is_empty() {
            return self.listed;
        }
        self.data.values().flat_map(|data| sources.iter().filter_map(|source| data.oldest(*source))).min()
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
        self.data.retain(|id, _| courses.iter().any(|course| course.open && course.id == *id));
        let mut before = self.data.clone();
        for (course, update) in updates {
            self.data.entry(course.to_owned()).or_default().update(update, started);
        }
        let found = self.data.iter().flat_map(|(course, after)| {
            changes::between(course, &before.remove(course).unwrap_or_default(), after, ended)
        });
        changes::record(&mut self.changes, found.collect());
        self.changes.retain(|change| self.data.contains_key(&change.course_id));
        (self.listed, self.courses) = (Some(started), courses.to_vec());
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
