//! The sandbox LMS inside the app. It keeps its port and its grants, so its profile outlives a restart.

use std::sync::Arc;
use std::time::Duration;

use lms_sandbox::{Config, Sandbox};
use valence_client::{Browser, Secrets};

use super::Core;
use crate::{Code, Error, Profile, Result};

pub(crate) const SANDBOX_PORT: (&str, &str) = ("setting", "sandbox-port");

impl Core {
    /// The built-in sandbox's address, with no final slash. It is started unless this process, or
    /// another on the same data folder, already serves it.
    pub async fn sandbox_url(&self) -> Result<String> {
        let mut running = self.0.sandbox.lock().await;
        if let Some(sandbox) = &*running {
            return Ok(sandbox.url().to_owned());
        }
        let port = self.saved_get::<u16>(SANDBOX_PORT.0, SANDBOX_PORT.1)?.unwrap_or(0);
        let start = |port| {
            Sandbox::start(Config {
                port,
                state_file: Some(self.home().join("sandbox.json")),
                ..Config::default()
            })
        };
        let sandbox = match start(port).await {
            Ok(sandbox) => sandbox,
            Err(_) if is_sandbox(port).await => return Ok(format!("http://127.0.0.1:{port}")),
            Err(_) => start(0).await.map_err(|cause| {
                Error::new(Code::System, format!("Could not start the sandbox: {cause}.")).because(&cause)
            })?,
        };
        let url = sandbox.url().to_owned();
        if sandbox.port() != port {
            self.saved_put(SANDBOX_PORT.0, SANDBOX_PORT.1, &sandbox.port())?;
        }
        *running = Some(sandbox);
        Ok(url)
    }

    /// A profile that is about to be used: if it is the built-in sandbox's, that is now running.
    pub(crate) async fn reachable_profile(&self, wanted: Option<&str>) -> Result<Profile> {
        let profile = self.profile(wanted)?;
        if !profile.sandbox {
            return Ok(profile);
        }
        let url = self.sandbox_url().await?;
        if url == profile.origin() {
            return Ok(profile);
        }
        self.0.store.write(|db| db.set_host(&profile.id, &url))?;
        self.profile(Some(&profile.id))
    }
}

async fn is_sandbox(port: u16) -> bool {
    let browser = Browser::new(Arc::new(|_| {}), Secrets::default()).stay_on_origin();
    let url = format!("http://127.0.0.1:{port}/sandbox/state");
    let Ok(Ok(page)) = tokio::time::timeout(Duration::from_secs(2), browser.get(&url)).await else {
        return false;
    };
    serde_json::from_str::<serde_json::Value>(&page.body).is_ok_and(|state| state["sandbox"] == true)
}
