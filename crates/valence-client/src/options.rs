//! What a client is made from.

use std::sync::Arc;
use std::time::Duration;

use lms_signing::valence::{AppCredentials, UserCredentials};
use url::Url;

use crate::transport::{DEFAULT_TIMEOUT, Transport};
use crate::{Exchange, Observer, Secrets};

/// Told of a round trip as it is sent, when only the request's part of the record is filled in.
pub type StartObserver = Arc<dyn Fn(&Exchange) + Send + Sync>;

/// How calls are sent and reported, whoever makes them.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Seconds that the server's clock was last found to be ahead.
    pub clock_offset: i64,
    /// How long the server may stay silent.
    pub timeout: Duration,
    /// An HTTP proxy in place of the system's. This computer's own addresses never go through one.
    pub proxy: Option<Url>,
    /// Told of each exchange and clock correction.
    pub observer: Observer,
    /// Told of each round trip as it starts.
    pub on_start: StartObserver,
    /// Kept out of the records. Keys and tokens are added as they are used.
    pub secrets: Secrets,
}

/// No clock offset, a 30-second timeout and no observer.
impl Default for Options {
    fn default() -> Self {
        Self {
            clock_offset: 0,
            timeout: DEFAULT_TIMEOUT,
            proxy: None,
            observer: Arc::new(|_| {}),
            on_start: Arc::new(|_| {}),
            secrets: Secrets::default(),
        }
    }
}

impl Options {
    pub(crate) fn transport(&self) -> Transport {
        let mut transport = Transport::new(self.timeout, false);
        transport.proxy.clone_from(&self.proxy);
        transport
    }
}

/// All that [`Client::new`](crate::Client::new) needs to make a client for ID/Key.
#[derive(Clone)]
#[non_exhaustive]
pub struct Config {
    /// The one origin that calls are signed for.
    pub host: Url,
    /// The application's keys.
    pub app: AppCredentials,
    /// The person's keys, once someone has signed in.
    pub user: Option<UserCredentials>,
    /// As in [`Options`].
    pub clock_offset: i64,
    /// As in [`Options`].
    pub timeout: Duration,
    /// As in [`Options`].
    pub proxy: Option<Url>,
    /// As in [`Options`].
    pub observer: Observer,
}

impl Config {
    /// Nobody signed in, and the default [`Options`].
    pub fn new(host: Url, app: AppCredentials) -> Self {
        let Options { clock_offset, timeout, proxy, observer, .. } = Options::default();
        Self { host, app, user: None, clock_offset, timeout, proxy, observer }
    }
}
