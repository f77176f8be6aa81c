//! `valence task` and `valence course`.

use jiff::tz::TimeZone;
use valence_core::Result;
use valence_core::learner::Learner;

use crate::terminal;

#[derive(clap::Subcommand)]
pub enum TaskCommand {
    /// Add a task, and print its ID
    Add {
        /// What to do
        title: String,
        /// A date such as 2027-03-01, with or without a time such as 17:00
        #[arg(long, value_name = "DATE")]
        due: String,
        /// The course's ID, name or nickname
        #[arg(long)]
        course: Option<String>,
    },
    /// Remove a task
    Remove {
        /// Its ID, as `add` and `due --json` print it
        id: String,
    },
}

#[derive(clap::Args)]
pub struct CourseArguments {
    /// The course's ID, name or nickname
    course: String,
    /// What to call it; an empty one brings back its own name
    #[arg(long, value_name = "NAME")]
    nickname: Option<String>,
    /// List its deadlines
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    deadlines: Option<bool>,
    /// Give notices of it
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    notices: Option<bool>,
    /// Mirror its files
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    mirror: Option<bool>,
}

pub fn task(learner: &Learner, command: TaskCommand) -> Result<()> {
    match command {
        TaskCommand::Add { title, due, course } => {
            terminal::line(learner.save_task(None, &title, &due, course.as_deref(), &TimeZone::system())?.id)
        }
        TaskCommand::Remove { id } => {
            terminal::note(format!("Removed “{}”.", learner.remove_task(&id)?.title));
            Ok(())
        }
    }
}

/// Changes what is given, and prints how the course then stands.
pub fn course(learner: &Learner, given: CourseArguments) -> Result<()> {
    let id = learner.course_id(&given.course)?;
    let mut choices = learner.plan()?.choices(&id);
    choices.nickname = given.nickname.unwrap_or(choices.nickname);
    choices.deadlines = given.deadlines.unwrap_or(choices.deadlines);
    choices.notices = given.notices.unwrap_or(choices.notices);
    choices.mirror = given.mirror.unwrap_or(choices.mirror);
    learner.choose_for_course(&id, choices)?;
    terminal::json(&learner.plan()?.choices(&id))
}
