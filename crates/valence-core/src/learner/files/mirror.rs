//! Keeping a folder in step with the files of all courses.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use futures_util::{StreamExt, stream};
use jiff::{SignedDuration, Timestamp};
use lms_coursework::files::{LeftOut, Listed, Listing, Omission};
use lms_coursework::names::is_shell_file;

use super::layout::Layout;
use super::manifest::{Line, Manifest, Record, Skipped};
use super::report::{FailedFile, KeptFile, MirrorOutcome, MirrorProgress, MirrorReport, too_large};
use super::transfer::{BROWSER_ONLY, Failure, Staged, disk_error, sha256_of, stage};
use crate::learner::routes::{Routes, reason};
use crate::log::OrLog;
use crate::platform::{rename_unless_taken, replace};
use crate::{Code, Error, Result};

/// Fewer than the client allows, so that pages still load during a mirror.
const AT_ONCE: usize = 4;
/// How often a file is fetched again when its listing cannot show that it changed.
const UNDATED_RECHECK: SignedDuration = SignedDuration::from_hours(24);
const CLOSED: &str = "The course can no longer be entered.";

struct Job {
    listed: Listed,
    source: String,
    path: String,
    /// The hash of what an earlier run wrote at `path`.
    written: Option<String>,
}

pub(in crate::learner) struct Mirror<'a> {
    root: &'a Path,
    manifest: Manifest,
    layout: Layout,
    largest_file: Option<u64>,
    report: MirrorReport,
    left_out: Vec<LeftOut>,
}

