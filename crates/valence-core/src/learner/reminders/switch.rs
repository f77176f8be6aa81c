//! The one switch. While it is on, a watcher runs in the background and is started at each login.
//!
//! The switch is a file in the data folder. Each background watcher writes its own mark there as it starts, and
//! ends once that has gone. So switching off stops it, and one left from an earlier login gives way to the next.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use sha2::{Digest, Sha256};

use super::lock::Lock;
use crate::log::OrLog;
use crate::platform::{add_login_item, background_program, private_file, remove_login_item, start_detached};
use crate::support::random_id;
use crate::{Code, Error, Result};

/// With these and a data folder, either program calls [`run_in_background`](super::run_in_background).
pub const BACKGROUND_ARGUMENTS: [&str; 2] = ["watch", "--background"];
const NAME: &str = "reminders-on";
/// How often a background watcher looks at the switch.
pub(super) const LOOK_EVERY: Duration = Duration::from_secs(1);

/// The switch of one data folder.
pub struct Switch {
    home: PathBuf,
}

impl Switch {
    /// For the data folder `home`.
    pub fn of(home: &Path) -> Self {
        Self { home: std::path::absolute(home).unwrap_or_else(|_| home.to_owned()) }
    }

    /// Whether it is on.
    pub fn is_on(&self) -> bool {
        self.file().exists()
    }

    /// Whether a watcher is running, in the background or in a terminal.
    pub fn is_watched(&self) -> bool {
        Lock::is_held(&self.home)
    }

    /// Starts a watcher now, and at each login. If that fails, the switch is off.
    pub async fn turn_on(&self) -> Result<()> {
        let file = self.file();
        let started = self.register().and_then(|()| {
            private_file().create(true).open(&file).map_err(|cause| Error::file("write", &file, cause))?;
            self.start()
        });
        if started.is_err() {
            self.turn_off().await.or_log("switch reminders off again");
        }
        started?;
        self.wait_until_watched_is(true).await;
        Ok(())
    }

    /// Stops the background watcher, and removes all that [`Self::turn_on`] made.
    pub async fn turn_off(&self) -> Result<()> {
        let file = self.file();
        match std::fs::remove_file(&file) {
            Ok(()) => self.wait_until_watched_is(false).await,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {}
            Err(cause) => return Err(Error::file("remove", &file, cause)),
        }
        // A watcher that was killed has left its lock's file, which goes when the lock is next given up.
        drop(Lock::take(&self.home).or_log("clear the watcher's lock"));
        remove_login_item(&self.login_item())
    }

    /// Starts a background watcher if the switch is on. It takes the place of any other.
    pub fn start(&self) -> Result<()> {
        if !self.is_on() {
            return Ok(());
        }
        let program = program()?;
        start_detached(
            Command::new(&program).args(BACKGROUND_ARGUMENTS).arg(&self.home).current_dir(&self.home),
        )
        .map_err(|cause| Error::file("start", &program, cause))
    }

    /// Makes the caller the background watcher, and gives its mark. `None` if the switch is off.
    pub(super) fn claim(&self) -> Result<Option<String>> {
        let (file, mark) = (self.file(), random_id());
        match private_file().open(&file).and_then(|mut file| file.write_all(mark.as_bytes())) {
            Ok(()) => Ok(Some(mark)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Error::file("write", &file, cause)),
        }
    }

    /// Whether the watcher with this mark should go on.
    pub(super) fn is_claimed_by(&self, mark: &str) -> bool {
        std::fs::read(self.file())
            .map_or_else(|cause| cause.kind() != ErrorKind::NotFound, |it| it.starts_with(mark.as_bytes()))
    }

    fn register(&self) -> Result<()> {
        let (program, [command, flag]) = (program()?, BACKGROUND_ARGUMENTS);
        add_login_item(&self.login_item(), &[as_text(&program)?, command, flag, as_text(&self.home)?])
    }

    /// Gives up after some seconds: a watcher in a terminal does not follow the switch.
    async fn wait_until_watched_is(&self, wanted: bool) {
        for _ in 0..50 {
            if self.is_watched() == wanted {
                return;
            }
            tokio::time::sleep(LOOK_EVERY / 10).await;
        }
    }

    fn file(&self) -> PathBuf {
        self.home.join(NAME)
    }

    /// Each data folder has its own.
    fn login_item(&self) -> String {
        let home = self.home.canonicalize().unwrap_or_else(|_| self.home.clone());
        format!(
            "valence-desktop-reminders-{}",
            hex::encode(&Sha256::digest(home.as_os_str().as_encoded_bytes())[..4])
        )
    }
}

fn program() -> Result<PathBuf> {
    let message = "Valence Desktop’s program has been moved or renamed, so reminders cannot be started.";
    background_program().ok_or_else(|| Error::new(Code::System, message))
}

fn as_text(path: &Path) -> Result<&str> {
    path.to_str().ok_or_else(|| Error::file("start at login with", path, "its name is not valid Unicode"))
}
