//! Signing in. How it goes is reported through the overview.

use tauri::ipc::Invoke;
use tauri::{AppHandle, Manager, State};
use valence_core::sign_in::{Setback, Via};
use valence_core::{Core, Result};

use crate::overview::{self, Place, Proposed};
use crate::sign_in::{Event, Flow, show_outcome};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        sign_in_start,
        sign_in_agree,
        sign_in_use_browser,
        sign_in_paste,
        sign_in_confirm,
        sign_in_cancel,
        sign_in_dismiss,
    ]
}

#[tauri::command]
async fn sign_in_start(
    app: AppHandle,
    core: State<'_, Core>,
    profile: String,
    in_browser: bool,
) -> Result<()> {
    let place = if in_browser { Place::Browser } else { Place::Window };
    // Whoever is signed in has agreed to these hosts, since a change of any signs them out.
    if let Ok(profile) = core.profile(Some(&profile))
        && let Some(notice) = profile.hosts_notice().filter(|_| profile.account.is_none())
    {
        overview::change(&app, |notes| notes.proposed = Some(Proposed { profile, notice, place }));
    } else {
        start(&app, &profile, place).await;
    }
    Ok(())
}

#[tauri::command]
async fn sign_in_agree(app: AppHandle, agrees: bool) {
    if let Some(proposed) = overview::change(&app, |notes| notes.proposed.take()).filter(|_| agrees) {
        start(&app, &proposed.profile.id, proposed.place).await;
    }
}

async fn start(app: &AppHandle, profile: &str, place: Place) {
    overview::change(app, |notes| (notes.last_tried, notes.setback) = (Some(profile.to_owned()), None));
    if let Err(error) = app.state::<Flow>().start(app, profile, place).await {
        overview::change(app, |notes| notes.setback = Some(error));
    }
}

#[tauri::command]
async fn sign_in_use_browser(flow: State<'_, Flow>) -> Result<()> {
    flow.tell(Event::Open(Place::Browser)).await;
    Ok(())
}

#[tauri::command]
async fn sign_in_paste(app: AppHandle, core: State<'_, Core>, callback: String) -> Result<()> {
    show_outcome(&app, Ok(core.receive_callback(&callback, Via::Pasted).await?));
    Ok(())
}

#[tauri::command]
async fn sign_in_confirm(app: AppHandle, core: State<'_, Core>, is_theirs: bool) -> Result<()> {
    if let Some(confirmation) = overview::change(&app, |notes| notes.confirmation.take()) {
        let confirmed = core.confirm_sign_in(confirmation, is_theirs).await;
        overview::change(&app, |notes| notes.setback = confirmed.err().filter(|_| is_theirs));
    }
    Ok(())
}

#[tauri::command]
async fn sign_in_cancel(flow: State<'_, Flow>) -> Result<()> {
    flow.tell(Event::Stop(Setback::Cancelled)).await;
    Ok(())
}

#[tauri::command]
async fn sign_in_dismiss(app: AppHandle) {
    overview::change(&app, |notes| notes.setback = None);
}
