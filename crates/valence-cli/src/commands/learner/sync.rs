//! `valence sync`.

use std::path::Path;
use std::process::ExitCode;

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use serde_json::json;
use valence_core::Result;
use valence_core::learner::{Learner, MirrorProgress};

use super::{note_unavailable, unavailable_json};
use crate::terminal;

/// Fails if running it again could bring more. What the server withholds is only named.
pub async fn run(learner: &Learner, folder: &Path, as_json: bool) -> Result<ExitCode> {
    let style =
        ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").expect("the template is valid");
    let bar = ProgressBar::no_length().with_style(style);
    let show = |progress: &MirrorProgress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        bar.set_message(format!("{}  {}", HumanBytes(progress.bytes), progress.current));
    };
    let report = learner.mirror(folder, show).await;
    bar.finish_and_clear();
    let report = report?;

    for kept in &report.kept {
        terminal::note(format!("Kept your version of {}. The course's is {}.", kept.path, kept.beside));
    }
    for failed in &report.failed {
        terminal::note(format!("Not fetched: {}. {}", failed.path, failed.reason));
    }
    note_unavailable(&report.unavailable, learner.courses()?.iter().map(|page| &page.course));
    if as_json {
        let mut summary = json!(report);
        summary["unavailable"] = unavailable_json(&report.unavailable);
        terminal::json(&summary)?;
    } else {
        let (size, failed) = (HumanBytes(report.bytes), report.failed.len());
        let (downloaded, unchanged) = (report.downloaded, report.unchanged);
        terminal::line(format!(
            "{downloaded} downloaded ({size}), {unchanged} up to date, {failed} not fetched."
        ))?;
    }
    let is_complete =
        report.failed.iter().all(|it| it.withheld) && report.unavailable.iter().all(|it| it.lasting);
    Ok(if is_complete { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
