//! A server that gives set replies, and a learner who is signed in to it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::{Body, Bytes};
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use jiff::ZonedDateTime;
use serde_json::{Value, json};
use valence_core::learner::{CoursePage, Learner, Source, Today};
use valence_core::sign_in::Via;
use valence_core::{Core, DEFAULT_CALLBACK, ProfileForm};

/// What a server sends as `x_c` when every ID and key is 22 times "A".
const CALLBACK_SIGNATURE: &str = "rXImpQADC76fHVw47nhNWJNOsCygDd4FvcfPQYsmXEc";

#[derive(Clone)]
pub enum Reply {
    Json(Value),
    Status(u16, &'static str),
    File(&'static str),
    /// A file with a `Content-Disposition` name.
    Named(&'static str, &'static str),
    Page(&'static str),
    /// A file whose length is not stated.
    Streamed(&'static str),
    /// The start of a file, and then silence.
    Stalled,
    /// The start of a file, and then a closed connection.
    CutOff,
    Redirect(String),
}

#[derive(Default)]
struct State {
    replies: HashMap<String, Reply>,
    calls: Vec<String>,
}

pub struct Mock {
    state: Arc<Mutex<State>>,
    pub url: String,
    pub learner: Learner,
}

impl Mock {
    /// Starts with one course, "Biology" with ID 1, that has nothing in it. The learner is user 7.
    pub async fn start() -> Self {
        let state = Arc::<Mutex<State>>::default();
        let shared = state.clone();
        let router = Router::new().fallback(async move |uri: Uri| answer(&shared, &uri));
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(axum::serve(listener, router).into_future());
        let whoami = Reply::Json(json!({"Identifier": "7"}));
        state.lock().unwrap().replies.insert("/users/whoami".into(), whoami);
        let mock = Self { state, learner: signed_in(&url).await, url };
        mock.calls();
        mock.enroll(&[(1, "Biology")]);
        mock
    }

    /// `route` is what follows the product and version. With a query, it answers that query alone.
    pub fn reply(&self, route: &str, reply: Reply) {
        self.state.lock().unwrap().replies.insert(route.to_owned(), reply);
    }

    pub fn json(&self, route: &str, body: Value) {
        self.reply(route, Reply::Json(body));
    }

    pub fn page(&self, route: &str, objects: Value) {
        self.json(route, json!({"Objects": objects, "Next": null}));
    }

    pub fn refuse(&self, route: &str) {
        self.reply(route, Reply::Status(403, r#"{"Errors":[{"Message":"Not Authorized"}]}"#));
    }

    pub fn enroll(&self, courses: &[(u64, &str)]) {
        let enrollment = |(id, name): &(u64, &str)| json!({"OrgUnit": {"Id": id, "Name": name}});
        self.enrollments(courses.iter().map(enrollment).collect());
    }

    pub fn enrollments(&self, items: Value) {
        let page = json!({"PagingInfo": {"Bookmark": "9", "HasMoreItems": false}, "Items": items});
        self.json("/enrollments/myenrollments/", page);
    }

    /// The routes called since this was last asked.
    pub fn calls(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().unwrap().calls)
    }

    pub async fn today(&self) -> Today {
        self.learner.refresh(&Source::ALL).await.unwrap();
        self.learner.today(&at("2027-03-01T12:00[UTC]")).unwrap()
    }

    pub async fn course(&self) -> CoursePage {
        self.learner.refresh(&Source::ALL).await.unwrap();
        self.learner.course("1").unwrap()
    }
}

pub fn at(time: &str) -> ZonedDateTime {
    time.parse().unwrap()
}

/// Each deadline as "title, kind, due, status".
pub fn listed(today: &Today) -> Vec<String> {
    let line = |item: &valence_core::learner::DueItem| {
        let deadline = &item.deadline;
        format!("{}, {:?}, {}, {:?}", deadline.title, deadline.kind, item.due, deadline.status)
    };
    today.items.iter().map(line).collect()
}

/// Held in memory, so that no test touches a keychain.
async fn signed_in(host: &str) -> Learner {
    let (core, key) = (Core::in_memory().unwrap(), "A".repeat(22));
    let form =
        ProfileForm { host: host.into(), app_id: key.clone(), app_key: key.clone(), ..Default::default() };
    core.add_profile(&form).await.unwrap();
    let sign_in = core.begin_sign_in(None).await.unwrap();
    let callback = format!("{DEFAULT_CALLBACK}?x_a={key}&x_b={key}&x_c={CALLBACK_SIGNATURE}");
    core.receive_callback(&callback, Via::LoginWindow(sign_in.id().into())).await.unwrap();
    Learner::new(&core, None).unwrap()
}

fn answer(state: &Mutex<State>, uri: &Uri) -> Response {
    if uri.path() == "/d2l/api/versions/" {
        let product = |code, version| json!({"ProductCode": code, "LatestVersion": version, "SupportedVersions": [version]});
        return axum::Json([product("lp", "1.50"), product("le", "1.95")]).into_response();
    }
    let route = format!("/{}", uri.path().splitn(6, '/').nth(5).unwrap_or_default());
    let mut state = state.lock().unwrap();
    state.calls.push(route.clone());
    let exact = uri
        .query()
        .unwrap_or_default()
        .split('&')
        .find_map(|pair| state.replies.get(&format!("{route}?{pair}")));
    let start = || stream::iter([Ok(Bytes::from_static(b"the first half"))]);
    match exact.or(state.replies.get(&route)).cloned() {
        Some(Reply::Json(body)) => axum::Json(body).into_response(),
        Some(Reply::Status(status, body)) => (StatusCode::from_u16(status).unwrap(), body).into_response(),
        Some(Reply::File(body)) => body.into_response(),
        Some(Reply::Named(name, body)) => {
            ([("content-disposition", format!("attachment; filename=\"{name}\""))], body).into_response()
        }
        Some(Reply::Redirect(address)) => axum::response::Redirect::temporary(&address).into_response(),
        Some(Reply::Page(body)) => axum::response::Html(body).into_response(),
        Some(Reply::Streamed(body)) => {
            Body::from_stream(stream::iter([std::io::Result::Ok(body)])).into_response()
        }
        Some(Reply::Stalled) => Body::from_stream(start().chain(stream::pending())).into_response(),
        Some(Reply::CutOff) => {
            let fault = stream::once(async {
                tokio::time::sleep(std::time::Duration::from_millis(20)).await;
                Err(std::io::Error::other("cut off"))
            });
            Body::from_stream(start().chain(fault)).into_response()
        }
        None if route.ends_with("/toc") => axum::Json(json!({"Modules": []})).into_response(),
        None if route.ends_with('/') => axum::Json(json!([])).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
