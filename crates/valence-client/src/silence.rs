//! Notices a server that has stopped answering, so that many calls wait for it once and not in turn.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::time::{Instant, sleep_until};
use url::{Origin, Url};

use crate::Error;
use crate::target::host_of;

/// How long calls fail at once after the home server is given up on. It covers those that follow
/// straight from the failed ones, and is over before a person can try again.
const HOME_REST: Duration = Duration::from_secs(1);

/// The servers that have answered nothing since they were last asked.
pub(crate) struct Silence {
    home: Origin,
    limit: Duration,
    servers: Mutex<HashMap<Origin, Unanswered>>,
}

#[derive(Clone, Copy)]
struct Unanswered {
    since: Instant,
    requests: u32,
    given_up_until: Option<Instant>,
}

impl Silence {
    pub fn new(home: &Url, limit: Duration) -> Self {
        Self { home: home.origin(), limit, servers: Mutex::default() }
    }

    fn servers(&self) -> MutexGuard<'_, HashMap<Origin, Unanswered>> {
        self.servers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that a request is being sent.
    pub fn asked(&self, url: &Url) {
        let first = Unanswered { since: Instant::now(), requests: 0, given_up_until: None };
        self.servers().entry(url.origin()).or_insert(first).requests += 1;
    }

    /// Notes a sign of life.
    pub fn heard(&self, url: &Url) {
        self.servers().remove(&url.origin());
    }

    /// Notes a request that was waited for in vain. One alone may only be a slow route.
    pub fn timed_out(&self, url: &Url) {
        let rest = if url.origin() == self.home { HOME_REST } else { self.limit };
        if let Some(server) = self.servers().get_mut(&url.origin())
            && server.requests > 1
            && server.since.elapsed() >= self.limit
        {
            server.given_up_until = Some(Instant::now() + rest);
        }
    }

    /// Whether a call to this server is to fail without being sent.
    pub fn is_given_up(&self, url: &Url) -> bool {
        let until = self.servers().get(&url.origin()).and_then(|server| server.given_up_until);
        until.is_some_and(|until| Instant::now() < until)
    }

    /// Ends once a call that `began` then has waited the whole limit with no answer to any request.
    pub async fn outlasts(&self, url: &Url, began: Instant) -> Error {
        loop {
            let since = self.servers().get(&url.origin()).map(|server| server.since);
            let end = since.map_or_else(Instant::now, |since| since.max(began)) + self.limit;
            if end <= Instant::now() {
                self.timed_out(url);
                return self.error(url);
            }
            sleep_until(end).await;
        }
    }

    pub fn error(&self, url: &Url) -> Error {
        Error::Timeout { host: host_of(url), seconds: self.limit.as_secs() }
    }
}
