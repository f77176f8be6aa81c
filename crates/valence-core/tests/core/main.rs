//! The core through its public interface. Nothing here touches the keychain of whoever runs it.

mod console;
mod document;
mod history;
mod layers;
mod parsing;
mod sign_in;
mod version_1;
mod version_2;
mod windows;

use std::sync::Arc;

use proptest::test_runner::{Config as Cases, RngSeed};
use serde_json::Value;
use valence_core::client::{Browser, Secrets};
use valence_core::console::{Document, Draft, Reply};
use valence_core::lms_sandbox::{APP_ID, APP_KEY, Config, Sandbox};
use valence_core::sign_in::{SignIn, Via};
use valence_core::{Code, Core, ProfileForm, Result};

const WHOAMI: &str = "/d2l/api/lp/1.50/users/whoami";
const ECHO: &str = "/d2l/api/sandbox/echo";

/// The same cases on every run.
fn seeded(cases: u32) -> Cases {
    Cases { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Cases::default() }
}

fn draft(method: &str, path: &str) -> Draft {
    Draft { method: method.into(), path: path.into(), ..Draft::default() }
}

fn browser() -> Browser {
    Browser::new(Arc::new(|_| {}), Secrets::default())
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, code: Code, words: &str) {
    let Err(error) = result else { panic!("accepted, but should have been refused with “{words}”") };
    assert!(error.code == code && error.message.contains(words), "{error:?}");
}

/// Does what a person's browser would, and returns the callback.
async fn log_in(sign_in: &SignIn, username: &str) -> String {
    let browser = browser();
    let login = browser.get(sign_in.url().as_str()).await.unwrap();
    let form = format!("username={username}&password=sandbox");
    let consent = browser.post_form(login.url.as_str(), &form).await.unwrap();
    browser.post_form(consent.url.as_str(), "decision=allow").await.unwrap().next.unwrap().into()
}

fn parameter(url: &str, name: &str) -> String {
    url::Url::parse(url).unwrap().query_pairs().find(|(key, _)| key == name).unwrap().1.into_owned()
}

/// A sandbox, and a core with a profile for it named "Campus".
struct Campus {
    core: Core,
    sandbox: Sandbox,
}

impl Campus {
    async fn new() -> Self {
        let sandbox = Sandbox::start(Config::default()).await.unwrap();
        let campus = Self { core: Core::in_memory().unwrap(), sandbox };
        campus.core.add_profile(&campus.form("Campus")).await.unwrap();
        campus
    }

    async fn signed_in() -> Self {
        let campus = Self::new().await;
        campus.sign_in("learner").await;
        campus
    }

    fn form(&self, name: &str) -> ProfileForm {
        let [name, host, app_id, app_key] = [name, self.sandbox.url(), APP_ID, APP_KEY].map(String::from);
        ProfileForm { name, host, app_id, app_key, ..ProfileForm::default() }
    }

    /// Returns the callback that was used.
    async fn sign_in(&self, username: &str) -> String {
        let callback = log_in(&self.core.begin_sign_in(None).await.unwrap(), username).await;
        self.core.receive_callback(&callback, Via::System).await.unwrap();
        callback
    }

    async fn control(&self, changes: Value) {
        let url = format!("{}/sandbox/control", self.sandbox.url());
        assert_eq!(browser().post_form(&url, &changes.to_string()).await.unwrap().status, 200);
    }

    async fn send(&self, draft: &Draft) -> Result<(Reply, Document)> {
        self.core.send_draft(None, draft, None, |_| {}).await
    }

    async fn json(&self, draft: &Draft) -> Value {
        serde_json::from_slice(self.send(draft).await.unwrap().1.bytes()).unwrap()
    }

    /// Sends a request, and returns the IDs of its entries in the history.
    async fn entries(&self, draft: &Draft) -> Vec<i64> {
        let (reply, _) = self.send(draft).await.unwrap();
        self.core.history_of_call(&reply.call).unwrap().iter().map(|summary| summary.id).collect()
    }
}
