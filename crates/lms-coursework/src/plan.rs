//! What a learner adds of their own: tasks, and how they want each course.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::deadlines::Deadline;
use crate::model::{Course, DeadlineKind, WorkStatus};
use crate::read::one_line;
use crate::when::When;

/// Starts every task's ID. No course's ID does, so a task is never taken for a course's deadline.
pub const TASK_PREFIX: &str = "task-";
const LONGEST_TITLE: usize = 200;
const LONGEST_NICKNAME: usize = 60;

/// Something that the learner has set themselves to do.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts", rename = "OwnTask")]
#[non_exhaustive]
pub struct Task {
    /// Also the ID of its deadline.
    pub id: String,
    /// What to do.
    pub title: String,
    /// An instant, or a date alone for a whole day.
    #[ts(as = "String")]
    pub when: When,
    /// The course that it is for, if any.
    pub course_id: Option<String>,
}

impl Task {
    /// Reads a task as typed. `due` is `2027-03-01`, or that and a time such as `17:00` or `5 pm` in `zone`, or an
    /// RFC 3339 instant. The error is a sentence for the learner.
    pub fn new(
        id: String,
        title: &str,
        due: &str,
        course_id: Option<String>,
        zone: &TimeZone,
    ) -> Result<Self, String> {
        let title = one_line(title);
        if title.is_empty() || title.chars().count() > LONGEST_TITLE {
            return Err(format!("Give the task a title of 1 to {LONGEST_TITLE} characters."));
        }
        let when = read_date(&one_line(due), zone).ok_or(
            "Give the task a date such as 2027-03-01 and, if you like, a time such as 17:00 or 5 pm.",
        )?;
        Ok(Self { id, title, when, course_id })
    }

    pub(crate) fn deadline(&self) -> Deadline {
        Deadline {
            id: self.id.clone(),
            course_id: self.course_id.clone().unwrap_or_default(),
            title: self.title.clone(),
            kind: DeadlineKind::Content,
            when: self.when,
            closing: false,
            disputed: None,
            status: WorkStatus::Open,
            graded: false,
            assignment_id: None,
            url: String::new(),
        }
    }
}

fn read_date(text: &str, zone: &TimeZone) -> Option<When> {
    let local = || {
        let text = text.to_lowercase().replace('t', " ").replace("am", " am").replace("pm", " pm");
        let read = |time: &str| DateTime::strptime(format!("%Y-%m-%d {time}"), &text).ok();
        ["%H:%M", "%H.%M", "%I:%M %P", "%I %P"]
            .into_iter()
            .find_map(read)?
            .to_zoned_datetime(zone.clone())
            .ok()
    };
    let day = Date::strptime("%Y-%m-%d", text).ok().map(When::Day);
    let when = day.or_else(|| local().map(|local| local.timestamp()).or(text.parse().ok()).map(When::At))?;
    // A year such as 27 is a slip, and would bury the task at the top of Overdue.
    (2000..3000).contains(&when.in_zone(zone).year()).then_some(when)
}

/// How the learner wants one course.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct CourseChoices {
    /// Shown in place of its name, unless it is empty.
    pub nickname: String,
    /// Whether its deadlines are listed, exported and reminded of.
    pub deadlines: bool,
    /// Whether it gives notifications.
    pub notices: bool,
    /// Whether its files are mirrored.
    pub mirror: bool,
}

impl Default for CourseChoices {
    fn default() -> Self {
        Self { nickname: String::new(), deadlines: true, notices: true, mirror: true }
    }
}

impl CourseChoices {
    /// The same with its nickname tidied. The error is a sentence for the learner.
    pub fn checked(self) -> Result<Self, String> {
        let nickname = one_line(&self.nickname);
        if nickname.chars().count() > LONGEST_NICKNAME {
            return Err(format!("A nickname has at most {LONGEST_NICKNAME} characters."));
        }
        Ok(Self { nickname, ..self })
    }
}

/// All of it. It is stored as JSON, so a new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct Plan {
    /// In the order in which they were last saved.
    pub tasks: Vec<Task>,
    /// By course ID, for those that the learner has changed.
    pub courses: BTreeMap<String, CourseChoices>,
}

impl Plan {
    /// How the learner wants this course.
    pub fn choices(&self, course: &str) -> CourseChoices {
        self.courses.get(course).cloned().unwrap_or_default()
    }

    /// Gives a course its nickname, if it has one.
    pub(crate) fn rename(&self, course: &mut Course) {
        let nickname = self.choices(&course.id).nickname;
        if !nickname.is_empty() {
            course.name = nickname;
        }
    }
}
