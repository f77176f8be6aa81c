//! Each system's keychain.

#[cfg(target_os = "linux")]
mod secret_service;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use keyring_core::{CredentialStore, Entry, Result};

/// What to say when there is none to connect to.
pub(crate) const NO_KEYCHAIN: &str = if cfg!(target_os = "linux") {
    "No keychain is available on this computer. Start one, such as GNOME Keyring or KWallet."
} else {
    "No keychain is available on this computer."
};

/// A connection to the keychain.
pub(crate) struct Keychain {
    #[cfg(target_os = "linux")]
    reader: Option<secret_service::Reader>,
    store: OnceCell<Arc<CredentialStore>>,
}

impl Keychain {
    pub fn connect() -> Result<Self> {
        let keychain = Self {
            #[cfg(target_os = "linux")]
            reader: secret_service::Reader::connect(),
            store: OnceCell::new(),
        };
        #[cfg(target_os = "linux")]
        if keychain.reader.is_some() {
            return Ok(keychain);
        }
        keychain.store()?;
        Ok(keychain)
    }

    pub fn read(&self, service: &str, name: &str) -> Result<String> {
        #[cfg(target_os = "linux")]
        if let Some(text) = self.reader.as_ref().and_then(|reader| reader.read(service, name)) {
            return Ok(text);
        }
        self.entry(service, name)?.get_password()
    }

    /// Windows would have an entry follow its user to other computers, which the data folder does not.
    pub fn entry(&self, service: &str, name: &str) -> Result<Entry> {
        let options = cfg!(windows).then(|| HashMap::from([("persistence", "Local")]));
        self.store()?.build(service, name, options.as_ref())
    }

    fn store(&self) -> Result<&Arc<CredentialStore>> {
        #[cfg(target_os = "macos")]
        use apple_native_keyring_store::keychain::Store;
        #[cfg(windows)]
        use windows_native_keyring_store::Store;
        #[cfg(target_os = "linux")]
        use zbus_secret_service_keyring_store::Store;

        if let Some(store) = self.store.get() {
            return Ok(store);
        }
        let store = Store::new()?;
        Ok(self.store.get_or_init(|| store))
    }
}
