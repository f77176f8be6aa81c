//! The history: every exchange and sign-in step, kept across restarts. It is the product's only log.

mod explain;
mod har;
mod replay;

use std::sync::{Arc, OnceLock};

use rusqlite::{OptionalExtension, params};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use url::Url;
use valence_client::{Browser, Event, Exchange, Observer, Reason, Secrets};

pub use explain::{Explanation, Field};

use crate::session::CLOCK;
use crate::store::{Store, from_json, to_json};
use crate::{Code, Core, Error, Profile, Result};

/// How many entries are kept.
const CAPACITY: i64 = 5000;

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
    /// Its numbers in the specification's sequence for a native application.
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

/// An entry in full.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "history.ts")]
pub struct Entry {
    /// As in its [`Summary`].
    pub id: i64,
    /// The profile that it was made for.
    pub profile_id: Option<String>,
    /// What happened.
    pub record: Record,
    /// What it means.
    pub explanation: Explanation,
    /// Every entry of the same call or sign-in, this one included, oldest first.
    pub timeline: Vec<Summary>,
}

impl Record {
    fn summary(&self) -> Summary {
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

/// Writes entries. It does not hold the [`Core`], whose sessions hold it.
struct Scribe {
    store: Arc<Store>,
    watcher: Arc<OnceLock<Watcher>>,
    profile: Option<Profile>,
    sign_in: Option<String>,
    /// Whose calls these are. One that ends after they have signed out, in any process, is not kept.
    person: Option<String>,
}

impl Scribe {
    /// A history that cannot be written, as on a full disk, must not fail the call it describes.
    fn write(&self, call: &str, record: &Record) {
        if let Some(watcher) = self.watcher.get() {
            watcher(record);
        }
        let summary = Summary { sign_in: self.sign_in.is_some(), ..record.summary() };
        let (profile_id, call) =
            (self.profile.as_ref().map(|profile| &profile.id), self.sign_in.as_deref().unwrap_or(call));
        let _ = self.store.write(|db| {
            let insert = "INSERT INTO history SELECT NULL, ?1, ?2, ?3, ?4 WHERE ?5 IS NULL OR EXISTS \
                          (SELECT 1 FROM accounts WHERE profile_id = ?1 AND account ->> 'identifier' = ?5)";
            let values = params![profile_id, call, to_json(&summary)?, to_json(record)?, self.person];
            if db.prepare_cached(insert)?.execute(values)? == 0 {
                return Ok(0);
            }
            db.prepare_cached("DELETE FROM history WHERE id <= ?")?
                .execute([db.last_insert_rowid() - CAPACITY])
        });
    }
}

impl Core {
    /// Has `watcher` told of each entry that this process makes from now on. Only the first is kept.
    pub fn watch_history(&self, watcher: impl Fn(&Record) + Send + Sync + 'static) {
        let _ = self.0.watcher.set(Box::new(watcher));
    }

    /// The entries after `after`, oldest first, and how many there are in all.
    pub fn history(&self, after: i64) -> Result<(Vec<Summary>, u32)> {
        let total =
            self.0.store.read(|db| db.query_row("SELECT count(*) FROM history", [], |row| row.get(0)))?;
        Ok((self.summaries("id > ?", &after)?, total))
    }

    /// The entries of one call, oldest first.
    pub fn history_of_call(&self, call: &str) -> Result<Vec<Summary>> {
        self.summaries("call = ?", &call)
    }

    /// One entry in full.
    pub fn history_entry(&self, id: i64) -> Result<Entry> {
        let (profile_id, call, record) = self.stored_entry(id)?;
        Ok(Entry {
            id,
            profile_id,
            explanation: record.explain(),
            record,
            timeline: self.history_of_call(&call)?,
        })
    }

    /// Removes every entry.
    pub fn clear_history(&self) -> Result<()> {
        self.0.store.write_durably(|db| db.execute("DELETE FROM history", [])).map(drop)
    }

    /// A browser for `url` whose visits appear in the history, with `secrets` hidden. On a profile's host
    /// they count as that profile's, since they may have been signed with its keys.
    pub(crate) fn browser(&self, url: &str, secrets: Secrets) -> Browser {
        let origin = Url::parse(url).ok().map(|url| url.origin());
        let profiles = self.profiles().unwrap_or_default();
        let profile = profiles.iter().find(|profile| Some(profile.host.origin()) == origin);
        Browser::new(self.observer(profile, None), secrets)
    }

    /// Records a client's exchanges and remembers its clock corrections.
    pub(crate) fn observer(&self, profile: Option<&Profile>, sign_in: Option<&str>) -> Observer {
        let scribe = self.scribe(profile, sign_in);
        Arc::new(move |event| match (event, &scribe.profile) {
            (Event::Exchange(exchange), _) => {
                scribe.write(&exchange.call.clone(), &Record::Exchange(exchange))
            }
            // If this cannot be saved, the next start is corrected again.
            (Event::ClockCorrected(offset), Some(profile)) => {
                drop(scribe.store.save(CLOCK, &profile.origin(), &offset))
            }
            (Event::ClockCorrected(_), None) => {}
        })
    }

    pub(crate) fn record_step(&self, profile: Option<&Profile>, sign_in: &str, step: Step) {
        self.scribe(profile, Some(sign_in)).write(sign_in, &Record::Step(step));
    }

    fn scribe(&self, profile: Option<&Profile>, sign_in: Option<&str>) -> Scribe {
        let (store, watcher) = (self.0.store.clone(), self.0.watcher.clone());
        let stored = profile.filter(|profile| sign_in.is_none() && self.stand_in_for(&profile.id).is_none());
        let person = stored.and_then(|profile| Some(profile.account.as_ref()?.identifier.clone()));
        Scribe { store, watcher, profile: profile.cloned(), sign_in: sign_in.map(Into::into), person }
    }

    /// An entry's profile ID, call and record.
    fn stored_entry(&self, id: i64) -> Result<(Option<String>, String, Record)> {
        let select = "SELECT profile_id, call, record FROM history WHERE id = ?";
        let read =
            |row: &rusqlite::Row| Ok((row.get(0)?, row.get(1)?, from_json(&row.get::<_, String>(2)?)?));
        let found = self.0.store.read(|db| db.prepare_cached(select)?.query_row([id], read).optional())?;
        found.ok_or_else(|| Error::new(Code::NotFound, "That entry is no longer in the history."))
    }

    fn summaries(&self, condition: &str, value: &dyn rusqlite::ToSql) -> Result<Vec<Summary>> {
        let read =
            |row: &rusqlite::Row| Ok(Summary { id: row.get(0)?, ..from_json(&row.get::<_, String>(1)?)? });
        let select = format!("SELECT id, summary FROM history WHERE {condition} ORDER BY id");
        self.0.store.read(|db| db.prepare_cached(&select)?.query_map([value], read)?.collect())
    }
}
