//! What differs between operating systems and needs Tauri. The rest is in the core's `platform`.

use tauri::{AppHandle, Manager, WebviewWindow};
use tauri_plugin_deep_link::DeepLinkExt;
use valence_core::{Code, Error, Result, os};

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// Whether there is anywhere to open a window.
pub fn has_display() -> bool {
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// With no GPU, as in a virtual machine, WebKit emulates one, which is slower and takes some 100 MB. Under X11
/// that is switched off. Under Wayland it stays on: a webview that is switched once it exists draws nothing.
#[cfg(target_os = "linux")]
pub fn prepare_drawing(window: &WebviewWindow) -> tauri::Result<()> {
    use webkit2gtk::{HardwareAccelerationPolicy, SettingsExt, WebViewExt};

    let mut devices = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    let has_gpu = devices.any(|device| device.file_name().to_string_lossy().starts_with("renderD"));
    // GTK tries Wayland first, at a socket of the usual name if no variable names one.
    let usual_socket =
        std::env::var_os("XDG_RUNTIME_DIR").map(|folder| std::path::Path::new(&folder).join("wayland-0"));
    if has_gpu || is_set("WAYLAND_DISPLAY") || usual_socket.is_some_and(|socket| socket.exists()) {
        return Ok(());
    }
    window.with_webview(|webview| {
        if let Some(settings) = webview.inner().settings() {
            settings.set_hardware_acceleration_policy(HardwareAccelerationPolicy::Never);
        }
    })
}

#[cfg(not(target_os = "linux"))]
pub fn prepare_drawing(_: &WebviewWindow) -> tauri::Result<()> {
    Ok(())
}

/// Whether an address is the app's own UI, in the form that this platform gives it.
pub fn is_own_page(url: &url::Url) -> bool {
    if cfg!(windows) { url.host_str() == Some("tauri.localhost") } else { url.scheme() == "tauri" }
}

/// Hands `receive` each address that arrives as an event, which is how macOS delivers them. Elsewhere they
/// come as arguments, and the plugin would drop those with a profile's own scheme.
pub fn listen_for_addresses(app: &AppHandle, receive: fn(&AppHandle, String)) {
    if cfg!(target_os = "macos") {
        let links = app.deep_link();
        links.get_current().into_iter().flatten().flatten().for_each(|url| receive(app, url.into()));
        let app = app.clone();
        links.on_open_url(move |event| event.urls().into_iter().for_each(|url| receive(&app, url.into())));
    }
}

/// Has the system open this callback's scheme with this program.
pub async fn register_callback(app: &AppHandle, callback: &str) -> Result<()> {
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
