//! Each system's keychain.

use std::sync::Arc;

use keyring_core::CredentialStore;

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
