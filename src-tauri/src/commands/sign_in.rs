//! Signing in. How it goes is reported through the overview.

use tauri::ipc::Invoke;
use tauri::{AppHandle, State};
use valence_core::sign_in::{Setback, Via};
use valence_core::{Core, Result};

use crate::overview::{self, Place};
use crate::sign_in::{Event, Flow, show_outcome};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        sign_in_start,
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
    flow: State<'_, Flow>,
    profile: String,
    in_browser: bool,
) -> Result<()> {
    overview::change(&app, |notes| (notes.last_tried, notes.setback) = (Some(profile.clone()), None));
    if let Err(error) =
        flow.start(&app, &profile, if in_browser { Place::Browser } else { Place::Window }).await
    {
        overview::change(&app, |notes| notes.setback = Some(error));
    }
    Ok(())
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
