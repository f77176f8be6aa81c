//! The main window.

use tauri::webview::NewWindowResponse;
use tauri::{AppHandle, Manager, WebviewUrl, WebviewWindowBuilder, WindowEvent};

use crate::appearance::Appearance;
use crate::failure::OrLogged;
use crate::window_size::WindowSize;
use crate::{overview, platform};

/// The only window that may call commands.
pub const LABEL: &str = "main";

pub fn open(app: &AppHandle) -> tauri::Result<()> {
    let (appearance, size) = (Appearance::saved(app), WindowSize::saved(app));
    let window = WebviewWindowBuilder::new(app, LABEL, WebviewUrl::default())
        .title("Valence Desktop")
        .inner_size(size.width, size.height)
        .maximized(size.maximized)
        .min_inner_size(640.0, 480.0)
        .prevent_overflow()
        .theme(appearance.theme)
        .enable_clipboard_access()
        .on_navigation(platform::is_own_page)
        .on_new_window(|_, _| NewWindowResponse::Deny)
        .build()?;
    if appearance.zoom != 100 {
        window.set_zoom(appearance.scale())?;
    }
    let app = app.clone();
    window.on_window_event(move |event| match event {
        WindowEvent::CloseRequested { .. } => remember_size(&app),
        WindowEvent::Destroyed => app.exit(0),
        // The command line may have changed a profile meanwhile.
        WindowEvent::Focused(true) => overview::publish(&app),
        WindowEvent::DragDrop(tauri::DragDropEvent::Drop { paths, .. }) => {
            if let Some(path) = paths.first() {
                crate::commands::links::offer_dropped(&app, path.clone());
            }
        }
        _ => {}
    });
    Ok(())
}

/// Saves the window's size, if it is still open.
pub fn remember_size(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL) {
        WindowSize::save(&window).or_logged("read the window's size");
    }
}

/// Brings the window to the front.
pub fn raise(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL) {
        window.unminimize().and_then(|()| window.set_focus()).or_logged("raise the window");
    }
}
