//! Catching a callback at `http://127.0.0.1:PORT/…`, as a web application would.

use std::sync::Arc;
use std::time::Duration;

use axum::http::{StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Response};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use url::Url;

use super::{Outcome, Via};
use crate::log::OrLog;
use crate::{Code, Core, Error, Result};

/// Listens until it is dropped.
pub(super) struct Listener {
    outcomes: mpsc::UnboundedReceiver<Result<Outcome>>,
    /// Cloned by each callback that is being checked.
    checking: Arc<()>,
    stop: oneshot::Sender<()>,
    server: JoinHandle<()>,
}

impl Listener {
    /// `None` if the callback is not a loopback one.
    pub async fn bind(core: &Core, callback: &str) -> Result<Option<Self>> {
        let Some(url) = Url::parse(callback).ok().filter(|url| url.scheme() == "http") else {
            return Ok(None);
        };
        let host = url.host_str().filter(|host| *host != "localhost").unwrap_or("127.0.0.1");
        let address = format!("{host}:{}", url.port().unwrap_or(80));
        let socket = tokio::net::TcpListener::bind(&address).await.map_err(|cause| {
            let message = format!(
                "Could not listen for the callback on {address}: {cause}. Close what is using that port."
            );
            Error::new(Code::System, message).because(&cause)
        })?;

        let (report, outcomes) = mpsc::unbounded_channel();
        let checking = Arc::new(());
        let (core, busy) = (core.clone(), Arc::downgrade(&checking));
        let answer = move |uri: Uri| async move {
            let Some(query) = uri.query().filter(|_| uri.path() == url.path()).map(str::to_owned) else {
                return StatusCode::NOT_FOUND.into_response();
            };
            // Its own task, so that a browser that hangs up does not stop the check halfway.
            let check = tokio::spawn(async move {
                let _busy = busy.upgrade();
                let outcome = core.receive_callback(&query, Via::Loopback).await;
                let page = page(&outcome);
                // Nobody is listening if the sign-in has ended meanwhile.
                let _ = report.send(outcome);
                page
            });
            check.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
        };
        let (stop, stopped) = oneshot::channel();
        let serve = axum::serve(socket, axum::Router::new().fallback(answer));
        let server = tokio::spawn(async {
            serve
                .with_graceful_shutdown(async { stopped.await.unwrap_or_default() })
                .await
                .or_log("listen for the callback");
        });
        Ok(Some(Self { outcomes, checking, stop, server }))
    }

    pub fn take(&mut self) -> Option<Result<Outcome>> {
        self.outcomes.try_recv().ok()
    }

    pub fn is_busy(&self) -> bool {
        Arc::strong_count(&self.checking) > 1
    }

    pub async fn close(self) {
        drop(self.stop);
        // A browser that keeps its connection open is not waited for.
        let _ = tokio::time::timeout(Duration::from_secs(1), self.server).await;
    }
}

/// What the browser shows. Its script takes the key out of the address bar.
fn page(outcome: &Result<Outcome>) -> Response {
    let (status, title, text) = match outcome {
        Ok(Outcome::SignedIn(_)) => (StatusCode::OK, "You are signed in", "You can close this tab."),
        Ok(Outcome::Confirm(_)) => (
            StatusCode::OK,
            "Almost done",
            "Go back to the app or terminal, which may ask whether this is your account.",
        ),
        Err(error) => (StatusCode::BAD_REQUEST, "Not signed in", error.message.as_str()),
    };
    let html = format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=color-scheme content='light dark'>\
         <title>{title}</title><script>history.replaceState(null, '', location.pathname)</script>\
         <body style='font: 1.1rem system-ui; max-width: 30rem; margin: 20vh auto'><h1>{title}</h1><p>{}",
        html_escape::encode_text(text)
    );
    (status, [(header::CACHE_CONTROL, "no-store"), (header::REFERRER_POLICY, "no-referrer")], Html(html))
        .into_response()
}
