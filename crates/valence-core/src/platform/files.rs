//! Files and folders that only their owner can read. On Windows, the user's own folders already are so.

use std::fs::{DirBuilder, File, OpenOptions};
use std::path::Path;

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
