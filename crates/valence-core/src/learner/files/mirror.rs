//! Keeping a folder in step with the files of all courses.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use futures_util::{StreamExt, stream};
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use ts_rs::TS;

use super::layout::Layout;
use super::manifest::{Manifest, Record};
use super::transfer::{Failure, Staged, disk_error, sha256_of, stage};
use crate::learner::routes::{Routes, reason};
use crate::{Code, Error, Result};
use lms_coursework::files::CourseFile;
use lms_coursework::sources::Unavailable;

/// Fewer than the client allows, so that pages still load during a mirror.
const AT_ONCE: usize = 4;
/// How often a file is fetched again when its listing cannot show that it changed.
const UNDATED_RECHECK: SignedDuration = SignedDuration::from_hours(24);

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

struct Job {
    file: CourseFile,
    source: String,
    path: String,
    /// The hash of what an earlier run wrote at `path`.
    written: Option<String>,
}

pub(in crate::learner) struct Mirror<'a> {
    root: &'a Path,
    manifest: Manifest,
    layout: Layout,
    report: MirrorReport,
}

impl<'a> Mirror<'a> {
    /// Takes the folder for this run, making it if need be.
    pub(in crate::learner) fn open(root: &'a Path) -> Result<Self> {
        let manifest = Manifest::open(root).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => Error::new(
                Code::File,
                format!("Another sync is writing to {}. Wait until it has finished.", root.display()),
            ),
            _ => disk_error(root, &error),
        })?;
        let layout = Layout::new(root, manifest.records().map(|record| record.path.as_str()));
        Ok(Self { root, manifest, layout, report: MirrorReport::default() })
    }

    pub(in crate::learner) async fn run(
        mut self,
        routes: &Routes,
        files: Vec<CourseFile>,
        progress: impl FnMut(&MirrorProgress) + Send,
    ) -> Result<MirrorReport> {
        let jobs = self.plan(routes.server(), files);
        let progress = Mutex::new((MirrorProgress { total: jobs.len(), ..Default::default() }, progress));
        let advance = |done: usize, bytes: u64, name: &str| {
            let (state, listener) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
            state.done += done;
            state.bytes += bytes;
            name.clone_into(&mut state.current);
            listener(state);
        };
        advance(0, 0, "");

        let staging = self.manifest.staging().to_owned();
        let fetch = |job: Job| async {
            let (file, mut counted) = (&job.file.file, 0);
            let count = |bytes, _| advance(0, bytes - std::mem::replace(&mut counted, bytes), &file.name);
            let staged = stage(routes, file, &staging, count).await;
            (job, staged)
        };
        let mut arrivals = stream::iter(jobs).map(fetch).buffer_unordered(AT_ONCE);
        while let Some((job, staged)) = arrivals.next().await {
            let placed = match staged {
                Ok(staged) => self.place(&job, staged).await.map_err(Failure::Disk),
                Err(failure) => Err(failure),
            };
            if let Err(failure) = placed {
                self.note_failure(&job, failure)?;
            }
            advance(1, 0, &job.file.file.name);
        }
        self.report.failed.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(self.report)
    }

    /// Paths are settled before anything is fetched, so they do not depend on what arrives first.
    fn plan(&mut self, server: &str, mut files: Vec<CourseFile>) -> Vec<Job> {
        // A course keeps the folder of its first file, even once it is renamed or gains a namesake.
        let mut records: Vec<_> = self.manifest.records().collect();
        records.sort_by_key(|record| Reverse(record.fetched));
        let homes: HashMap<_, _> = (records.into_iter())
            .filter_map(|record| {
                Some((record.source.strip_prefix(server)?.split('/').nth(1)?, record.path.split_once('/')?.0))
            })
            .collect();
        for file in &mut files {
            if let Some(home) = homes.get(file.course_id.as_str()) {
                (*home).clone_into(&mut file.folder[0]);
            }
        }
        let folders: Vec<_> = files.iter().map(|file| self.layout.folder(&file.folder)).collect();
        let now = Timestamp::now();
        let mut jobs = Vec::new();
        for (file, folder) in files.into_iter().zip(folders) {
            let source = format!("{server}{}", file.file.route);
            let record = (self.manifest.get(&source))
                .filter(|record| record.name == file.file.name && self.layout.leads_inside(&record.path));
            let is_current = |record: &Record| {
                record.revision == file.file.revision
                    && (record.revision.is_some() || now.duration_since(record.fetched) < UNDATED_RECHECK)
                    && self.root.join(&record.path).symlink_metadata().is_ok()
            };
            let (path, written) = match record {
                Some(record) if is_current(record) => {
                    self.report.unchanged += 1;
                    continue;
                }
                Some(record) => (record.path.clone(), Some(record.sha256.clone())),
                None => (self.layout.claim(&folder, &file.file.name), None),
            };
            jobs.push(Job { file, source, path, written });
        }
        jobs
    }

    /// Replaces a file only if it is still, byte for byte, what an earlier run wrote.
    async fn place(&mut self, job: &Job, staged: Staged) -> io::Result<()> {
        let folder = job.path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let name = staged.better_name.as_ref().unwrap_or(&job.file.file.name);
        let is_renamed = staged.better_name.is_some() && job.written.is_none();
        let wanted = if is_renamed { self.layout.claim(folder, name) } else { job.path.clone() };
        if !self.layout.leads_inside(&wanted) {
            return Err(io::Error::other("a link or a file stands where its folder should be"));
        }
        std::fs::create_dir_all(self.root.join(folder))?;

        let (mut path, mut waiting) = (wanted.clone(), staged.file);
        let is_new = loop {
            let target = self.root.join(&path);
            waiting = match waiting.persist_noclobber(&target) {
                Ok(()) => break true,
                Err(refused) if target.symlink_metadata().is_err() => return Err(refused.error),
                Err(refused) => refused.path,
            };
            let (found, written) =
                (sha256_of(&target).await, job.written.as_ref().filter(|_| path == wanted));
            // The first is also what a run leaves when it is killed between writing a file and noting it.
            if found.as_ref() == Some(&staged.sha256) || written == Some(&staged.sha256) {
                break false;
            } else if found.is_some() && found.as_ref() == written {
                waiting.persist(&target)?;
                break true;
            }
            path = self.layout.claim(folder, name);
        };

        if is_new {
            self.report.downloaded += 1;
            self.report.bytes += staged.bytes;
        } else {
            self.report.unchanged += 1;
        }
        if path != wanted {
            self.report.kept.push(KeptFile { path: wanted, beside: path.clone() });
        }
        self.manifest.add(Record {
            source: job.source.clone(),
            name: job.file.file.name.clone(),
            revision: job.file.file.revision.clone(),
            path,
            sha256: staged.sha256,
            fetched: Timestamp::now(),
        })
    }

    /// One file's failure is reported and the rest go on, unless it would strike them all.
    fn note_failure(&mut self, job: &Job, failure: Failure) -> Result<()> {
        let (reason, withheld) = match failure {
            Failure::Server(error) if error.needs_sign_in() || error.is_offline() => return Err(error.into()),
            Failure::Server(error) => (reason(&error), matches!(error.status(), Some(403 | 404))),
            Failure::Disk(error)
                if matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
            {
                return Err(disk_error(self.root, &error));
            }
            Failure::Disk(error) => (format!("It could not be written: {error}."), false),
        };
        self.report.failed.push(FailedFile { path: job.path.clone(), reason, withheld });
        Ok(())
    }
}
