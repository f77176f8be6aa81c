//! A small client with a signer of its own.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use lms_sandbox::{APP_ID, APP_KEY, Account, Config, Sandbox};
use reqwest::header::HeaderMap;
use reqwest::{Client, RequestBuilder};
use serde_json::Value;
use sha2::{Digest, Sha256};

pub const WHOAMI: &str = "/d2l/api/lp/1.49/users/whoami";
pub const LE: &str = "/d2l/api/le/1.100";

pub fn sign(key: &str, base: &str) -> String {
    let mut mac = Hmac::<Sha256>::new_from_slice(key.as_bytes()).unwrap();
    mac.update(base.as_bytes());
    URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes())
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

pub fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}

/// The five authentication parameters, for a path that is already as the base string has it.
pub fn signature(user: &Account, method: &str, path: &str, time: i64) -> String {
    let base = format!("{method}&{path}&{time}");
    let (by_app, by_user) = (sign(APP_KEY, &base), sign(&user.user_key, &base));
    format!("x_a={APP_ID}&x_b={}&x_c={by_app}&x_d={by_user}&x_t={time}", user.user_id)
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub async fn to(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self { status, headers, body: response.bytes().await.unwrap().into() }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("{}: {}", self.status, self.text()))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn summary(&self) -> (u16, &str) {
        (self.status, self.text())
    }
}

/// A sandbox, and a browser that keeps cookies and follows no redirect.
pub struct Lms {
    pub sandbox: Sandbox,
    pub http: Client,
    /// Whom calls are signed as: the main learner at first.
    pub user: Account,
}

impl Lms {
    pub async fn start() -> Self {
        Self::with(Config::default()).await
    }

    pub async fn with(config: Config) -> Self {
        #[allow(deprecated)]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let sandbox = Sandbox::start(config).await.unwrap();
        let http =
            Client::builder().no_proxy().cookie_store(true).redirect(reqwest::redirect::Policy::none());
        Self { user: sandbox.info().users.remove(0), http: http.build().unwrap(), sandbox }
    }

    pub fn act_as(&mut self, username: &str) {
        self.user = self.sandbox.info().users.into_iter().find(|user| user.username == username).unwrap();
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.sandbox.url())
    }

    pub async fn visit(&self, path: &str) -> Reply {
        Reply::to(self.http.get(self.url(path))).await
    }

    pub async fn submit(&self, path: &str, form: &str) -> Reply {
        let request =
            self.http.post(self.url(path)).header("content-type", "application/x-www-form-urlencoded");
        Reply::to(request.body(form.to_owned())).await
    }

    pub fn signed(&self, method: &str, target: &str) -> RequestBuilder {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let signature = signature(&self.user, method, &path.to_lowercase(), now());
        self.http.request(method.parse().unwrap(), self.url(&format!("{path}?{query}&{signature}")))
    }

    pub async fn get(&self, target: &str) -> Reply {
        Reply::to(self.signed("GET", target)).await
    }

    /// A route of the Learning Environment product.
    pub async fn le(&self, target: &str) -> Reply {
        self.get(&format!("{LE}/{target}")).await
    }

    /// The objects of every page of an `ObjectListPage`, and how many pages there were.
    pub async fn objects(&self, target: &str) -> (Vec<Value>, usize) {
        let (mut objects, mut pages, mut next) = (Vec::new(), 0, Some(self.url(target)));
        while let Some(url) = next {
            let page = self.get(url.strip_prefix(self.sandbox.url()).unwrap()).await.json();
            objects.extend(list(&page["Objects"]).iter().cloned());
            next = page["Next"].as_str().map(str::to_owned);
            pages += 1;
        }
        (objects, pages)
    }

    pub async fn try_control(&self, change: Value) -> Reply {
        Reply::to(self.http.post(self.url("/sandbox/control")).body(change.to_string())).await
    }

    pub async fn control(&self, change: Value) {
        let reply = self.try_control(change).await;
        assert_eq!(reply.status, 200, "{}", reply.text());
    }

    pub async fn state(&self) -> Value {
        self.visit("/sandbox/state").await.json()
    }

    pub async fn truth(&self) -> Value {
        self.visit("/sandbox/truth").await.json()
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not an array: {value}"))
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

/// The item whose `field` is `name`.
pub fn named<'a>(items: &'a Value, field: &str, name: &str) -> &'a Value {
    list(items).iter().find(|item| item[field] == name).unwrap_or_else(|| panic!("no {name} in {items}"))
}