impl<'a> Mirror<'a> {
    /// Takes the folder for this run, making it if need be.
    pub(in crate::learner) fn open(root: &'a Path, largest_file: Option<u64>) -> Result<Self> {
        let manifest = Manifest::open(root).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => Error::new(
                Code::File,
                format!("Another sync is writing to {}. Wait until it has finished.", root.display()),
            ),
            _ => disk_error(root, &error),
        })?;
        let layout =
            Layout::new(root, manifest.contents().records.values().map(|record| record.path.as_str()));
        let mut mirror = Self {
            root,
            manifest,
            layout,
            largest_file,
            report: MirrorReport::default(),
            left_out: Vec::new(),
        };
        mirror.rename_shell_files();
        Ok(mirror)
    }

    /// An earlier release wrote shortcuts and the like under their own names.
    fn rename_shell_files(&mut self) {
        let records: Vec<_> = self.manifest.contents().records.values().cloned().collect();
        for record in records {
            let (folder, name) = record.path.rsplit_once('/').unwrap_or(("", &record.path));
            if !is_shell_file(name) || !self.layout.leads_inside(&record.path) {
                continue;
            }
            let mut path = self.layout.claim(folder, name);
            while self.root.join(&path).symlink_metadata().is_ok() {
                path = self.layout.claim(folder, name);
            }
            // If that fails, the file is fetched again under its new name.
            std::fs::rename(self.root.join(&record.path), self.root.join(&path)).or_log("rename a shortcut");
            self.manifest.add(Line::Written(Record { path, ..record })).or_log("note a renamed shortcut");
        }
    }

    pub(in crate::learner) async fn run(
        mut self,
        routes: &Routes,
        listing: Listing,
        progress: impl FnMut(&MirrorProgress) + Send,
    ) -> Result<MirrorOutcome> {
        (self.left_out, self.report.unavailable) = (listing.left_out, listing.unavailable);
        let jobs = self.plan(routes.server(), listing.files);
        let progress = Mutex::new((MirrorProgress { total: jobs.len(), ..Default::default() }, progress));
        let advance = |done: usize, bytes: u64, name: &str| {
            let (state, listener) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
            state.done += done;
            state.bytes += bytes;
            name.clone_into(&mut state.current);
            listener(state);
        };
        advance(0, 0, "");

        let (staging, largest) = (self.manifest.staging().to_owned(), self.largest_file);
        let fetch = |job: Job| async {
            let (file, mut counted) = (&job.listed.found.file, 0);
            let count = |bytes, _| advance(0, bytes - std::mem::replace(&mut counted, bytes), &file.name);
            let staged = stage(routes, &job.listed, &staging, largest, count).await;
            (job, staged)
        };
        let mut arrivals = stream::iter(jobs).map(fetch).buffer_unordered(AT_ONCE);
        while let Some((job, staged)) = arrivals.next().await {
            let placed = match staged {
                Ok(staged) => self.place(&job, staged).await.map_err(Failure::Disk),
                Err(failure) => Err(failure),
            };
            if let Err(failure) = placed {
                let failure = unless_fatal(routes, failure).await?;
                self.note_failure(&job, failure)?;
            }
            advance(1, 0, &job.listed.found.file.name);
        }
        self.report.failed.sort_by(|a, b| a.path.cmp(&b.path));
        self.left_out.sort_by(|a, b| (&a.folder, &a.name).cmp(&(&b.folder, &b.name)));
        Ok(MirrorOutcome { report: self.report, left_out: self.left_out })
    }

    /// Paths are settled before anything is fetched, so they do not depend on what arrives first.
    fn plan(&mut self, server: &str, files: Vec<Listed>) -> Vec<Job> {
        // A course keeps the folder of its first file, even once it is renamed or gains a namesake.
        let mut records: Vec<_> = self.manifest.contents().records.values().collect();
        records.sort_by_key(|record| Reverse(record.fetched));
        let homes: HashMap<_, _> = (records.into_iter())
            .filter_map(|record| {
                Some((record.source.strip_prefix(server)?.split('/').nth(1)?, record.path.split_once('/')?.0))
            })
            .collect();
        let folder = |listed: &Listed| {
            let mut titles = listed.found.folder.clone();
            if let Some(home) = homes.get(listed.found.course_id.as_str()) {
                (*home).clone_into(&mut titles[0]);
            }
            self.layout.folder(&titles)
        };
        let folders: Vec<_> = files.iter().map(folder).collect();
        let (now, known) = (Timestamp::now(), self.manifest.contents());
        let mut jobs = Vec::new();
        for (listed, folder) in files.into_iter().zip(folders) {
            let file = &listed.found.file;
            let source = format!("{server}{}", file.route);
            let still_holds = |revision: &Option<String>, since| {
                *revision == file.revision
                    && (revision.is_some() || now.duration_since(since) < UNDATED_RECHECK)
            };
            let record = (known.records.get(&source))
                .filter(|record| record.name == file.name && self.layout.leads_inside(&record.path));
            if record.is_some_and(|record| {
                (listed.closed || still_holds(&record.revision, record.fetched))
                    && self.root.join(&record.path).symlink_metadata().is_ok()
            }) {
                self.report.unchanged += 1;
                continue;
            }
            let skipped = known.skipped.get(&source).filter(|it| still_holds(&it.revision, it.skipped));
            match (skipped.map(|skipped| skipped.size), self.largest_file) {
                _ if listed.closed => {
                    self.left_out.push(listed.left_out(Omission::Withheld, CLOSED.to_owned()))
                }
                (Some(None), _) => {
                    self.left_out.push(listed.left_out(Omission::BrowserOnly, BROWSER_ONLY.to_owned()))
                }
                (Some(Some(size)), Some(limit)) if size > limit => {
                    self.left_out.push(too_large(&listed, limit))
                }
                _ => {
                    let path = record
                        .map_or_else(|| self.layout.claim(&folder, &file.name), |record| record.path.clone());
                    jobs.push(Job {
                        listed,
                        source,
                        path,
                        written: record.map(|record| record.sha256.clone()),
                    });
                }
            }
        }
        jobs
    }

    /// Replaces a file only if it is still, byte for byte, what an earlier run wrote.
    async fn place(&mut self, job: &Job, staged: Staged) -> io::Result<()> {
        let folder = job.path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let name = staged.better_name.as_ref().unwrap_or(&job.listed.found.file.name);
        let is_renamed = staged.better_name.is_some() && job.written.is_none();
        let wanted = if is_renamed { self.layout.claim(folder, name) } else { job.path.clone() };
        if !self.layout.leads_inside(&wanted) {
            return Err(io::Error::other("a link or a file stands where its folder should be"));
        }
        std::fs::create_dir_all(self.root.join(folder))?;

        let (mut path, mut waiting) = (wanted.clone(), staged.file);
        let is_new = loop {
            let target = self.root.join(&path);
            waiting = match rename_unless_taken(waiting, &target) {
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
                replace(waiting, &target)?;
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
        self.manifest.add(Line::Written(Record {
            source: job.source.clone(),
            name: job.listed.found.file.name.clone(),
            revision: job.listed.found.file.revision.clone(),
            path,
            sha256: staged.sha256,
            fetched: Timestamp::now(),
        }))
    }

    /// One file's failure is reported and the rest go on, unless the disk is full.
    fn note_failure(&mut self, job: &Job, failure: Failure) -> Result<()> {
        let (reason, withheld) = match failure {
            Failure::Server(error) => (reason(&error), matches!(error.status(), Some(403 | 404))),
            Failure::Disk(error)
                if matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
            {
                return Err(disk_error(self.root, &error));
            }
            Failure::Disk(error) => (format!("It could not be written: {error}."), false),
            Failure::BrowserOnly => {
                return self.skip(
                    job,
                    None,
                    job.listed.left_out(Omission::BrowserOnly, BROWSER_ONLY.to_owned()),
                );
            }
            Failure::TooLarge(size) => {
                return self.skip(job, Some(size), too_large(&job.listed, self.largest_file.unwrap_or(size)));
            }
        };
        self.left_out.extend(withheld.then(|| job.listed.left_out(Omission::Withheld, reason.clone())));
        self.report.failed.push(FailedFile { path: job.path.clone(), reason, withheld });
        Ok(())
    }

    fn skip(&mut self, job: &Job, size: Option<u64>, left_out: LeftOut) -> Result<()> {
        self.left_out.push(left_out);
        let (source, revision) = (job.source.clone(), job.listed.found.file.revision.clone());
        let line = Line::Skipped(Skipped { source, revision, size, skipped: Timestamp::now() });
        self.manifest.add(line).map_err(|error| disk_error(self.root, &error))
    }
}

/// Hands a failure back unless it would strike every file. Files may come from other hosts than the LMS,
/// and one of them may stall while the LMS is well.
async fn unless_fatal(routes: &Routes, failure: Failure) -> Result<Failure> {
    let Failure::Server(error) = failure else { return Ok(failure) };
    let is_lms = error.unreached_host() == Some(routes.authority());
    if error.needs_sign_in() || (is_lms && !routes.client().is_reachable().await) {
        return Err(error.into());
    }
    Ok(Failure::Server(error))
}
