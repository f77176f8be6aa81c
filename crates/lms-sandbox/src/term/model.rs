//! What a course is made of. Times are Unix seconds, and each collection is keyed by ID.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use bytes::Bytes;
use jiff::civil::Date;

use super::gradebook::Gradebook;

#[derive(Default)]
pub(crate) struct Course {
    pub id: i64,
    pub name: String,
    pub code: String,
    pub unit_type: UnitType,
    pub start: Option<i64>,
    pub end: Option<i64>,
    /// The users enrolled, and when each pinned the course.
    pub members: BTreeMap<i64, Option<i64>>,
    /// The main learner is a teaching assistant here.
    pub assisted: bool,
    /// Set if learners cannot get in, because the course has ended or not begun.
    pub shut: Option<Denial>,
    pub quirks: Quirks,
    pub ids: Ids,
    pub news: BTreeMap<i64, News>,
    pub modules: BTreeMap<i64, Module>,
    pub topics: BTreeMap<i64, Topic>,
    /// The attachment of the course's overview.
    pub overview: Option<File>,
    /// Files that are no topic, and that only a description links to.
    pub linked_files: Vec<File>,
    pub folders: BTreeMap<i64, Folder>,
    pub quizzes: BTreeMap<i64, Quiz>,
    pub forums: BTreeMap<i64, String>,
    pub discussions: BTreeMap<i64, Discussion>,
    pub events: BTreeMap<i64, Event>,
    pub grades: BTreeMap<i64, GradeItem>,
    pub gradebook: Gradebook,
    /// The released percentage of each learner.
    pub final_grades: BTreeMap<i64, f64>,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnitType {
    Organization = 1,
    #[default]
    Offering = 3,
    Group = 4,
    Section = 5,
}

/// The three bodies that "no permission" comes with.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Denial {
    Errors,
    Problem,
    Empty,
}

#[derive(Default)]
pub(crate) struct Quirks {
    pub refuses_quizzes: bool,
    pub refuses_dropbox: bool,
    pub refuses_uploads: bool,
    /// Lets learners read Manage Files, which is usually for instructors.
    pub shares_files: bool,
    /// Answers as D2L's documentation says, where that differs from what live servers do.
    pub by_the_book: bool,
}

/// The kinds of thing that are numbered. Each counts from 101, so an ID alone does not identify anything.
#[derive(Clone, Copy)]
pub(crate) enum Series {
    News,
    File,
    Module,
    Topic,
    Folder,
    Submission,
    Quiz,
    Forum,
    Discussion,
    Post,
    Event,
    Grade,
}

/// The counters, which all the courses of a term share.
#[derive(Default, Clone)]
pub(crate) struct Ids(Arc<[AtomicI64; Series::Grade as usize + 1]>);

impl Ids {
    pub(crate) fn next(&self, series: Series) -> i64 {
        101 + self.0[series as usize].fetch_add(1, Ordering::Relaxed)
    }
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Dates {
    pub opens: Option<i64>,
    pub due: Option<i64>,
    pub closes: Option<i64>,
    /// Whether the calendar has an event for each of these.
    pub in_calendar: bool,
    /// Only learners with special access may take part, on dates of their own that no route gives.
    pub special_access: bool,
}

#[derive(Clone)]
pub(crate) struct File {
    pub name: String,
    pub bytes: Bytes,
}

pub(crate) type Files = BTreeMap<i64, File>;

#[derive(Default)]
pub(crate) struct News {
    pub title: String,
    /// With none, the item has no author either.
    pub html: Option<String>,
    pub posted: i64,
    pub edited: Option<i64>,
    pub pinned: bool,
    pub files: Files,
}

pub(crate) struct Module {
    pub parent: Option<i64>,
    pub title: String,
    pub html: String,
    pub opens: Option<i64>,
}

pub(crate) struct Topic {
    pub module: i64,
    pub title: String,
    pub target: Target,
    pub dates: Dates,
    pub modified: i64,
    /// When the main learner completed it.
    pub completed: Option<i64>,
    pub exempt: bool,
    /// Its completion is not tracked.
    pub optional: bool,
}

pub(crate) enum Target {
    File(File),
    /// A file that is no longer there.
    Broken,
    /// A file whose release conditions are not met.
    Locked,
    /// In the media library, which offers no file.
    Video,
    Link(String),
    /// A link to another company's tool, which is complete once it has been opened.
    ExternalTool,
    Activity(Tool, i64),
}

/// Where something with dates lives. The numbers are Brightspace's activity types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Tool {
    Content = 1,
    Dropbox = 3,
    Quizzes = 4,
    Discussions = 6,
}

#[derive(Default)]
pub(crate) struct Folder {
    pub name: String,
    pub instructions: String,
    pub dates: Dates,
    pub out_of: f64,
    pub files: Files,
    pub for_groups: bool,
    pub on_paper: bool,
    pub hidden: bool,
    /// The status that a learner always gets on asking what they handed in.
    pub withholds: Option<u16>,
    pub submissions: BTreeMap<i64, Submission>,
    /// The published feedback for each user.
    pub feedback: BTreeMap<i64, Feedback>,
}

pub(crate) struct Submission {
    pub by: i64,
    pub at: i64,
    pub comment: String,
    pub files: Files,
}

pub(crate) struct Feedback {
    /// False for a score that was saved but not given.
    pub graded: bool,
    pub score: f64,
    pub html: String,
    pub files: Files,
}

pub(crate) struct Quiz {
    pub name: String,
    pub dates: Dates,
    pub active: bool,
    /// False if only its link in the content leads to it.
    pub listed: bool,
}

#[derive(Default)]
pub(crate) struct Discussion {
    pub forum: i64,
    pub name: String,
    pub prompt: String,
    pub dates: Dates,
    /// After this it can be read, but takes no posts.
    pub locks: Option<i64>,
    pub out_of: Option<f64>,
    /// Its own routes answer 500.
    pub broken: bool,
    pub posts: BTreeMap<i64, Post>,
}

pub(crate) struct Post {
    pub by: i64,
    pub at: i64,
    pub parent: Option<i64>,
    pub thread: i64,
    pub subject: String,
    pub html: String,
    pub anonymous: bool,
}

/// An event that is only on the calendar.
pub(crate) struct Event {
    pub title: String,
    pub html: String,
    pub location: String,
    pub when: When,
    /// How many times it comes, a week apart.
    pub times: i64,
    /// It is the due date of an item of a checklist.
    pub checklist: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum When {
    Between(i64, i64),
    /// The first day and the last, which is included.
    AllDay(Date, Date),
}

pub(crate) struct GradeItem {
    pub name: String,
    pub kind: GradeKind,
    pub out_of: f64,
    /// The released grade of each user.
    pub values: BTreeMap<i64, Grade>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GradeKind {
    Numeric = 1,
    PassFail = 2,
    Text = 4,
    Final = 7,
    Category = 9,
}

#[derive(Default)]
pub(crate) struct Grade {
    pub points: f64,
    /// What is displayed, if not the points.
    pub text: Option<String>,
    pub comment: String,
    pub at: i64,
}
