//! Saving a reply as a file.

use std::io::Write;
use std::path::Path;

use percent_encoding::percent_decode_str;

use crate::{Error, Response, Result, destination};

impl Response {
    /// The file name that the server suggests. It is the server's text, not yet a safe name.
    pub fn file_name(&self) -> Option<String> {
        file_name(&text(self.raw_header("content-disposition")?))
    }

    /// Streams the body to `path`, which appears only once it is whole. Returns the size.
    ///
    /// A link is followed, and a file that is replaced keeps its mode.
    pub async fn save(&mut self, path: impl AsRef<Path>, mut progress: impl FnMut(u64)) -> Result<u64> {
        let path = path.as_ref();
        let unwritable = |source| Error::file("write", path, source);
        let (mut file, partial) = destination::open(path).map_err(unwritable)?;
        let mut size = 0;
        while let Some(chunk) = self.chunk().await? {
            size += chunk.len() as u64;
            // A file takes a chunk sooner than another thread could, but a pipe may not take it at all.
            let written = match partial {
                Some(_) => file.write_all(&chunk).map(|()| file),
                None => tokio::task::spawn_blocking(move || file.write_all(&chunk).map(|()| file))
                    .await
                    .unwrap_or_else(|stopped| Err(std::io::Error::other(stopped))),
            };
            file = written.map_err(|source| self.recorder.fail(unwritable(source)))?;
            progress(size);
        }
        drop(file);
        if let Some(partial) = partial {
            partial.keep().map_err(|source| self.recorder.fail(unwritable(source)))?;
        }
        Ok(size)
    }
}

/// Reads a Content-Disposition header. Brightspace percent-encodes the plain `filename` too.
fn file_name(header: &str) -> Option<String> {
    let value = |name: &str| {
        let rest = header[header.to_ascii_lowercase().find(name)? + name.len()..].trim_start();
        let Some(quoted) = rest.strip_prefix('"') else {
            return rest.split(';').next().map(|bare| bare.trim().to_owned());
        };
        Some(quoted.replace("\\\"", "%22").split('"').next()?.to_owned())
    };
    let extended = value("filename*=").and_then(|text| Some(text.splitn(3, '\'').nth(2)?.to_owned()));
    let name = match extended.filter(|name| !name.is_empty()) {
        Some(name) => text(&percent_decode_str(&name).collect::<Vec<_>>()),
        None => {
            let name = value("filename=")?;
            percent_decode_str(&name).decode_utf8().map_or_else(|_| name.clone(), Into::into)
        }
    };
    (!name.is_empty()).then_some(name)
}

/// UTF-8 or, failing that, Latin-1: the two encodings that the header may have.
fn text(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}
