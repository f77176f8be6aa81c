//! The window itself, and the system's dialogs.

use std::path::PathBuf;

use tauri::ipc::{Channel, Invoke};
use tauri::{AppHandle, State, WebviewWindow, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use valence_core::{Core, Result, log};

use crate::appearance::Appearance;
use crate::jobs::Jobs;
use crate::overview::{self, Overview};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        app_watch,
        app_set_appearance,
        app_bug_report,
        app_cancel,
        app_choose_file,
        app_choose_folder,
        app_choose_save_path
    ]
}

#[tauri::command]
async fn app_watch(app: AppHandle, watcher: Channel<Overview>) -> Result<Overview> {
    overview::watch(&app, watcher)
}

#[tauri::command]
async fn app_set_appearance(app: AppHandle, window: WebviewWindow, appearance: Appearance) -> Result<()> {
    appearance.choose(&window).inspect(|()| overview::publish(&app))
}

/// It needs no database, since a data folder that will not open is one of the things to report.
#[tauri::command]
async fn app_bug_report() -> Result<String> {
    Ok(log::bug_report(&Core::default_home()?))
}

#[tauri::command]
async fn app_cancel(jobs: State<'_, Jobs>, job: String) -> Result<()> {
    jobs.cancel(&job).await;
    Ok(())
}

#[tauri::command]
async fn app_choose_file(window: WebviewWindow, title: String) -> Option<PathBuf> {
    choose(&window, title, FileDialogBuilder::blocking_pick_file).await
}

#[tauri::command]
async fn app_choose_folder(window: WebviewWindow, title: String) -> Option<PathBuf> {
    choose(&window, title, FileDialogBuilder::blocking_pick_folder).await
}

#[tauri::command]
async fn app_choose_save_path(window: WebviewWindow, title: String, name: String) -> Option<PathBuf> {
    // The suggestion may be a server's, so it must not choose the folder too.
    let name = name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
    choose(&window, title, move |dialog| {
        dialog.set_file_name(name.trim_start_matches('.')).blocking_save_file()
    })
    .await
}

async fn choose(
    window: &WebviewWindow,
    title: String,
    ask: impl FnOnce(FileDialogBuilder<Wry>) -> Option<FilePath> + Send + 'static,
) -> Option<PathBuf> {
    let dialog = window.dialog().file().set_parent(window).set_title(title);
    tauri::async_runtime::spawn_blocking(|| ask(dialog)).await.ok()??.into_path().ok()
}
