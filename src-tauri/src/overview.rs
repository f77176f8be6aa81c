//! What every screen needs to know. It is sent to the window again whenever it changes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use tauri::ipc::Channel;
use tauri::{AppHandle, Manager};
use ts_rs::TS;
use valence_core::learner::reminders::Opening;
use valence_core::sign_in::Confirmation;
use valence_core::{Account, Core, Error, Profile, Result};

use crate::appearance::Appearance;
use crate::failure::OrLogged;

/// Managed in place of the [`Core`] when the data folder cannot be opened.
pub struct Unusable(pub Error);

/// The profiles, and how far a sign-in has come. It holds no key.
#[derive(Serialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Overview {
    /// The one in use comes first.
    profiles: Vec<Profile>,
    waiting: Option<Waiting>,
    /// A sign-in that starts once the person has read which hosts take part.
    proposed: Option<Proposed>,
    /// An account that the person must say is theirs, and the profile it is for.
    confirm: Option<(Account, Profile)>,
    /// What went wrong with the last sign-in or callback.
    setback: Option<Error>,
    /// The ID of the profile that a sign-in was last started for.
    last_tried: Option<String>,
    keychain_problem: Option<Error>,
    /// About the data folder.
    notice: Option<String>,
    appearance: Appearance,
    /// How many notifications have been clicked, and what the last one is about.
    opening: Option<(u32, Opening)>,
}

/// A sign-in that waits for its callback.
#[derive(Clone, Serialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Waiting {
    pub profile: Profile,
    pub url: String,
    pub place: Place,
}

/// A sign-in that has not started.
#[derive(Clone, Serialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Proposed {
    pub profile: Profile,
    pub notice: String,
    #[serde(skip)]
    pub place: Place,
}

/// Where the person is logging in.
#[derive(Clone, Copy, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "window.ts")]
pub enum Place {
    /// Nowhere yet: the server is being tried.
    Nowhere,
    Window,
    Browser,
}

/// The part of the overview that is not in the data folder.
#[derive(Default)]
pub struct Notes {
    pub waiting: Option<Waiting>,
    pub proposed: Option<Proposed>,
    pub confirmation: Option<Confirmation>,
    pub setback: Option<Error>,
    pub last_tried: Option<String>,
    pub opening: Option<(u32, Opening)>,
    watcher: Option<Channel<Overview>>,
}

#[derive(Default)]
pub struct SharedNotes(Mutex<Notes>);

fn notes(app: &AppHandle) -> MutexGuard<'_, Notes> {
    app.state::<SharedNotes>().inner().0.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns the overview, and sends each later one to `watcher`.
pub fn watch(app: &AppHandle, watcher: Channel<Overview>) -> Result<Overview> {
    let mut notes = notes(app);
    notes.watcher = Some(watcher);
    read(app, &notes)
}

/// Changes the notes, and tells the window.
pub fn change<T>(app: &AppHandle, edit: impl FnOnce(&mut Notes) -> T) -> T {
    let result = edit(&mut notes(app));
    publish(app);
    result
}

/// Tells the window how things stand now.
pub fn publish(app: &AppHandle) {
    let app = app.clone();
    // Off the main thread, which must never wait for the database.
    tauri::async_runtime::spawn_blocking(move || {
        let notes = notes(&app);
        if let (Some(watcher), Ok(overview)) = (&notes.watcher, read(&app, &notes)) {
            watcher.send(overview).or_logged("send the overview");
        }
    });
}

fn read(app: &AppHandle, notes: &Notes) -> Result<Overview> {
    let core = app.try_state::<Core>().ok_or_else(|| app.state::<Unusable>().0.clone())?;
    Ok(Overview {
        profiles: core.profiles()?,
        waiting: notes.waiting.clone(),
        proposed: notes.proposed.clone(),
        confirm: notes.confirmation.as_ref().map(|asked| (asked.account().clone(), asked.profile().clone())),
        setback: notes.setback.clone(),
        last_tried: notes.last_tried.clone(),
        keychain_problem: core.keychain_problem(),
        notice: core.notice().map(str::to_owned),
        appearance: Appearance::saved(app),
        opening: notes.opening.clone(),
    })
}
