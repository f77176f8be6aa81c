//! Calling the learner routes of one server.

use serde_json::Value;
use valence_client::Client;

use crate::log::Cause;
use crate::{Result, Session};
use lms_coursework::sources::{Fetched, Problem};

pub(super) struct Routes {
    client: Client,
    server: String,
    /// The host and port, as errors name them.
    authority: String,
    lp: String,
    le: String,
}

impl Routes {
    pub(super) async fn new(session: &Session) -> Result<Self> {
        let versions = session.versions().await?;
        Ok(Self {
            client: session.client().clone(),
            // Without the port, which a sandbox may change from one run to the next.
            server: session.profile().host.host_str().unwrap_or_default().to_owned(),
            authority: session.profile().host.authority().to_owned(),
            lp: format!("/d2l/api/lp/{}", versions.lp),
            le: format!("/d2l/api/le/{}", versions.le),
        })
    }

    pub(super) fn client(&self) -> &Client {
        &self.client
    }

    pub(super) fn server(&self) -> &str {
        &self.server
    }

    pub(super) fn authority(&self) -> &str {
        &self.authority
    }

    pub(super) fn lp(&self, route: &str) -> String {
        format!("{}{route}", self.lp)
    }

    pub(super) fn le(&self, route: &str) -> String {
        format!("{}{route}", self.le)
    }

    /// Every item of an LE list. Only a sign-in that has ended is an error: all else is this list's problem.
    pub(super) async fn list(&self, route: &str) -> Result<Fetched<Value>> {
        outcome(self.all(route).await)
    }

    /// The same for a route that answers 404 when it has nothing, as the grade routes may.
    pub(super) async fn list_or_none(&self, route: &str) -> Result<Fetched<Value>> {
        outcome(none_if_missing(self.all(route).await))
    }

    /// The same for a list that is often withheld, and whose absence shows as "unknown". Then it is `None`,
    /// unless a scope is missing, which someone can put right.
    pub(super) async fn list_if_given(&self, route: &str) -> Result<Option<Fetched<Value>>> {
        let reply = self.all(route).await;
        let is_withheld = reply.1.as_ref().is_err_and(|error| !error.lacks_scope());
        Ok(Some(outcome(reply)?).filter(|_| !is_withheld))
    }

    /// A table of contents, as a list of one.
    pub(super) async fn contents(&self, route: &str) -> Result<Fetched<Value>> {
        let (items, ending) = self.one(route).await;
        let has_modules = |toc: &Value| {
            toc.as_object()
                .map_or(toc.is_array(), |toc| toc.keys().any(|key| key.eq_ignore_ascii_case("Modules")))
        };
        let odd = valence_client::Error::BadReply("The reply is not a table of contents.".to_owned());
        let ending = if items.iter().all(has_modules) { ending } else { Err(odd) };
        outcome((items, ending))
    }

    /// One LE object, as a list of one.
    pub(super) async fn object(&self, route: &str) -> Result<Fetched<Value>> {
        outcome(self.one(route).await)
    }

    /// One LE object that may not exist yet, as a list of one.
    pub(super) async fn object_or_none(&self, route: &str) -> Result<Fetched<Value>> {
        outcome(none_if_missing(self.one(route).await))
    }

    /// A call's future is large and a refresh nests dozens, so each is boxed to keep them off the stack.
    async fn all(&self, route: &str) -> Reply {
        let mut items = Vec::new();
        let ending = Box::pin(self.client.get_into(self.le(route), &mut items)).await;
        (items, ending)
    }

    async fn one(&self, route: &str) -> Reply {
        let mut items = Vec::new();
        let ending = Box::pin(self.client.get_json(self.le(route))).await.map(|item| items.push(item));
        (items, ending)
    }
}

/// What arrived, and whether that was all.
type Reply = (Vec<Value>, Result<(), valence_client::Error>);

fn none_if_missing((items, ending): Reply) -> Reply {
    let is_none = items.is_empty() && ending.as_ref().is_err_and(|error| error.status() == Some(404));
    (items, if is_none { Ok(()) } else { ending })
}

fn outcome((items, ending): Reply) -> Result<Fetched<Value>> {
    match ending {
        Ok(()) => Ok(Fetched { items, problem: None }),
        Err(error) if error.needs_sign_in() => Err(error.into()),
        Err(error) => {
            tracing::info!(cause = error.for_log(), "a source could not be read");
            let problem =
                Problem { reason: reason(&error), refused: matches!(error.status(), Some(403 | 404)) };
            Ok(Fetched { items, problem: Some(problem) })
        }
    }
}

/// Why a call failed, in a learner's words.
pub(super) fn reason(error: &valence_client::Error) -> String {
    match error.status() {
        _ if error.lacks_scope() => error.to_string(),
        Some(403) => "Brightspace does not let you see this (403).".to_owned(),
        Some(404) => "Brightspace could not find this (404).".to_owned(),
        Some(429) => "Brightspace is too busy just now (429).".to_owned(),
        Some(status @ 500..) => format!("Brightspace had a fault ({status})."),
        _ => error.to_string(),
    }
}
