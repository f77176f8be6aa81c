//! What differs between operating systems and needs Tauri. The rest is in the core's `platform`.

use tauri::RunEvent;

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// Whether there is anywhere to open a window.
pub fn has_display() -> bool {
    !cfg!(target_os = "linux") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// Switches WebKitGTK's accelerated drawing off where it does harm. On NVIDIA's driver the window can be blank, and
/// with no GPU, as in a virtual machine, WebKit emulates one, which is slower and takes some 100 MB. This sets
/// variables, so it comes before any thread. Doing it later, through the webview, leaves a Wayland window blank.
pub fn prepare_drawing() {
    #[cfg(target_os = "linux")]
    {
        use webkit2gtk_nvidia_quirk::{ApplyWorkaroundOptions, apply_workaround_with_options};

        let mut devices = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
        let has_gpu = devices.any(|device| device.file_name().to_string_lossy().starts_with("renderD"));
        apply_workaround_with_options(ApplyWorkaroundOptions::default().force_disable_dmabuf(!has_gpu));
    }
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
