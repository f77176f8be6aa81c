//! The console. A reply's body stays here, and the UI asks for the rows in view.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use tauri::State;
use tauri::ipc::{Channel, Invoke};
use tokio::sync::Mutex;
use ts_rs::TS;
use valence_core::console::{self, Arrived, Document, Draft, Found, Reply, Route, Row};
use valence_core::{Core, Result, write_private_file};

use crate::failure::OrLogged;
use crate::jobs::Jobs;

const PROGRESS_EVERY: Duration = Duration::from_millis(100);

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        console_routes,
        console_fill_versions,
        console_send,
        console_rows,
        console_toggle,
        console_fold_all,
        console_find,
        console_text,
        console_save_body,
        console_saved,
        console_save,
        console_remove,
    ]
}

/// The body of the last reply.
#[derive(Default)]
pub struct Shown(Mutex<Document>);

/// A reply, and the shape of its body.
#[derive(Serialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Answer {
    reply: Reply,
    rows: usize,
    is_json: bool,
}

#[tauri::command]
async fn console_routes() -> Vec<Route> {
    console::routes()
}

#[tauri::command]
async fn console_fill_versions(core: State<'_, Core>, profile: String, path: String) -> Result<String> {
    core.app_session(Some(&profile)).await?.with_versions(&path).await
}

#[tauri::command]
#[expect(clippy::too_many_arguments, reason = "Tauri passes state as arguments")]
async fn console_send(
    core: State<'_, Core>,
    jobs: State<'_, Jobs>,
    shown: State<'_, Shown>,
    job: String,
    profile: String,
    draft: Draft,
    save_to: Option<PathBuf>,
    progress: Channel<Arrived>,
) -> Result<Answer> {
    let mut reported = Instant::now();
    let report = |arrived| {
        if reported.elapsed() >= PROGRESS_EVERY {
            reported = Instant::now();
            progress.send(arrived).or_logged("report progress");
        }
    };
    let (reply, document) =
        jobs.run(&job, core.send_draft_reporting(Some(&profile), &draft, save_to.as_deref(), report)).await?;
    let answer = Answer { reply, rows: document.row_count(), is_json: document.is_json() };
    *shown.0.lock().await = document;
    Ok(answer)
}

#[tauri::command]
async fn console_rows(shown: State<'_, Shown>, from: usize, count: usize) -> Result<Vec<Row>> {
    Ok(shown.0.lock().await.rows(from, count))
}

/// This and the next two also return how many rows there are afterwards.
#[tauri::command]
async fn console_toggle(shown: State<'_, Shown>, line: u32) -> Result<usize> {
    let mut document = shown.0.lock().await;
    document.toggle(line);
    Ok(document.row_count())
}

#[tauri::command]
async fn console_fold_all(shown: State<'_, Shown>, fold: bool) -> Result<usize> {
    let mut document = shown.0.lock().await;
    document.fold_all(fold);
    Ok(document.row_count())
}

#[tauri::command]
async fn console_find(shown: State<'_, Shown>, query: String, index: i64) -> Result<(Option<Found>, usize)> {
    let mut document = shown.0.lock().await;
    Ok((document.find(&query, index), document.row_count()))
}

#[tauri::command]
async fn console_text(shown: State<'_, Shown>) -> Result<String> {
    Ok(shown.0.lock().await.formatted())
}

#[tauri::command]
async fn console_save_body(shown: State<'_, Shown>, path: PathBuf) -> Result<()> {
    write_private_file(&path, shown.0.lock().await.bytes())
}

#[tauri::command]
async fn console_saved(core: State<'_, Core>) -> Result<Vec<(String, Draft)>> {
    core.saved_drafts()
}

#[tauri::command]
async fn console_save(core: State<'_, Core>, name: String, draft: Draft) -> Result<()> {
    core.save_draft(&name, &draft)
}

#[tauri::command]
async fn console_remove(core: State<'_, Core>, name: String) -> Result<()> {
    core.remove_draft(&name)
}
