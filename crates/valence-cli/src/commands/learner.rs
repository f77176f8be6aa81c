//! `valence courses`, `due`, `grades`, `standing`, `news`, `sync` and `refresh`.

mod due;
mod lists;
mod plan;
mod standing;
pub mod sync;

use std::path::PathBuf;
use std::process::ExitCode;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};
use valence_core::learner::{Course, Learner, Source, Unavailable};
use valence_core::{Code, Result};

use crate::{Context, terminal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List your courses, current ones first
    Courses(Options),
    /// List what is due across all courses
    Due {
        #[command(flatten)]
        options: Options,
        /// Print the deadlines as an iCalendar file
        #[arg(long, conflicts_with = "json")]
        ics: bool,
        /// Also list past deadlines that are not overdue, as --json and --ics always do
        #[arg(long)]
        all: bool,
    },
    /// List your grades, with feedback
    Grades(Options),
    /// Estimate where you stand in each course
    Standing {
        #[command(flatten)]
        options: Options,
        /// Also say what a final grade of this percentage needs
        #[arg(long, value_name = "PERCENT", value_parser = standing::parse_target)]
        target: Option<f64>,
    },
    /// Show the latest announcements
    News {
        #[command(flatten)]
        options: Options,
        /// Show every announcement, as --json always does
        #[arg(long)]
        all: bool,
    },
    /// Mirror the files of all current courses into a folder
    Sync {
        /// The folder, which is made if need be
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Leave out any file larger than this, such as 50MB, and name it
        #[arg(long, value_name = "SIZE", value_parser = sync::parse_size)]
        max_size: Option<u64>,
        /// Print the report as JSON
        #[arg(long)]
        json: bool,
    },
    /// Add or remove a task of your own, which `due` then lists
    #[command(subcommand)]
    Task(plan::TaskCommand),
    /// Give a course a nickname, or switch its deadlines, notices or mirroring off
    Course(plan::CourseArguments),
    /// Fetch everything, for the window and --offline to show later
    Refresh,
}

#[derive(clap::Args)]
pub struct Options {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Show what was fetched last time, and make no call
    #[arg(long)]
    offline: bool,
}

pub async fn run(context: &Context, command: Command) -> Result<ExitCode> {
    let learner = Learner::new(&context.core()?, context.profile())?;
    let fetch = async |options, sources: &[Source]| Listing::fetch(&learner, options, sources).await;
    match command {
        Command::Courses(options) => lists::courses(&fetch(options, &[]).await?),
        Command::Due { options, ics, all } => due::print(&fetch(options, &due::SOURCES).await?, ics, all),
        Command::Grades(options) => lists::grades(&fetch(options, &Source::GRADES).await?),
        Command::Standing { options, target } => {
            standing::print(&fetch(options, &Source::GRADES).await?, target).await
        }
        Command::News { options, all } => lists::news(&fetch(options, &[Source::News]).await?, all),
        Command::Sync { folder, max_size, json } => {
            return sync::run(&learner, &folder, max_size, json).await;
        }
        Command::Task(command) => plan::task(&learner, command),
        Command::Course(arguments) => plan::course(&learner, arguments),
        Command::Refresh => refresh(&learner).await,
    }
    .map(|()| ExitCode::SUCCESS)
}

async fn refresh(learner: &Learner) -> Result<()> {
    learner.refresh(&Source::ALL).await?;
    for page in learner.courses_and_organisation()? {
        note_unavailable(&page.unavailable, [&page.course].into_iter());
    }
    terminal::line(format!(
        "Courses fetched: {}.",
        learner.courses()?.iter().filter(|page| page.course.open).count()
    ))
}

/// A learner's data, as fresh as it could be had.
struct Listing {
    learner: Learner,
    json: bool,
    updated: Timestamp,
    /// Whether it is what an earlier run fetched.
    cached: bool,
}

