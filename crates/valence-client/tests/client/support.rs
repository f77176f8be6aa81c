//! Clients that keep their events, and checks that several tests share.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use lms_sandbox::Sandbox;
use lms_signing::valence::{AppCredentials, AppId, AppKey, UserCredentials, UserId, UserKey};
use url::Url;
use valence_client::{Client, Config, Event, Exchange, Observer, Reason, Request};

pub use crate::server::*;

pub const APP_KEY: &str = "Qx7-AppKey-0123456789A";
pub const USER_KEY: &str = "Zv4_UserKey_abcdefghij";
/// The timeout of tests in which the server goes silent.
pub const SECOND: Duration = Duration::from_secs(1);

pub fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}

fn config_with(host: &Url, app: [&str; 2], user: [&str; 2]) -> Config {
    let app = AppCredentials { id: AppId::parse(app[0]).unwrap(), key: AppKey::parse(app[1]).unwrap() };
    let mut config = Config::new(host.clone(), app);
    config.user =
        Some(UserCredentials { id: UserId::parse(user[0]).unwrap(), key: UserKey::parse(user[1]).unwrap() });
    config
}

pub fn config(host: &Url) -> Config {
    config_with(host, ["app", APP_KEY], ["user", USER_KEY])
}

/// All that an observer was told.
#[derive(Clone, Default)]
pub struct Trace(Arc<Mutex<(Vec<Exchange>, Vec<i64>)>>);

impl Trace {
    pub fn observer(&self) -> Observer {
        let events = self.0.clone();
        Arc::new(move |event| match event {
            Event::Exchange(exchange) => events.lock().unwrap().0.push(*exchange),
            Event::ClockCorrected(offset) => events.lock().unwrap().1.push(offset),
        })
    }

    pub fn exchanges(&self) -> Vec<Exchange> {
        self.0.lock().unwrap().0.clone()
    }

    pub fn corrections(&self) -> Vec<i64> {
        self.0.lock().unwrap().1.clone()
    }

    pub fn last(&self) -> Exchange {
        self.exchanges().pop().unwrap()
    }

    pub fn steps(&self) -> Vec<(Reason, Option<u16>)> {
        self.exchanges().iter().map(|exchange| (exchange.reason, exchange.status)).collect()
    }
}

pub fn traced(mut config: Config) -> (Client, Trace) {
    let trace = Trace::default();
    config.observer = trace.observer();
    (Client::new(config), trace)
}

impl Server {
    pub fn client(&self) -> Client {
        Client::new(config(&self.url))
    }

    pub fn traced(&self) -> (Client, Trace) {
        traced(config(&self.url))
    }

    pub fn impatient(&self) -> Client {
        let mut config = config(&self.url);
        config.timeout = SECOND;
        Client::new(config)
    }
}

/// The sandbox, and a client of its main learner.
pub struct Lms {
    pub client: Client,
    pub trace: Trace,
    _sandbox: Sandbox,
}

impl Lms {
    pub async fn start() -> Self {
        let sandbox = Sandbox::start(lms_sandbox::Config::default()).await.unwrap();
        let info = sandbox.info();
        let user = [&*info.users[0].user_id, &info.users[0].user_key];
        let (client, trace) =
            traced(config_with(&info.url.parse().unwrap(), [&info.app_id, &info.app_key], user));
        Self { client, trace, _sandbox: sandbox }
    }

    pub async fn control(&self, change: &str) {
        let request = write("POST", "/sandbox/control").json(change).unwrap();
        self.client.send(&request).await.unwrap().success().await.unwrap();
        self.trace.0.lock().unwrap().0.clear();
    }
}

pub fn write(method: &str, target: &str) -> Request {
    Request::new(method, target).unwrap()
}

/// The query that signs `method_and_path` as the user at the request's own `x_t`.
pub fn signatures(seen: &Seen, method_and_path: &str) -> String {
    let time = seen.query("x_t").expect("a signed request");
    let sign = |key| AppKey::parse(key).unwrap().sign(&format!("{method_and_path}&{time}"));
    format!("x_a=app&x_b=user&x_c={}&x_d={}&x_t={time}", sign(APP_KEY), sign(USER_KEY))
}

#[track_caller]
pub fn assert_says<T: std::fmt::Debug>(result: valence_client::Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}

pub async fn until(condition: impl Fn() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(60), "the condition never held");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}
