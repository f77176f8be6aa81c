//! Notifications on Windows and macOS.

use notify_rust::{Notification, NotificationResponse};

use super::Click;
use crate::{Code, Error, Result};

/// The `identifier` in tauri.conf.json, under which the installed app is known to the system.
const APP: &str = "org.valence-desktop.client";

/// Shows notifications.
#[derive(Default)]
pub(crate) struct Notifier(());

impl Notifier {
    /// Returns once the system has the notification. `title` and `body` are plain text.
    pub async fn show(&self, title: &str, body: &str, click: Option<Click>) -> Result<()> {
        let mut notification = Notification::new();
        notification.summary(title).body(body);
        #[cfg(windows)]
        if is_installed() {
            notification.app_id(APP);
        }
        #[cfg(target_os = "macos")]
        {
            // This fails from the second time on, and if the app is not installed. The notification is still shown.
            let _ = notify_rust::set_application(APP);
            // Only a notification with a button is waited for.
            if click.is_some() {
                notification.action("default", "Open");
            }
        }
        let shown = notification
            .show()
            .map_err(|_| Error::new(Code::System, "The system would not show a notification."))?;
        if let Some(click) = click {
            std::thread::spawn(move || {
                let heard = shown.wait_for_response(|response: &NotificationResponse| {
                    if matches!(response, NotificationResponse::Default | NotificationResponse::Action(_)) {
                        click();
                    }
                });
                if heard.is_err() {
                    tracing::warn!("could not wait for a click on a notification");
                }
            });
        }
        Ok(())
    }
}

/// Windows drops the notifications of an application that no installer has made known to it.
#[cfg(windows)]
fn is_installed() -> bool {
    std::env::current_exe().is_ok_and(|program| program.with_file_name("uninstall.exe").is_file())
}

/// To be called often from the main thread, since macOS reports clicks only through its run loop.
pub(crate) fn pass_on_clicks() {
    #[cfg(target_os = "macos")]
    objc2_foundation::NSRunLoop::currentRunLoop().runUntilDate(&objc2_foundation::NSDate::now());
}
