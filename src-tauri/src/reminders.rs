//! The window's side of reminders: seeing that the watcher runs, and showing what a notification is about.

use std::path::Path;
use std::process::ExitCode;

use tauri::{AppHandle, Manager};
use valence_core::Core;
use valence_core::learner::reminders::{Opening, Switch, run_in_background};
use valence_core::log::OrLog;

use crate::overview;

/// Is the background watcher of the data folder `home`, with no window.
pub fn watch(home: &str) -> ExitCode {
    let ended = tauri::async_runtime::block_on(run_in_background(Path::new(home)));
    tauri::async_runtime::block_on(Core::finish_refreshes());
    ended.or_log("keep watch").map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// Starts the watcher again if it has been stopped while the switch is on.
pub fn resume(app: &AppHandle) {
    let Some(switch) = app.try_state::<Core>().map(|core| Switch::of(core.home())) else { return };
    tauri::async_runtime::spawn_blocking(move || {
        if !switch.is_watched() {
            switch.start().or_log("start the watcher");
        }
    });
}

/// Shows the item that a command line's arguments name, if they name one, in its own profile.
pub fn receive_arguments(app: &AppHandle, arguments: &[String]) {
    let Some(opening) = arguments.iter().find_map(|argument| Opening::from_argument(argument)) else {
        return;
    };
    let app = app.clone();
    tauri::async_runtime::spawn_blocking(move || {
        let Some(core) = app.try_state::<Core>() else { return };
        let chosen = core.profile(Some(&opening.profile)).and_then(|profile| core.use_profile(&profile.id));
        if chosen.or_log("choose a notification's profile").is_some() {
            overview::change(&app, |notes| {
                let count = notes.opening.as_ref().map_or(1, |(count, _)| count + 1);
                notes.opening = Some((count, opening));
            });
        }
    });
}
