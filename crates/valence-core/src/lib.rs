//! What Valence Desktop does, for the window and the command line alike: profiles, the keychain,
//! sign-in, the history, the console, the link tester and the learner's data.
//!
//! Everything starts from a [`Core`], which is one data folder.

mod app;
mod connection;
pub mod console;
pub mod demo;
pub mod doctor;
mod error;
pub mod history;
pub mod learner;
pub mod links;
pub mod log;
mod platform;
mod profile;
mod record;
mod session;
mod store;
mod support;
mod text;
mod vault;

pub use app::Core;
pub use connection::{parse_institution_file, sign_in};
pub use error::{Code, Error, Result};
pub use lms_sandbox;
pub use platform::open_in_browser;
pub use platform::write_private_file;
pub use profile::{Account, Connection, DEFAULT_CALLBACK, OAuthForm, OAuthSettings, Profile, ProfileForm};
pub use profile::{LinksForm, MESSAGE_FOR_ADMINISTRATOR};
pub use session::Session;
pub use text::{decode_text, read_text_file};
pub use valence_client as client;

/// The desktop around us: the browser, marks on downloads, and who answers our URI scheme.
pub mod os {
    pub use crate::platform::{custom_scheme, mark_as_downloaded, open_in_browser, register_scheme};
}
