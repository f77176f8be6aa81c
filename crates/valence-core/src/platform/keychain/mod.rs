//! Each system's keychain.

use std::collections::HashMap;
use std::sync::Arc;

use keyring_core::{CredentialStore, Entry};

/// What to say when there is none to connect to.
pub(crate) const NO_KEYCHAIN: &str = if cfg!(target_os = "linux") {
    "No keychain is available on this computer. Start one, such as GNOME Keyring or KWallet."
} else {
    "No keychain is available on this computer."
};

pub(crate) fn connect_to_keychain() -> keyring_core::Result<Arc<CredentialStore>> {
    #[cfg(target_os = "macos")]
    use apple_native_keyring_store::keychain::Store;
    #[cfg(windows)]
    use windows_native_keyring_store::Store;
    #[cfg(target_os = "linux")]
    use zbus_secret_service_keyring_store::Store;

    Ok(Store::new()?)
}

/// Windows would have an entry follow its user to other computers, which the data folder does not.
pub(crate) fn keychain_entry(
    store: &CredentialStore,
    service: &str,
    name: &str,
) -> keyring_core::Result<Entry> {
    store.build(service, name, cfg!(windows).then(|| HashMap::from([("persistence", "Local")])).as_ref())
}
