//! The thread that serves the sandbox.

use std::io;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderValue, header};
use axum::middleware::map_response_with_state;
use axum::response::Response;
use axum::routing::any;
use axum::serve::ListenerExt;
use tokio::sync::oneshot;

use crate::clock::{self, Clock};
use crate::lms::Lms;
use crate::{api, browse, control, feeds, links, oauth, sign_in};

/// Has a runtime of its own, so that stopping it ends every connection, even one that is stalled.
pub(crate) struct Server {
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Server {
    pub(crate) async fn spawn(listener: std::net::TcpListener, lms: Arc<Lms>) -> io::Result<Self> {
        listener.set_nonblocking(true)?;
        let (stop, stopped) = oneshot::channel::<()>();
        let (report, started) = oneshot::channel();
        let thread = thread::Builder::new().name("lms-sandbox".to_owned()).spawn(move || {
            let prepared =
                tokio::runtime::Builder::new_current_thread().enable_all().build().and_then(|runtime| {
                    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
                    Ok((runtime, listener))
                });
            match prepared {
                Ok((runtime, listener)) => {
                    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
                    runtime.spawn(axum::serve(listener, router(lms)).into_future());
                    drop(report.send(Ok(())));
                    let _ = runtime.block_on(stopped);
                }
                Err(error) => drop(report.send(Err(error))),
            }
        })?;
        started.await.map_err(io::Error::other)??;
        Ok(Self { running: Some((stop, thread)) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            // Waiting means that the port is free for a restart as soon as this returns.
            drop(thread.join());
        }
    }
}

fn router(lms: Arc<Lms>) -> Router {
    let clock = lms.clock.clone();
    Router::new()
        .route("/d2l/api/{*route}", any(api::serve))
        .merge(sign_in::router())
        .merge(oauth::router())
        .merge(browse::router())
        .merge(control::router())
        .merge(feeds::router())
        .with_state(lms)
        .merge(links::router(clock.clone()))
        .fallback(browse::not_found)
        .layer(map_response_with_state(clock, common_headers))
}

/// `Date` follows the sandbox's clock, as it would on a server whose clock is wrong.
async fn common_headers(State(clock): State<Clock>, mut response: Response) -> Response {
    let date = clock::instant(clock.now()).strftime("%a, %d %b %Y %H:%M:%S GMT").to_string();
    let headers = response.headers_mut();
    headers.extend(HeaderValue::from_str(&date).ok().map(|date| (header::DATE, date)));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache, no-store"));
    response
}
