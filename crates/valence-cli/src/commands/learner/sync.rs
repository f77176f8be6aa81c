//! `valence sync`.

use std::path::Path;
use std::process::ExitCode;

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use serde_json::json;
use valence_core::Result;
use valence_core::learner::{Learner, MirrorOptions, MirrorProgress};

use super::{note_unavailable, unavailable_json};
use crate::terminal;

/// Fails if running it again could bring more. What is left out for good is only named.
pub async fn run(
    learner: &Learner,
    folder: &Path,
    largest_file: Option<u64>,
    as_json: bool,
) -> Result<ExitCode> {
    let style =
        ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").expect("the template is valid");
    let bar = ProgressBar::no_length().with_style(style);
    let show = |progress: &MirrorProgress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        bar.set_message(format!("{}  {}", HumanBytes(progress.bytes), progress.current));
    };
    let mut options = MirrorOptions::default();
    options.largest_file = largest_file;
    let outcome = learner.mirror_with(folder, &options, show).await;
    bar.finish_and_clear();
    let outcome = outcome?;
    let report = &outcome.report;

    for kept in &report.kept {
        terminal::note(format!("Kept your version of {}. The course's is {}.", kept.path, kept.beside));
    }
    for failed in outcome.faults() {
        terminal::note(format!("Not fetched: {}. {}", failed.path, failed.reason));
    }
    for item in &outcome.left_out {
        terminal::note(format!(
            "Left out: {}/{}. {} {}",
            item.folder.join("/"),
            item.name,
            item.reason,
            item.url
        ));
    }
    note_unavailable(&report.unavailable, learner.courses()?.iter().map(|page| &page.course));
    if as_json {
        let mut summary = json!(outcome);
        summary["unavailable"] = unavailable_json(&report.unavailable);
        terminal::json(&summary)?;
    } else {
        let (size, failed) = (HumanBytes(report.bytes), outcome.faults().count() + outcome.left_out.len());
        let (downloaded, unchanged) = (report.downloaded, report.unchanged);
        let unread = match report.unavailable.len() {
            0 => String::new(),
            1 => " 1 listing could not be read, so there may be more.".to_owned(),
            count => format!(" {count} listings could not be read, so there may be more."),
        };
        terminal::line(format!(
            "{downloaded} downloaded ({size}), {unchanged} up to date, {failed} not fetched.{unread}"
        ))?;
    }
    let is_complete = outcome.faults().next().is_none() && report.unavailable.iter().all(|it| it.lasting);
    Ok(if is_complete { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Reads a size such as `50MB`, `1.5 g` or `200KiB`. A bare number is bytes.
pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let units = [
        ("", 1.0),
        ("k", 1e3),
        ("m", 1e6),
        ("g", 1e9),
        ("ki", 1024.0),
        ("mi", 1_048_576.0),
        ("gi", 1_073_741_824.0),
    ];
    let unit = units.into_iter().find(|(name, _)| *name == unit.strip_suffix('b').unwrap_or(unit));
    let bytes =
        number.trim().parse::<f64>().ok().zip(unit).map(|(number, (_, bytes))| (number * bytes).round());
    bytes
        .filter(|bytes| *bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("give a size such as 500KB, 50MB or 2GB")
}
