//! The lock that every process on a data folder takes before it changes a profile's tokens.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::{Code, Error, Result};

/// Longer than one holder can wait for the keychain and the token endpoint together.
const PATIENCE: Duration = Duration::from_secs(120);
const RETRY_EVERY: Duration = Duration::from_millis(20);

/// Held until it is dropped. The system frees it if the process is killed.
pub(crate) struct TokenLock {
    _file: Option<File>,
}

impl TokenLock {
    /// An empty `home` is that of a core in memory, which shares nothing.
    pub async fn take(home: &Path) -> Result<Self> {
        if home.as_os_str().is_empty() {
            return Ok(Self { _file: None });
        }
        let path = home.join("tokens.lock");
        let unusable = |cause: std::io::Error| {
            Error::new(Code::Storage, format!("Could not lock {}: {cause}.", path.display())).because(&cause)
        };
        let file = File::options().create(true).truncate(false).write(true).open(&path).map_err(unusable)?;
        let began = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Self { _file: Some(file) }),
                Err(TryLockError::Error(cause)) => return Err(unusable(cause)),
                Err(TryLockError::WouldBlock) if began.elapsed() < PATIENCE => {
                    tokio::time::sleep(RETRY_EVERY).await
                }
                Err(TryLockError::WouldBlock) => {
                    let message = "Another Valence program has been renewing the sign-in for two minutes. Stop it, \
                                   then try again.";
                    return Err(Error::new(Code::Storage, message));
                }
            }
        }
    }
}
