//! The ways a sign-in stops short, and how each is recognised. The LMS sends no error callback.

use lms_signing::valence::SIGN_IN_PATH;
use url::Url;
use valence_client::Page;

use crate::{Code, Error, Profile};

/// Why a sign-in stopped.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setback {
    /// The person pressed Cancel, or started another sign-in.
    Cancelled,
    /// The person closed the login window.
    WindowClosed,
    /// The person did not allow access.
    ConsentDenied,
    /// Ten minutes passed.
    TimedOut,
    /// The callback is not the application's Trusted URL.
    TrustedUrl,
    /// The LMS does not accept the application.
    AppNotAllowed,
    /// The login forgot where it was going.
    HomePage,
    /// Something else, already in words.
    Other(Error),
}

impl Setback {
    /// What a page in the login window means for the sign-in, given its address and its text.
    pub fn on_page(profile: &Profile, url: &Url, text: &str) -> Option<Self> {
        if url.origin() != profile.host.origin() {
            return None;
        }
        let path = url.path().trim_end_matches('/').to_ascii_lowercase();
        match path.as_str() {
            "/d2l/auth/api/cancel" => Some(Self::ConsentDenied),
            _ if path == "/d2l/home" || path.starts_with("/d2l/home/") => Some(Self::HomePage),
            _ => Self::in_text(text),
        }
    }

    pub(super) fn in_text(text: &str) -> Option<Self> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        if text.contains("does not match the allowed values for this application") {
            Some(Self::TrustedUrl)
        } else {
            text.contains("not authorized on this lms instance").then_some(Self::AppNotAllowed)
        }
    }

    /// The sign-in route's own refusals. A 403 with other words may be a firewall that lets browsers in.
    pub(super) fn at_sign_in_route(page: &Page) -> Option<Self> {
        let text = page.body.to_lowercase();
        let (code, message) = match page.status {
            _ if page.url.path() != SIGN_IN_PATH => return None,
            404 => (Code::Server, "That address has no Brightspace sign-in. Check the profile's host."),
            _ if text.contains("signature") || text.contains("invalid token") => (
                Code::AppNotAllowed,
                "The LMS did not accept the app's signature. Check the App ID and App Key with your administrator.",
            ),
            _ => return None,
        };
        Some(Self::Other(Error::new(code, message)))
    }

    pub(super) fn error(self, profile: Option<&Profile>) -> Error {
        let (code, message) = match self {
            Self::Other(error) => return error,
            Self::TrustedUrl => {
                let callback = profile.map_or("the profile's callback", |profile| &profile.callback);
                let message = format!(
                    "The LMS has a different Trusted URL for this app. Ask your administrator to set it to exactly \
                     {callback}, or change the profile's callback to match."
                );
                return Error::new(Code::TrustedUrl, message);
            }
            Self::Cancelled => (Code::Cancelled, "The sign-in was cancelled. Nothing has changed."),
            Self::WindowClosed => {
                (Code::WindowClosed, "The login window was closed before you finished. Nothing has changed.")
            }
            Self::ConsentDenied => (
                Code::ConsentDenied,
                "You did not allow access, so the app was not signed in. Try again and allow it to go on.",
            ),
            Self::TimedOut => (Code::TimedOut, "The sign-in timed out after 10 minutes. Start it again."),
            Self::AppNotAllowed => (
                Code::AppNotAllowed,
                "This app is not authorized on this LMS. Check the App ID, and ask your administrator to enable it.",
            ),
            Self::HomePage => (
                Code::HomePage,
                "The login ended on the LMS home page instead of coming back here. Log in to the LMS in your \
                 browser first, then sign in with the browser. Your administrator may need to turn on deep linking.",
            ),
        };
        Error::new(code, message)
    }
}
