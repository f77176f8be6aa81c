//! Callbacks that the operating system hands to us, and asking it to.

use std::time::Duration;

use tauri::{AppHandle, Manager};
use valence_core::log::OrLog;
use valence_core::sign_in::Via;
use valence_core::{Code, Core, DEFAULT_CALLBACK, Error, Result, os};

use crate::sign_in;

/// Registering runs other programs, which should not compete with the first frame.
const REGISTER_AFTER: Duration = Duration::from_secs(2);

/// Takes any callback that the app was started with, and sees that later ones reach it.
pub fn start(app: &AppHandle, arguments: &[String]) {
    receive_arguments(app, arguments);
    let app = app.clone();
    tauri::async_runtime::spawn(async move {
        tokio::time::sleep(REGISTER_AFTER).await;
        let profiles = app.try_state::<Core>().and_then(|core| core.profiles().ok()).unwrap_or_default();
        let own = profiles.iter().map(|profile| &*profile.callback).filter(|own| *own != DEFAULT_CALLBACK);
        for callback in own.chain([DEFAULT_CALLBACK]) {
            // A failure is reported when it matters: by a sign-in in the browser, and by the checks.
            register(callback).await.or_log("register a callback's scheme");
        }
    });
}

/// Has the system open this callback's scheme with this program. A web address needs none.
pub async fn register(callback: &str) -> Result<()> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(Code::System, format!("Could not register the callback with the system: {cause}."))
    };
    let Some(scheme) = os::custom_scheme(callback) else { return Ok(()) };
    let program = std::env::current_exe().map_err(|cause| failed(&cause))?;
    let registering = tauri::async_runtime::spawn_blocking(move || os::register_scheme(&scheme, &program));
    registering.await.map_err(|cause| failed(&cause))?
}

/// Takes the callback among a command line's arguments, if there is one.
pub fn receive_arguments(app: &AppHandle, arguments: &[String]) {
    if let Some(callback) = arguments.iter().skip(1).find(|argument| argument.contains(":/")) {
        receive(app, callback.clone());
    }
}

/// Takes a callback, and shows what came of it.
pub fn receive(app: &AppHandle, callback: String) {
    let app = app.clone();
    tauri::async_runtime::spawn(async move {
        if let Some(core) = app.try_state::<Core>() {
            sign_in::show_outcome(&app, core.receive_callback(&callback, Via::System).await);
        }
    });
}
