//! The lock that lets only one watcher run for a data folder. The system frees it if its process is killed.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use crate::log::OrLog;
use crate::platform::{is_still_named, private_file};
use crate::{Error, Result};

const NAME: &str = "watch.lock";

pub(super) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// `None` if another process has it.
    pub fn take(home: &Path) -> Result<Option<Self>> {
        let path = home.join(NAME);
        let file =
            private_file().create(true).open(&path).map_err(|cause| Error::file("write", &path, cause))?;
        match file.try_lock() {
            // Its last holder may have removed the file since it was opened here.
            Ok(()) => Ok(is_still_named(&file, &path).then(|| Self { path, _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(Error::file("lock", &path, cause)),
        }
    }

    pub fn is_held(home: &Path) -> bool {
        File::open(home.join(NAME))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).or_log("remove the watcher's lock");
    }
}
