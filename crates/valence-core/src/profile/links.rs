//! The calendar link and the announcements link that Brightspace gives every learner, read from a paste.
//!
//! No error quotes a paste, since any part of it may be the secret.

use std::fmt;

use lms_coursework::read::is_server_id;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use serde_json::{Value, json};
use ts_rs::TS;
use url::{Position, Url};

use super::form::{Checked, MAX_ADDRESS, invalid, parse_host, parse_name};
use super::{Account, Connection};
use crate::Result;

/// What a learner who has only links can send to ask for the rest.
pub const MESSAGE_FOR_ADMINISTRATOR: &str = "Hello. I use Valence Desktop, an open-source app, to keep up with my \
    courses. To show my grades and files, it has to be registered once in Brightspace, under Manage \
    Extensibility > OAuth 2.0. It would read only what I can already see. Could you register it, and send me the \
    institution file that it exports? The steps are in its manual, under “Connecting an institution”.";

pub(crate) const CALENDAR_DIRECTIONS: &str = "In Brightspace, open Calendar, then Settings, and turn on Enable \
    Calendar Feeds. Then choose Subscribe, pick All Calendars and Tasks, and copy the link.";
pub(crate) const NEWS_DIRECTIONS: &str =
    "On a course’s home page in Brightspace, open the menu of Announcements, choose RSS, and copy the link.";

/// A profile of links as pasted. It holds secrets, so it can be neither printed nor serialised.
#[derive(Clone, Default, Deserialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct LinksForm {
    /// Blank means the host's name.
    pub name: String,
    /// The calendar link. Blank, when editing, keeps the stored one.
    pub calendar: String,
    /// The announcements link, if there is one. Blank, when editing, keeps the stored one.
    pub news: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Feed {
    Calendar,
    News,
}

impl Feed {
    pub fn name(self) -> &'static str {
        if self == Self::Calendar { "calendar" } else { "announcements" }
    }

    pub fn directions(self) -> &'static str {
        if self == Self::Calendar { CALENDAR_DIRECTIONS } else { NEWS_DIRECTIONS }
    }

    fn of(url: &Url) -> Option<Self> {
        let path = url.path().trim_end_matches('/').to_ascii_lowercase();
        let news = path.contains("/news/rss/").then_some(Self::News);
        news.or(path.ends_with(".ics").then_some(Self::Calendar))
    }
}

/// One link. Whoever has it can read its feed.
#[derive(Clone)]
pub(crate) struct Link {
    pub host: Url,
    /// The path and query.
    pub target: SecretString,
    pub token: SecretString,
    /// The course that it names.
    pub course: Option<String>,
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Link").field("host", &self.host.as_str()).finish_non_exhaustive()
    }
}

impl Link {
    pub fn parse(paste: &str, feed: Feed) -> Result<Self> {
        let (name, directions) = (feed.name(), feed.directions());
        let refuse = |why: &str| invalid(format!("{why} {directions}"));
        if paste.trim().is_empty() {
            return Err(refuse(&format!("The {name} link is empty.")));
        }
        if paste.len() > MAX_ADDRESS {
            return Err(refuse(&format!("The {name} link is longer than the limit of {MAX_ADDRESS} bytes.")));
        }
        let url = find_address(paste).ok_or_else(|| refuse(&format!("That is not the {name} link.")))?;
        match Feed::of(&url) {
            Some(found) if found == feed => {}
            Some(other) => {
                return Err(refuse(&format!("That is the {} link, not the {name} link.", other.name())));
            }
            None => return Err(refuse(&format!("That is the address of a page, not the {name} link."))),
        }
        let token = parameter(&url, "token").unwrap_or_default();
        if token.is_empty() && url.path().to_ascii_lowercase().starts_with("/d2l/") {
            return Err(refuse(&format!("The {name} link is cut short: it has no token.")));
        }
        if url.query().is_some_and(|query| query.contains("://")) {
            return Err(invalid("That is more than one link. Give each on its own."));
        }
        let course = match feed {
            Feed::Calendar => parameter(&url, "feedOU"),
            Feed::News => url.path().split('/').skip_while(|part| !part.eq_ignore_ascii_case("rss")).nth(1),
        };
        // With no scheme, the host gets HTTPS unless it is this computer.
        let start = if url.scheme() == "https" { Position::BeforeScheme } else { Position::BeforeUsername };
        Ok(Self {
            host: parse_host(&url[start..Position::AfterPort])?,
            target: url[Position::BeforePath..Position::AfterQuery].into(),
            token: token.into(),
            course: course.filter(|id| !id.is_empty() && is_server_id(id)).map(str::to_owned),
        })
    }

    /// Whether it is the announcements of the whole institution, and not of one course.
    pub fn is_consolidated(&self) -> bool {
        self.target.expose_secret().to_ascii_lowercase().contains("/consolidated")
    }

    fn address(&self) -> String {
        format!("{}{}", self.host.origin().ascii_serialization(), self.target.expose_secret())
    }
}

