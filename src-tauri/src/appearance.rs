//! The theme and the zoom.

use serde::{Deserialize, Serialize};
use tauri::{AppHandle, Manager, Theme, WebviewWindow};
use ts_rs::TS;
use valence_core::{Core, Result};

use crate::failure::OrLogged;

const SAVED: (&str, &str) = ("setting", "appearance");

/// How the person wants the window to look.
#[derive(Clone, Copy, Serialize, Deserialize, TS)]
#[ts(export_to = "window.ts")]
pub struct Appearance {
    /// Absent to follow the system.
    #[ts(type = "'light' | 'dark' | null")]
    pub theme: Option<Theme>,
    /// In percent.
    pub zoom: u16,
}

impl Appearance {
    pub fn saved(app: &AppHandle) -> Self {
        let saved = app.try_state::<Core>().and_then(|core| core.saved_get(SAVED.0, SAVED.1).ok()?);
        saved.unwrap_or(Self { theme: None, zoom: 100 })
    }

    /// Applies and saves it.
    pub fn choose(self, window: &WebviewWindow) -> Result<()> {
        // A platform that cannot do one of these still does the other.
        window.set_theme(self.theme).or_logged("set the theme");
        window.set_zoom(self.scale()).or_logged("set the zoom");
        window.state::<Core>().saved_put(SAVED.0, SAVED.1, &self)
    }

    pub fn scale(self) -> f64 {
        f64::from(self.zoom.clamp(50, 300)) / 100.0
    }
}
