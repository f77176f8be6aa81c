//! What Valence Desktop does, for the window and the command line alike: profiles, the keychain,
//! sign-in, the history, the console, the link tester and the learner's data.
//!
//! Everything starts from a [`Core`], which is one data folder.

mod app;
pub mod console;
pub mod demo;
pub mod doctor;
mod error;
pub mod history;
pub mod learner;
pub mod links;
pub mod os;
mod profile;
mod sandbox;
mod session;
pub mod sign_in;
mod store;
mod text;
mod vault;

pub use app::Core;
pub use error::{Code, Error, Result};
pub use lms_sandbox;
pub use os::open_in_browser;
pub use profile::{Account, DEFAULT_CALLBACK, Profile, ProfileForm, parse_institution_file};
pub use session::Session;
pub use text::{decode_text, read_text_file, write_private_file};
pub use valence_client as client;
