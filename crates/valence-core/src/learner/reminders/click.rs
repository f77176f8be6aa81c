//! What a click on a notification does.

use std::process::Command;

use lms_coursework::notices::{Destination, Message};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::learner::Learner;
use crate::log::OrLog;
use crate::platform::{Click, find_program, start_detached};

const FLAG: &str = "--open=";

/// What the window is asked to show.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "reminders.ts")]
#[non_exhaustive]
pub struct Opening {
    /// The ID of the profile.
    pub profile: String,
    /// The place in it.
    pub destination: Destination,
}

impl Opening {
    /// Reads an argument of the window's program, if it is of this kind.
    pub fn from_argument(argument: &str) -> Option<Self> {
        serde_json::from_str(&percent_decode_str(argument.strip_prefix(FLAG)?).decode_utf8().ok()?).ok()
    }

    /// Encoded, so that it holds nothing that any system would quote or split at, or that looks like a callback.
    fn argument(&self) -> String {
        format!("{FLAG}{}", utf8_percent_encode(&serde_json::json!(self).to_string(), NON_ALPHANUMERIC))
    }
}

impl Learner {
    /// Opens the window at the message's item. The browser takes its place for what the window does not hold,
    /// where the window is not installed, and for a profile that only variables describe.
    pub(super) fn click_for(&self, message: &Message) -> Option<Click> {
        let is_in_window =
            message.destination != Destination::Browser && self.core.stand_in_for(&self.profile.id).is_none();
        if let Some(window) = find_program("valence-desktop").filter(|_| is_in_window) {
            let opening =
                Opening { profile: self.profile.id.clone(), destination: message.destination.clone() };
            let mut command = Command::new(window);
            command.arg(opening.argument()).env("VALENCE_HOME", std::path::absolute(self.core.home()).ok()?);
            return Some(Box::new(move || {
                start_detached(&mut command).or_log("open the window");
            }));
        }
        let (learner, url) = (self.clone(), message.url.clone()?);
        Some(Box::new(move || {
            learner.open_link(&url).or_log("open the browser");
        }))
    }
}
