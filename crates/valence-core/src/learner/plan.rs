//! Changing the learner's own tasks, and how they want each course.

use jiff::tz::TimeZone;
use lms_coursework::plan::{CourseChoices, Plan, TASK_PREFIX, Task};

use super::Learner;
use crate::profile::same_name;
use crate::support::random_id;
use crate::{Code, Error, Result};

/// Its key among what the learner made.
const PLAN: &str = "learner/plan";

impl Learner {
    /// The learner's tasks and choices.
    pub fn plan(&self) -> Result<Plan> {
        self.own(PLAN)
    }

    /// Adds a task, or with an `id` changes that task or brings it back. `due` is a date, or a date and a
    /// time in `zone`. `course` is a course's ID, name or nickname.
    pub fn save_task(
        &self,
        id: Option<&str>,
        title: &str,
        due: &str,
        course: Option<&str>,
        zone: &TimeZone,
    ) -> Result<Task> {
        let id = id.map_or_else(|| format!("{TASK_PREFIX}{}", &random_id()[..12]), str::to_owned);
        if !id.starts_with(TASK_PREFIX) {
            return Err(no_such_task());
        }
        let course = course.map(|course| self.course_id(course)).transpose()?;
        let task = Task::new(id, title, due, course, zone).map_err(|why| Error::new(Code::Invalid, why))?;
        self.change_own(PLAN, |plan: &mut Plan| {
            plan.tasks.retain(|other| other.id != task.id);
            plan.tasks.push(task.clone());
            Ok(task)
        })
    }

    /// Removes a task and returns it, so that saving it again undoes this.
    pub fn remove_task(&self, id: &str) -> Result<Task> {
        self.change_own(PLAN, |plan: &mut Plan| {
            let place = plan.tasks.iter().position(|task| task.id == id.trim()).ok_or_else(no_such_task)?;
            Ok(plan.tasks.remove(place))
        })
    }

    /// Sets a course's nickname and switches. `course` is its ID, name or nickname.
    pub fn choose_for_course(&self, course: &str, choices: CourseChoices) -> Result<()> {
        let course = self.course_id(course)?;
        let choices = choices.checked().map_err(|why| Error::new(Code::Invalid, why))?;
        self.change_own(PLAN, |plan: &mut Plan| {
            plan.courses.insert(course, choices);
            plan.courses.retain(|_, choices| *choices != CourseChoices::default());
            Ok(())
        })
    }

    /// The ID of the one course that has this ID, name or nickname.
    pub fn course_id(&self, wanted: &str) -> Result<String> {
        let (plan, pages) = (self.plan()?, self.courses_and_organisation()?);
        let is_named = |name: &str| !name.is_empty() && same_name(name, wanted);
        let mut found = pages.into_iter().map(|page| page.course).filter(|course| {
            course.id == wanted.trim()
                || is_named(&course.name)
                || is_named(&plan.choices(&course.id).nickname)
        });
        match (found.next(), found.next()) {
            (Some(course), None) => Ok(course.id),
            (None, _) => Err(Error::new(
                Code::NotFound,
                format!("No course that has been fetched is called “{wanted}”."),
            )),
            _ => {
                Err(Error::new(Code::Invalid, format!("Several courses are called “{wanted}”. Give its ID.")))
            }
        }
    }
}

fn no_such_task() -> Error {
    Error::new(Code::NotFound, "There is no task with that ID.")
}
