//! Everything that differs from one operating system to another.

#[cfg(not(windows))]
mod desktop_entry;
mod downloads;
mod files;
mod keychain;
#[cfg_attr(windows, path = "login_item/registry.rs")]
#[cfg_attr(not(windows), path = "login_item/file.rs")]
mod login_item;
#[cfg_attr(target_os = "linux", path = "notifications/freedesktop.rs")]
#[cfg_attr(not(target_os = "linux"), path = "notifications/toast.rs")]
mod notifications;
mod programs;
mod schemes;

use std::ffi::OsStr;

use url::Url;

pub use self::downloads::mark_as_downloaded;
pub use self::files::write_private_file;
pub(crate) use self::files::{
    create_private_folder, flush_to_disk, is_still_named, private_file, rename_unless_taken, replace,
};
pub(crate) use self::keychain::{Keychain, NO_KEYCHAIN};
pub(crate) use self::login_item::{add_login_item, remove_login_item};
pub(crate) use self::notifications::{Notifier, pass_on_clicks};
pub(crate) use self::programs::{background_program, find_program, start_detached};
pub(crate) use self::schemes::{Handler, SCHEME_COMES_WITH_THE_APP, scheme_handler, unregister_scheme};
pub use self::schemes::{custom_scheme, register_scheme};
use crate::{Code, Error, Result};

/// What a click on a notification does.
pub(crate) type Click = Box<dyn FnOnce() + Send>;

/// A recorded request as a curl command for this system's shell.
pub(crate) fn curl_for_shell(exchange: &valence_client::Exchange, url: &str) -> String {
    if cfg!(windows) { exchange.curl_for_powershell(url) } else { exchange.curl(url) }
}

/// Opens a web or mail address with the system's program for it. Any other scheme is refused.
pub fn open_in_browser(address: &str) -> Result<()> {
    let url =
        Url::parse(address.trim()).ok().filter(|url| matches!(url.scheme(), "https" | "http" | "mailto"));
    let url = url.ok_or_else(|| Error::new(Code::Invalid, "Only a web or mail address can be opened."))?;
    open(url.as_str().as_ref()).map_err(|cause| {
        Error::new(Code::System, format!("Could not open the browser: {cause}.")).because(&cause)
    })
}

/// Hands an address or a path to the system's program for it.
pub(crate) fn open(target: &OsStr) -> std::io::Result<()> {
    open::that_detached(target)
}
