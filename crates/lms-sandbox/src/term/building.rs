//! Short ways to fill a course, and to date things from today.

use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::model::*;
use crate::clock;
use crate::users::{INSTRUCTOR, LEARNER};

/// The day that a term is dated from, in this computer's time zone.
#[derive(Clone, Copy)]
pub(super) struct Today(Date);

impl Today {
    pub(super) fn new() -> Self {
        Self(TimeZone::system().to_datetime(Timestamp::now()).date())
    }

    pub(super) fn day(self, days: i64) -> Date {
        self.0.saturating_add(SignedDuration::from_hours(24 * days))
    }

    pub(super) fn at(self, days: i64, hour: i8, minute: i8) -> i64 {
        clock::local(self.day(days), Time::constant(hour, minute, 0, 0))
    }

    /// A minute to midnight, when most work is due.
    pub(super) fn night(self, days: i64) -> i64 {
        self.at(days, 23, 59)
    }

    pub(super) fn hour_from(self, days: i64, hour: i8) -> When {
        When::Between(self.at(days, hour, 0), self.at(days, hour + 1, 0))
    }
}

impl Dates {
    pub(super) fn due(due: i64) -> Self {
        Self { due: Some(due), ..Self::default() }
    }

    pub(super) fn opens(self, opens: i64) -> Self {
        Self { opens: Some(opens), ..self }
    }

    pub(super) fn closes(self, closes: i64) -> Self {
        Self { closes: Some(closes), ..self }
    }

    pub(super) fn on_calendar(self) -> Self {
        Self { in_calendar: true, ..self }
    }
}

