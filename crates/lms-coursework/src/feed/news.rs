//! A course's announcements, from its RSS feed.

use std::cmp::Reverse;
use std::collections::HashSet;

use jiff::Timestamp;

use super::{FeedError, FeedReader};
use crate::model::Announcement;
use crate::read::{digest, is_server_id, one_line, web_address};

/// What an announcements link gave.
pub struct NewsFeed {
    /// What it calls itself.
    pub title: Option<String>,
    /// Newest first.
    pub announcements: Vec<Announcement>,
}

impl FeedReader<'_> {
    /// Reads the feed of `course`. An item that says it belongs to one of the `others` is left out.
    pub fn news(&self, course: &str, others: &[&str], body: &[u8]) -> Result<NewsFeed, FeedError> {
        // Left to itself the parser makes up a random ID for an item with none.
        let parser =
            feed_rs::parser::Builder::new().sanitize_content(false).id_generator(|_, _, _| String::new());
        let body = body.trim_ascii();
        let is_rss = body.windows(4).take(512).any(|start| start == b"<rss");
        let failure = if is_rss || body.is_empty() { FeedError::CutOff } else { FeedError::NotAFeed };
        // The parser takes half a feed for a whole one.
        let is_whole = !is_rss || body.windows(6).rev().any(|end| end == b"</rss>");
        let feed = parser.build().parse(body).ok().filter(|_| is_whole).ok_or(failure)?;
        let line = |text: &feed_rs::model::Text| {
            Some(one_line(&self.hide(&text.content))).filter(|it| !it.is_empty())
        };
        let mut seen = HashSet::new();
        let mut announcements = Vec::new();
        for item in &feed.entries {
            // The guid ends in `NEWSID-OU`.
            let tail = item.id.rsplit(|c: char| !c.is_ascii_digit() && c != '-').next().unwrap_or_default();
            let mut numbers = tail.rsplit('-').filter(|number| !number.is_empty() && is_server_id(number));
            let (owner, id) = (numbers.next(), numbers.next());
            let title =
                item.title.as_ref().and_then(line).unwrap_or_else(|| "Untitled announcement".to_owned());
            let posted =
                item.published.or(item.updated).and_then(|at| Timestamp::from_second(at.timestamp()).ok());
            let id = match id.filter(|_| owner == Some(course)) {
                Some(id) => id.to_owned(),
                None if id.is_some() && owner.is_some_and(|owner| others.contains(&owner)) => continue,
                None if item.id.is_empty() => digest(&serde_json::json!([title, posted])),
                None => digest(&self.hide(&item.id).into()),
            };
            let html = item
                .content
                .as_ref()
                .and_then(|it| it.body.as_ref())
                .or(item.summary.as_ref().map(|it| &it.content));
            let link = item.links.first().and_then(|link| web_address(self.host, &self.hide(&link.href)));
            if seen.insert(id.clone()) {
                announcements.push(Announcement {
                    id,
                    title,
                    body: html.and_then(|html| self.reader.sanitiser.rich_text(&self.hide(html).into())),
                    posted,
                    pinned: false,
                    attachments: Vec::new(),
                    url: link.unwrap_or_else(|| self.home(course)),
                });
            }
        }
        announcements.sort_by_key(|item| Reverse(item.posted));
        Ok(NewsFeed { title: feed.title.as_ref().and_then(line), announcements })
    }
}
