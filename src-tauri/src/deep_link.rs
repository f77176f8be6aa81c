//! Callbacks that the operating system hands to us, and asking it to.

use std::time::Duration;

use tauri::{AppHandle, Manager};
use tauri_plugin_deep_link::DeepLinkExt;
use valence_core::sign_in::Via;
use valence_core::{Code, Core, DEFAULT_CALLBACK, Error, Result, os};

use crate::sign_in;

/// Registering runs other programs, which should not compete with the first frame.
const REGISTER_AFTER: Duration = Duration::from_secs(2);

/// Takes any callback that the app was started with, and sees that later ones reach it.
pub fn start(app: &AppHandle, arguments: &[String]) {
    receive_arguments(app, arguments);
    // Only macOS delivers an address as an event. The plugin would drop a profile's own scheme elsewhere.
    if cfg!(target_os = "macos") {
        let links = app.deep_link();
        links.get_current().into_iter().flatten().flatten().for_each(|url| receive(app, url.into()));
        let app = app.clone();
        links.on_open_url(move |event| event.urls().into_iter().for_each(|url| receive(&app, url.into())));
    }
    let app = app.clone();
    tauri::async_runtime::spawn(async move {
        tokio::time::sleep(REGISTER_AFTER).await;
        let profiles = app.try_state::<Core>().and_then(|core| core.profiles().ok()).unwrap_or_default();
        let own = profiles.iter().map(|profile| &*profile.callback).filter(|own| *own != DEFAULT_CALLBACK);
        for callback in own.chain([DEFAULT_CALLBACK]) {
            // A failure is reported when it matters: by a sign-in in the browser, and by the checks.
            let _ = register(&app, callback).await;
        }
    });
}

/// Takes the callback among a command line's arguments, if there is one.
pub fn receive_arguments(app: &AppHandle, arguments: &[String]) {
    if let Some(callback) = arguments.iter().skip(1).find(|argument| argument.contains(":/")) {
        receive(app, callback.clone());
    }
}

/// Has the system open this callback's scheme with this program.
pub async fn register(app: &AppHandle, callback: &str) -> Result<()> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(Code::System, format!("Could not register the callback with the system: {cause}."))
    };
    match os::custom_scheme(callback) {
        Some(scheme) if cfg!(windows) => app.deep_link().register(scheme).map_err(|cause| failed(&cause)),
        Some(scheme) if cfg!(target_os = "linux") => {
            let program = tauri::process::current_binary(&app.env()).map_err(|cause| failed(&cause))?;
            let registering =
                tauri::async_runtime::spawn_blocking(move || os::register_scheme(&scheme, &program));
            registering.await.map_err(|cause| failed(&cause))?
        }
        // A web address needs no scheme, and macOS reads ours from the bundle.
        _ => Ok(()),
    }
}

fn receive(app: &AppHandle, callback: String) {
    let app = app.clone();
    tauri::async_runtime::spawn(async move {
        if let Some(core) = app.try_state::<Core>() {
            sign_in::show_outcome(&app, core.receive_callback(&callback, Via::System).await);
        }
    });
}
