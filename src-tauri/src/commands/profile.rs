//! Profiles.

use std::path::PathBuf;

use secrecy::ExposeSecret;
use tauri::ipc::Invoke;
use tauri::{AppHandle, State};
use valence_core::doctor::Check;
use valence_core::{
    Core, Error, LinksForm, OAuthForm, Profile, ProfileForm, Result, open_in_browser, write_private_file,
};

use crate::overview;

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        profile_save,
        profile_save_oauth,
        profile_oauth_suggestions,
        profile_save_links,
        profile_message_for_administrator,
        profile_sandbox,
        profile_open_sandbox,
        profile_use,
        profile_sign_out,
        profile_remove,
        profile_remove_anyway,
        profile_import,
        profile_export,
        profile_check,
        profile_set_proxy,
    ]
}

/// A change that fails may still have been made in part, so the window is told either way.
fn published<T>(app: &AppHandle, result: Result<T>) -> Result<T> {
    overview::publish(app);
    result
}

#[tauri::command]
async fn profile_save(
    app: AppHandle,
    core: State<'_, Core>,
    id: Option<String>,
    form: ProfileForm,
) -> Result<Profile> {
    let saved = match id {
        Some(id) => core.edit_profile(&id, &form).await,
        None => core.add_profile(&form).await,
    };
    published(&app, saved)
}

#[tauri::command]
async fn profile_save_oauth(
    app: AppHandle,
    core: State<'_, Core>,
    id: Option<String>,
    form: OAuthForm,
) -> Result<Profile> {
    let saved = match id {
        Some(id) => core.edit_oauth_profile(&id, &form).await,
        None => core.add_oauth_profile(&form).await,
    };
    published(&app, saved)
}

#[tauri::command]
async fn profile_oauth_suggestions() -> (&'static str, &'static str) {
    OAuthForm::suggestions()
}

#[tauri::command]
async fn profile_save_links(
    app: AppHandle,
    core: State<'_, Core>,
    id: Option<String>,
    form: LinksForm,
) -> Result<(Profile, Option<Error>)> {
    published(&app, core.save_links(id.as_deref(), &form).await)
}

#[tauri::command]
async fn profile_message_for_administrator() -> &'static str {
    valence_core::MESSAGE_FOR_ADMINISTRATOR
}

#[tauri::command]
async fn profile_sandbox(app: AppHandle, core: State<'_, Core>) -> Result<Profile> {
    published(&app, core.sandbox_profile().await)
}

#[tauri::command]
async fn profile_open_sandbox(core: State<'_, Core>) -> Result<()> {
    open_in_browser(&format!("{}/sandbox", core.sandbox_url().await?))
}

#[tauri::command]
async fn profile_use(app: AppHandle, core: State<'_, Core>, id: String) -> Result<()> {
    published(&app, core.use_profile(&id))
}

#[tauri::command]
async fn profile_sign_out(app: AppHandle, core: State<'_, Core>, id: String) -> Result<()> {
    published(&app, core.sign_out(&core.profile(Some(&id))?).await)
}

#[tauri::command]
async fn profile_remove(app: AppHandle, core: State<'_, Core>, id: String) -> Result<()> {
    published(&app, core.remove_profile(&core.profile(Some(&id))?).await)
}

#[tauri::command]
async fn profile_remove_anyway(app: AppHandle, core: State<'_, Core>, id: String) -> Result<Option<String>> {
    published(&app, core.remove_profile_anyway(&core.profile(Some(&id))?).await)
}

#[tauri::command]
async fn profile_import(app: AppHandle, core: State<'_, Core>, path: PathBuf) -> Result<Profile> {
    published(&app, core.import_profile(&path, None).await)
}

#[tauri::command]
async fn profile_export(core: State<'_, Core>, id: String, path: PathBuf) -> Result<()> {
    let file = core.export_profile(&core.profile(Some(&id))?).await?;
    write_private_file(&path, file.expose_secret().as_bytes())
}

#[tauri::command]
async fn profile_check(core: State<'_, Core>, id: String) -> Result<Vec<Check>> {
    core.doctor(Some(&id)).await
}

#[tauri::command]
async fn profile_set_proxy(
    app: AppHandle,
    core: State<'_, Core>,
    id: String,
    proxy: String,
) -> Result<Profile> {
    published(&app, core.set_proxy(&id, &proxy))
}
