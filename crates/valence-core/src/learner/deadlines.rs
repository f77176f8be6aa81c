//! Deadlines, and what each source says towards one.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::model::WorkStatus;
use super::when::When;

/// What sort of thing is due.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum DeadlineKind {
    /// Work to hand in.
    Assignment,
    /// A quiz.
    Quiz,
    /// A discussion topic to post in.
    Discussion,
    /// Something to read or do in the course's content.
    Content,
    /// An entry in the course's calendar.
    Event,
}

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
pub(super) enum Activity {
    Assignment,
    Quiz,
    Discussion,
    Topic,
    Module,
    Event,
    /// A tool that only the calendar tells of, by a checksum of its name.
    Other(u32),
}

impl Activity {
    /// Reads an entity type such as `D2L.LE.Quizzing.Quiz`.
    pub(super) fn named(entity_type: &str) -> Self {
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

    pub(super) fn kind(self) -> DeadlineKind {
        match self {
            Self::Assignment => DeadlineKind::Assignment,
            Self::Quiz => DeadlineKind::Quiz,
            Self::Discussion => DeadlineKind::Discussion,
            Self::Topic | Self::Module => DeadlineKind::Content,
            Self::Event | Self::Other(_) => DeadlineKind::Event,
        }
    }
}

pub(super) type Identity = (Activity, String);

/// What one source says about the dates of one thing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Dated {
    pub identity: Identity,
    pub kind: DeadlineKind,
    pub title: String,
    pub opens: Option<When>,
    pub due: Option<When>,
    pub closes: Option<When>,
    /// It has a date that could not be read, or whose meaning is not given.
    pub unclear: bool,
    /// The learner need not do it.
    pub exempt: bool,
    /// For a reminder in the calendar, the activity that it is about.
    pub about: Option<Identity>,
    pub status: WorkStatus,
    pub grade_id: Option<String>,
    pub url: String,
}

impl Dated {
    pub(super) fn deadline(&self) -> Option<When> {
        self.due.or(self.closes)
    }

    pub(super) fn dates(&self) -> impl Iterator<Item = When> {
        [self.opens, self.due, self.closes].into_iter().flatten().map(When::coarse)
    }
}
