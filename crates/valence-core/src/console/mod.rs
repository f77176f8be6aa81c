//! The API console: a request as it is being written, the list of routes, and the reply.

mod document;
mod draft;
mod lines;

use std::path::Path;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use ts_rs::TS;
use valence_client::{Identity, Pages, Response};

pub use document::{Document, Found, Row};
pub use draft::{Draft, Pair};

use crate::profile::same_name;
use crate::{Code, Core, Error, Result};

/// The kind under which requests are saved.
const SAVED: &str = "request";
const MAX_NAME: usize = 120;

/// A well-known route.
#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export_to = "console.ts")]
pub struct Route {
    group: String,
    title: String,
    description: String,
    method: String,
    path: String,
    parameters: Vec<RouteParameter>,
    #[ts(type = "unknown")]
    body: Value,
    attachment: bool,
    paged: bool,
    #[ts(type = "'anyone' | 'learner' | 'instructor'")]
    role: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, TS)]
#[ts(export_to = "console.ts")]
struct RouteParameter {
    name: String,
    #[ts(type = "'path' | 'query'")]
    place: String,
    required: bool,
    description: String,
    example: String,
}

/// The routes that the console offers.
pub fn routes() -> Vec<Route> {
    serde_json::from_str(include_str!("routes.json")).expect("routes.json is checked by the tests")
}

/// What came back, apart from the body.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[ts(export_to = "console.ts")]
pub struct Reply {
    /// Names the call in the history.
    pub call: String,
    /// The HTTP status.
    pub status: u16,
    /// Empty when several pages were joined.
    pub headers: Vec<(String, String)>,
    /// Bytes of body.
    pub size: u64,
    /// Milliseconds, retries included.
    pub duration: u32,
    /// How many pages and items were joined, if all were asked for.
    pub paged: Option<(usize, usize)>,
    /// The name that the server suggests for the body.
    pub file_name: Option<String>,
    /// What went wrong. A body that was cut off is still given.
    pub problem: Option<Error>,
}

/// How much of a reply has arrived.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[ts(export_to = "console.ts")]
#[non_exhaustive]
pub enum Arrived {
    /// Of a body that is being saved.
    Bytes {
        /// So far.
        size: u64,
    },
    /// Of a list.
    Pages {
        /// So far.
        pages: usize,
        /// In those pages.
        items: usize,
    },
}

impl Core {
    /// Sends a request. With `save_to`, a successful body streams there and the document is empty.
    pub async fn send_draft(
        &self,
        profile: Option<&str>,
        draft: &Draft,
        save_to: Option<&Path>,
        mut progress: impl FnMut(u64),
    ) -> Result<(Reply, Document)> {
        let bytes_only = |arrived| {
            if let Arrived::Bytes { size } = arrived {
                progress(size);
            }
        };
        self.send_draft_reporting(profile, draft, save_to, bytes_only).await
    }

    /// Like [`Core::send_draft`], and `report` is told of pages as well as bytes.
    pub async fn send_draft_reporting(
        &self,
        profile: Option<&str>,
        draft: &Draft,
        save_to: Option<&Path>,
        mut report: impl FnMut(Arrived),
    ) -> Result<(Reply, Document)> {
        // Mistakes in what was typed are reported before anything is sent.
        let target = draft.target()?;
        draft.request(&target)?;
        let session = match draft.identity {
            Identity::User => self.session(profile).await?,
            _ => self.app_session(profile).await?,
        };
        let request = draft.request(&session.with_versions(&target).await?)?;
        let began = Instant::now();
        let (mut reply, body) = if draft.paginate && !request.is_write() {
            read_pages(session.client().pages(&request)?, save_to, report).await?
        } else {
            read_reply(session.client().send(&request).await?, save_to, |size| {
                report(Arrived::Bytes { size })
            })
            .await
        };
        reply.duration = began.elapsed().as_millis().try_into().unwrap_or(u32::MAX);
        let secrets = session.client().secrets().clone();
        let document = tokio::task::spawn_blocking(move || Document::new(body, &secrets)).await;
        Ok((reply, document.map_err(|stopped| Error::new(Code::System, stopped.to_string()))?))
    }

    /// The saved requests, by name.
    pub fn saved_drafts(&self) -> Result<Vec<(String, Draft)>> {
        self.saved_list(SAVED)
    }

    /// Saves a request as it stands, finished or not, in place of one with that name in any letter case.
    pub fn save_draft(&self, name: &str, draft: &Draft) -> Result<()> {
        let name = name.trim();
        if !(1..=MAX_NAME).contains(&name.chars().count()) {
            let message = format!("Give the request a name of 1 to {MAX_NAME} characters.");
            return Err(Error::new(Code::Invalid, message));
        }
        self.saved_put(SAVED, name, draft)?;
        let mut others =
            self.saved_drafts()?.into_iter().filter(|(other, _)| other != name && same_name(other, name));
        others.try_for_each(|(other, _)| self.remove_draft(&other))
    }

    /// Removes a saved request.
    pub fn remove_draft(&self, name: &str) -> Result<()> {
        self.saved_remove(SAVED, name)
    }
}

async fn read_reply(
    mut response: Response,
    save_to: Option<&Path>,
    progress: impl FnMut(u64),
) -> (Reply, Vec<u8>) {
    let refusal = response.refusal().cloned().map(valence_client::Error::Refused);
    let mut body = Vec::new();
    let read = match save_to.filter(|_| refusal.is_none()) {
        Some(path) => {
            response.save(path, progress).await.inspect(|_| crate::platform::mark_as_downloaded(path))
        }
        None => response.read_into(&mut body).await.map(|()| 0),
    };
    let reply = Reply {
        call: response.call().to_owned(),
        status: response.status(),
        headers: response.headers().to_vec(),
        size: read.as_ref().copied().unwrap_or(0).max(body.len() as u64),
        file_name: response.file_name(),
        problem: refusal.or(read.err()).map(Error::from),
        ..Reply::default()
    };
    (reply, body)
}

async fn read_pages(
    mut pages: Pages,
    save_to: Option<&Path>,
    mut report: impl FnMut(Arrived),
) -> Result<(Reply, Vec<u8>)> {
    let (mut body, items) =
        join_counting(&mut pages, |pages, items| report(Arrived::Pages { pages, items })).await?;
    let reply = Reply {
        call: pages.call().unwrap_or_default().to_owned(),
        status: 200,
        size: body.len() as u64,
        paged: Some((pages.count(), items)),
        ..Reply::default()
    };
    if let Some(path) = save_to {
        crate::write_private_file(path, &std::mem::take(&mut body))?;
    }
    Ok((reply, body))
}

/// Every item as one JSON array, each exactly as the server wrote it, and how many there are.
pub async fn join_pages(pages: &mut Pages) -> Result<(Vec<u8>, usize)> {
    join_counting(pages, |_, _| {}).await
}

/// Like [`join_pages`]. After each page, `arrived` is told how many pages and items there are so far.
pub async fn join_counting(pages: &mut Pages, arrived: impl FnMut(usize, usize)) -> Result<(Vec<u8>, usize)> {
    let items = pages.all_counting(arrived).await?;
    let texts: Vec<_> = items.iter().map(|item| item.get()).collect();
    Ok((format!("[{}]\n", texts.join(",")).into_bytes(), items.len()))
}
