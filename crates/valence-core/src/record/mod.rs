//! What the history holds: exchanges and the steps of sign-ins.

mod explain;

use serde::{Deserialize, Serialize};
use ts_rs::TS;
use url::Url;
use valence_client::{Exchange, Reason};

pub use self::explain::{Explanation, Field};
use crate::Error;

/// Is told of each record as it is made.
pub(crate) type Watcher = Box<dyn Fn(&Record) + Send + Sync>;

/// One thing that happened.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[ts(export_to = "history.ts", rename = "HistoryRecord")]
pub enum Record {
    /// An HTTP round trip.
    Exchange(Box<Exchange>),
    /// A step of a sign-in.
    Step(Step),
}

/// A step of a sign-in.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export_to = "history.ts")]
pub struct Step {
    /// Unix milliseconds.
    pub started: i64,
    /// Its numbers in ID/Key's sequence for a native application, or its letters in RFC 6749.
    pub number: String,
    /// What happened.
    pub title: String,
    /// More about it.
    pub detail: String,
    /// The address involved, without any key.
    pub url: Option<String>,
    /// Whether it went wrong.
    pub failed: bool,
}

impl Step {
    pub(crate) fn new(number: &str, title: &str, detail: &str) -> Self {
        let started = jiff::Timestamp::now().as_millisecond();
        Self {
            started,
            number: number.into(),
            title: title.into(),
            detail: detail.into(),
            url: None,
            failed: false,
        }
    }

    pub(crate) fn failed(number: &str, title: &str, error: &Error) -> Self {
        Self { failed: true, ..Self::new(number, title, &error.message) }
    }

    pub(crate) fn at(self, url: &str) -> Self {
        Self { url: Some(url.to_owned()), ..self }
    }
}

/// One line of the history.
#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[serde(default)]
#[ts(export_to = "history.ts")]
pub struct Summary {
    /// Grows with each entry.
    pub id: i64,
    /// Unix milliseconds.
    pub started: i64,
    /// The HTTP method; absent for a sign-in step.
    pub method: Option<String>,
    /// The path, or the step's title.
    pub label: String,
    /// The server.
    pub host: String,
    /// The HTTP status, if a reply came.
    pub status: Option<u16>,
    /// Milliseconds.
    pub duration: Option<f64>,
    /// Why it was sent.
    pub reason: Reason,
    /// For a step, its numbers in the specification.
    pub step: Option<String>,
    /// Whether it is part of a sign-in.
    pub sign_in: bool,
    /// Whether it went wrong.
    pub failed: bool,
}

impl Record {
    pub(crate) fn summary(&self) -> Summary {
        match self {
            Self::Step(step) => Summary {
                started: step.started,
                label: step.title.clone(),
                step: Some(step.number.clone()),
                failed: step.failed,
                ..Summary::default()
            },
            Self::Exchange(exchange) => {
                let url = Url::parse(&exchange.url).ok();
                Summary {
                    started: exchange.started,
                    method: Some(exchange.method.clone()),
                    label: url.as_ref().map(|url| url.path().chars().take(300).collect()).unwrap_or_default(),
                    host: url.as_ref().map(|url| url.authority().to_owned()).unwrap_or_default(),
                    status: exchange.status,
                    duration: Some(exchange.duration),
                    reason: exchange.reason,
                    failed: exchange.problem.is_some() || exchange.status.is_none_or(|status| status >= 400),
                    ..Summary::default()
                }
            }
        }
    }
}
