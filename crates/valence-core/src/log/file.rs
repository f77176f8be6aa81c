//! The log's two files, which every process on a data folder shares.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const CURRENT: &str = "valence.log";
const PREVIOUS: &str = "valence.previous.log";
/// At this many bytes the current file becomes the previous one.
const MAX_SIZE: u64 = 256 * 1024;

/// Opens the file anew for each line, so that no process goes on writing to one that another has renamed.
pub(super) struct LogFile(PathBuf);

impl LogFile {
    pub fn in_folder(folder: &Path) -> Self {
        Self(folder.to_owned())
    }
}

impl Write for LogFile {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let path = self.0.join(CURRENT);
        match fs::metadata(&path) {
            Ok(found) if found.len() < MAX_SIZE => {}
            Ok(_) => fs::rename(&path, self.0.join(PREVIOUS))?,
            // Only inside a data folder that exists: the log alone is no reason to make one.
            Err(_) if !self.0.is_dir() => fs::create_dir(&self.0)?,
            Err(_) => {}
        }
        fs::File::options().create(true).append(true).open(path)?.write(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// All of the log that is kept, oldest line first.
pub(super) fn read(folder: &Path) -> String {
    let read = |name| String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap_or_default()).into_owned();
    read(PREVIOUS) + &read(CURRENT)
}
