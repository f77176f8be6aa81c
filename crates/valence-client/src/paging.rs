//! Brightspace's three paging styles: bookmarks, `Next` links and page numbers.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use serde_json::Value;
use serde_json::value::RawValue;
use url::Url;

use crate::target::{host_of, with_parameter, without_signatures};
use crate::{Client, Error, MAX_BODY, Request, Result, json};

/// The default and largest size of a numbered page.
const FULL_PAGE: usize = 1000;
const MAX_PAGES: usize = 100_000;
/// A server that offers more after this many empty pages in a row is going nowhere.
const MAX_EMPTY_PAGES: usize = 50;

type Items = Vec<Box<RawValue>>;

/// The pages of one list, fetched one at a time.
pub struct Pages {
    client: Client,
    request: Request,
    next: Option<Url>,
    visited: HashSet<Url>,
    contents: HashSet<u64>,
    hasher: RandomState,
    empty_run: usize,
    call: Option<String>,
}

impl Client {
    /// Starts on the list that `request` asks for.
    pub fn pages(&self, request: &Request) -> Result<Pages> {
        if request.is_write() {
            return Err(Error::BadRequest("Only a GET can be paged: a write would be repeated.".into()));
        }
        Ok(Pages {
            next: Some(self.resolve(&request.target)?),
            client: self.clone(),
            request: request.clone(),
            visited: HashSet::new(),
            contents: HashSet::new(),
            hasher: RandomState::new(),
            empty_run: 0,
            call: None,
        })
    }

    /// Every item of a list, paged or not.
    pub async fn get_all(&self, target: impl AsRef<str>) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        self.get_into(target, &mut items).await.map(|()| items)
    }

    /// Adds every item of a list to `items`, which after an error holds those that could be read.
    pub async fn get_into(&self, target: impl AsRef<str>, items: &mut Vec<Value>) -> Result<()> {
        let mut written = Vec::new();
        let mut ending = self.pages(&Request::get(target.as_ref()))?.read_into(&mut written).await;
        for item in written {
            match json::parse(item.get().as_bytes()) {
                Ok(item) => items.push(item),
                Err(error) => {
                    let message = format!("An item of the list could not be read: {error}.");
                    ending = ending.and(Err(Error::BadReply(message)));
                }
            }
        }
        ending
    }
}

impl Pages {
    /// The next page's items, exactly as the server wrote them, or `None` after the last.
    ///
    /// After an error or a cancelled call the same page is asked for again: a list never ends early.
    pub async fn next(&mut self) -> Result<Option<Items>> {
        let Some(url) = self.next.clone() else { return Ok(None) };
        if self.visited.contains(&url) || self.visited.len() >= MAX_PAGES {
            return Err(endless());
        }
        self.request.target = url.to_string();
        let reply = self.client.send(&self.request).await?;
        self.call = Some(reply.call().to_owned());
        // A relative link to the next page starts from where a redirect led.
        let is_home = reply.url().origin() == url.origin();
        let base = if is_home { without_signatures(reply.url().clone()) } else { url.clone() };
        let body: Box<RawValue> = reply.success().await?.json().await?;
        let numbered = body.get().starts_with('[');
        let read = if numbered { read_numbered } else { read_wrapped };
        let (items, next) = read(&body, base)?;
        self.visited.insert(url);

        self.empty_run = if items.is_empty() { self.empty_run + 1 } else { 0 };
        let content = self.hasher.hash_one(items.iter().map(|item| item.get()).collect::<Vec<_>>());
        let repeated = !items.is_empty() && !self.contents.insert(content);
        if repeated && numbered {
            // The route is not paged: its whole list merely had the length of a full page.
            self.next = None;
            return Ok(None);
        }
        if repeated || self.empty_run > MAX_EMPTY_PAGES {
            return Err(endless());
        }
        self.next = next;
        Ok(Some(items))
    }

    /// The items of all remaining pages, up to [`MAX_BODY`] bytes of them.
    pub async fn all(&mut self) -> Result<Items> {
        let mut all = Vec::new();
        self.read_into(&mut all).await.map(|()| all)
    }

    async fn read_into(&mut self, all: &mut Items) -> Result<()> {
        let mut size = 0;
        while let Some(items) = self.next().await? {
            size += items.iter().map(|item| item.get().len()).sum::<usize>();
            if size > MAX_BODY {
                return Err(Error::BadReply(format!(
                    "The list is larger than the limit of {} MB.",
                    MAX_BODY >> 20
                )));
            }
            all.extend(items);
        }
        Ok(())
    }

    /// How many pages have been read.
    pub fn count(&self) -> usize {
        self.visited.len()
    }

    /// The name that the latest page's exchanges share.
    pub fn call(&self) -> Option<&str> {
        self.call.as_deref()
    }
}

/// A bare array. A full page means there may be another.
fn read_numbered(body: &RawValue, url: Url) -> Result<(Items, Option<Url>)> {
    let items: Items = serde_json::from_str(body.get()).map_err(|_| not_a_list())?;
    let number = |name: &str| {
        let (_, value) = url.query_pairs().find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        value.parse::<u32>().ok().map(|number| number as usize)
    };
    let full = items.len() == number("pageSize").unwrap_or(FULL_PAGE).clamp(1, FULL_PAGE);
    let following = number("pageNumber").unwrap_or(1) + 1;
    Ok((items, full.then(|| with_parameter(url, "pageNumber", &following.to_string()))))
}

/// A PagedResultSet or an ObjectListPage.
fn read_wrapped(body: &RawValue, url: Url) -> Result<(Items, Option<Url>)> {
    let fields: HashMap<String, &RawValue> = serde_json::from_str(body.get()).map_err(|_| not_a_list())?;
    let list = fields.get("Items").or(fields.get("Objects")).ok_or_else(not_a_list)?;
    let items =
        serde_json::from_str::<Option<Items>>(list.get()).map_err(|_| not_a_list())?.unwrap_or_default();
    let field =
        |name| fields.get(name).and_then(|raw| serde_json::from_str(raw.get()).ok()).unwrap_or(Value::Null);

    let info = field("PagingInfo");
    let more = info["HasMoreItems"].to_string().to_ascii_lowercase();
    if matches!(more.trim_matches(['"', ' ']), "true" | "1") {
        let bookmark = match &info["Bookmark"] {
            Value::String(text) if !text.is_empty() => text.clone(),
            Value::Number(number) => number.to_string(),
            _ => {
                return Err(Error::BadReply(
                    "The server says there are more items but gives no bookmark.".into(),
                ));
            }
        };
        return Ok((items, Some(with_parameter(url, "bookmark", &bookmark))));
    }
    let next = field("Next");
    let Some(link) = next.as_str().map(str::trim).filter(|link| !link.is_empty()) else {
        return Ok((items, None));
    };
    match url.join(link) {
        Ok(next) if next.origin() == url.origin() => Ok((items, Some(without_signatures(next)))),
        Ok(next) => Err(Error::BadReply(format!(
            "The next page is on another origin, {}://{}, so it was not signed or fetched.",
            next.scheme(),
            host_of(&next)
        ))),
        Err(error) => Err(Error::BadReply(format!("The link to the next page is not an address: {error}."))),
    }
}

fn not_a_list() -> Error {
    Error::BadReply("The reply is not a list in any of Brightspace's paging styles.".into())
}

fn endless() -> Error {
    Error::BadReply("The server's pages go round in a loop, so the list cannot be read to its end.".into())
}
