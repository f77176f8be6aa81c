//! Request bodies: JSON, or JSON and a streamed file as `multipart/mixed`.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use reqwest::header::{CONTENT_LENGTH, CONTENT_TYPE, HeaderValue};
use tokio::io::AsyncReadExt;
use tokio_util::io::ReaderStream;

use crate::{Error, Request, Result};

/// The JSON part when a file is attached with no body: an empty submission comment.
const EMPTY_COMMENT: &str = r#"{"Text":"","Html":null}"#;

/// Gives `outgoing` the body of `request`. The counter follows the bytes of the file as they are sent.
pub(crate) async fn add_body(outgoing: &mut reqwest::Request, request: &Request) -> Result<Arc<AtomicU64>> {
    let sent = Arc::new(AtomicU64::new(0));
    let (kind, length, body) = match (&request.attachment, &request.json) {
        (Some(path), json) => multipart(json.as_deref(), path, sent.clone()).await?,
        (None, Some(json)) => ("application/json".to_owned(), json.len() as u64, json.clone().into()),
        (None, None) => {
            // IIS refuses a write that does not state its length.
            if request.is_write() {
                outgoing.headers_mut().insert(CONTENT_LENGTH, 0.into());
            }
            return Ok(sent);
        }
    };
    let kind = HeaderValue::from_str(&kind).expect("a media type is ASCII");
    outgoing.headers_mut().extend([(CONTENT_TYPE, kind), (CONTENT_LENGTH, length.into())]);
    *outgoing.body_mut() = Some(body);
    Ok(sent)
}

async fn multipart(
    json: Option<&str>,
    path: &Path,
    sent: Arc<AtomicU64>,
) -> Result<(String, u64, reqwest::Body)> {
    let unreadable = |source| Error::file("read", path, source);
    let about = tokio::fs::metadata(path).await.map_err(unreadable)?;
    if !about.is_file() {
        return Err(unreadable(std::io::Error::other("it is not an ordinary file")));
    }
    let file = tokio::fs::File::open(path).await.map_err(unreadable)?;

    let boundary = format!("{:032x}", rand::random::<u128>());
    let head = lines_before_file(&boundary, json, path).map(|line| line + "\r\n").concat();
    let tail = format!("\r\n--{boundary}--");
    let length = (head.len() + tail.len()) as u64 + about.len();

    let content = ReaderStream::with_capacity(file.take(about.len()), 256 * 1024).inspect_ok(move |chunk| {
        sent.fetch_add(chunk.len() as u64, Ordering::Relaxed);
    });
    let text = |text: String| stream::iter([Ok(Bytes::from(text))]);
    let body = reqwest::Body::wrap_stream(text(head).chain(content).chain(text(tail)));
    Ok((format!("multipart/mixed; boundary={boundary}"), length, body))
}

/// The lines of a multipart body that come before the file's bytes.
pub(crate) fn lines_before_file(boundary: &str, json: Option<&str>, path: &Path) -> [String; 8] {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.replace('"', "%22").replace('\\', "%5C").replace('\r', "%0D").replace('\n', "%0A");
    [
        format!("--{boundary}"),
        "Content-Type: application/json".to_owned(),
        String::new(),
        json.unwrap_or(EMPTY_COMMENT).to_owned(),
        format!("--{boundary}"),
        format!("Content-Disposition: form-data; name=\"\"; filename=\"{name}\""),
        format!("Content-Type: {}", mime_guess::from_path(path).first_or_octet_stream()),
        String::new(),
    ]
}
