//! What a mirror is asked for, and what it tells.

use lms_coursework::files::{LeftOut, Listed, Omission};
use lms_coursework::sources::Unavailable;
use serde::Serialize;
use ts_rs::TS;

/// How to mirror. The default refreshes the listings and fetches files of any size.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MirrorOptions {
    /// A file of more bytes than this is left out, and named.
    pub largest_file: Option<u64>,
    /// Goes by the stored listings, for a caller that has just refreshed them.
    pub skip_refresh: bool,
}

/// How far a mirror has come.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct MirrorProgress {
    /// Files dealt with, of those that have to be fetched.
    pub done: usize,
    /// Files that have to be fetched.
    pub total: usize,
    /// Bytes received.
    pub bytes: u64,
    /// The name of a file that is arriving.
    pub current: String,
}

/// A file of the learner's that stood where a download was to go.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct KeptFile {
    /// The learner's file, untouched.
    pub path: String,
    /// Where the server's version went instead.
    pub beside: String,
}

/// A file that could not be mirrored.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct FailedFile {
    /// Where it was to go.
    pub path: String,
    /// Why, as a sentence.
    pub reason: String,
    /// Whether the server withholds it or has lost it, so that trying again will not help.
    pub withheld: bool,
}

/// What a mirror did. Paths are relative to its folder.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct MirrorReport {
    /// Files fetched and written.
    pub downloaded: usize,
    /// Their size in all.
    pub bytes: u64,
    /// Files that were up to date.
    pub unchanged: usize,
    /// The learner's own versions, left as they were.
    pub kept: Vec<KeptFile>,
    /// Files that did not arrive.
    pub failed: Vec<FailedFile>,
    /// Listings that could not be read, whose files are therefore unknown.
    pub unavailable: Vec<Unavailable>,
}

/// What a mirror did, and all that it left out.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct MirrorOutcome {
    /// What it did.
    #[serde(flatten)]
    pub report: MirrorReport,
    /// What trying again will not bring. The report's withheld files are here too.
    pub left_out: Vec<LeftOut>,
}

impl MirrorOutcome {
    /// The files that met a fault, and that the next run may bring.
    pub fn faults(&self) -> impl Iterator<Item = &FailedFile> {
        self.report.failed.iter().filter(|failed| !failed.withheld)
    }
}

pub(super) fn too_large(listed: &Listed, limit: u64) -> LeftOut {
    let limit = match limit {
        ..1000 => format!("{limit} bytes"),
        1000..1_000_000 => format!("{} KB", limit as f64 / 1e3),
        _ => format!("{} MB", limit as f64 / 1e6),
    };
    listed.left_out(Omission::TooLarge, format!("It is larger than your limit of {limit} for one file."))
}
