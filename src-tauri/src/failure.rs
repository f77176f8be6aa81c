//! Tauri's errors in the log.

/// For a step whose failure must not stop the work around it.
pub trait OrLogged {
    /// Logs "could not `action`". Tauri's errors speak of windows and channels, never of their contents.
    fn or_logged(self, action: &'static str);
}

impl OrLogged for tauri::Result<()> {
    fn or_logged(self, action: &'static str) {
        if let Err(cause) = self {
            tracing::warn!(%cause, "could not {action}");
        }
    }
}
