//! The log: what failed and why, in a small file that a person can hand over with a bug report.
//!
//! No key, signature, token or coursework goes in, at any level. So nothing is logged by its message or
//! its `Debug` form, only through [`Cause`], and the events of other crates are dropped.

mod cause;
mod file;

use std::panic::Location;
use std::path::{Path, PathBuf};

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

pub use self::cause::Cause;
use self::file::LogFile;

/// How much of the log a bug report holds.
const REPORT_LINES: usize = 100;

/// The folder that holds the log of the data folder `home`.
pub fn folder(home: &Path) -> PathBuf {
    home.join("logs")
}

/// Starts logging for this process, at the level in `VALENCE_LOG` or else at `info`. No file is touched
/// until there is something to write. Returns a complaint if the variable names no level.
pub fn start(home: &Path) -> Option<String> {
    let chosen = std::env::var("VALENCE_LOG").ok().filter(|level| !level.trim().is_empty());
    let level = chosen.map_or(Ok(Level::INFO), |level| level.trim().parse());
    let complaint = "VALENCE_LOG is not one of error, warn, info, debug and trace, so info is used.";
    let complaint = level.is_err().then(|| complaint.to_owned());
    let only_ours = Targets::new().with_target("valence", level.unwrap_or(Level::INFO));
    let folder = folder(home);
    // A log that cannot be written, as on a full disk, must not add to a command's own output.
    let writer = tracing_subscriber::fmt::layer()
        .log_internal_errors(false)
        .with_writer(move || LogFile::in_folder(&folder));
    if tracing::subscriber::set_global_default(tracing_subscriber::registry().with(writer).with(only_ours))
        .is_ok()
    {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            tracing::error!(at = panic.location().map(ToString::to_string), "panicked");
            usual(panic);
        }));
    }
    complaint
}

/// The version, the system and the end of the log of `home`, as text to paste into a bug report.
pub fn bug_report(home: &Path) -> String {
    let log = file::read(&folder(home));
    let lines: Vec<_> = log.lines().collect();
    let latest = lines[lines.len().saturating_sub(REPORT_LINES)..].join("\n");
    let variable = |name| std::env::var(name).unwrap_or_default();
    let system = [
        std::env::consts::OS,
        std::env::consts::ARCH,
        &variable("XDG_CURRENT_DESKTOP"),
        &variable("XDG_SESSION_TYPE"),
    ]
    .join(" ");
    format!(
        "Valence Desktop {}\nSystem: {}\n\n{}\n",
        env!("CARGO_PKG_VERSION"),
        system.trim_end(),
        if latest.is_empty() { "The log is empty." } else { &latest }
    )
}

/// For a step whose failure must not stop the work around it.
pub trait OrLog<T> {
    /// The value, or else `None` and a line in the log: "could not `action`", and why.
    fn or_log(self, action: &'static str) -> Option<T>;
}

impl<T, E: Cause> OrLog<T> for Result<T, E> {
    #[track_caller]
    fn or_log(self, action: &'static str) -> Option<T> {
        let at = Location::caller();
        self.inspect_err(|error| tracing::warn!(cause = error.for_log(), %at, "could not {action}")).ok()
    }
}
