//! Fetching one file, which appears under a real name only when it is whole.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::{Builder, TempPath};
use tokio::io::{AsyncWriteExt, BufWriter};
use valence_client::{Error as ClientError, Request, Response};

use crate::learner::routes::Routes;
use crate::platform::{flush_to_disk, mark_as_downloaded, rename_unless_taken};
use crate::{Code, Error, Result};
use lms_coursework::files::{LinkedFile, Listed};
use lms_coursework::names::{numbered, safe_name, split_extension};

pub(super) const BROWSER_ONLY: &str = "Brightspace gives this linked file only to a browser.";
const BUFFER_BYTES: usize = 256 * 1024;

/// A whole file under a temporary name. Dropping it removes the file.
pub(super) struct Staged {
    pub file: TempPath,
    pub sha256: String,
    pub bytes: u64,
    /// What the server called it when sending it, if that says more than the listing did.
    pub better_name: Option<String>,
}

pub(super) enum Failure {
    Server(ClientError),
    Disk(io::Error),
    /// No signed call gets this linked file.
    BrowserOnly,
    /// It has at least this many bytes, which is over the limit.
    TooLarge(u64),
}

impl From<ClientError> for Failure {
    fn from(error: ClientError) -> Self {
        Self::Server(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Disk(error)
    }
}

/// Asks Manage Files for a linked file, which learners may not be allowed, and then its own address.
async fn open_linked(routes: &Routes, course: &str, link: &LinkedFile) -> Result<Response, Failure> {
    let managed = link.managed_route(course).map(|route| routes.lp(&route));
    let mut failure = Failure::BrowserOnly;
    for target in managed.iter().chain(&link.address) {
        let is_api = managed.as_ref() == Some(target);
        match async { routes.client().send(&Request::get(target)).await?.success().await }.await {
            // Outside the API, a page is more likely a login than the file.
            Ok(response) if !is_api && is_html(&response) => {}
            Ok(response) => return Ok(response),
            Err(error) if is_api && error.needs_sign_in() => return Err(error.into()),
            Err(error) if error.is_offline() => return Err(error.into()),
            Err(ClientError::BadReply(_) | ClientError::BadRequest(_)) => {}
            Err(error) if error.status().is_some_and(|status| status < 500 && status != 429) => {}
            Err(passing) => failure = passing.into(),
        }
    }
    Err(failure)
}

fn is_html(response: &Response) -> bool {
    response.header("content-type").is_some_and(|kind| kind.contains("html"))
}

/// `progress` hears the bytes so far, and how many there are if the server says.
pub(super) async fn stage(
    routes: &Routes,
    listed: &Listed,
    folder: &Path,
    largest: Option<u64>,
    mut progress: impl FnMut(u64, Option<u64>),
) -> Result<Staged, Failure> {
    let file = &listed.found.file;
    let check_size = |size: Option<u64>| match size.zip(largest) {
        Some((size, largest)) if size > largest => Err(Failure::TooLarge(size)),
        _ => Ok(()),
    };
    check_size(file.size)?;
    let mut response = match &listed.link {
        Some(link) => open_linked(routes, &listed.found.course_id, link).await?,
        None => routes.client().send(&Request::get(routes.le(&file.route))).await?.success().await?,
    };
    let has_extension = |name: &str| !split_extension(name).1.is_empty();
    let better_name = response.file_name().filter(|sent| has_extension(sent) && !has_extension(&file.name));
    let total = response.content_length().or(file.size);
    check_size(total)?;
    let is_suspect = is_html(&response) && response.file_name().is_none();

    // Made like any other file: temporary ones are private by default, and this one stays.
    let create = |path: &Path| File::create_new(path);
    let (out, path) =
        Builder::new().prefix(".valence-").suffix(".part").make_in(folder, create)?.into_parts();
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, tokio::fs::File::from_std(out));
    let (mut hash, mut bytes) = (Sha256::new(), 0);
    while let Some(chunk) = response.chunk().await? {
        let is_misplaced = || bytes == 0 && !is_web_page(&file.name) && starts_as_html(&chunk);
        if is_suspect && (is_misplaced() || asks_for_password(&chunk)) {
            let message = "The server sent a web page, such as a login, in place of the file.";
            return Err(ClientError::BadReply(message.to_owned()).into());
        }
        check_size(Some(bytes + chunk.len() as u64))?;
        out.write_all(&chunk).await?;
        hash.update(&chunk);
        bytes += chunk.len() as u64;
        progress(bytes, total);
    }
    // A reply that states no length can end early without any error.
    if let Some(total) = total.filter(|total| bytes < *total) {
        return Err(
            ClientError::CutOff { received: bytes, cause: format!("{total} bytes were listed") }.into()
        );
    }
    out.flush().await?;
    let out = out.into_inner().into_std().await;
    tokio::task::spawn_blocking(move || flush_to_disk(&out)).await.map_err(io::Error::other)??;
    mark_as_downloaded(&path);
    Ok(Staged { file: path, sha256: hex::encode(hash.finalize()), bytes, better_name })
}

