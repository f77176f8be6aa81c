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

/// While this lives, no other mirror runs in the folder.
pub(super) struct Manifest {
    journal: File,
    staging: PathBuf,
    records: HashMap<String, Record>,
}

impl Manifest {
    /// Fails with `WouldBlock` if another mirror is running in `root`.
    pub(super) fn open(root: &Path) -> io::Result<Self> {
        let folder = root.join(FOLDER);
        let (path, staging) = (folder.join("manifest.jsonl"), folder.join("partial"));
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
        let records = (bytes.split(|byte| *byte == b'\n'))
            .filter_map(|line| serde_json::from_slice::<Record>(line).ok())
            .filter(|record| record.path.split('/').all(stays_inside))
            .map(|record| (record.source.clone(), record))
            .collect();
        Ok(Self { journal, staging, records })
    }

    /// Where files wait until they are whole. It is on the mirror's own file system.
    pub(super) fn staging(&self) -> &Path {
        &self.staging
    }

    pub(super) fn get(&self, source: &str) -> Option<&Record> {
        self.records.get(source)
    }

    pub(super) fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.values()
    }

    pub(super) fn add(&mut self, record: Record) -> io::Result<()> {
        let mut line = serde_json::to_vec(&record)?;
        line.push(b'\n');
        self.journal.write_all(&line)?;
        self.records.insert(record.source.clone(), record);
        Ok(())
    }
}

impl Drop for Manifest {
    fn drop(&mut self) {
        // Whatever cannot be removed now is removed when the next mirror starts.
        fs::remove_dir_all(&self.staging).or_log("remove the mirror's partial files");
    }
}
