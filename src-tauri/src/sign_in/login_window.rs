//! The window that shows the LMS's login. It keeps no cookies, can call no command, and says where it is.

use std::sync::atomic::{AtomicU32, Ordering};

use tauri::webview::{NewWindowResponse, PageLoadEvent};
use tauri::{AppHandle, Manager, WebviewUrl, WebviewWindow, WebviewWindowBuilder, WindowEvent, Wry};
use url::Url;
use valence_core::client::is_loopback;
use valence_core::sign_in::{Setback, SignIn};

use super::{Event, Events};
use crate::failure::OrLogged;
use crate::platform;

const LABEL_PREFIX: &str = "login-";
/// A callback of either kind has one of these parameters.
const ANSWERS: [&str; 5] = ["x_a", "x_b", "x_c", "code", "state"];
/// Enough of a page to recognise the LMS's refusals.
const READ_PAGE: &str = "document.body?.innerText.slice(0, 4000) ?? ''";

/// What a login window and its pop-ups share.
#[derive(Clone)]
struct Login {
    app: AppHandle,
    callback: Url,
    events: Events,
}

pub fn open(app: &AppHandle, sign_in: &SignIn, events: Events) -> tauri::Result<()> {
    let callback = sign_in.profile().callback.parse().map_err(tauri::Error::InvalidUrl)?;
    let login = Login { app: app.clone(), callback, events };
    let window = login.builder(sign_in.url().clone()).build()?;
    window.on_window_event(move |event| {
        if let WindowEvent::CloseRequested { .. } = event {
            login.events.send(Event::Stop(Setback::WindowClosed));
        }
    });
    Ok(())
}

/// Closes the login window and its pop-ups. Their cookies go with them.
pub fn close(app: &AppHandle) {
    for (_, window) in app.webview_windows().iter().filter(|(label, _)| label.starts_with(LABEL_PREFIX)) {
        window.destroy().or_logged("close the login window");
    }
}

impl Login {
    fn builder(&self, url: Url) -> WebviewWindowBuilder<'_, Wry, AppHandle> {
        static OPENED: AtomicU32 = AtomicU32::new(0);
        let label = format!("{LABEL_PREFIX}{}", OPENED.fetch_add(1, Ordering::Relaxed));
        let (navigating, loading, opening) = (self.clone(), self.clone(), self.clone());
        WebviewWindowBuilder::new(&self.app, label, WebviewUrl::External(url.clone()))
            .title(title(&url))
            .inner_size(560.0, 720.0)
            .prevent_overflow()
            .center()
            .incognito(true)
            .on_navigation(move |url| navigating.may_open(url))
            .on_download(|_, _| false)
            .on_page_load(move |window, page| loading.loaded(&window, page.url(), page.event()))
            .on_new_window(move |url, features| {
                let blank = Url::parse("about:blank").ok().filter(|_| opening.may_open(&url));
                match blank.map(|blank| opening.builder(blank).window_features(features).build()) {
                    Some(Ok(window)) => NewWindowResponse::Create { window },
                    _ => NewWindowResponse::Deny,
                }
            })
    }

    /// Catches the callback, and lets through nothing but the secure web.
    fn may_open(&self, url: &Url) -> bool {
        if is_callback(url, &self.callback) {
            self.events.send(Event::Callback(url.clone()));
            return false;
        }
        let is_web = url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
        url.scheme() == "about" || (is_web && !platform::is_own_page(url))
    }

    fn loaded(&self, window: &WebviewWindow, url: &Url, event: PageLoadEvent) {
        window.set_title(&title(url)).or_logged("title the login window");
        if event == PageLoadEvent::Finished && url.scheme().starts_with("http") {
            let (events, url) = (self.events.clone(), url.clone());
            window
                .eval_with_callback(READ_PAGE, move |text| {
                    events.send(Event::Page(url.clone(), serde_json::from_str(&text).unwrap_or_default()));
                })
                .or_logged("read the login page");
        }
    }
}

/// A registered web address may also be a page that the login passes through, such as the LMS's own. So it
/// counts only when it carries an answer.
fn is_callback(url: &Url, registered: &Url) -> bool {
    let place = |url: &Url| {
        let host = url.host_str().map(str::to_ascii_lowercase);
        (url.scheme().to_owned(), host, url.port(), url.path().trim_end_matches('/').to_owned())
    };
    let has_answer = url.query_pairs().any(|(name, _)| ANSWERS.contains(&&*name));
    place(url) == place(registered) && (has_answer || url.scheme() != "https")
}

/// The page's own title is not used: it could claim to be anywhere.
fn title(url: &Url) -> String {
    match url.origin() {
        origin if origin.is_tuple() => format!("Sign in at {}", origin.ascii_serialization()),
        _ => "Sign in".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_registered_address_is_caught_when_it_carries_an_answer() {
        for (registered, opened, is_caught) in [
            ("app://auth/callback", "app://AUTH/callback/", true),
            ("https://localhost:8574/back", "https://localhost:8574/back?code=1&state=2", true),
            ("https://localhost:8574/back", "https://localhost:8574/back?error=access_denied&state=2", true),
            ("https://localhost:8574/back", "https://localhost:8575/back?code=1&state=2", false),
            ("https://LMS.example:443?tenant=1", "https://lms.example/?tenant=1&code=1&state=2", true),
            ("https://lms.example/", "https://lms.example/?x_a=1&x_b=2&x_c=3", true),
            ("https://lms.example/", "https://lms.example/?target=%2Fd2l%2Flogin", false),
            ("https://lms.example/", "https://lms.example/single-sign-on?code=1&state=2", false),
        ] {
            let found = super::is_callback(&opened.parse().unwrap(), &registered.parse().unwrap());
            assert_eq!(found, is_caught, "{opened} for {registered}");
        }
    }
}
