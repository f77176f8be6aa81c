//! Reading a list page by page.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use serde_json::Value;
use serde_json::value::RawValue;

use crate::memory::Reservation;
use crate::page::{ITEM_OVERHEAD, Items, Next, read_numbered, read_wrapped};
use crate::target::without_signatures;
use crate::{Client, Error, MAX_BODY, Request, Result, json};

const MAX_PAGES: usize = 100_000;
/// A server that offers more after this many empty pages in a row is going nowhere.
const MAX_EMPTY_PAGES: usize = 50;

/// As much of a list as could be read.
#[derive(Debug)]
#[non_exhaustive]
pub struct List {
    /// The items, in the server's order.
    pub items: Vec<Value>,
    /// Why there may be more than these. `None` means that the list is whole.
    pub cut_short: Option<Error>,
}

/// The pages of one list, fetched one at a time.
pub struct Pages {
    client: Client,
    request: Request,
    next: Next,
    /// Hashes of the addresses read, and of what each held.
    visited: HashSet<u64>,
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
            next: Ok(Some(self.resolve(&request.target)?)),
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

    /// A list that may be cut short, as by a bad link or a later page that fails. It is an error only
    /// if no page could be read, or if the sign-in has ended.
    pub async fn get_list(&self, target: impl AsRef<str>) -> Result<List> {
        let (mut pages, mut items) = (self.pages(&Request::get(target.as_ref()))?, Vec::new());
        match pages.parse_into(&mut items).await {
            Err(error) if pages.count() == 0 || error.needs_sign_in() => Err(error),
            ending => Ok(List { items, cut_short: ending.err() }),
        }
    }

    /// Adds every item of a list to `items`, which after an error holds those that could be read.
    pub async fn get_into(&self, target: impl AsRef<str>, items: &mut Vec<Value>) -> Result<()> {
        self.pages(&Request::get(target.as_ref()))?.parse_into(items).await
    }
}

impl Pages {
    /// The next page's items, exactly as the server wrote them, or `None` after the last.
    ///
    /// After an error or a cancelled call the same page is asked for again: a list never ends early.
    /// A page whose way onward is bad still gives its items, and the error comes in place of the next.
    pub async fn next(&mut self) -> Result<Option<Items>> {
        let Some(url) = self.next.clone().map_err(Error::BadReply)? else { return Ok(None) };
        let address = self.hasher.hash_one(&url);
        if self.visited.contains(&address) || self.visited.len() >= MAX_PAGES {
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
        self.visited.insert(address);

        self.empty_run = if items.is_empty() { self.empty_run + 1 } else { 0 };
        let content = self.hasher.hash_one(items.iter().map(|item| item.get()).collect::<Vec<_>>());
        let repeated = !items.is_empty() && !self.contents.insert(content);
        if repeated && numbered {
            // The route is not paged: its whole list merely had the length of a full page.
            self.next = Ok(None);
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
        self.all_counting(|_, _| {}).await
    }

    /// Like [`Pages::all`]. After each page, `arrived` is told how many pages and items there are so far.
    pub async fn all_counting(&mut self, mut arrived: impl FnMut(usize, usize)) -> Result<Items> {
        let mut all = Vec::new();
        let keep = |page, items| {
            all.extend::<Items>(items);
            arrived(page, all.len());
        };
        self.gather(|text| text.len() + ITEM_OVERHEAD, keep).await.map(|()| all)
    }

    /// An item that cannot be parsed is an error, but costs none of the others.
    async fn parse_into(&mut self, items: &mut Vec<Value>) -> Result<()> {
        let mut unreadable = None;
        let mut parse = |item: Box<RawValue>| match json::parse(item.get().as_bytes()) {
            Ok(item) => items.push(item),
            Err(error) => unreadable = Some(format!("An item of the list could not be read: {error}.")),
        };
        self.gather(json::parsed_size, |_, page| page.into_iter().for_each(&mut parse)).await?;
        unreadable.map_or(Ok(()), |message| Err(Error::BadReply(message)))
    }

    /// Hands each remaining page and its number to `keep`, while the memory that it will `cost` there can be had.
    async fn gather(&mut self, cost: fn(&str) -> usize, mut keep: impl FnMut(usize, Items)) -> Result<()> {
        let (mut size, mut memory) = (0, Reservation::default());
        while let Some(items) = self.next().await? {
            size += items.iter().map(|item| item.get().len()).sum::<usize>();
            if size > MAX_BODY {
                return Err(Error::BadReply(format!(
                    "The list is larger than the limit of {} MB.",
                    MAX_BODY >> 20
                )));
            }
            memory.grow(items.iter().map(|item| cost(item.get())).fold(0, usize::saturating_add))?;
            keep(self.count(), items);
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

fn endless() -> Error {
    Error::BadReply("The server's pages go round in a loop, so the list cannot be read to its end.".into())
}
