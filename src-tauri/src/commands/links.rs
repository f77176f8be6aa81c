//! The link tester. Secrets that were typed come here; saved ones never go back.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tauri::async_runtime::{Mutex, spawn_blocking};
use tauri::ipc::{Channel, Invoke};
use tauri::{AppHandle, Manager, State};
use ts_rs::TS;
use valence_core::links::{
    self, Description, Draft, Examined, Form, Paste, Request, Sent, Settings, Verdict,
};
use valence_core::{Code, Core, Error, Result};

use crate::failure::OrLogged;
use crate::jobs::Jobs;

/// The file that is being verified. It may be 100 MB, so it is read once and the page never gets its text.
#[derive(Default)]
pub struct Opened {
    file: Mutex<Option<Arc<Paste>>>,
    /// Told of each file that is dropped on the window.
    watcher: Mutex<Option<Channel<PathBuf>>>,
}

/// What is verified.
#[derive(Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "link-report.ts", rename = "PasteSource")]
pub enum Source {
    Text(String),
    OpenedFile,
}

/// A paste's links in brief, and one of them in full.
#[derive(Serialize, TS)]
#[ts(export_to = "link-report.ts", rename = "VerifiedPaste")]
pub struct Verified {
    summary: String,
    rows: Vec<Row>,
    /// The place of `link` among the rows.
    chosen: usize,
    link: Examined,
    /// The report on them all, for passing on.
    shareable: String,
}

#[derive(Serialize, TS)]
#[ts(export_to = "link-report.ts", rename = "LinkRow")]
struct Row {
    label: String,
    protocol: Option<&'static str>,
    verdict: Verdict,
    causes: Vec<String>,
    in_time_when_sent: Option<bool>,
}

impl Opened {
    async fn paste(&self, source: Source) -> Result<Arc<Paste>> {
        match source {
            Source::Text(text) => Ok(Arc::new(Paste::read(&text)?)),
            Source::OpenedFile => {
                self.file.lock().await.clone().ok_or_else(|| Error::new(Code::NotFound, "No file is open."))
            }
        }
    }
}

/// Tells the page of a file that was dropped on the window.
pub fn offer_dropped(app: &AppHandle, path: PathBuf) {
    if let Some(watcher) = &*app.state::<Opened>().watcher.blocking_lock() {
        watcher.send(path).or_logged("tell the page of a dropped file");
    }
}

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        link_protocols,
        link_example,
        link_build,
        link_launch_example,
        link_watch_drops,
        link_open_file,
        link_close_file,
        link_fetch_keys,
        link_detect,
        link_verify,
        link_send,
        link_open,
        link_saved,
        link_save,
        link_remove,
    ]
}

#[tauri::command]
async fn link_protocols() -> Vec<&'static Description> {
    links::verifiable().collect()
}

#[tauri::command]
async fn link_example(core: State<'_, Core>, protocol: String) -> Result<Vec<(&'static str, String)>> {
    core.link_example(&protocol).await
}

#[tauri::command]
async fn link_build(core: State<'_, Core>, form: Form) -> Result<Draft> {
    core.build_link(&form).await
}

#[tauri::command]
async fn link_launch_example(core: State<'_, Core>) -> Result<(String, Vec<(&'static str, String)>)> {
    core.launch_example().await
}

#[tauri::command]
async fn link_watch_drops(opened: State<'_, Opened>, watcher: Channel<PathBuf>) -> Result<()> {
    *opened.watcher.lock().await = Some(watcher);
    Ok(())
}

#[tauri::command]
async fn link_open_file(opened: State<'_, Opened>, path: PathBuf) -> Result<()> {
    // Held throughout, so that of two files the later one stays.
    let mut file = opened.file.lock().await;
    let read = spawn_blocking(move || links::read_paste(&path)).await;
    *file = Some(Arc::new(read.map_err(|_| Error::new(Code::System, "The file could not be read."))??));
    Ok(())
}

#[tauri::command]
async fn link_close_file(opened: State<'_, Opened>) -> Result<()> {
    *opened.file.lock().await = None;
    Ok(())
}

#[tauri::command]
async fn link_fetch_keys(core: State<'_, Core>, addresses: String) -> Result<String> {
    core.fetch_key_sets(&addresses).await
}

/// The protocols of the paste's links.
#[tauri::command]
async fn link_detect(opened: State<'_, Opened>, source: Source) -> Result<Vec<&'static str>> {
    Ok(opened.paste(source).await?.protocols(None).iter().map(|description| description.id).collect())
}

/// With no link `chosen`, it is the first that is not valid.
#[tauri::command]
async fn link_verify(
    core: State<'_, Core>,
    opened: State<'_, Opened>,
    source: Source,
    protocol: Option<String>,
    forms: Vec<Form>,
    chosen: Option<usize>,
) -> Result<Verified> {
    let (paste, named) = (opened.paste(source).await?, protocol.as_deref().map(links::describe).transpose()?);
    let examination = core.examine_links(&paste, named, &forms).await?;
    let chosen = chosen.filter(|&at| at < examination.links.len()).unwrap_or_else(|| examination.foremost());
    let row = |link: &Examined| Row {
        label: link.label.clone(),
        protocol: link.report.protocol,
        verdict: link.report.verdict,
        causes: link.causes.clone(),
        in_time_when_sent: link.in_time_when_sent,
    };
    Ok(Verified {
        summary: examination.summary(),
        rows: examination.links.iter().map(row).collect(),
        chosen,
        link: examination.links[chosen].clone(),
        shareable: examination.shareable_text(),
    })
}

#[tauri::command]
async fn link_send(core: State<'_, Core>, jobs: State<'_, Jobs>, job: String, link: Request) -> Result<Sent> {
    jobs.run(&job, core.send_link(&link)).await
}

#[tauri::command]
async fn link_open(core: State<'_, Core>, link: Request) -> Result<()> {
    core.open_link(&link).await
}

#[tauri::command]
async fn link_saved(core: State<'_, Core>) -> Result<Vec<Settings>> {
    core.all_link_settings()
}

#[tauri::command]
async fn link_save(core: State<'_, Core>, name: String, form: Form) -> Result<Settings> {
    core.save_link_settings(&name, &form).await
}

#[tauri::command]
async fn link_remove(core: State<'_, Core>, name: String) -> Result<()> {
    core.remove_link_settings(&name).await
}
