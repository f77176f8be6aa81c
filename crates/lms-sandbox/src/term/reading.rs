//! Questions that several routes and pages ask of a course.

use super::model::*;
use crate::users::User;

const WEEK: i64 = 7 * 86_400;

/// Anything with dates that a learner can see.
#[derive(Clone, Copy)]
pub(crate) struct Activity<'a> {
    pub tool: Tool,
    pub id: i64,
    pub name: &'a str,
    pub dates: Dates,
}

impl Course {
    pub(crate) fn admits(&self, user: &User) -> bool {
        self.members.contains_key(&user.id) && (self.shut.is_none() || user.teaches)
    }

    /// Where a browser finds the course's files.
    pub(crate) fn files_path(&self) -> String {
        format!("/content/enforced/{}-{}/", self.id, self.code)
    }

    /// The file at a path under [`Self::files_path`].
    pub(crate) fn file_at(&self, path: &str) -> Option<&File> {
        let in_topics = self.topics.values().filter_map(|topic| match &topic.target {
            Target::File(file) => Some(file),
            _ => None,
        });
        in_topics.chain(&self.linked_files).find(|file| file.name == path)
    }

    pub(crate) fn activities(&self) -> impl Iterator<Item = Activity<'_>> {
        let new = |tool, id: &i64, name, dates| Activity { tool, id: *id, name, dates };
        let folders = self.folders.iter().filter(|(_, folder)| !folder.hidden);
        let quizzes = self.quizzes.iter().filter(|(_, quiz)| quiz.active);
        (folders.map(move |(id, folder)| new(Tool::Dropbox, id, &*folder.name, folder.dates)))
            .chain(quizzes.map(move |(id, quiz)| new(Tool::Quizzes, id, &quiz.name, quiz.dates)))
            .chain(
                self.discussions
                    .iter()
                    .map(move |(id, topic)| new(Tool::Discussions, id, &topic.name, topic.dates)),
            )
            .chain(
                self.topics.iter().map(move |(id, topic)| new(Tool::Content, id, &topic.title, topic.dates)),
            )
    }

    /// A module, then its parent, and so on up to the root.
    pub(crate) fn lineage(&self, module: i64) -> impl Iterator<Item = &Module> {
        std::iter::successors(self.modules.get(&module), |module| self.modules.get(&module.parent?))
    }

    pub(crate) fn has_opened(&self, module: i64, now: i64) -> bool {
        self.lineage(module).all(|module| module.opens <= Some(now))
    }
}

impl Folder {
    pub(crate) fn is_closed(&self, now: i64) -> bool {
        self.dates.closes.is_some_and(|closes| closes < now)
    }

    /// What `user` handed in, or their group did.
    pub(crate) fn handed_in(&self, user: i64) -> impl Iterator<Item = (&i64, &Submission)> {
        self.submissions.iter().filter(move |(_, submission)| self.for_groups || submission.by == user)
    }
}

impl Event {
    /// Each time that it happens. Only an event with a time of day repeats.
    pub(crate) fn occurrences(&self) -> impl Iterator<Item = When> {
        (0..self.times).map(|week| match self.when {
            When::Between(start, end) => When::Between(start + week * WEEK, end + week * WEEK),
            all_day => all_day,
        })
    }
}

impl Discussion {
    pub(crate) fn is_closed(&self, now: i64) -> bool {
        self.dates.closes.is_some_and(|closes| closes < now)
    }
}

impl Topic {
    /// The activity in another tool that this topic stands for.
    pub(crate) fn activity(&self) -> Option<(Tool, i64)> {
        if let Target::Activity(tool, id) = self.target { Some((tool, id)) } else { None }
    }
}

impl GradeItem {
    pub(crate) fn displayed(&self, grade: &Grade) -> String {
        let percentage = || format!("{} %", (grade.points / self.out_of * 10_000.0).round() / 100.0);
        grade.text.clone().unwrap_or_else(percentage)
    }
}

impl Tool {
    /// As a quick link and an activity ID spell it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Content => "content",
            Self::Dropbox => "dropbox",
            Self::Quizzes => "quiz",
            Self::Discussions => "discuss",
        }
    }

    /// Where a browser finds one of this tool's items.
    pub(crate) fn page(self, course: i64, id: i64) -> String {
        match self {
            Self::Content => format!("/d2l/le/content/{course}/viewContent/{id}/View"),
            Self::Dropbox => {
                format!("/d2l/lms/dropbox/user/folder_submit_files.d2l?db={id}&grpid=0&ou={course}")
            }
            Self::Quizzes => format!("/d2l/lms/quizzing/user/quiz_summary.d2l?qi={id}&ou={course}"),
            Self::Discussions => format!("/d2l/le/{course}/discussions/topics/{id}/View"),
        }
    }
}
