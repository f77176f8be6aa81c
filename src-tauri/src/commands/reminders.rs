//! The Reminders screen.

use serde::Serialize;
use tauri::State;
use tauri::ipc::Invoke;
use ts_rs::TS;
use valence_core::learner::Learner;
use valence_core::learner::reminders::{self, LastMirror, Preferences, ScheduledMirror, Switch};
use valence_core::{Core, Result};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        reminders_status,
        reminders_switch,
        reminders_set_preferences,
        reminders_set_mirror
    ]
}

/// How reminders stand, for the data folder and for the profile that is signed in, if one is.
#[derive(Serialize, TS)]
#[ts(export_to = "reminders.ts")]
pub struct RemindersStatus {
    on: bool,
    /// Whether a watcher is running, in the background or in a terminal.
    watched: bool,
    /// Why the last notification could not be shown, or else why the last refresh failed.
    trouble: Option<String>,
    preferences: Preferences,
    mirror: ScheduledMirror,
    last_mirror: Option<LastMirror>,
}

#[tauri::command]
async fn reminders_status(core: State<'_, Core>, profile: Option<String>) -> Result<RemindersStatus> {
    let switch = Switch::of(core.home());
    let mut status = RemindersStatus {
        on: switch.is_on(),
        watched: switch.is_watched(),
        trouble: None,
        preferences: reminders::preferences(&core)?,
        mirror: ScheduledMirror::default(),
        last_mirror: None,
    };
    if let Some(profile) = profile {
        let learner = Learner::new(&core, Some(&profile))?;
        status.trouble = learner.notice_trouble()?.or(learner.last_failure()?);
        (status.mirror, status.last_mirror) = (learner.scheduled_mirror()?, learner.last_scheduled_mirror()?);
    }
    Ok(status)
}

#[tauri::command]
async fn reminders_switch(core: State<'_, Core>, on: bool) -> Result<()> {
    let switch = Switch::of(core.home());
    if on { switch.turn_on().await } else { switch.turn_off().await }
}

#[tauri::command]
async fn reminders_set_preferences(core: State<'_, Core>, preferences: Preferences) -> Result<()> {
    reminders::set_preferences(&core, &preferences)
}

#[tauri::command]
async fn reminders_set_mirror(core: State<'_, Core>, profile: String, mirror: ScheduledMirror) -> Result<()> {
    Learner::new(&core, Some(&profile))?.set_scheduled_mirror(&mirror)
}
