//! Routes that Brightspace does not have, for testing a client's handling of size, paging and faults.

use std::io;
use std::time::Duration;

use axum::body::Body;
use axum::http::{StatusCode, header};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::reply::{JSON, json, raw};
use super::routing::Route;
use super::{Answer, Call, Refusal, Reply, multipart, paging};
use crate::lms::World;
use crate::page;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "sandbox/items/bookmark/", |call, _| paging::bookmarked(call, items(call)?, item)),
    ("GET", "sandbox/items/next/", |call, _| paging::linked(call, items(call)?, paging::PAGE, item)),
    ("GET", "sandbox/items/numbered/", |call, _| paging::numbered(call, items(call)?, item)),
    ("*", "sandbox/echo/*", echo),
    ("GET", "sandbox/bytes", bytes),
    ("GET", "sandbox/json", large_json),
    ("*", "sandbox/redirect", redirect),
    ("*", "sandbox/loop", |call, _| raw(page::redirect(StatusCode::FOUND, call.head.uri.path()))),
    ("*", "sandbox/html-error", |_, _| Err(Refusal::Status(500, None))),
    ("*", "sandbox/cut-off", cut_off),
    ("*", "sandbox/endless", endless),
    ("*", "sandbox/stall", |_, _| Ok(Answer::Never)),
];

const BINARY: &str = "application/octet-stream";

/// Byte `i` of a download is `i % PERIOD`. A prime, so that a misplaced block shows.
const PERIOD: usize = 251;

fn items(call: &Call) -> Result<std::ops::Range<u32>, Refusal> {
    Ok(0..call.parsed("count")?.unwrap_or(250))
}

fn item(index: u32) -> Value {
    json!({ "Id": index + 1 })
}

fn object<N: ToString, V: ToString>(pairs: impl Iterator<Item = (N, V)>) -> Map<String, Value> {
    pairs.map(|(name, value)| (name.to_string(), value.to_string().into())).collect()
}

fn echo(call: &Call, _: &mut World) -> Reply {
    let headers =
        call.head.headers.iter().map(|(name, value)| (name, String::from_utf8_lossy(value.as_bytes())));
    let mut reply = json!({
        "Method": call.head.method.as_str(),
        "Path": call.head.uri.path(),
        "Query": object(call.own_query().cloned()),
        "Headers": object(headers),
        "Body": null,
        "User": call.user().ok().map(|user| user.username),
    });
    if multipart::is_mixed(call) {
        let describe = |part: multipart::Part| {
            json!({
                "Size": part.content.len(),
                "Sha256": hex::encode(Sha256::digest(&part.content)),
                "Text": str::from_utf8(&part.content).ok().filter(|text| text.len() <= 4096),
                "Headers": object(part.headers.into_iter()),
            })
        };
        reply["Parts"] = multipart::parts(call)?.into_iter().map(describe).collect();
    } else {
        reply["Body"] = String::from_utf8_lossy(&call.body).into();
    }
    json(reply)
}

fn block() -> Bytes {
    (0..PERIOD as u8).collect::<Vec<u8>>().repeat(1024).into()
}

fn streamed(chunks: impl Iterator<Item = Bytes> + Send + 'static) -> Body {
    Body::from_stream(stream::iter(chunks.map(io::Result::Ok)))
}

fn bytes(call: &Call, _: &mut World) -> Reply {
    let size: usize = call.parsed("size")?.unwrap_or(1024);
    let block = block();
    let chunks = (0..size).step_by(block.len()).map(move |at| block.slice(..block.len().min(size - at)));
    raw((
        [(header::CONTENT_TYPE, BINARY.to_owned()), (header::CONTENT_LENGTH, size.to_string())],
        streamed(chunks),
    ))
}

fn large_json(call: &Call, _: &mut World) -> Reply {
    let size: usize = call.parsed("size")?.unwrap_or(1024);
    let (mut sent, mut id) = (0, 0_u64);
    let records = std::iter::from_fn(move || {
        let mut chunk = String::new();
        while sent + chunk.len() < size && chunk.len() < 65_536 {
            id += 1;
            let (comma, even, score) = (if id == 1 { "" } else { "," }, id.is_multiple_of(2), id % 100);
            chunk += &format!(
                r#"{comma}{{"Id":{id},"Name":"Item {id}","IsActive":{even},"EndDate":null,"Tags":["café","数学"],"Detail":{{"Score":{score}.5,"Owner":{{"Identifier":"{id}","Roles":[1,2,3]}}}}}}"#
            );
        }
        sent += chunk.len();
        (!chunk.is_empty()).then(|| Bytes::from(chunk))
    });
    let chunks = [Bytes::from(r#"{"Items":["#)].into_iter().chain(records).chain([Bytes::from("]}")]);
    raw(([(header::CONTENT_TYPE, JSON)], streamed(chunks)))
}

fn redirect(call: &Call, _: &mut World) -> Reply {
    let to = call.query("to").ok_or_else(|| Refusal::bad_parameter("to"))?;
    let status = call.parsed("status")?.unwrap_or(StatusCode::FOUND);
    if !status.is_redirection() {
        return Err(Refusal::bad_parameter("status"));
    }
    raw(page::redirect(status, to))
}

fn cut_off(_: &Call, _: &mut World) -> Reply {
    let start = stream::iter([Ok(Bytes::from(r#"{"Items":[{"Id":1},{"Id":2},{"Id"#))]);
    let end = stream::once(async {
        // Long enough for the start to be sent before the connection is dropped.
        tokio::time::sleep(Duration::from_millis(50)).await;
        Err(io::Error::other("cut off on purpose"))
    });
    raw((
        [(header::CONTENT_TYPE, JSON), (header::CONTENT_LENGTH, "1000")],
        Body::from_stream(start.chain(end)),
    ))
}

fn endless(_: &Call, _: &mut World) -> Reply {
    raw(([(header::CONTENT_TYPE, BINARY)], streamed(std::iter::repeat(block()))))
}
