//! `valence watch`.

use std::cell::Cell;
use std::path::PathBuf;

use serde_json::json;
use valence_core::learner::reminders::{Event, Notice, Outlet, Watcher, run_in_background};
use valence_core::{Code, Error, Result};

use super::learner::sync::parse_size;
use crate::{Context, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// Refresh everything, give what is owed, and end
    #[arg(long)]
    pub once: bool,
    /// Print each notice as a line of JSON, in place of showing it
    #[arg(long)]
    json: bool,
    /// When to remind, such as 2d,3h,30m, in place of what is chosen in the window [default: 24h,2h]
    #[arg(long, value_name = "TIMES", value_delimiter = ',', value_parser = parse_minutes)]
    before: Option<Vec<u32>>,
    /// Show the grade itself in its notification
    #[arg(long)]
    show_grades: bool,
    /// Keep this folder in step with the course files, as `sync` does
    #[arg(long, value_name = "DIR")]
    mirror: Option<PathBuf>,
    /// Leave out of the mirror any file larger than this, such as 50MB
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "mirror")]
    max_size: Option<u64>,
    /// Be the watcher that the window's switch starts for this data folder
    #[arg(long, hide = true, value_name = "DIR", exclusive = true)]
    pub background: Option<PathBuf>,
}

pub async fn run(context: &Context, arguments: Arguments) -> Result<()> {
    if let Some(home) = &arguments.background {
        return run_in_background(home).await;
    }
    let reader_has_gone = Cell::new(false);
    let listener = |event: Event| {
        match event {
            Event::Notice(notice) if arguments.json => {
                let line = json!({ "kind": notice.kind, "course": notice.course, "title": notice.title });
                if !terminal::offer(format!("{line}\n").as_bytes())? {
                    reader_has_gone.set(true);
                    return Err(Error::new(Code::Cancelled, "Nothing reads the output."));
                }
            }
            Event::Notice(notice) => terminal::line(in_words(notice))?,
            Event::Mirrored(mirror) => {
                mirror.skipped.iter().for_each(|skipped| terminal::note(format!("Not mirrored: {skipped}")));
                terminal::note(format!("Files mirrored: {}.", mirror.downloaded));
            }
            Event::Trouble(error) => terminal::note(format!("{error}{}", context.hint(error.code))),
            _ => {}
        }
        Ok(())
    };
    let outlet = if arguments.json { Outlet::Listener } else { Outlet::Desktop };
    let mut watcher = Watcher::new(&context.core()?, context.profile(), outlet, &listener)
        .overriding(arguments.before.clone(), arguments.show_grades)?;
    if let Some(folder) = &arguments.mirror {
        watcher = watcher.mirroring(folder.clone(), arguments.max_size);
    }
    let outcome = if arguments.once { watcher.run_once().await } else { watcher.run().await };
    if reader_has_gone.get() { Ok(()) } else { outcome }
}

fn in_words(Notice { course, title, detail, .. }: &Notice) -> String {
    let parts: Vec<_> =
        course.iter().chain([title, detail]).flat_map(|part| part.split_whitespace().chain(["·"])).collect();
    parts[..parts.len() - 1].join(" ")
}

/// Reads a time such as `90m`, `1.5h` or `2d`.
fn parse_minutes(text: &str) -> Result<u32, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let in_unit =
        |(unit, minutes): (char, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * minutes);
    let minutes = [('m', 1.0), ('h', 60.0), ('d', 24.0 * 60.0)].into_iter().find_map(in_unit);
    minutes.map(|minutes| minutes.round() as u32).ok_or("give a time such as 30m, 2h or 1d")
}
