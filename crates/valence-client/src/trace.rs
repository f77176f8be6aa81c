//! The record of what was sent and received.

use std::sync::Arc;

use lms_signing::valence::BaseString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Identity, Tamper};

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
    /// The last try met a fault that may pass, or a 401 after which the access token was renewed.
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

/// One HTTP round trip. It holds signatures, but never a key, a token or a cookie.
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
    /// Absent when the request was not signed with ID/Key.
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