/// The address in a paste, which may have words or quotes around it, be wrapped over lines, or lack its scheme.
fn find_address(paste: &str) -> Option<Url> {
    let is_invisible = |c: char| "\u{feff}\u{200b}\u{ad}".contains(c);
    let joined = paste.split(['\r', '\n']).map(str::trim).collect::<String>().replace(is_invisible, "");
    let is_around = |c: char| c.is_whitespace() || "\"'`<>()“”‘’«»".contains(c);
    let words = || joined.split(is_around).map(|word| word.trim_end_matches(['.', ',', ';']));
    let word =
        words().find(|word| word.contains("://")).or_else(|| words().find(|word| word.contains('.')))?;
    let word = word.replace("&amp;", "&");
    let (scheme, rest) = word.split_once("://").unwrap_or(("", &word));
    let scheme = scheme.to_ascii_lowercase();
    let scheme = if scheme.ends_with("https") || scheme.ends_with("webcals") { "https" } else { "http" };
    let url = Url::parse(&format!("{scheme}://{rest}")).ok()?;
    // Mail filters and calendar sites put the link in a parameter of their own address.
    let mut nested = url.query_pairs().filter(|(_, value)| value.contains("://") && Feed::of(&url).is_none());
    let nested = nested.find_map(|(_, value)| find_address(&value).filter(|it| Feed::of(it).is_some()));
    Some(nested.unwrap_or(url))
}

/// A parameter's value as it is written.
fn parameter<'a>(url: &'a Url, name: &str) -> Option<&'a str> {
    let mut pairs = url.query()?.split('&').filter_map(|pair| pair.split_once('='));
    pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// The links of one profile. They are on one origin.
#[derive(Debug, Clone)]
pub(crate) struct Links {
    pub calendar: Link,
    pub news: Option<Link>,
}

impl Links {
    /// Reads two pastes. One that is blank is taken from `stored`.
    pub fn parse(calendar: &str, news: &str, stored: Option<Self>) -> Result<Self> {
        let calendar = match &stored {
            Some(stored) if calendar.trim().is_empty() => stored.calendar.clone(),
            _ => Link::parse(calendar, Feed::Calendar)?,
        };
        let news = match news.trim() {
            "" => stored.and_then(|stored| stored.news).filter(|news| news.host == calendar.host),
            paste => Some(Link::parse(paste, Feed::News)?),
        };
        Self::new(calendar, news)
    }

    pub fn new(calendar: Link, news: Option<Link>) -> Result<Self> {
        if news.as_ref().is_some_and(|news| news.host != calendar.host) {
            return Err(invalid(
                "The two links are from different sites. Copy both from the same Brightspace.",
            ));
        }
        Ok(Self { calendar, news })
    }

    /// What the keychain holds.
    pub fn entry(&self) -> SecretString {
        let entry =
            json!({ "calendar": self.calendar.address(), "news": self.news.as_ref().map(Link::address) });
        entry.to_string().into()
    }

    pub fn from_entry(entry: &SecretString) -> Option<Self> {
        let entry: Value = serde_json::from_str(entry.expose_secret()).ok()?;
        Self::parse(entry["calendar"].as_str()?, entry["news"].as_str().unwrap_or_default(), None).ok()
    }

    pub fn connection(&self) -> Connection {
        Connection::Links { news: self.news.is_some(), one_course: self.calendar.course.is_some() }
    }

    /// A feed does not say whose it is. Any link from the same site is taken to be the same person's, so
    /// that a new one keeps their ticks.
    pub fn account(&self, since: i64) -> Account {
        let (identifier, name) = (self.calendar.host.to_string(), "Calendar link".to_owned());
        Account { identifier, name, username: String::new(), signed_in: since }
    }

    /// The profile's row, which holds nothing of the links but their origin.
    pub fn row(&self, name: &str) -> Result<Checked> {
        let host = self.calendar.host.clone();
        Ok(Checked {
            name: parse_name(name, &host)?,
            host,
            connection: self.connection(),
            app_id: String::new(),
            secret: None,
            callback: String::new(),
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const TARGET: &str = "/d2l/le/calendar/feed/user/feed.ics?feedOU=7&token=a1b2c3d4e5f6g7h8i9j0k";

    #[test]
    fn an_untidy_paste_is_the_same_link() {
        let link = format!("https://learn.example.edu{TARGET}");
        let encoded: String = url::form_urlencoded::byte_serialize(link.as_bytes()).collect();
        for paste in [
            link.clone(),
            format!("webcal://learn.example.edu{TARGET}"),
            format!("WEBCALS://Learn.Example.EDU:443{TARGET}#top"),
            format!("http://learn.example.edu{TARGET}"),
            format!("learn.example.edu{TARGET}"),
            format!("\u{feff} \u{a0}“{link}”\r\n"),
            format!("Here it is, Sam: <{link}>. Bye."),
            format!("{}\r\n  {}", &link[..85], &link[85..]),
            link.replace('&', "&amp;"),
            format!("https://mail.example.com/filter?url={encoded}&data=1"),
        ] {
            let read = Link::parse(&paste, Feed::Calendar).unwrap();
            assert_eq!((read.address(), read.course.as_deref()), (link.clone(), Some("7")), "{paste}");
            assert!(!format!("{read:?}").contains("a1b2"));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_damaged_link_is_stored_as_it_was_read_or_refused_without_its_token(
            at in 0..TARGET.len() + 26,
            damage in "[ \n\"<>@:/?#&=%.\\\\é]{0,3}",
        ) {
            let mut paste = format!("webcal://learn.example.edu{TARGET}");
            paste.insert_str(at, &damage);
            match Links::parse(&paste, "", None) {
                Ok(links) => {
                    let stored = Links::from_entry(&links.entry()).unwrap();
                    prop_assert_eq!(stored.calendar.address(), links.calendar.address());
                    prop_assert_eq!(links.calendar.host.scheme(), "https");
                }
                Err(error) => prop_assert!(!error.message.contains("a1b2") && !error.message.contains("9j0k")),
            }
        }
    }
}
