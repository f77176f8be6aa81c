//! What a learner sees of a course. IDs are strings, since JavaScript cannot hold every 64-bit number.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::when::When;

/// Where a course stands in the learner's studies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum CourseState {
    /// Running now.
    Current,
    /// Starts later, or has yet to be opened to learners.
    Upcoming,
    /// Over, or closed to the learner.
    Ended,
}

/// A course that the learner is enrolled in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Course {
    /// The org unit ID.
    pub id: String,
    /// Its title.
    pub name: String,
    /// The institution's code for it.
    pub code: Option<String>,
    /// Where it stood when the enrollments were read.
    pub state: CourseState,
    /// Whether its contents are fetched: the learner may enter it, even if it has ended.
    pub open: bool,
    /// When it starts.
    #[ts(as = "Option<String>")]
    pub starts: Option<Timestamp>,
    /// When it ends.
    #[ts(as = "Option<String>")]
    pub ends: Option<Timestamp>,
    /// Its home page in Brightspace.
    pub url: String,
}

/// Formatted text from the server.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct RichText {
    /// Sanitised: it runs nothing and loads nothing.
    pub html: String,
    /// The same words without markup.
    pub text: String,
}

/// A file that can be downloaded.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct RemoteFile {
    /// Its route, after the product and version. This identifies it.
    pub route: String,
    /// What the server calls it, which may not be a safe file name.
    pub name: String,
    /// Bytes, where the listing tells.
    pub size: Option<u64>,
    /// Changes when the file does. `None` when the listing gives no way to tell.
    pub revision: Option<String>,
}

/// A news item.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Announcement {
    /// Unique in its course.
    pub id: String,
    /// Its headline.
    pub title: String,
    /// What it says.
    pub body: Option<RichText>,
    /// When learners could first see it.
    #[ts(as = "Option<String>")]
    pub posted: Option<Timestamp>,
    /// Whether the instructor keeps it on top.
    pub pinned: bool,
    /// Its files.
    pub attachments: Vec<RemoteFile>,
    /// Its page in Brightspace.
    pub url: String,
}

/// What a row of the grade book stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum GradeKind {
    /// One piece of work.
    Item,
    /// The subtotal of a category.
    Category,
    /// The grade for the course.
    Final,
}

/// A released grade.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Grade {
    /// Unique in its course.
    pub id: String,
    /// What was graded.
    pub name: String,
    /// An item, a subtotal or the final grade.
    pub kind: GradeKind,
    /// The grade as Brightspace shows it.
    pub displayed: Option<String>,
    /// Points earned. A bonus can take them past `out_of`.
    pub points: Option<f64>,
    /// Points possible.
    pub out_of: Option<f64>,
    /// The grader's comments to the learner.
    pub feedback: Option<RichText>,
    /// When it was released or last changed.
    #[ts(as = "Option<String>")]
    pub graded: Option<Timestamp>,
    /// The grade book in Brightspace.
    pub url: String,
}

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

/// Whether the learner has done something.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum WorkStatus {
    /// The server says that nothing was handed in.
    Open,
    /// Handed in, posted or completed.
    Submitted,
    /// The server would not or could not say.
    Unknown,
}

/// A folder that work is handed in to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Assignment {
    /// Unique in its course.
    pub id: String,
    /// Its title.
    pub name: String,
    /// What to do.
    pub instructions: Option<RichText>,
    /// Files that came with the instructions.
    pub attachments: Vec<RemoteFile>,
    /// When it is due.
    #[ts(as = "Option<String>")]
    pub due: Option<When>,
    /// When it stops taking work.
    #[ts(as = "Option<String>")]
    pub closes: Option<When>,
    /// Points possible.
    pub out_of: Option<f64>,
    /// What was handed in, and what came back.
    pub work: Work,
    /// Its page in Brightspace.
    pub url: String,
}

/// The learner's side of an assignment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Work {
    /// Whether anything was handed in.
    pub status: WorkStatus,
    /// Newest first.
    pub submissions: Vec<Submission>,
    /// The published score.
    pub score: Option<f64>,
    /// The published comments.
    pub feedback: Option<RichText>,
    /// Files that came with the comments.
    pub feedback_files: Vec<RemoteFile>,
}

impl Work {
    /// Nothing is known of it.
    pub const UNKNOWN: Self = Self {
        status: WorkStatus::Unknown,
        submissions: Vec::new(),
        score: None,
        feedback: None,
        feedback_files: Vec::new(),
    };
}

/// One handing in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Submission {
    /// When.
    #[ts(as = "Option<String>")]
    pub submitted: Option<Timestamp>,
    /// By whom, which matters in a group.
    pub by: Option<String>,
    /// The text that went with it.
    pub comment: Option<RichText>,
    /// Its files.
    pub files: Vec<RemoteFile>,
}

/// A branch of a course's content tree.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Module {
    /// Unique among its course's modules.
    pub id: String,
    /// Its title.
    pub title: String,
    /// Its introduction.
    pub description: Option<RichText>,
    /// Its leaves, in the instructor's order.
    pub topics: Vec<Topic>,
    /// Its branches, in the instructor's order.
    pub modules: Vec<Module>,
    /// Its page in Brightspace.
    pub url: String,
}

/// A leaf of a course's content tree: a file, a link or an activity.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Topic {
    /// Unique among its course's topics.
    pub id: String,
    /// Its title.
    pub title: String,
    /// What it is about.
    pub description: Option<RichText>,
    /// Its file, if it is one and can be had.
    pub file: Option<RemoteFile>,
    /// Whether Brightspace has lost what it points at.
    pub broken: bool,
    /// Whether the learner has yet to unlock it.
    pub locked: bool,
    /// The kind of activity that it stands for, if any.
    pub leads_to: Option<DeadlineKind>,
    /// That activity's ID.
    pub activity_id: Option<String>,
    /// Its page in Brightspace.
    pub url: String,
}

impl Module {
    /// Calls `visit` for this module and each one under it, with the titles that lead there, its own last.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&[&'a str], &'a Module)) {
        let mut pending = vec![(vec![self.title.as_str()], self)];
        while let Some((trail, module)) = pending.pop() {
            visit(&trail, module);
            for child in module.modules.iter().rev() {
                pending.push(([trail.as_slice(), &[child.title.as_str()]].concat(), child));
            }
        }
    }
}