/// Whether a file of this name may well be HTML.
fn is_web_page(name: &str) -> bool {
    let extension = split_extension(name).1.to_ascii_lowercase();
    extension.is_empty() || ["htm", "php", "asp", "jsp"].iter().any(|kind| extension.contains(kind))
}

fn starts_as_html(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start();
    [&b"<!doctype html"[..], b"<html"]
        .iter()
        .any(|tag| start.get(..tag.len()).is_some_and(|it| it.eq_ignore_ascii_case(tag)))
}

fn asks_for_password(html: &[u8]) -> bool {
    let html = String::from_utf8_lossy(html).to_ascii_lowercase().replace(['"', '\''], "");
    html.split("<input")
        .skip(1)
        .filter_map(|rest| rest.split('>').next())
        .any(|tag| tag.contains("type=password"))
}

/// Saves a file in `folder` under a name that is free, unless the same bytes are already there under it.
pub(in crate::learner) async fn download(
    routes: &Routes,
    listed: &Listed,
    folder: &Path,
    progress: impl FnMut(u64, Option<u64>),
) -> Result<PathBuf> {
    let disk = |error| disk_error(folder, &error);
    std::fs::create_dir_all(folder).map_err(disk)?;
    let staged = stage(routes, listed, folder, None, progress).await.map_err(|failure| match failure {
        Failure::Server(error) => error.into(),
        Failure::Disk(error) => disk(error),
        Failure::BrowserOnly => {
            Error::new(Code::NotPermitted, format!("{BROWSER_ONLY} Open it in Brightspace."))
        }
        Failure::TooLarge(_) => disk(io::ErrorKind::FileTooLarge.into()),
    })?;
    let mut waiting = staged.file;
    for name in numbered(&safe_name(staged.better_name.as_ref().unwrap_or(&listed.found.file.name))) {
        let path = folder.join(name);
        match rename_unless_taken(waiting, &path) {
            Ok(()) => return Ok(path),
            Err(refused) if path.symlink_metadata().is_err() => return Err(disk(refused.error)),
            Err(_) if sha256_of(&path).await.as_ref() == Some(&staged.sha256) => return Ok(path),
            Err(refused) => waiting = refused.path,
        }
    }
    Err(disk(io::ErrorKind::AlreadyExists.into()))
}

/// `None` for anything but a plain file that can be read.
pub(super) async fn sha256_of(path: &Path) -> Option<String> {
    let path = path.to_owned();
    let read = move || {
        path.symlink_metadata().ok().filter(|found| found.is_file())?;
        let (mut file, mut hash, mut buffer) = (File::open(path).ok()?, Sha256::new(), vec![0; BUFFER_BYTES]);
        loop {
            match file.read(&mut buffer).ok()? {
                0 => return Some(hex::encode(hash.finalize())),
                count => hash.update(&buffer[..count]),
            }
        }
    };
    tokio::task::spawn_blocking(read).await.ok().flatten()
}

pub(super) fn disk_error(path: &Path, error: &io::Error) -> Error {
    Error::file("write to", path, error).because(error)
}
