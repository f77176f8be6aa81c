//! One page of a list, in Brightspace's three styles: bookmarks, `Next` links and page numbers.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;
use url::Url;

use crate::memory::Reservation;
use crate::target::{host_of, with_parameter, without_signatures};
use crate::{Error, Result, json};

/// The default and largest size of a numbered page.
const FULL_PAGE: usize = 1000;
/// What holding one item costs beyond its text.
pub(crate) const ITEM_OVERHEAD: usize = 64;
/// Paging details longer than this are not read, as no address may be that long.
const MAX_DETAIL: usize = 64 * 1024;

pub(crate) type Items = Vec<Box<RawValue>>;
/// The address of the next page, if there is one, or why it cannot be told.
pub(crate) type Next = Result<Option<Url>, String>;

/// The items of an array. They are counted first, since many short ones take far more than their text.
fn split(list: &str) -> Result<Items> {
    let count = serde_json::from_str::<Vec<IgnoredAny>>(list).map_err(|_| not_a_list())?.len();
    let mut memory = Reservation::default();
    memory.grow(count.saturating_mul(ITEM_OVERHEAD))?;
    serde_json::from_str(list).map_err(|_| not_a_list())
}

/// A bare array. A full page means there may be another.
pub(crate) fn read_numbered(body: &RawValue, url: Url) -> Result<(Items, Next)> {
    let items = split(body.get())?;
    let number = |name: &str| {
        let (_, value) = url.query_pairs().find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        value.parse::<u32>().ok().map(|number| number as usize)
    };
    let full = items.len() == number("pageSize").unwrap_or(FULL_PAGE).clamp(1, FULL_PAGE);
    let following = number("pageNumber").unwrap_or(1) + 1;
    Ok((items, Ok(full.then(|| with_parameter(url, "pageNumber", &following.to_string())))))
}

/// A PagedResultSet or an ObjectListPage.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Wrapper<'a> {
    /// `null` is an empty list, which a missing one is not.
    #[serde(borrow, default, alias = "Objects", deserialize_with = "present")]
    items: Option<&'a RawValue>,
    #[serde(borrow)]
    paging_info: Option<&'a RawValue>,
    #[serde(borrow)]
    next: Option<&'a RawValue>,
}

fn present<'a, D: serde::Deserializer<'a>>(field: D) -> Result<Option<&'a RawValue>, D::Error> {
    Deserialize::deserialize(field).map(Some)
}

pub(crate) fn read_wrapped(body: &RawValue, url: Url) -> Result<(Items, Next)> {
    let page: Wrapper = serde_json::from_str(body.get()).map_err(|_| not_a_list())?;
    let list = page.items.ok_or_else(not_a_list)?.get();
    Ok((if list == "null" { Items::new() } else { split(list)? }, next_page(&page, url)))
}

fn next_page(page: &Wrapper, url: Url) -> Next {
    let read = |detail: Option<&RawValue>| {
        let text = Some(detail.map_or("null", RawValue::get)).filter(|text| text.len() <= MAX_DETAIL);
        let value = text.and_then(|text| json::parse::<Value>(text.as_bytes()).ok());
        value.ok_or("What the server says of the next page cannot be read.")
    };
    let info = read(page.paging_info)?;
    let more = info["HasMoreItems"].to_string().to_ascii_lowercase();
    if matches!(more.trim_matches(['"', ' ']), "true" | "1") {
        let bookmark = match &info["Bookmark"] {
            Value::String(text) if !text.is_empty() => text.clone(),
            Value::Number(number) => number.to_string(),
            _ => return Err("The server says there are more items but gives no bookmark.".into()),
        };
        return Ok(Some(with_parameter(url, "bookmark", &bookmark)));
    }
    let link = match read(page.next)? {
        Value::Null | Value::Bool(false) => return Ok(None),
        Value::String(link) if link.trim().is_empty() => return Ok(None),
        Value::String(link) => link,
        _ => return Err("The link to the next page is not an address.".into()),
    };
    match url.join(link.trim()) {
        Ok(next) if next.origin() == url.origin() => Ok(Some(without_signatures(next))),
        Ok(next) => Err(format!(
            "The next page is on another origin, {}://{}, so it was not signed or fetched.",
            next.scheme(),
            host_of(&next)
        )),
        Err(error) => Err(format!("The link to the next page is not an address: {error}.")),
    }
}

fn not_a_list() -> Error {
    Error::BadReply("The reply is not a list in any of Brightspace's paging styles.".into())
}
