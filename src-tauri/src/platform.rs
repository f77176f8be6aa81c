//! What differs between operating systems and needs Tauri. The rest is in the core's `platform`.

use tauri::{RunEvent, WebviewWindow};

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// Whether there is anywhere to open a window.
pub fn has_display() -> bool {
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// WebKitGTK can be blank, or fail to start, on NVIDIA's driver. This sets variables, so it comes before any thread.
pub fn work_around_drivers() {
    #[cfg(target_os = "linux")]
    webkit2gtk_nvidia_quirk::apply_workaround_with_options(Default::default());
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

/// The addresses that arrived as this event, which is how macOS delivers them. Elsewhere they come as arguments.
pub fn opened_addresses(event: RunEvent) -> Vec<url::Url> {
    match event {
        #[cfg(target_os = "macos")]
        RunEvent::Opened { urls } => urls,
        _ => Vec::new(),
    }
}
