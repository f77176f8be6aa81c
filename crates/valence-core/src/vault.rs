//! The OS keychain. Its calls can block for ever, so they run on one thread of their own, with a timeout.

mod parts;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};

use self::parts::Secret;
use crate::log::{Cause, OrLog};
use crate::platform::{Keychain, NO_KEYCHAIN};
use crate::support::lock;
use crate::{Code, Error, Result};

/// Long enough to type a password into an unlock prompt.
const TIMEOUT: Duration = Duration::from_secs(20);

type Job = Box<dyn FnOnce(&mut Option<Keychain>) + Send>;

/// Secrets by name. What the keychain will not take is held in memory, and nowhere else.
#[derive(Default)]
pub(crate) struct Vault {
    jobs: OnceLock<mpsc::Sender<Job>>,
    /// Set while a call that timed out still holds the thread.
    stuck: Arc<AtomicBool>,
    /// Why the last call failed, if it did.
    problem: Mutex<Option<Error>>,
    memory_only: bool,
    memory: Mutex<HashMap<String, SecretString>>,
}

impl Vault {
    /// A vault that leaves the keychain alone.
    pub fn in_memory() -> Self {
        Self { memory_only: true, ..Self::default() }
    }

    pub async fn get(&self, name: &str) -> Result<Option<SecretString>> {
        if let Some(secret) = lock(&self.memory).get(name) {
            return Ok(Some(secret.clone()));
        }
        self.run(name, |secret| secret.read().map(SecretString::from)).await
    }

    /// Makes the connection that writing needs. A failure is left for `set` to report.
    pub async fn prepare_to_set(&self, name: &str) {
        self.run(name, |secret| secret.entry().map(drop)).await.or_log("connect to the keychain");
    }

    /// On failure the secret is still there to `get` until the process ends.
    pub async fn set(&self, name: &str, secret: SecretString) -> Result<()> {
        let copy = secret.clone();
        let stored = self.run(name, move |secret| secret.write(copy.expose_secret())).await;
        match &stored {
            Ok(_) => lock(&self.memory).remove(name),
            Err(_) => lock(&self.memory).insert(name.to_owned(), secret),
        };
        stored.map(drop)
    }

    pub async fn remove(&self, name: &str) -> Result<()> {
        let was_in_memory = lock(&self.memory).remove(name).is_some();
        match self.run(name, |secret| secret.remove()).await {
            Ok(Some(())) => {
                let message =
                    "The keychain would not delete it. Remove it with the system's keychain program.";
                Err(Error::new(Code::Keychain, message))
            }
            Err(error) if !was_in_memory => Err(error),
            _ => Ok(()),
        }
    }

    /// Whether this secret will be gone when the process ends.
    pub fn is_in_memory(&self, name: &str) -> bool {
        lock(&self.memory).contains_key(name)
    }

    /// Whether the last call failed because there is no keychain, in which case it holds nothing of ours.
    pub fn is_absent(&self) -> bool {
        self.problem().is_some_and(|problem| problem.message == NO_KEYCHAIN)
    }

    pub fn problem(&self) -> Option<Error> {
        lock(&self.problem).clone()
    }

    /// `None` means that there is no such entry.
    async fn run<T: Send + 'static>(
        &self,
        name: &str,
        action: impl Fn(&Secret) -> keyring_core::Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let result = self.ask_thread(name, action).await;
        *lock(&self.problem) = result.as_ref().err().cloned();
        result
    }

    async fn ask_thread<T: Send + 'static>(
        &self,
        name: &str,
        action: impl Fn(&Secret) -> keyring_core::Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let silent = || Error::new(Code::Keychain, "The keychain did not answer. Unlock it, or restart it.");
        if self.memory_only {
            return Err(Error::new(
                Code::Keychain,
                "The app would put the keys in the keychain; this run does not.",
            ));
        }
        if self.stuck.load(Ordering::SeqCst) {
            return Err(silent());
        }
        let (answer, answered) = tokio::sync::oneshot::channel();
        let name = name.to_owned();
        let job: Job = Box::new(move |store| {
            if !answer.is_closed() {
                // The caller may have given up meanwhile, and has then reported the silence.
                let _ = answer.send(with_entry(store, &name, action));
            }
        });
        self.jobs.get_or_init(start_thread).send(job).map_err(|_| silent())?;
        match tokio::time::timeout(TIMEOUT, answered).await {
            Ok(result) => result.map_err(|_| silent())?,
            Err(_) => {
                self.stuck.store(true, Ordering::SeqCst);
                // This runs once the thread is free again.
                let stuck = self.stuck.clone();
                let release: Job = Box::new(move |_| stuck.store(false, Ordering::SeqCst));
                self.jobs.get_or_init(start_thread).send(release).map_err(|_| silent())?;
                Err(silent())
            }
        }
    }
}

fn start_thread() -> mpsc::Sender<Job> {
    let (jobs, queue) = mpsc::channel::<Job>();
    std::thread::spawn(move || {
        let mut store = None;
        queue.into_iter().for_each(|job| job(&mut store));
    });
    jobs
}

/// The connection is kept only while it works, so a keychain that is started later, or again, is found.
fn with_entry<T>(
    kept: &mut Option<Keychain>,
    name: &str,
    action: impl Fn(&Secret) -> keyring_core::Result<T>,
) -> Result<Option<T>> {
    let attempt = |keychain: Keychain| (action(&Secret { keychain: &keychain, name }), keychain);
    let (result, keychain) = match kept.take().map(attempt) {
        None | Some((Err(keyring_core::Error::PlatformFailure(_)), _)) => attempt(
            Keychain::connect().map_err(|cause| Error::new(Code::Keychain, NO_KEYCHAIN).because(&cause))?,
        ),
        Some(answered) => answered,
    };
    let value = match result {
        Ok(value) => Some(value),
        Err(keyring_core::Error::NoEntry) => None,
        Err(cause @ keyring_core::Error::NoStorageAccess(_)) => {
            return Err(Error::new(Code::Keychain, "The keychain is locked. Unlock it and try again.")
                .because(&cause));
        }
        Err(error) => {
            return Err(Error::new(
                Code::Keychain,
                format!("The keychain is locked or not working ({error})."),
            )
            .because(&error));
        }
    };
    *kept = Some(keychain);
    Ok(value)
}

/// The other variants hold the bytes of a secret, or an entry's attributes.
impl Cause for keyring_core::Error {
    fn for_log(&self) -> String {
        match self {
            Self::PlatformFailure(cause) | Self::NoStorageAccess(cause) => cause.to_string(),
            _ => "the keychain's answer could not be used".to_owned(),
        }
    }
}

/// The keychain entry that holds a profile's App Key or OAuth 2 client secret.
pub(crate) fn app_key_entry(profile_id: &str) -> String {
    format!("{profile_id}/app-key")
}

/// The keychain entry that holds a profile's user ID and key, its OAuth 2 tokens, or its links.
pub(crate) fn user_entry(profile_id: &str) -> String {
    format!("{profile_id}/user")
}

/// Every keychain entry that a profile may have.
pub(crate) fn entries_of(profile_id: &str) -> [String; 2] {
    [user_entry(profile_id), app_key_entry(profile_id)]
}
