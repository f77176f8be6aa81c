//! The link tester. Secrets that were typed come here; saved ones never go back.

use tauri::State;
use tauri::ipc::Invoke;
use valence_core::links::{self, Description, Draft, Form, Report, Request, Sent, Settings};
use valence_core::{Core, Result};

use crate::jobs::Jobs;

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        link_protocols,
        link_example,
        link_build,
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
    links::descriptions().collect()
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
async fn link_detect(text: String) -> Result<Option<&'static str>> {
    Ok(links::detect(&text)?.map(|description| description.id))
}

/// The report, and its text for passing on.
#[tauri::command]
async fn link_verify(core: State<'_, Core>, text: String, form: Form) -> Result<(Report, String)> {
    let report = core.verify_link(&text, &form).await?;
    let shareable = report.shareable_text();
    Ok((report, shareable))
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
