//! Writing to the history.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use url::Url;
use valence_client::{Browser, Event, Exchange, Options, Secrets};

use super::Core;
use super::in_flight::InFlight;
use crate::log::OrLog;
use crate::profile::Profile;
use crate::record::{Record, Step, Summary, Watcher};
use crate::session::CLOCK;
use crate::store::Store;
use crate::support::lock;

/// The length of a Valence key, which someone may type into a path by mistake.
const KEY_LENGTH: usize = 22;

/// Adds a step to the entries of the call that it is given.
pub(crate) type StepWriter = Box<dyn Fn(&str, Step) + Send + Sync>;

/// Writes one client's or sign-in's entries. It does not hold the [`Core`], whose sessions hold it.
struct HistoryWriter {
    store: Arc<Store>,
    watcher: Arc<OnceLock<Watcher>>,
    profile: Option<Profile>,
    sign_in: Option<String>,
    /// Whose calls these are. One that ends after they have signed out, in any process, is not kept.
    person: Option<String>,
    /// By call. The round trips of one call follow each other.
    in_flight: Mutex<HashMap<String, InFlight>>,
}

impl HistoryWriter {
    /// A history that cannot be written, as on a full disk, must not fail the call it describes.
    fn write(&self, call: &str, record: &Record) {
        if let Some(watcher) = self.watcher.get() {
            watcher(record);
        }
        let summary = Summary { sign_in: self.sign_in.is_some(), ..record.summary() };
        let profile_id = self.profile.as_ref().map(|profile| profile.id.as_str());
        let call = self.sign_in.as_deref().unwrap_or(call);
        self.store
            .write(|db| match (profile_id, &self.person) {
                (Some(id), Some(person)) if db.account(id)?.is_none_or(|it| it.identifier != *person) => {
                    Ok(())
                }
                _ => db.add_to_history(profile_id, call, &summary, record),
            })
            .or_log("write to the history");
    }

    fn start(&self, exchange: &Exchange) {
        let summary = Record::Exchange(Box::new(exchange.clone())).summary();
        let summary = Summary { sign_in: self.sign_in.is_some(), duration: None, failed: false, ..summary };
        let profile_id = self.profile.as_ref().map(|profile| profile.id.clone());
        let listing = InFlight::begin(self.store.clone(), profile_id, summary);
        lock(&self.in_flight).insert(exchange.call.clone(), listing);
    }

    fn observe(&self, event: Event) {
        match (event, &self.profile) {
            (Event::Exchange(exchange), _) => {
                log_exchange(&exchange);
                let listing = lock(&self.in_flight).remove(&exchange.call);
                drop(listing);
                self.write(&exchange.call.clone(), &Record::Exchange(exchange));
            }
            // If this cannot be saved, the next start is corrected again.
            (Event::ClockCorrected(offset), Some(profile)) => {
                let save = self.store.write_durably(|db| db.put_saved(CLOCK, &profile.origin(), &offset));
                save.or_log("save the clock's offset");
            }
            (Event::ClockCorrected(_), None) => {}
        }
    }
}

/// Only the path of an API route is logged, as any other may hold a file's name or a token.
fn log_exchange(exchange: &Exchange) {
    let Ok(url) = Url::parse(&exchange.url) else { return };
    let is_plain = |part: &&str| {
        part.len() != KEY_LENGTH && part.len() < 30 && part.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    let is_number = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let shown = url
        .path()
        .split('/')
        .skip(3)
        .map(|part| if is_plain(&part) || is_number(&part) { part } else { "…" });
    let route = url.path().starts_with("/d2l/api/").then(|| shown.collect::<Vec<_>>().join("/"));
    let Exchange { method, status, duration, .. } = exchange;
    match status {
        Some(..500) => tracing::debug!(method, host = url.host_str(), route, status, duration, "call"),
        _ => tracing::info!(method, host = url.host_str(), route, status, duration, "call failed"),
    }
}

impl Core {
    /// Has `watcher` told of each entry that this process makes from now on. Only the first is kept.
    pub fn watch_history(&self, watcher: impl Fn(&Record) + Send + Sync + 'static) {
        self.0.watcher.get_or_init(|| Box::new(watcher));
    }

    /// A browser for `url` whose visits appear in the history, with `secrets` hidden. On a profile's host
    /// they count as that profile's, since they may have been signed with its keys.
    pub(crate) fn browser(&self, url: &str, secrets: Secrets) -> Browser {
        let origin = Url::parse(url).ok().map(|url| url.origin());
        let profiles = self.profiles().unwrap_or_default();
        let profile = profiles.iter().find(|profile| Some(profile.host.origin()) == origin);
        self.browser_for(profile, None, secrets)
    }

    /// A browser whose visits are recorded as `profile`'s, and as steps of `sign_in` if that is given.
    pub(crate) fn browser_for(
        &self,
        profile: Option<&Profile>,
        sign_in: Option<&str>,
        secrets: Secrets,
    ) -> Browser {
        let options = self.recording(profile, sign_in);
        Browser::new(options.observer, secrets).on_start(options.on_start).proxy(options.proxy)
    }

    /// Options with which a client uses the profile's proxy, has its exchanges recorded and its clock
    /// corrections remembered.
    pub(crate) fn recording(&self, profile: Option<&Profile>, sign_in: Option<&str>) -> Options {
        let writer = Arc::new(self.history_writer(profile, sign_in));
        let (starting, mut options) = (writer.clone(), Options::default());
        options.proxy = profile.and_then(|profile| profile.proxy.clone());
        options.on_start = Arc::new(move |exchange| starting.start(exchange));
        options.observer = Arc::new(move |event| writer.observe(event));
        options
    }

    pub(crate) fn step_writer(&self, profile: &Profile) -> StepWriter {
        let writer = self.history_writer(Some(profile), None);
        Box::new(move |call, step| {
            tracing::info!(step = step.title, "token");
            writer.write(call, &Record::Step(step));
        })
    }

    pub(crate) fn record_step(&self, profile: Option<&Profile>, sign_in: &str, step: Step) {
        tracing::info!(step = step.title, failed = step.failed, "sign-in");
        self.history_writer(profile, Some(sign_in)).write(sign_in, &Record::Step(step));
    }

    fn history_writer(&self, profile: Option<&Profile>, sign_in: Option<&str>) -> HistoryWriter {
        let (store, watcher) = (self.0.store.clone(), self.0.watcher.clone());
        let stored = profile.filter(|profile| sign_in.is_none() && self.stand_in_for(&profile.id).is_none());
        let person = stored.and_then(|profile| Some(profile.account.as_ref()?.identifier.clone()));
        HistoryWriter {
            store,
            watcher,
            profile: profile.cloned(),
            sign_in: sign_in.map(Into::into),
            person,
            in_flight: Mutex::default(),
        }
    }
}
