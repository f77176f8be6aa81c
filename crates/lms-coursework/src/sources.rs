//! What is known of one course, source by source, so that one failure costs only its own part.

use std::collections::{HashMap, HashSet};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::deadlines::Dated;
use crate::files::extras::{Extras, ExtrasUpdate};
use crate::model::{Announcement, Assignment, Grade, Module, WorkStatus};

/// What has been refused for this long stops counting towards a page's age. Its own age is given with it.
const REFUSED_FOR_GOOD: SignedDuration = SignedDuration::from_hours(24);

/// A part of a course that is fetched, and can fail, on its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum Source {
    /// Assignment folders, with what was handed in.
    Assignments,
    /// Quizzes.
    Quizzes,
    /// Discussion topics.
    Discussions,
    /// The dates of content items.
    Schedule,
    /// The calendar.
    Calendar,
    /// The content tree.
    Content,
    /// Announcements.
    News,
    /// The grade book.
    Grades,
    /// The grade for the course.
    FinalGrade,
}

impl Source {
    /// The sources that hold deadlines.
    pub const DEADLINES: [Self; 5] =
        [Self::Assignments, Self::Quizzes, Self::Discussions, Self::Schedule, Self::Calendar];
    /// The sources that hold files.
    pub const FILES: [Self; 3] = [Self::Content, Self::News, Self::Assignments];
    /// The sources that hold grades.
    pub const GRADES: [Self; 2] = [Self::Grades, Self::FinalGrade];
    /// Every source.
    pub const ALL: [Self; 9] = [
        Self::Assignments,
        Self::Quizzes,
        Self::Discussions,
        Self::Schedule,
        Self::Calendar,
        Self::Content,
        Self::News,
        Self::Grades,
        Self::FinalGrade,
    ];
}

/// A source that could not be read in full. What it holds is unknown, not absent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Unavailable {
    /// The course.
    pub course_id: String,
    /// The part of it.
    pub source: Source,
    /// Why, as a sentence.
    pub reason: String,
    /// Whether it is the server's settled answer, so that trying again will not help.
    pub lasting: bool,
}

/// Why a source could not be read in full.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    /// As a sentence for the learner.
    pub reason: String,
    /// The server said no, so trying again will seldom help.
    pub refused: bool,
}

/// The outcome of fetching a source: what was read, and what kept it from being everything.
#[derive(Debug, Clone)]
pub struct Fetched<T> {
    /// What arrived.
    pub items: Vec<T>,
    /// Why that may not be all.
    pub problem: Option<Problem>,
}

impl<T> Fetched<T> {
    /// The items of all `parts`, with the problem of their listing or else the first of their own.
    pub fn joined(parts: Vec<Self>, problem: Option<Problem>) -> Self {
        let problem = problem.or_else(|| parts.iter().find_map(|part| part.problem.clone()));
        Self { items: parts.into_iter().flat_map(|part| part.items).collect(), problem }
    }

    /// The same outcome, with the sentence `what` before the reason for any problem.
    pub fn explained(self, what: &str) -> Self {
        let problem = self.problem.map(|it| Problem { reason: format!("{what} {}", it.reason), ..it });
        Self { problem, ..self }
    }

