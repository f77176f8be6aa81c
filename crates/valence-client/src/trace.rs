//! The record of what was sent and received.

use std::sync::Arc;

use lms_signing::valence::{BaseString, ExposeSecret};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Identity, Tamper};

/// What stands in a record in place of a secret.
pub(crate) const HIDDEN: &str = "(hidden)";

/// Something a client tells its owner.
#[derive(Debug)]
pub enum Event {
    /// A round trip has ended, well or badly.
    Exchange(Box<Exchange>),
    /// The server's clock is this many seconds ahead of ours.
    ClockCorrected(i64),
}

/// Receives events. It is called on the task that made the call.
pub type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// Why a round trip was made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "client.ts")]
pub enum Reason {
    /// The caller asked for it.
    #[default]
    First,
    /// The last try was refused for its time, and the clock has been corrected.
    ClockCorrected,
    /// The last try met the rate limit.
    RateLimited,
    /// The last try met a fault that may pass.
    PassingFault,
    /// The last reply pointed here.
    Redirect,
}

/// How a round trip was signed.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export_to = "client.ts")]
pub struct Signing {
    /// What the keys signed.
    pub base: BaseString,
    /// Whose keys they were.
    pub identity: Identity,
    /// Seconds added to this computer's clock.
    pub clock_offset: i64,
    /// The fault put in on purpose, if any.
    pub tamper: Option<Tamper>,
}

/// One HTTP round trip. It holds signatures, but never a key or a cookie.
#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "client.ts")]
pub struct Exchange {
    /// Shared by the retries and redirects of one call.
    pub call: String,
    /// Why it was made.
    pub reason: Reason,
    /// Unix milliseconds.
    pub started: i64,
    /// Milliseconds until the body ended.
    pub duration: f64,
    /// The HTTP method.
    pub method: String,
    /// The address as sent.
    pub url: String,
    /// Absent when the request was not signed.
    pub signing: Option<Signing>,
    /// The headers that the client set.
    pub request_headers: Vec<(String, String)>,
    /// The JSON or form that was sent.
    pub request_body: Option<String>,
    /// Whether `request_body` is only the start of it.
    pub request_shortened: bool,
    /// The path of the attached file.
    pub attachment: Option<String>,
    /// Absent when no reply came.
    pub status: Option<u16>,
    /// The reply's headers.
    pub response_headers: Vec<(String, String)>,
    /// The start of the reply's body, if it is text.
    pub response_body: Option<String>,
    /// Bytes of body received, after decompression.
    pub size: u64,
    /// The clock offset that this reply taught, in seconds.
    pub clock_correction: Option<i64>,
    /// What went wrong, in plain words.
    pub problem: Option<String>,
}

/// The secrets to keep out of a record.
#[derive(Debug, Clone, Default)]
pub struct Secrets(Arc<Vec<SecretString>>);

impl Secrets {
    /// Text shorter than 8 bytes is left alone: hiding it would shred ordinary words.
    pub fn new<'a>(secrets: impl IntoIterator<Item = &'a str>) -> Self {
        Self(Arc::new(secrets.into_iter().filter(|secret| secret.len() >= 8).map(Into::into).collect()))
    }

    /// `text` without these secrets, and without the user key of any sign-in callback in it.
    pub fn hide(&self, text: &str) -> String {
        self.hide_known(&hide_callback_keys(text))
    }

    /// `text` without these secrets.
    pub fn hide_known(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for secret in self.0.iter().map(ExposeSecret::expose_secret) {
            if text.contains(secret) {
                text = text.replace(secret, HIDDEN);
            }
        }
        text
    }
}

/// `x_b` is a key in a callback, which has neither the `x_t` of a call nor the `x_target` of a sign-in.
fn hide_callback_keys(text: &str) -> String {
    if !text.contains("x_b=") {
        return text.to_owned();
    }
    let ends_address = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '<' | '>');
    let hide_in = |word: &str| {
        if word.contains("x_t=") || word.contains("x_target=") {
            return word.to_owned();
        }
        let mut parts = word.split("x_b=");
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |done, part| {
            let rest = part.trim_start_matches(|c: char| c != '&' && !ends_address(c));
            format!("{done}x_b={HIDDEN}{rest}")
        })
    };
    text.split_inclusive(ends_address).map(hide_in).collect()
}
