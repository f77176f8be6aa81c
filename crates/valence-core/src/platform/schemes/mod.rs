//! Who answers our URI schemes. We take only a scheme that is free or already ours.

#[cfg(not(windows))]
mod freedesktop;
#[cfg(windows)]
mod windows;

use std::path::Path;

use url::Url;

#[cfg(not(windows))]
use self::freedesktop as system;
#[cfg(windows)]
use self::windows as system;
use crate::{Code, Error, Result};

/// Whether the system takes our scheme from the installed app, so that there is nothing to ask or register.
pub(crate) const SCHEME_COMES_WITH_THE_APP: bool = cfg!(target_os = "macos");

/// What the system does with a scheme. The text names the program, or else says what holds the name.
pub(crate) enum Handler {
    Nobody,
    Ours(String),
    Another(String),
}

/// The scheme of a callback that the system has to hand to us, if it is that kind.
pub fn custom_scheme(callback: &str) -> Option<String> {
    Url::parse(callback)
        .ok()
        .map(|url| url.scheme().to_owned())
        .filter(|scheme| scheme != "http" && scheme != "https")
}

pub(crate) fn scheme_handler(scheme: &str) -> Result<Handler> {
    // The name goes into a registry path or a desktop entry.
    if custom_scheme(&format!("{scheme}://host")).is_none_or(|read| !read.eq_ignore_ascii_case(scheme)) {
        return Err(Error::new(Code::Invalid, format!("“{scheme}” is not a scheme that an app can answer.")));
    }
    system::handler(scheme)
}

/// Has the system open `scheme` with `program`, for this user. A scheme that another application answers is
/// left alone, and so is a class of file on Windows. On macOS there is nothing to do.
pub fn register_scheme(scheme: &str, program: &Path) -> Result<()> {
    if SCHEME_COMES_WITH_THE_APP {
        return Ok(());
    }
    match scheme_handler(scheme)? {
        Handler::Another(other) => Err(Error::new(
            Code::System,
            format!("{scheme}: links are opened by another application, {other}."),
        )),
        handler => system::register(scheme, program, &handler),
    }
}

/// Undoes [`register_scheme`], unless another application has taken the scheme since.
pub(crate) fn unregister_scheme(scheme: &str) -> Result<()> {
    if SCHEME_COMES_WITH_THE_APP { Ok(()) } else { system::unregister(scheme) }
}

fn failed(scheme: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(Code::System, format!("Could not change what opens {scheme}: links: {cause}."))
}
