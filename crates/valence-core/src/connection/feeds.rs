//! Fetching the feeds that a profile's links open.
//!
//! These calls are not written to the history: their addresses are the secret.

use std::time::Duration;

use futures_util::future::join_all;
use jiff::ZonedDateTime;
use lms_coursework::deadlines::Dated;
use lms_coursework::feed::{FeedError, FeedReader, MAX_EVENTS, NewsFeed, unfold_inside_characters};
use lms_coursework::model::Course;
use lms_coursework::read::is_server_id;
use secrecy::ExposeSecret;
use url::Url;
use valence_client::{Auth, Client, Identity, Options, Request, Secrets};

use crate::profile::{Feed, Link, Links};
use crate::{Code, Error, Result, decode_text};

const MAX_CALENDAR: usize = 64 << 20;
const MAX_NEWS: usize = 4 << 20;
/// The most courses whose announcements are fetched.
const MAX_COURSES: usize = 100;
/// For a whole feed, with any retries.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A calendar's courses, each with its dates.
pub(crate) type Calendar = Vec<(Course, Vec<Dated>)>;

/// What the announcements link gave for each course ID. A refusal has the code [`Code::LinkNeeded`].
pub(crate) struct Announcements(pub Vec<(String, Result<NewsFeed>)>);

impl Announcements {
    /// One course can refuse because it has ended. Only when all do is the link dead.
    pub fn dead_link(&self) -> Option<Error> {
        let is_refused = |feed: &Result<NewsFeed>| feed.as_ref().is_err_and(|it| it.code == Code::LinkNeeded);
        (!self.0.is_empty() && self.0.iter().all(|(_, feed)| is_refused(feed))).then(|| dead(Feed::News))
    }
}

/// A profile's links, with a client that can open them.
pub(crate) struct Feeds {
    pub links: Links,
    client: Client,
}

impl Feeds {
    pub fn new(links: Links, proxy: Option<Url>) -> Self {
        let mut options = Options::default();
        (options.proxy, options.secrets) = (proxy, Secrets::new(tokens(&links)));
        Self { client: Client::with_auth(links.calendar.host.clone(), Auth::Nobody, options), links }
    }

    pub fn calls_sent(&self) -> u32 {
        self.client.calls_sent().try_into().unwrap_or(u32::MAX)
    }

    pub fn reader(&self) -> FeedReader<'_> {
        FeedReader::new(&self.links.calendar.host, tokens(&self.links).collect())
    }

    pub async fn calendar(&self, now: &ZonedDateTime) -> Result<Calendar> {
        let Link { target, course, .. } = &self.links.calendar;
        let body = self.fetch(Feed::Calendar, target.expose_secret(), MAX_CALENDAR).await?;
        let text = decode_text(&unfold_inside_characters(body));
        self.reader().calendar(&text, course.as_deref(), now).map_err(|why| unreadable(Feed::Calendar, why))
    }

    /// Those of the calendar's open courses, and of the course that the link was copied from. One token
    /// opens them all.
    pub async fn announcements(&self, calendar: &Calendar) -> Announcements {
        let Some(link) = &self.links.news else { return Announcements(Vec::new()) };
        let known: Vec<_> = calendar.iter().map(|(course, _)| course.id.as_str()).collect();
        let open = calendar.iter().map(|(course, _)| course).filter(|it| it.open && is_server_id(&it.id));
        let own = link.course.as_deref().filter(|id| !known.contains(id));
        let courses = own.into_iter().chain(open.map(|course| course.id.as_str())).take(MAX_COURSES);
        let each: Vec<_> = courses.map(|course| self.news(link, course, &known)).collect();
        Announcements(join_all(each).await)
    }

    async fn news(&self, link: &Link, course: &str, known: &[&str]) -> (String, Result<NewsFeed>) {
        let is_own = link.course.as_deref() == Some(course);
        let target = match is_own {
            true => link.target.expose_secret().to_owned(),
            false => {
                format!("/d2l/le/news/rss/{course}/course?token={}&ou={course}", link.token.expose_secret())
            }
        };
        // The institution's feed may repeat what the courses' own feeds hold.
        let others = if is_own && link.is_consolidated() { known } else { &[] };
        let read = |body: Vec<u8>| {
            self.reader().news(course, others, &body).map_err(|why| unreadable(Feed::News, why))
        };
        (course.to_owned(), self.fetch(Feed::News, &target, MAX_NEWS).await.and_then(read))
    }

    async fn fetch(&self, feed: Feed, target: &str, limit: usize) -> Result<Vec<u8>> {
        let fault = |what: String| Error::new(Code::Server, format!("The {} feed {what}", feed.name()));
        let too_large = || fault(format!("is larger than the limit of {} MB.", limit >> 20));
        let fetching = Box::pin(async {
            let mut reply =
                self.client.send_on_origin(&Request::get(target).identity(Identity::Anonymous)).await?;
            match reply.status() {
                200 if reply.content_length().is_some_and(|length| length > limit as u64) => {
                    return Err(too_large());
                }
                200 => {}
                // A redirect that is not followed leads to a login page.
                300..=404 | 410 => return Err(dead(feed)),
                status => return Err(fault(format!("could not be had (HTTP {status}). Try again later."))),
            }
            let mut body = Vec::new();
            while let Some(chunk) = reply.chunk().await? {
                if body.len() + chunk.len() > limit {
                    return Err(too_large());
                }
                body.extend_from_slice(&chunk);
            }
            Ok(body)
        });
        let too_slow = |_| fault(format!("had not arrived after {} seconds.", TIME_LIMIT.as_secs()));
        tokio::time::timeout(TIME_LIMIT, fetching).await.map_err(too_slow)?
    }
}

fn tokens(links: &Links) -> impl Iterator<Item = &str> {
    [&links.calendar].into_iter().chain(&links.news).map(|link| link.token.expose_secret())
}

fn dead(feed: Feed) -> Error {
    let (name, directions) = (feed.name(), feed.directions());
    Error::new(
        Code::LinkNeeded,
        format!("Brightspace does not accept the {name} link, so a new one is needed. {directions}"),
    )
}

fn unreadable(feed: Feed, why: FeedError) -> Error {
    let message = match why {
        FeedError::NotAFeed => return dead(feed),
        FeedError::CutOff => format!("The {} feed was cut off or is damaged. Try again later.", feed.name()),
        FeedError::TooManyEvents => {
            format!(
                "The calendar has more than the limit of {MAX_EVENTS} events. Use the link of one course instead."
            )
        }
    };
    Error::new(Code::Server, message)
}
