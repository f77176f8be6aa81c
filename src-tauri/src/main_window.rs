//! The main window and its appearance.

use serde::{Deserialize, Serialize};
use tauri::webview::NewWindowResponse;
use tauri::{AppHandle, Manager, Theme, WebviewUrl, WebviewWindowBuilder, WindowEvent};
use ts_rs::TS;
use valence_core::{Core, Result};

/// The only window that may call commands.
pub const LABEL: &str = "main";
const SAVED: (&str, &str) = ("setting", "appearance");

/// How the person wants the window to look.
#[derive(Clone, Copy, Serialize, Deserialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Appearance {
    /// Absent to follow the system.
    #[ts(type = "'light' | 'dark' | null")]
    theme: Option<Theme>,
    /// In percent.
    zoom: u16,
}

impl Appearance {
    pub fn saved(app: &AppHandle) -> Self {
        let saved = app.try_state::<Core>().and_then(|core| core.saved_get(SAVED.0, SAVED.1).ok()?);
        saved.unwrap_or(Self { theme: None, zoom: 100 })
    }

    /// Applies and saves it.
    pub fn choose(self, app: &AppHandle) -> Result<()> {
        if let Some(window) = app.get_webview_window(LABEL) {
            // A platform that cannot do one of these still does the other.
            let _ = window.set_theme(self.theme);
            let _ = window.set_zoom(self.scale());
        }
        app.state::<Core>().saved_put(SAVED.0, SAVED.1, &self)
    }

    fn scale(self) -> f64 {
        f64::from(self.zoom.clamp(50, 300)) / 100.0
    }
}

pub fn open(app: &AppHandle) -> tauri::Result<()> {
    let appearance = Appearance::saved(app);
    let window = WebviewWindowBuilder::new(app, LABEL, WebviewUrl::default())
        .title("Valence Desktop")
        .inner_size(1180.0, 780.0)
        .min_inner_size(640.0, 480.0)
        .prevent_overflow()
        .theme(appearance.theme)
        .enable_clipboard_access()
        .on_navigation(is_own_page)
        .on_new_window(|_, _| NewWindowResponse::Deny)
        .build()?;
    #[cfg(target_os = "linux")]
    draw_plainly_without_a_gpu(&window)?;
    if appearance.zoom != 100 {
        window.set_zoom(appearance.scale())?;
    }
    let app = app.clone();
    window.on_window_event(move |event| match event {
        WindowEvent::Destroyed => app.exit(0),
        // The command line may have changed a profile meanwhile.
        WindowEvent::Focused(true) => crate::overview::publish(&app),
        _ => {}
    });
    Ok(())
}

/// With no GPU, as in a virtual machine, WebKit would emulate one, which is slower and takes some 100 MB.
#[cfg(target_os = "linux")]
fn draw_plainly_without_a_gpu(window: &tauri::WebviewWindow) -> tauri::Result<()> {
    use webkit2gtk::{HardwareAccelerationPolicy, SettingsExt, WebViewExt};

    let mut devices = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    if devices.any(|device| device.file_name().to_string_lossy().starts_with("renderD")) {
        return Ok(());
    }
    window.with_webview(|webview| {
        if let Some(settings) = webview.inner().settings() {
            settings.set_hardware_acceleration_policy(HardwareAccelerationPolicy::Never);
        }
    })
}

/// Brings the window to the front.
pub fn raise(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL) {
        let _ = window.unminimize().and_then(|()| window.set_focus());
    }
}

/// Whether an address is the app's own UI, in the form that this platform gives it.
pub fn is_own_page(url: &url::Url) -> bool {
    if cfg!(windows) { url.host_str() == Some("tauri.localhost") } else { url.scheme() == "tauri" }
}
