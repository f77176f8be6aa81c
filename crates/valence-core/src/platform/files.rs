//! Writing files: private ones, and on network shares that lack what a local disk offers.
//!
//! On Windows, the user's own folders are private already.

use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::Path;

use tempfile::{PathPersistError, TempPath};

use crate::{Error, Result};

/// Makes a folder and those above it, unless it exists.
pub(crate) fn create_private_folder(path: &Path) -> std::io::Result<()> {
    let mut folder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(path)
}

/// Options for writing a file, which is private if they make it.
pub(crate) fn private_file() -> OpenOptions {
    let mut options = File::options();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Writes a file that only its owner can read. It appears whole or not at all.
pub fn write_private_file(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        // `/dev/stdout` is a link to something that is already open, even when that is a file.
        if (path.starts_with("/dev") && path.is_symlink())
            || path.metadata().is_ok_and(|about| !about.is_file())
        {
            return std::fs::write(path, content);
        }
        // A link is followed, and not replaced.
        let absolute = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let create = |path: &Path| private_file().create_new(true).open(path);
        let (mut file, written) =
            tempfile::Builder::new().make_in(absolute.parent().unwrap_or(&absolute), create)?.into_parts();
        file.write_all(content)?;
        flush_to_disk(&file)?;
        drop(file);
        replace(written, &absolute).map_err(|failed| failed.error)
    };
    write().map_err(|cause| Error::file("write", path, &cause).because(&cause))
}

/// Waits until a file is on its disk, if the drive can be asked for that.
pub(crate) fn flush_to_disk(file: &File) -> std::io::Result<()> {
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED on Windows; ENOTTY and ENOTSUP on macOS.
    const UNSUPPORTED: &[i32] = if cfg!(windows) {
        &[1, 50]
    } else if cfg!(target_os = "macos") {
        &[25, 45]
    } else {
        &[]
    };
    file.sync_data().or_else(|error| {
        let is_unsupported = matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
            || error.raw_os_error().is_some_and(|code| UNSUPPORTED.contains(&code));
        if is_unsupported { Ok(()) } else { Err(error) }
    })
}

/// Gives a temporary file a name that nothing has. On a drive that cannot check and rename in one step,
/// and for a long path on Windows, it takes two.
pub(crate) fn rename_unless_taken(file: TempPath, target: &Path) -> Result<(), PathPersistError> {
    file.persist_noclobber(target).or_else(|refused| match target.symlink_metadata() {
        Err(absent) if absent.kind() == ErrorKind::NotFound => replace(refused.path, target),
        _ => Err(refused),
    })
}

/// Whether a file that was opened at `path` has not been removed since.
#[cfg(unix)]
pub(crate) fn is_still_named(file: &File, _path: &Path) -> bool {
    file.metadata().is_ok_and(|metadata| std::os::unix::fs::MetadataExt::nlink(&metadata) > 0)
}

#[cfg(not(unix))]
pub(crate) fn is_still_named(_file: &File, path: &Path) -> bool {
    path.exists()
}

/// Gives a temporary file its name. `tempfile`'s own way fails on Windows past 260 characters; this does not.
pub(crate) fn replace(mut file: TempPath, target: &Path) -> Result<(), PathPersistError> {
    match std::fs::rename(&file, target) {
        Ok(()) => {
            file.disable_cleanup(true);
            Ok(())
        }
        Err(error) => Err(PathPersistError { error, path: file }),
    }
}
