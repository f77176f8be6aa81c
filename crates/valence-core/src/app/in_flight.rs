//! Calls that have started and not ended. They are kept in the database, so that the inspector lists
//! those of every process.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::task::AbortHandle;

use super::Core;
use crate::Result;
use crate::log::OrLog;
use crate::record::Summary;
use crate::store::{Db, Store};
use crate::support::{lock, now, random_id};

/// The kind under which they are saved.
const KIND: &str = "in-flight";
/// A call that ends sooner than this would be gone before it was seen, and costs no write.
const LIST_AFTER: Duration = Duration::from_millis(250);
/// A row is written again this often. One that has missed two turns belongs to a process that was killed.
const CONFIRM_SECONDS: u64 = 4;

#[derive(Serialize, Deserialize)]
struct Row {
    profile_id: Option<String>,
    summary: Summary,
    /// Unix seconds.
    confirmed: i64,
}

impl Row {
    fn is_current(&self) -> bool {
        now().abs_diff(self.confirmed) <= 3 * CONFIRM_SECONDS
    }
}

#[derive(PartialEq)]
enum Stage {
    Unlisted,
    Listed,
    Ended,
}

/// Lists one round trip until it is dropped.
pub(super) struct InFlight {
    store: Arc<Store>,
    name: String,
    stage: Arc<Mutex<Stage>>,
    task: AbortHandle,
}

impl InFlight {
    pub fn begin(store: Arc<Store>, profile_id: Option<String>, summary: Summary) -> Self {
        let (name, stage) = (random_id(), Arc::new(Mutex::new(Stage::Unlisted)));
        let shared = (store.clone(), name.clone(), stage.clone());
        let task = tokio::spawn(async move {
            let (store, name, stage) = shared;
            let mut row = Row { profile_id, summary, confirmed: 0 };
            tokio::time::sleep(LIST_AFTER).await;
            loop {
                row.confirmed = now();
                if !list(&store, &name, &row, &stage) {
                    return;
                }
                tokio::time::sleep(Duration::from_secs(CONFIRM_SECONDS)).await;
            }
        });
        Self { store, name, stage, task: task.abort_handle() }
    }
}

/// Writes the row, unless the call has ended. A failure is not tried again: it must not slow the call.
fn list(store: &Store, name: &str, row: &Row, stage: &Mutex<Stage>) -> bool {
    let mut stage = lock(stage);
    let write = |db: &Db| remove_abandoned(db).and_then(|()| db.put_saved(KIND, name, row));
    let is_listed = *stage != Stage::Ended && store.write(write).or_log("list a call in flight").is_some();
    if is_listed {
        *stage = Stage::Listed;
    }
    is_listed
}

fn remove_abandoned(db: &Db) -> Result<()> {
    for (name, row) in db.all_saved::<Row>(KIND)? {
        if !row.found().is_some_and(|row| row.is_current()) {
            db.remove_saved(KIND, &name)?;
        }
    }
    Ok(())
}

impl Drop for InFlight {
    fn drop(&mut self) {
        self.task.abort();
        if std::mem::replace(&mut *lock(&self.stage), Stage::Ended) == Stage::Listed {
            self.store.write(|db| db.remove_saved(KIND, &self.name)).or_log("unlist a call that has ended");
        }
    }
}

impl Core {
    /// The calls that are under way in any process, newest first; with `profile_id`, only that profile's.
    /// They have no entry yet, so their `id` is 0.
    pub fn calls_in_flight(&self, profile_id: Option<&str>) -> Result<Vec<Summary>> {
        let is_wanted =
            |row: &Row| row.is_current() && profile_id.is_none_or(|id| row.profile_id.as_deref() == Some(id));
        let rows = self.saved_list::<Row>(KIND)?.into_iter().map(|(_, row)| row);
        let mut calls: Vec<_> = rows.filter(is_wanted).map(|row| row.summary).collect();
        calls.sort_by_key(|call| std::cmp::Reverse(call.started));
        Ok(calls)
    }
}
