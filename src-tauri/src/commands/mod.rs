//! What the UI can ask for. A command's name starts with its area.

mod app;
pub mod console;
mod history;
mod learner;
pub mod links;
mod plan;
mod profile;
pub mod reminders;
mod sign_in;
mod standing;

use tauri::ipc::Invoke;

use crate::main_window;

/// Hands a command to its area, if it comes from the main window.
pub fn handler() -> impl Fn(Invoke) -> bool + Send + Sync {
    |invoke| {
        if invoke.message.webview_ref().label() != main_window::LABEL {
            invoke.resolver.reject("Only the main window may call commands.");
            return true;
        }
        match invoke.message.command().split('_').next() {
            Some("app") => app::handler()(invoke),
            Some("console") => console::handler()(invoke),
            Some("history") => history::handler()(invoke),
            Some("learner") => learner::handler()(invoke),
            Some("link") => links::handler()(invoke),
            Some("plan") => plan::handler()(invoke),
            Some("profile") => profile::handler()(invoke),
            Some("reminders") => reminders::handler()(invoke),
            Some("sign") => sign_in::handler()(invoke),
            Some("standing") => standing::handler()(invoke),
            _ => false,
        }
    }
}
