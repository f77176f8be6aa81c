//! The file that a body is saved to. It is replaced only by a whole one.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Saves `bytes` as [`Response::save`](crate::Response::save) does a body.
pub fn save_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    let save = || {
        let (mut file, partial) = open(path)?;
        file.write_all(bytes)?;
        drop(file);
        partial.map_or(Ok(()), Partial::keep)
    };
    save().map_err(|source| Error::file("write", path, source))
}

/// A temporary file beside the one that it will become. It is removed unless it is kept.
pub(crate) struct Partial {
    temporary: TempPath,
    target: PathBuf,
}

impl Partial {
    /// `tempfile`'s own way of renaming fails on Windows past 260 characters.
    pub fn keep(mut self) -> io::Result<()> {
        fs::rename(&self.temporary, self.target)?;
        self.temporary.disable_cleanup(true);
        Ok(())
    }
}

/// Opens what to write to, following links. A device or pipe is written directly, with no [`Partial`].
pub(crate) fn open(path: &Path) -> io::Result<(File, Option<Partial>)> {
    let old = path.metadata().ok();
    let is_special = old.as_ref().is_some_and(|about| !about.is_file());
    let Some(target) = end_of_links(path)?.filter(|_| !is_special) else {
        return Ok((File::create(path)?, None));
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let made = tempfile::Builder::new()
        .prefix(".valence-")
        .suffix(".part")
        .make_in(folder, |name| create_like(name, old.as_ref()));
    let (file, temporary) = made?.into_parts();
    Ok((file, Some(Partial { temporary, target })))
}

/// Where `path` leads, whether or not a file is there yet. `None` if that is an open descriptor, which
/// looks like an ordinary file when it has been redirected to one.
fn end_of_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name)) {
            return Ok(None);
        }
        let Ok(next) = fs::read_link(&path) else { return Ok(Some(path)) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its links go round in a loop"))
}

/// Makes a file with the owner and mode of the one that it will replace.
#[cfg(unix)]
fn create_like(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
    let Some(old) = old else { return File::create_new(path) };
    let file = File::options().write(true).create_new(true).mode(0o600).open(path)?;
    // Only root can give a file away, and some drives have neither owners nor modes.
    let has_group = fchown(&file, Some(old.uid()), Some(old.gid())).is_ok()
        || fchown(&file, None, Some(old.gid())).is_ok();
    let mode = old.mode() & if has_group { 0o777 } else { 0o707 };
    let _ = file.set_permissions(fs::Permissions::from_mode(mode));
    Ok(file)
}

#[cfg(not(unix))]
fn create_like(path: &Path, _: Option<&Metadata>) -> io::Result<File> {
    File::create_new(path)
}
