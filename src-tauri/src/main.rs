//! The Valence Desktop window: windows, deep links, and thin commands over `valence-core`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod appearance;
#[cfg(test)]
mod bindings;
mod commands;
mod deep_link;
mod failure;
mod jobs;
mod main_window;
mod overview;
mod platform;
mod reminders;
mod sign_in;
mod window_size;

use std::process::ExitCode;

use tauri::{Manager, RunEvent};
use valence_core::Core;
use valence_core::learner::reminders::BACKGROUND_ARGUMENTS;

const USAGE: &str = "\
Usage: valence-desktop [CALLBACK]

Opens the Valence Desktop window, or hands a sign-in callback to the one that is open.
For a terminal, see `valence --help`.";

fn main() -> ExitCode {
    let arguments: Vec<String> =
        std::env::args_os().map(|text| text.to_string_lossy().into_owned()).collect();
    match arguments.get(1).map(String::as_str) {
        Some("-h" | "--help") => println!("{USAGE}"),
        Some("-V" | "--version") => println!("valence-desktop {}", env!("CARGO_PKG_VERSION")),
        _ if arguments.len() == 4 && arguments[1..3] == BACKGROUND_ARGUMENTS => {
            return reminders::watch(&arguments[3]);
        }
        _ => {
            if let Err(problem) = run(arguments) {
                tracing::error!(cause = %problem, "could not open the window");
                eprintln!("error: {problem}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}

fn run(arguments: Vec<String>) -> Result<(), Box<dyn std::error::Error>> {
    platform::prepare_drawing();
    if let Some(complaint) = Core::default_home().ok().and_then(|home| valence_core::log::start(&home)) {
        eprintln!("{complaint}");
    }
    if !platform::has_display() {
        return Err(
            "There is no display to open a window on. The `valence` command works without one.".into()
        );
    }
    tauri::Builder::default()
        // First, so that a second instance ends before it does anything else.
        .plugin(tauri_plugin_single_instance::init(|app, arguments, _| {
            main_window::raise(app);
            deep_link::receive_arguments(app, &arguments);
            reminders::receive_arguments(app, &arguments);
        }))
        .plugin(tauri_plugin_dialog::init())
        .manage(jobs::Jobs::default())
        .manage(sign_in::Flow::default())
        .manage(overview::SharedNotes::default())
        .manage(commands::console::Shown::default())
        .manage(commands::links::Opened::default())
        .invoke_handler(commands::handler())
        .setup(move |app| {
            let app = app.handle();
            match Core::default_home().and_then(|home| Core::open(&home)) {
                Ok(core) => app.manage(core),
                Err(error) => app.manage(overview::Unusable(error)),
            };
            main_window::open(app)?;
            deep_link::start(app, &arguments);
            reminders::receive_arguments(app, &arguments);
            reminders::resume(app);
            Ok(())
        })
        .build(tauri::generate_context!())?
        .run(|app, event| {
            // Quitting on macOS closes no window first.
            if matches!(event, RunEvent::Exit) {
                main_window::remember_size(app);
                tauri::async_runtime::block_on(Core::finish_refreshes());
            }
            for address in platform::opened_addresses(event) {
                deep_link::receive(app, address.into());
            }
        });
    Ok(())
}
