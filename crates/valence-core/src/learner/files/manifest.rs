//! What the mirror has written, kept inside the folder so that it moves with it.
//!
//! It is a journal of one JSON line a file, appended as each arrives, so a kill loses one line at most.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use lms_coursework::names::stays_inside;

use crate::log::OrLog;

const FOLDER: &str = ".valence";
const JOURNAL: &str = "manifest.jsonl";

/// One file as the mirror wrote it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Record {
    /// The server and the route on it.
    pub source: String,
    /// The name that the listing gave.
    pub name: String,
    pub revision: Option<String>,
    /// Under the mirror's folder, with `/` between its parts.
    pub path: String,
    pub sha256: String,
    pub fetched: Timestamp,
}

/// A file that was asked for and not kept, so that each run need not ask again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Skipped {
    /// As in a [`Record`].
    pub source: String,
    pub revision: Option<String>,
    /// At least how large it is, if that was the trouble. Otherwise only a browser gets it.
    pub size: Option<u64>,
    pub skipped: Timestamp,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Line {
    Written(Record),
    Skipped(Skipped),
}

/// The latest that the journal says of each source.
#[derive(Default)]
pub(super) struct Contents {
    pub records: HashMap<String, Record>,
    pub skipped: HashMap<String, Skipped>,
}

impl Contents {
    /// Reads the journal of `root` without taking the folder. It is empty where no mirror has run.
    pub(super) fn read(root: &Path) -> Self {
        Self::parse(&fs::read(root.join(FOLDER).join(JOURNAL)).unwrap_or_default())
    }

    fn parse(journal: &[u8]) -> Self {
        let mut contents = Self::default();
        let lines = journal.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
        lines.for_each(|line| contents.note(line));
        contents
    }

    fn note(&mut self, line: Line) {
        match line {
            Line::Written(record) if record.path.split('/').all(stays_inside) => {
                self.skipped.remove(&record.source);
                self.records.insert(record.source.clone(), record);
            }
            Line::Written(_) => {}
            Line::Skipped(skipped) => drop(self.skipped.insert(skipped.source.clone(), skipped)),
        }
    }
}

/// While this lives, no other mirror runs in the folder.
pub(super) struct Manifest {
    journal: File,
    staging: PathBuf,
    contents: Contents,
}

impl Manifest {
    /// Fails with `WouldBlock` if another mirror is running in `root`.
    pub(super) fn open(root: &Path) -> io::Result<Self> {
        let folder = root.join(FOLDER);
        let (path, staging) = (folder.join(JOURNAL), folder.join("partial"));
        if let Some(link) = [&folder, &path, &staging].into_iter().find(|path| path.is_symlink()) {
            return Err(io::Error::other(format!("{} is a link, which may lead elsewhere", link.display())));
        }
        fs::create_dir_all(&folder)?;
        let mut journal = File::options().read(true).append(true).create(true).open(path)?;
        match journal.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(io::ErrorKind::WouldBlock.into()),
            // Some network drives have no locks, and can be mirrored to all the same.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }
        if staging.exists() {
            fs::remove_dir_all(&staging)?;
        }
        fs::create_dir(&staging)?;

        let mut bytes = Vec::new();
        journal.read_to_end(&mut bytes)?;
        if bytes.last().is_some_and(|last| *last != b'\n') {
            journal.write_all(b"\n")?;
        }
        Ok(Self { journal, staging, contents: Contents::parse(&bytes) })
    }

    /// Where files wait until they are whole. It is on the mirror's own file system.
    pub(super) fn staging(&self) -> &Path {
        &self.staging
    }

    pub(super) fn contents(&self) -> &Contents {
        &self.contents
    }

    pub(super) fn add(&mut self, line: Line) -> io::Result<()> {
        let mut bytes = serde_json::to_vec(&line)?;
        bytes.push(b'\n');
        self.journal.write_all(&bytes)?;
        self.contents.note(line);
        Ok(())
    }
}

impl Drop for Manifest {
    fn drop(&mut self) {
        // Whatever cannot be removed now is removed when the next mirror starts.
        fs::remove_dir_all(&self.staging).or_log("remove the mirror's partial files");
    }
}
