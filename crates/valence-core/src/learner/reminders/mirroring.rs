//! The mirror, run by the watcher after a round.

use std::path::PathBuf;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use ts_rs::TS;

use crate::learner::{Learner, MirrorOptions, MirrorOutcome};
use crate::{Code, Error, Result};

/// The kind under which each profile's [`ScheduledMirror`] is saved.
const SETTING: &str = "scheduled-mirror";
/// The key in the cache of [`LastRun`].
const LAST_RUN: &str = "learner/scheduled-mirror";
/// Each run asks again for what the server withholds, so while the listings stay the same, runs are rare.
const AGAIN_AFTER: SignedDuration = SignedDuration::from_hours(24);
const AGAIN_AFTER_A_FAULT: SignedDuration = SignedDuration::from_hours(1);

/// Whether the watcher keeps a profile's mirror folder in step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "reminders.ts")]
#[non_exhaustive]
pub struct ScheduledMirror {
    /// Whether it does.
    pub on: bool,
    /// A file of more bytes than this is left out, and named.
    pub largest_file: Option<u64>,
}

impl Default for ScheduledMirror {
    fn default() -> Self {
        Self { on: false, largest_file: Some(50_000_000) }
    }
}

/// What the scheduled mirror last did.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export_to = "reminders.ts")]
#[non_exhaustive]
pub struct LastMirror {
    /// When.
    #[ts(as = "String")]
    pub at: Timestamp,
    /// How many files it fetched.
    pub downloaded: usize,
    /// Each file or listing that it skipped, with the reason.
    pub skipped: Vec<String>,
    /// Why it could not run, if it could not.
    pub failure: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct LastRun {
    shown: LastMirror,
    met_a_fault: bool,
    /// The folder and the limit.
    choices: (PathBuf, Option<u64>),
    /// The last round after which the listings were looked at, and their hash.
    round: Timestamp,
    listings: String,
}

impl Learner {
    /// Whether the watcher keeps [`Self::mirror_folder`] in step.
    pub fn scheduled_mirror(&self) -> Result<ScheduledMirror> {
        Ok(self.core.saved_get(SETTING, &self.profile.id)?.unwrap_or_default())
    }

    /// Chooses that.
    pub fn set_scheduled_mirror(&self, mirror: &ScheduledMirror) -> Result<()> {
        self.profile.require_api()?;
        if mirror.largest_file == Some(0) {
            return Err(Error::new(Code::Invalid, "The limit for one file must be more than nothing."));
        }
        self.core.saved_put(SETTING, &self.profile.id, mirror)
    }

    /// What the scheduled mirror last did, if it has run.
    pub fn last_scheduled_mirror(&self) -> Result<Option<LastMirror>> {
        Ok(self.core.cache_get::<LastRun>(&self.profile.id, LAST_RUN)?.map(|last| last.shown))
    }

    /// The folder and the limit for one file, if the scheduled mirror is on.
    pub(super) fn saved_mirror_choices(&self) -> Result<Option<(PathBuf, Option<u64>)>> {
        let ScheduledMirror { on: true, largest_file } = self.scheduled_mirror()? else { return Ok(None) };
        Ok(Some((self.mirror_folder()?, largest_file)))
    }

    /// Mirrors the stored listings if they or the learner's choices have changed. It never does after a round
    /// that failed or found credit scarce.
    pub(super) async fn mirror_if_due(
        &self,
        choices: (PathBuf, Option<u64>),
        now: Timestamp,
    ) -> Result<Option<LastMirror>> {
        let Some(round) = self.last_round_if_it_fetched()? else { return Ok(None) };
        let last = self
            .core
            .cache_get::<LastRun>(&self.profile.id, LAST_RUN)?
            .filter(|last| last.choices == choices);
        if last.as_ref().is_some_and(|last| last.round == round) {
            return Ok(None);
        }
        let listings = hex::encode(Sha256::digest(
            serde_json::json!([self.files()?.files, self.plan()?.courses]).to_string(),
        ));
        let is_recent = |last: &LastRun| {
            now.duration_since(last.shown.at).abs()
                < if last.met_a_fault { AGAIN_AFTER_A_FAULT } else { AGAIN_AFTER }
        };
        let keep = |run: &LastRun| self.write(|db| db.put_cached(&self.profile.id, LAST_RUN, run));
        if let Some(last) =
            last.filter(|last| last.listings == listings && is_recent(last) && choices.0.is_dir())
        {
            return keep(&LastRun { round, ..last }).map(|()| None);
        }

        let options = MirrorOptions { largest_file: choices.1, skip_refresh: true };
        let outcome = self.mirror_with(&choices.0, &options, |_| {}).await;
        let met_a_fault = outcome.as_ref().map_or(true, |outcome| outcome.faults().next().is_some());
        let shown = LastMirror {
            at: now,
            downloaded: outcome.as_ref().map_or(0, |outcome| outcome.report.downloaded),
            skipped: outcome.as_ref().map_or(Ok(Vec::new()), |outcome| self.skipped(outcome))?,
            failure: outcome.as_ref().err().map(Error::to_string),
        };
        keep(&LastRun { shown: shown.clone(), met_a_fault, choices, round, listings })?;
        outcome.map(|_| Some(shown))
    }

    fn skipped(&self, outcome: &MirrorOutcome) -> Result<Vec<String>> {
        let courses = self.courses()?;
        let faults = outcome.faults().map(|file| format!("{}. {}", file.path, file.reason));
        let left_out =
            outcome.left_out.iter().map(|it| format!("{}/{}. {}", it.folder.join("/"), it.name, it.reason));
        let unread = outcome.report.unavailable.iter().map(|gap| {
            let course = courses.iter().find(|page| page.course.id == gap.course_id);
            format!(
                "A list of files in {}. {}",
                course.map_or("a course", |page| &page.course.name),
                gap.reason
            )
        });
        Ok(faults.chain(left_out).chain(unread).collect())
    }
}
