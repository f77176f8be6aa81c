//! Deadlines, and what each source says towards one.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::{DeadlineKind, WorkStatus};
use crate::when::When;

/// Something that is due.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Deadline {
    /// Unique on its server, and the same whichever source told of it and wherever its date moves.
    pub id: String,
    /// The course it belongs to.
    pub course_id: String,
    /// What is due.
    pub title: String,
    /// What sort of thing that is.
    pub kind: DeadlineKind,
    /// An RFC 3339 instant, or a date alone for a whole day.
    #[ts(as = "String")]
    pub when: When,
    /// Whether it has no due date, so that `when` is when it closes.
    pub closing: bool,
    /// A due date that another source gives instead.
    #[ts(as = "Option<String>")]
    pub disputed: Option<When>,
    /// Whether the learner has done it.
    pub status: WorkStatus,
    /// Whether it has a grade, other than a zero for work not handed in.
    pub graded: bool,
    /// Its ID among its course's assignments, if it is listed there.
    pub assignment_id: Option<String>,
    /// Its page in Brightspace.
    pub url: String,
}

/// The tools of Brightspace, each of which numbers its own items.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Activity {
    /// An assignment folder.
    Assignment,
    /// A quiz.
    Quiz,
    /// A discussion topic.
    Discussion,
    /// A topic of the content tree.
    Topic,
    /// A module of the content tree.
    Module,
    /// An entry that someone made in the calendar.
    Event,
    /// A tool that only the calendar tells of, by a checksum of its name.
    Other(u32),
}

impl Activity {
    /// Reads an entity type such as `D2L.LE.Quizzing.Quiz`.
    pub(crate) fn named(entity_type: &str) -> Self {
        let name = entity_type.to_ascii_lowercase();
        match name.rsplit('.').next().unwrap_or_default() {
            last if last.contains("dropbox") => Self::Assignment,
            last if last.contains("quiz") => Self::Quiz,
            last if last.contains("topic") && name.contains("discussion") => Self::Discussion,
            last if last.contains("topic") => Self::Topic,
            last if last.contains("module") => Self::Module,
            _ => {
                Self::Other(name.bytes().fold(0, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into())))
            }
        }
    }

    /// The ID of this tool's item `id` as a deadline. Ticks and exported calendars hold it, so it never changes.
    pub(crate) fn deadline_id(self, course: &str, id: &str) -> String {
        let tool = match self {
            Self::Assignment => "assignment",
            Self::Quiz => "quiz",
            Self::Discussion => "discussion",
            Self::Topic => "topic",
            Self::Module => "module",
            Self::Event => "event",
            Self::Other(checksum) => &format!("tool{checksum}"),
        };
        format!("{course}-{tool}-{id}")
    }

    pub(crate) fn kind(self) -> DeadlineKind {
        match self {
            Self::Assignment => DeadlineKind::Assignment,
            Self::Quiz => DeadlineKind::Quiz,
            Self::Discussion => DeadlineKind::Discussion,
            Self::Topic | Self::Module => DeadlineKind::Content,
            Self::Event | Self::Other(_) => DeadlineKind::Event,
        }
    }
}

/// A tool, and an ID among its items.
pub type Identity = (Activity, String);

/// Why something may have dates that are not known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Doubt {
    /// Learners are given dates of their own, which no route tells.
    SpecialAccess,
    /// It is a series, and only this one of its dates was given.
    Series,
}

/// What one source says about the dates of one thing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Dated {
    /// Which thing it is.
    pub identity: Identity,
    /// What sort of thing.
    pub kind: DeadlineKind,
    /// Its title.
    pub title: String,
    /// When it becomes available.
    pub opens: Option<When>,
    /// When it is due.
    pub due: Option<When>,
    /// When it stops taking work.
    pub closes: Option<When>,
    /// It has a date that could not be read, or whose meaning is not given.
    pub unclear: bool,
    /// It may have dates that the server does not give.
    #[serde(default)]
    pub doubt: Option<Doubt>,
    /// Nothing is asked of the learner, as with a file that is only on offer, so it cannot be overdue.
    #[serde(default)]
    pub optional: bool,
    /// The learner need not do it.
    pub exempt: bool,
    /// For a reminder in the calendar, the activity that it is about.
    pub about: Option<Identity>,
    /// Whether the learner has done it.
    pub status: WorkStatus,
    /// Its item in the grade book.
    pub grade_id: Option<String>,
    /// Its page in Brightspace.
    pub url: String,
}

impl Dated {
    /// When it is due, or else when it closes.
    pub fn deadline(&self) -> Option<When> {
        self.due.or(self.closes)
    }

    pub(crate) fn dates(&self) -> impl Iterator<Item = When> {
        [self.opens, self.due, self.closes].into_iter().flatten().map(When::coarse)
    }
}