impl Listing {
    async fn fetch(learner: &Learner, options: Options, sources: &[Source]) -> Result<Self> {
        learner.check_sources(sources)?;
        let failure = if options.offline { None } else { learner.refresh(sources).await.err() };
        let cached = options.offline || failure.is_some();
        let updated = match (failure, learner.updated(sources)?) {
            (Some(error), Some(updated)) if error.code == Code::Offline => {
                terminal::note(error.message);
                updated
            }
            (Some(error), _) => return Err(error),
            (None, Some(updated)) => updated,
            (None, None) => {
                let message = "Nothing has been fetched yet. Run the command without --offline first.";
                return Err(valence_core::Error::new(Code::NotFound, message));
            }
        };
        if cached {
            terminal::note(format!(
                "Showing what was fetched on {}.",
                local(updated, "%a %-d %b %Y at %H:%M")
            ));
        }
        learner.limits().filter(|_| sources != [Source::News]).into_iter().for_each(terminal::note);
        Ok(Self { learner: learner.clone(), json: options.json, updated, cached })
    }

    /// What to say for an empty list. A calendar link cannot show that there is `nothing`.
    fn none<'a>(&self, nothing: &'a str) -> &'a str {
        if self.learner.limits().is_some() { "Nothing was found in the feed." } else { nothing }
    }

    fn print_json(&self, items: Vec<Value>, unavailable: &[Unavailable]) -> Result<()> {
        let mut listing = json!({
            "items": items,
            "unavailable": unavailable_json(unavailable),
            "updated": self.updated,
            "cached": self.cached,
        });
        if let Some(limits) = self.learner.limits() {
            listing["limits"] = limits.into();
        }
        terminal::json(&listing)
    }
}

/// A number, as in Brightspace's own routes.
fn id_json(id: &str) -> Value {
    id.parse::<u64>().map_or_else(|_| id.into(), Value::from)
}

fn unavailable_json(unavailable: &[Unavailable]) -> Value {
    let entry = |it: &Unavailable| json!({ "course_id": id_json(&it.course_id), "source": it.source, "reason": it.reason });
    unavailable.iter().map(entry).collect()
}

fn note_unavailable<'a>(unavailable: &[Unavailable], courses: impl Iterator<Item = &'a Course> + Clone) {
    for alike in unavailable.chunk_by(|a, b| (&a.course_id, &a.reason) == (&b.course_id, &b.reason)) {
        let Unavailable { course_id, reason, .. } = &alike[0];
        let course = courses.clone().find(|course| course.id == *course_id).map_or(course_id, |it| &it.name);
        let sources: Vec<_> = alike.iter().map(|it| word(&it.source)).collect();
        terminal::note(format!("Unknown: {course}, {}. {reason}", sources.join(", ")));
    }
}

/// What JSON calls a variant, as plain words.
fn word(variant: &impl serde::Serialize) -> String {
    json!(variant).as_str().unwrap_or_default().replace('_', " ")
}

fn local(instant: Timestamp, format: &str) -> String {
    instant.to_zoned_datetime(TimeZone::system()).strftime(format).to_string()
}

/// Lines under a heading each, with a blank line between the groups.
#[derive(Default)]
struct Groups(Vec<String>);

impl Groups {
    fn add(&mut self, heading: &str, lines: impl IntoIterator<Item = String>) {
        let lines: String = lines.into_iter().map(|line| format!("\n  {}", line.trim_end())).collect();
        if !lines.is_empty() {
            self.0.push(format!("{heading}{lines}"));
        }
    }

    /// With nothing to print, it says `none` only if every source has answered.
    fn print(self, none: &str, unavailable: &[Unavailable]) -> Result<()> {
        match (self.0.is_empty(), unavailable.is_empty()) {
            (false, _) => return terminal::line(self.0.join("\n\n")),
            (true, true) => terminal::note(none),
            (true, false) => terminal::note("Nothing was found in the sources that could be read."),
        }
        Ok(())
    }
}
