//! Long commands that the person can cancel.

use std::collections::HashMap;

use tokio::sync::Mutex;
use tokio_util::sync::CancellationToken;
use valence_core::{Code, Error, Result};

/// Running commands, by a name that the UI gives each.
#[derive(Default)]
pub struct Jobs(Mutex<HashMap<String, CancellationToken>>);

impl Jobs {
    /// Does `work`, which is dropped if the job is cancelled.
    pub async fn run<T>(&self, job: &str, work: impl Future<Output = Result<T>>) -> Result<T> {
        let result = self.token(job).await.run_until_cancelled(work).await;
        self.0.lock().await.remove(job);
        result.unwrap_or_else(|| Err(Error::new(Code::Cancelled, "Cancelled.")))
    }

    /// It takes effect even if it overtakes the job's own command.
    pub async fn cancel(&self, job: &str) {
        self.token(job).await.cancel();
    }

    async fn token(&self, job: &str) -> CancellationToken {
        self.0.lock().await.entry(job.to_owned()).or_default().clone()
    }
}
