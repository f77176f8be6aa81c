//! Refreshing a profile of links alone, from its calendar feed and announcements feeds.

use std::collections::HashMap;

use jiff::{Timestamp, ZonedDateTime};
use lms_coursework::feed::{FeedCourse, NO_COURSE, NewsFeed};
use lms_coursework::model::Announcement;
use lms_coursework::sources::{Fetched, Problem, Source};

use super::Learner;
use crate::connection::Feeds;
use crate::profile::NEWS_DIRECTIONS;
use crate::{Code, Connection, Error, Result};

const NO_NEWS_LINK: &str = "Announcements need a link of their own.";

impl Learner {
    /// Fails, saying what is needed, if the profile's kind gives none of `sources`.
    pub fn check_sources(&self, sources: &[Source]) -> Result<()> {
        match self.profile.connection {
            _ if sources.is_empty() || sources.contains(&Source::Calendar) => Ok(()),
            Connection::Links { news: false, .. } if sources == [Source::News] => {
                Err(Error::new(Code::NewsLinkNeeded, format!("{NO_NEWS_LINK} {NEWS_DIRECTIONS}")))
            }
            _ if sources == [Source::News] => Ok(()),
            _ => self.profile.require_api(),
        }
    }

    /// What the profile's kind cannot know of deadlines and courses, as sentences. `None` with the API.
    pub fn limits(&self) -> Option<String> {
        let Connection::Links { one_course, .. } = self.profile.connection else { return None };
        let scope = if one_course { " Yours is for one course only." } else { "" };
        Some(format!(
            "A calendar link holds only what instructors put in the calendar, and does not say what you have handed in.{scope}"
        ))
    }

    /// Refreshes, and says how many calls that took.
    pub(super) async fn refresh_feeds(&self, sources: &[Source]) -> (Result<()>, u32) {
        match self.core.feeds(&self.profile).await {
            Ok(feeds) => (self.read_feeds(&feeds, sources.contains(&Source::News)).await, feeds.calls_sent()),
            Err(error) => (Err(error), 0),
        }
    }

    /// A dead announcements link is an error too, but the calendar is stored first.
    async fn read_feeds(&self, feeds: &Feeds, with_news: bool) -> Result<()> {
        let now = ZonedDateTime::now();
        let mut calendar = feeds.calendar(&now).await?;
        let fetched = if with_news { Some(feeds.announcements(&calendar).await) } else { None };
        let dead = fetched.as_ref().and_then(|fetched| fetched.dead_link());
        let mut news: HashMap<_, _> = fetched.into_iter().flat_map(|fetched| fetched.0).collect();

        // The course that the announcements link was copied from may have nothing in the calendar.
        let link = feeds.links.news.as_ref();
        let own = link.and_then(|link| link.course.as_deref());
        let own = own.filter(|id| calendar.iter().all(|(course, _)| course.id != *id));
        if let Some(id) = own {
            let known = || self.snapshot().ok()?.open_course(id).cloned();
            let course = match news.get(id) {
                Some(Ok(feed)) => {
                    Some(feeds.reader().course(id, feed.title.as_deref().unwrap_or_default(), true))
                }
                Some(Err(error)) if error.code != Code::LinkNeeded => {
                    known().or_else(|| Some(feeds.reader().course(id, "", true)))
                }
                _ => known(),
            };
            calendar.extend(course.map(|course| (course, Vec::new())));
        }
        let organisation = own.filter(|_| link.is_some_and(|link| link.is_consolidated()));

        let mut news_of = |course: &str| match news.remove(course) {
            _ if course == NO_COURSE => Fetched { items: Vec::new(), problem: None },
            _ if link.is_none() => withheld(NO_NEWS_LINK),
            _ if dead.is_some() => withheld("Brightspace does not accept the announcements link."),
            Some(feed) => outcome(feed),
            None => withheld("The announcements link cannot be used for this course."),
        };
        let found = calendar.into_iter().map(|(course, dates)| FeedCourse {
            news: with_news.then(|| news_of(&course.id)),
            course,
            dates,
        });
        let found = found.collect();
        self.change_snapshot(|snapshot| {
            snapshot.apply_feeds(found, organisation, now.timestamp(), Timestamp::now())
        })?;
        dead.map_or(Ok(()), Err)
    }
}

fn outcome(feed: Result<NewsFeed>) -> Fetched<Announcement> {
    match feed {
        Ok(feed) => Fetched { items: feed.announcements, problem: None },
        Err(error) if error.code == Code::LinkNeeded => withheld("Brightspace does not let you see this."),
        Err(error) => {
            Fetched { items: Vec::new(), problem: Some(Problem { reason: error.message, refused: false }) }
        }
    }
}

fn withheld(reason: &str) -> Fetched<Announcement> {
    Fetched { items: Vec::new(), problem: Some(Problem { reason: reason.to_owned(), refused: true }) }
}
