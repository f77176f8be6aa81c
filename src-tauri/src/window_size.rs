//! Opening the main window at the size at which it was left.

use serde::{Deserialize, Serialize};
use tauri::{AppHandle, Manager, WebviewWindow};
use valence_core::Core;
use valence_core::log::OrLog;

const SAVED: (&str, &str) = ("setting", "window");

/// In logical pixels.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct WindowSize {
    pub width: f64,
    pub height: f64,
    pub maximized: bool,
}

impl WindowSize {
    pub fn saved(app: &AppHandle) -> Self {
        let saved = app.try_state::<Core>().and_then(|core| core.saved_get(SAVED.0, SAVED.1).ok()?);
        saved.unwrap_or(Self { width: 1180.0, height: 780.0, maximized: false })
    }

    /// A window that fills the screen, or is out of sight, keeps the size that it would return to.
    pub fn save(window: &WebviewWindow) -> tauri::Result<()> {
        let mut size = Self { maximized: window.is_maximized()?, ..Self::saved(window.app_handle()) };
        if !(size.maximized || window.is_minimized()? || window.is_fullscreen()?) {
            (size.width, size.height) = window.inner_size()?.to_logical::<f64>(window.scale_factor()?).into();
        }
        if let Some(core) = window.try_state::<Core>() {
            core.saved_put(SAVED.0, SAVED.1, &size).or_log("save the window's size");
        }
        Ok(())
    }
}
