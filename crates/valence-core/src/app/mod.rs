//! One data folder, and everything that is kept open with it.

mod in_flight;
mod profiles;
mod recording;
mod sandbox;
mod values;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use self::recording::StepWriter;
pub(crate) use self::sandbox::SANDBOX_PORT;
use crate::profile::StandIn;
use crate::record::Watcher;
use crate::session::Session;
use crate::store::Store;
use crate::vault::Vault;
use crate::{Code, Error, Result};

/// The product, on one data folder. Clones share everything; other processes may use the folder too.
#[derive(Clone)]
pub struct Core(pub(crate) Arc<Inner>);

pub(crate) struct Inner {
    pub home: PathBuf,
    pub store: Arc<Store>,
    pub vault: Arc<Vault>,
    /// The profile that `VALENCE_HOST` and its fellows describe, or what is wrong with them.
    pub stand_in: Option<Result<StandIn>>,
    /// By profile ID.
    pub sessions: tokio::sync::Mutex<HashMap<String, Session>>,
    pub sandbox: tokio::sync::Mutex<Option<lms_sandbox::Sandbox>>,
    pub watcher: Arc<OnceLock<Watcher>>,
}

impl Core {
    /// `VALENCE_HOME`, or else the system's place for application data.
    pub fn default_home() -> Result<PathBuf> {
        let chosen = std::env::var_os("VALENCE_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        chosen.or_else(|| Some(dirs::data_local_dir()?.join("valence-desktop"))).ok_or_else(|| {
            Error::new(
                Code::Storage,
                "There is no home folder to keep data in. Set VALENCE_HOME to a folder.",
            )
        })
    }

    /// Opens a data folder, making it if need be. The keychain is not touched.
    pub fn open(home: &Path) -> Result<Self> {
        Ok(Self::new(home, Store::open(home)?, Vault::default(), None))
    }

    /// Opens the default folder. With `VALENCE_HOST` set, the variables stand in for the default
    /// profile, and a folder that cannot be written is done without.
    pub fn from_environment() -> Result<Self> {
        Self::open_default(StandIn::from_environment(true))
    }

    /// Like [`Core::from_environment`], but with `VALENCE_USER_ID` and `VALENCE_USER_KEY` ignored, so
    /// that a sign-in is stored where it will be found once they are unset.
    pub fn from_environment_without_user() -> Result<Self> {
        Self::open_default(StandIn::from_environment(false))
    }

    fn open_default(stand_in: Option<Result<StandIn>>) -> Result<Self> {
        let home = Self::default_home()?;
        let store = match Store::open(&home) {
            Err(error) if error.code == Code::Storage && stand_in.is_some() => {
                Store::in_memory(Some(format!("{error} Nothing will be remembered.")))?
            }
            opened => opened?,
        };
        Ok(Self::new(&home, store, Vault::default(), stand_in))
    }

    /// Keeps everything in memory, touching neither a data folder nor the keychain.
    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(Path::new(""), Store::in_memory(None)?, Vault::in_memory(), None))
    }

    fn new(home: &Path, store: Store, vault: Vault, stand_in: Option<Result<StandIn>>) -> Self {
        Self(Arc::new(Inner {
            home: home.to_owned(),
            store: Arc::new(store),
            vault: Arc::new(vault),
            stand_in,
            sessions: Default::default(),
            sandbox: Default::default(),
            watcher: Default::default(),
        }))
    }

    /// The data folder.
    pub fn home(&self) -> &Path {
        &self.0.home
    }

    /// Why the keychain could not be used when it was last tried, if it could not.
    pub fn keychain_problem(&self) -> Option<Error> {
        self.0.vault.problem()
    }

    /// What the person should be told about the data folder, such as that a damaged file was set aside.
    pub fn notice(&self) -> Option<&str> {
        self.0.store.notice.as_deref()
    }
}
