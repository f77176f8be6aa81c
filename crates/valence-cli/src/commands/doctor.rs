//! `valence doctor`.

use std::process::ExitCode;

use valence_core::Result;
use valence_core::doctor::Health;

use crate::{Context, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub async fn run(context: &Context, arguments: Arguments) -> Result<ExitCode> {
    let core = context.core()?;
    let checks = core.doctor(context.profile()).await?;
    let log = format!("Log: {}", valence_core::log::folder(core.home()).display());
    if arguments.json {
        terminal::json(&checks)?;
    }
    for check in checks.iter().filter(|_| !arguments.json) {
        let mark = match check.health {
            Health::Ok => "ok",
            Health::Warning => "warning",
            Health::Failed => "FAILED",
            Health::NotChecked => "skipped",
        };
        let hint = check.code.map_or("", |code| context.hint(code));
        terminal::line(format!("{mark:8} {:9} {}{hint}", check.name, check.detail))?;
    }
    if arguments.json {
        terminal::note(log)
    } else {
        terminal::line(log)?
    }
    Ok(checks.iter().find_map(|check| check.code).map_or(ExitCode::SUCCESS, crate::exit_code))
}