impl Course {
    /// A course that began seven weeks ago, with the main learner and the instructor in it.
    pub(super) fn current(id: i64, code: &str, name: &str, today: Today, ids: &Ids) -> Self {
        Self {
            id,
            name: name.to_owned(),
            code: code.to_owned(),
            start: Some(today.at(-49, 0, 0)),
            end: Some(today.night(56)),
            members: [(LEARNER, None), (INSTRUCTOR, None)].into(),
            ids: ids.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn number(&self, files: impl IntoIterator<Item = File>) -> Files {
        files.into_iter().map(|file| (self.ids.next(Series::File), file)).collect()
    }

    pub(crate) fn announce(&mut self, posted: i64, title: &str, html: &str, files: Vec<File>) -> i64 {
        let id = self.ids.next(Series::News);
        let (title, html, files) = (title.to_owned(), Some(html.to_owned()), self.number(files));
        self.news.insert(id, News { title, html, posted, files, ..News::default() });
        id
    }

    pub(super) fn module(&mut self, parent: Option<i64>, title: &str) -> i64 {
        let id = self.ids.next(Series::Module);
        self.modules.insert(id, Module { parent, title: title.to_owned(), html: String::new(), opens: None });
        id
    }

    pub(super) fn topic(&mut self, module: i64, title: &str, target: Target) -> &mut Topic {
        let id = self.ids.next(Series::Topic);
        let (title, modified) = (title.to_owned(), self.start.unwrap_or_default());
        let dates = Dates::default();
        let topic =
            Topic { module, title, target, dates, modified, completed: None, exempt: false, optional: false };
        self.topics.entry(id).or_insert(topic)
    }

    pub(super) fn file(&mut self, module: i64, title: &str, file: File) -> &mut Topic {
        self.topic(module, title, Target::File(file))
    }

    /// Puts an activity in the content tree too, where it has the same name and dates.
    pub(super) fn link_activity(&mut self, module: i64, tool: Tool, id: i64) -> &mut Topic {
        let (title, dates) = match tool {
            Tool::Quizzes => (self.quizzes[&id].name.clone(), self.quizzes[&id].dates),
            Tool::Discussions => (self.discussions[&id].name.clone(), self.discussions[&id].dates),
            _ => (self.folders[&id].name.clone(), self.folders[&id].dates),
        };
        let topic = self.topic(module, &title, Target::Activity(tool, id));
        topic.dates = Dates { in_calendar: false, ..dates };
        topic
    }

    pub(super) fn folder(&mut self, folder: Folder) -> i64 {
        let id = self.ids.next(Series::Folder);
        self.folders.insert(id, folder);
        id
    }

    pub(crate) fn submit(&mut self, folder: i64, by: i64, at: i64, comment: &str, files: Vec<File>) {
        let submission = Submission { by, at, comment: comment.to_owned(), files: self.number(files) };
        let id = self.ids.next(Series::Submission);
        self.folders.entry(folder).and_modify(|folder| drop(folder.submissions.insert(id, submission)));
    }

    pub(super) fn give_feedback(&mut self, folder: i64, score: f64, html: &str, files: Vec<File>) {
        let feedback = Feedback { graded: true, score, html: html.to_owned(), files: self.number(files) };
        self.folders.entry(folder).and_modify(|folder| drop(folder.feedback.insert(LEARNER, feedback)));
    }

    pub(super) fn quiz(&mut self, name: &str, dates: Dates) -> i64 {
        let id = self.ids.next(Series::Quiz);
        self.quizzes.insert(id, Quiz { name: name.to_owned(), dates, active: true, listed: true });
        id
    }

    pub(super) fn forum(&mut self, name: &str) -> i64 {
        let id = self.ids.next(Series::Forum);
        self.forums.insert(id, name.to_owned());
        id
    }

    pub(super) fn discussion(&mut self, forum: i64, name: &str, prompt: &str, dates: Dates) -> i64 {
        let id = self.ids.next(Series::Discussion);
        let (name, prompt) = (name.to_owned(), prompt.to_owned());
        self.discussions.insert(id, Discussion { forum, name, prompt, dates, ..Discussion::default() });
        id
    }

    /// A reply joins its parent's thread; any other post starts one.
    pub(crate) fn post(&mut self, discussion: i64, mut post: Post) -> i64 {
        let id = self.ids.next(Series::Post);
        self.discussions.entry(discussion).and_modify(|Discussion { posts, .. }| {
            post.thread =
                post.parent.and_then(|parent| posts.get(&parent)).map_or(id, |parent| parent.thread);
            posts.insert(id, post);
        });
        id
    }

    pub(crate) fn event(&mut self, title: &str, html: &str, location: &str, when: When) -> i64 {
        let id = self.ids.next(Series::Event);
        let (title, html, location) = (title.to_owned(), html.to_owned(), location.to_owned());
        self.events.insert(id, Event { title, html, location, when, times: 1, checklist: false });
        id
    }

    /// A grade item with the main learner's grade in it.
    pub(super) fn grade(&mut self, name: &str, kind: GradeKind, out_of: f64, grade: Grade) {
        let item = GradeItem { name: name.to_owned(), kind, out_of, values: [(LEARNER, grade)].into() };
        self.grades.insert(self.ids.next(Series::Grade), item);
    }
}

impl Folder {
    pub(super) fn new(name: &str, out_of: f64, instructions: &str, dates: Dates) -> Self {
        Self {
            name: name.to_owned(),
            instructions: instructions.to_owned(),
            dates,
            out_of,
            ..Self::default()
        }
    }
}

impl Post {
    pub(crate) fn new(by: i64, at: i64, parent: Option<i64>, subject: &str, html: &str) -> Self {
        Self {
            by,
            at,
            parent,
            thread: 0,
            subject: subject.to_owned(),
            html: html.to_owned(),
            anonymous: false,
        }
    }
}

impl Grade {
    pub(crate) fn new(points: f64, at: i64, comment: &str) -> Self {
        Self { points, at, comment: comment.to_owned(), text: None }
    }

    pub(super) fn shown_as(self, text: &str) -> Self {
        Self { text: Some(text.to_owned()), ..self }
    }
}