    /// The same outcome, with its items read by `read`.
    pub fn map<U>(self, read: impl FnOnce(&[T]) -> Vec<U>) -> Fetched<U> {
        Fetched { items: read(&self.items), problem: self.problem }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part<T> {
    pub value: Vec<T>,
    /// When it was last asked for.
    pub checked: Option<Timestamp>,
    /// When the items that outlasted a fault were fetched.
    pub kept_from: Option<Timestamp>,
    /// Whether it was ever read, so that what turns up later is news.
    pub known: bool,
    pub problem: Option<Problem>,
}

impl<T> Default for Part<T> {
    fn default() -> Self {
        Self { value: Vec::new(), checked: None, kept_from: None, known: false, problem: None }
    }
}

impl<T> Part<T> {
    /// After a fault or a refusal, the items that did not come this time stay as they were.
    fn update<K: Eq + std::hash::Hash>(
        &mut self,
        fetched: Option<Fetched<T>>,
        now: Timestamp,
        key: fn(&T) -> K,
    ) {
        let Some(Fetched { mut items, problem }) = fetched else { return };
        self.known |= problem.is_none() || !items.is_empty();
        let fresh = items.len();
        if problem.is_some() {
            let arrived: HashSet<_> = items.iter().map(key).collect();
            items.extend(self.value.drain(..).filter(|old| !arrived.contains(&key(old))));
        }
        self.kept_from = self.kept_from.or(self.checked).filter(|_| items.len() > fresh);
        self.problem = problem.map(|Problem { reason, refused }| {
            let reason = match self.kept_from {
                Some(kept) if refused => format!("{reason} {}", shown_from(kept)),
                Some(_) => format!("{reason} What was fetched earlier is shown."),
                None => reason,
            };
            Problem { reason, refused }
        });
        self.value = items;
        self.checked = Some(now);
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct CourseData {
    pub assignments: Part<(Assignment, Dated)>,
    pub quizzes: Part<Dated>,
    pub discussions: Part<Dated>,
    pub schedule: Part<Dated>,
    pub calendar: Part<Dated>,
    pub content: Part<Module>,
    #[serde(default)]
    pub extras: Extras,
    pub news: Part<Announcement>,
    pub grades: Part<Grade>,
    pub final_grade: Part<Grade>,
    /// The learner is there as staff.
    #[serde(default)]
    pub teaches: bool,
    /// It is over, so it is fetched seldom if at all, and its age says nothing of the other courses'.
    #[serde(default)]
    pub resting: bool,
    /// It is the institution itself, which has announcements and nothing else.
    #[serde(default)]
    pub only_news: bool,
    /// It can no longer be entered, so this is all that will be known of it.
    #[serde(default)]
    pub closed: bool,
    /// It comes from a learner's feeds, which have a calendar and announcements and nothing else.
    #[serde(default)]
    pub from_feeds: bool,
}

/// What one refresh brought for one course. `None` was not asked for.
#[derive(Default)]
#[expect(missing_docs, reason = "each field is the `Source` of that name")]
pub struct CourseUpdate {
    pub assignments: Option<Fetched<(Assignment, Dated)>>,
    pub quizzes: Option<Fetched<Dated>>,
    pub discussions: Option<Fetched<Dated>>,
    pub schedule: Option<Fetched<Dated>>,
    pub calendar: Option<Fetched<Dated>>,
    pub content: Option<Fetched<Module>>,
    /// Comes with `content`.
    pub extras: Option<ExtrasUpdate>,
    pub news: Option<Fetched<Announcement>>,
    pub grades: Option<Fetched<Grade>>,
    pub final_grade: Option<Fetched<Grade>>,
}

/// How a source stands, whatever it holds.
struct State<'a> {
    checked: Option<Timestamp>,
    /// When its oldest item was fetched.
    oldest: Option<Timestamp>,
    problem: Option<&'a Problem>,
}

impl CourseData {
    pub(crate) fn update(&mut self, mut update: CourseUpdate, now: Timestamp) {
        if let Some(fetched) = &mut update.assignments {
            self.remember_work(&mut fetched.items);
        }
        if let Some(fetched) = &mut update.discussions {
            self.remember_posts(&mut fetched.items);
        }
        self.assignments.update(update.assignments, now, |(item, _)| item.id.clone());
        self.quizzes.update(update.quizzes, now, |item| item.identity.clone());
        self.discussions.update(update.discussions, now, |item| item.identity.clone());
        self.schedule.update(update.schedule, now, |item| item.identity.clone());
        self.calendar.update(update.calendar, now, |item| item.identity.clone());
        self.content.update(update.content, now, |item| item.id.clone());
        self.extras.update(update.extras);
        self.news.update(update.news, now, |item| item.id.clone());
        self.grades.update(update.grades, now, |item| item.id.clone());
        self.final_grade.update(update.final_grade, now, |item| item.id.clone());
    }

    /// A closed folder refuses to list submissions, but what was seen handed in stays handed in.
    /// That nothing was handed in is not carried over: it may have changed since.
    fn remember_work(&mut self, fresh: &mut [(Assignment, Dated)]) {
        let mut handed_in = HashMap::new();
        for (old, _) in &mut self.assignments.value {
            match old.work.status {
                WorkStatus::Submitted => drop(handed_in.insert(&old.id, &old.work)),
                _ => old.work.status = WorkStatus::Unknown,
            }
        }
        for (new, _) in fresh.iter_mut().filter(|(new, _)| new.work.status == WorkStatus::Unknown) {
            if let Some(work) = handed_in.get(&new.id) {
                new.work = (*work).clone();
            }
        }
    }

    /// The same for a discussion topic, whose posts may be refused once it has closed.
    fn remember_posts(&self, fresh: &mut [Dated]) {
        let posted = self.discussions.value.iter().filter(|old| old.status == WorkStatus::Submitted);
        let posted: HashSet<_> = posted.map(|old| &old.identity).collect();
        for new in
            fresh.iter_mut().filter(|new| new.status == WorkStatus::Unknown && posted.contains(&new.identity))
        {
            new.status = WorkStatus::Submitted;
        }
    }

    fn state(&self, source: Source) -> State<'_> {
        fn of<T>(part: &Part<T>) -> State<'_> {
            let is_refused = part.problem.as_ref().is_some_and(|problem| problem.refused);
            let counts = |kept: &Timestamp| {
                !is_refused || part.checked.is_some_and(|now| now.duration_since(*kept) < REFUSED_FOR_GOOD)
            };
            State {
                checked: part.checked,
                oldest: part.kept_from.filter(counts).or(part.checked),
                problem: part.problem.as_ref(),
            }
        }
        match source {
            Source::Assignments => of(&self.assignments),
            Source::Quizzes => of(&self.quizzes),
            Source::Discussions => of(&self.discussions),
            Source::Schedule => of(&self.schedule),
            Source::Calendar => of(&self.calendar),
            Source::Content => of(&self.content),
            Source::News => of(&self.news),
            Source::Grades => of(&self.grades),
            Source::FinalGrade => of(&self.final_grade),
        }
    }

    /// When the oldest item that is shown from `source` was fetched.
    pub(crate) fn oldest(&self, source: Source) -> Option<Timestamp> {
        self.state(source).oldest
    }

    /// The oldest time at which one of `sources` was asked for; `None` if one never was.
    pub(crate) fn checked(&self, sources: &[Source]) -> Option<Timestamp> {
        sources.iter().map(|source| self.state(*source).checked).min().flatten()
    }

    pub(crate) fn unavailable(&self, course: &str, sources: &[Source]) -> Vec<Unavailable> {
        let problem = |&source: &Source| {
            let (reason, lasting) = match self.state(source) {
                _ if self.only_news && source != Source::News => return None,
                _ if self.from_feeds && ![Source::Calendar, Source::News].contains(&source) => return None,
                State { oldest, .. } if self.closed => {
                    let kept = oldest.map(shown_from).unwrap_or_default();
                    let why = match self.from_feeds {
                        true => "The calendar no longer has anything recent from this course.",
                        false => "The course is closed to you, so it is no longer fetched.",
                    };
                    (format!("{why} {kept}").trim().to_owned(), true)
                }
                State { checked: None, .. } => ("It has not been fetched yet.".to_owned(), false),
                State { problem, .. } => (problem?.reason.clone(), problem?.refused),
            };
            Some(Unavailable { course_id: course.to_owned(), source, reason, lasting })
        };
        sources.iter().filter_map(problem).collect()
    }
}

fn shown_from(fetched: Timestamp) -> String {
    format!("What was fetched on {} is shown.", fetched.strftime("%-d %B %Y"))
}
