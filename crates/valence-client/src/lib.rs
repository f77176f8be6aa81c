//! Authorised HTTP for the Brightspace Valence API.
//!
//! A [`Client`] makes calls to one origin with ID/Key or an OAuth 2 token, corrects its clock, keeps to the rate limit and follows
//! redirects and pages. Every round trip is reported as an [`Exchange`]. To cancel a call, drop it.

mod auth;
mod bearer;
mod browser;
mod client;
mod curl;
mod destination;
mod download;
mod error;
mod json;
mod leak;
mod memory;
mod options;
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
mod secrets;
mod silence;
mod target;
mod token_endpoint;
mod trace;
mod transport;
mod upload;
mod versions;

pub use auth::Auth;
pub use bearer::{AccessToken, Bearer, TokenFuture, TokenSource};
pub use browser::{Browser, Page};
pub use client::Client;
pub use destination::save_bytes;
pub use error::{Error, Result};
pub use options::{Config, Options, StartObserver};
pub use paging::{List, Pages};
pub use refusal::{Refusal, RefusalKind};
pub use request::{Identity, Request, Tamper};
pub use response::{MAX_BODY, Response};
pub use secrets::Secrets;
pub use target::is_loopback;
pub use token_endpoint::{TokenEndpoint, Tokens};
pub use trace::{Event, Exchange, Observer, Reason, Signing};
pub use versions::{Version, Versions};
