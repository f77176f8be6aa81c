//! Brightspace's three ways of paging. Each takes all the items, and renders only those on the page.

use serde::Serialize;
use serde_json::json;
use url::form_urlencoded;

use super::reply::json;
use super::{Call, Refusal, Reply};

/// The items on a page of the first two kinds.
pub(super) const PAGE: usize = 100;
/// The default and the largest `pageSize`.
const NUMBERED_PAGE: usize = 1000;

/// The items of the page that `bookmark` asks for, the next bookmark, and whether there are more.
fn window<I: ExactSizeIterator>(
    call: &Call,
    all: I,
    size: usize,
) -> Result<(Vec<I::Item>, usize, bool), Refusal> {
    let total = all.len();
    let start = call.parsed("bookmark")?.unwrap_or(0).min(total);
    let page: Vec<_> = all.skip(start).take(size).collect();
    let end = start + page.len();
    Ok((page, end, end < total))
}

/// A `PagedResultSet`. The last page has a bookmark too.
pub(super) fn bookmarked<I: ExactSizeIterator, T: Serialize>(
    call: &Call,
    all: I,
    render: impl Fn(I::Item) -> T,
) -> Reply {
    let (page, end, more) = window(call, all, PAGE)?;
    let items: Vec<T> = page.into_iter().map(render).collect();
    json(json!({ "PagingInfo": { "Bookmark": end.to_string(), "HasMoreItems": more }, "Items": items }))
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct ObjectListPage<T> {
    objects: Vec<T>,
    next: Option<String>,
}

/// An `ObjectListPage`, whose `Next` is absolute and unsigned.
pub(super) fn linked<I: ExactSizeIterator, T: Serialize>(
    call: &Call,
    all: I,
    size: usize,
    render: impl Fn(I::Item) -> T,
) -> Reply {
    let (page, end, more) = window(call, all, size)?;
    let next = more.then(|| {
        let query = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(call.own_query().filter(|(name, _)| !name.eq_ignore_ascii_case("bookmark")))
            .append_pair("bookmark", &end.to_string())
            .finish();
        format!("{}{}?{query}", call.origin, call.head.uri.path())
    });
    let next = if call.broken_next { Some("https://[broken".to_owned()) } else { next };
    json(ObjectListPage { objects: page.into_iter().map(render).collect(), next })
}

/// A bare array, chosen by `pageSize` and `pageNumber`. A short page is the last.
pub(super) fn numbered<I: Iterator, T: Serialize>(
    call: &Call,
    all: I,
    render: impl Fn(I::Item) -> T,
) -> Reply {
    let size = call.parsed("pageSize")?.unwrap_or(NUMBERED_PAGE);
    if !(1..=NUMBERED_PAGE).contains(&size) {
        return Err(Refusal::bad_parameter("pageSize"));
    }
    let number: usize = call.parsed("pageNumber")?.unwrap_or(1);
    let before = number.checked_sub(1).ok_or_else(|| Refusal::bad_parameter("pageNumber"))?;
    json(all.skip(before.saturating_mul(size)).take(size).map(render).collect::<Vec<T>>())
}
