//! The inspector.

use std::path::PathBuf;

use tauri::State;
use tauri::ipc::Invoke;
use valence_core::client::Tamper;
use valence_core::history::{Entry, Summary};
use valence_core::{Core, Result, write_private_file};

use crate::jobs::Jobs;

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        history_after,
        history_in_flight,
        history_of_call,
        history_entry,
        history_clear,
        history_resend,
        history_curl,
        history_export,
    ]
}

#[tauri::command]
async fn history_after(
    core: State<'_, Core>,
    after: i64,
    profile: Option<String>,
) -> Result<(Vec<Summary>, u32)> {
    core.history_of_profile(profile.as_deref(), after)
}

#[tauri::command]
async fn history_in_flight(core: State<'_, Core>, profile: Option<String>) -> Result<Vec<Summary>> {
    core.calls_in_flight(profile.as_deref())
}

#[tauri::command]
async fn history_of_call(core: State<'_, Core>, call: String) -> Result<Vec<Summary>> {
    core.history_of_call(&call)
}

#[tauri::command]
async fn history_entry(core: State<'_, Core>, id: i64) -> Result<Entry> {
    core.history_entry(id)
}

#[tauri::command]
async fn history_clear(core: State<'_, Core>) -> Result<()> {
    core.clear_history()
}

#[tauri::command]
async fn history_resend(
    core: State<'_, Core>,
    jobs: State<'_, Jobs>,
    job: String,
    id: i64,
    tamper: Option<Tamper>,
) -> Result<Vec<Summary>> {
    jobs.run(&job, core.resend(id, tamper)).await
}

#[tauri::command]
async fn history_curl(core: State<'_, Core>, id: i64) -> Result<String> {
    core.curl_command(id).await
}

#[tauri::command]
async fn history_export(
    core: State<'_, Core>,
    ids: Vec<i64>,
    with_signatures: bool,
    path: PathBuf,
) -> Result<()> {
    write_private_file(&path, core.export_har(&ids, with_signatures)?.as_bytes())
}
