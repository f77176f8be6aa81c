//! Signed HTTP for the Brightspace Valence API.
//!
//! A [`Client`] signs calls for one origin, corrects its clock, keeps to the rate limit and follows
//! redirects and pages. Every round trip is reported as an [`Exchange`]. To cancel a call, drop it.

mod browser;
mod client;
mod curl;
mod destination;
mod download;
mod error;
mod json;
mod leak;
mod memory;
mod pacing;
mod page;
mod paging;
mod proxy;
mod recorder;
mod redirect;
mod refusal;
mod request;
mod response;
mod retry;
mod silence;
mod target;
mod trace;
mod transport;
mod upload;
mod versions;

pub use browser::{Browser, Page};
pub use client::{Client, Config};
pub use destination::save_bytes;
pub use error::{Error, Result};
pub use paging::{List, Pages};
pub use refusal::{Refusal, RefusalKind};
pub use request::{Identity, Request, Tamper};
pub use response::{MAX_BODY, Response};
pub use target::is_loopback;
pub use trace::{Event, Exchange, Observer, Reason, Secrets, Signing};
pub use versions::{Version, Versions};
