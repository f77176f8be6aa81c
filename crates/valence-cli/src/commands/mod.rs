//! One module for each command or family of commands.

pub mod api;
pub mod doctor;
pub mod learner;
pub mod link;
pub mod login;
pub mod manual;
pub mod profile;
pub mod sandbox;
pub mod watch;
