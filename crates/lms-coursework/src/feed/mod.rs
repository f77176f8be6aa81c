//! Reading the calendar feed and the announcements feeds that Brightspace gives every learner.

mod activities;
mod apply;
mod courses;
mod entries;
mod ical;
mod labels;
mod news;
mod series;

use jiff::{SignedDuration, ZonedDateTime};
use url::Url;

pub use self::apply::FeedCourse;
pub use self::courses::NO_COURSE;
pub use self::ical::unfold_inside_characters;
pub use self::news::NewsFeed;
use crate::deadlines::Dated;
use crate::model::{Course, CourseState};
use crate::read::{Reader, is_server_id, one_line};

/// The most events that a calendar may have, each date of a series counted.
pub const MAX_EVENTS: usize = 100_000;
/// A feed goes back to the learner's first term. Events older than this are left out, as they are with the API.
const YEAR: SignedDuration = SignedDuration::from_hours(366 * 24);
/// A feed does not say when a course ends, so one with no event for this long is taken to have.
const QUIET: SignedDuration = SignedDuration::from_hours(120 * 24);
/// Text as short as a token below this length could be anything.
const SHORTEST_TOKEN: usize = 8;

/// Why a feed cannot be used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FeedError {
    /// It is something else, such as a login page.
    NotAFeed,
    /// It starts as a feed and does not end as one.
    CutOff,
    /// It has more than [`MAX_EVENTS`].
    TooManyEvents,
}

/// Reads the feeds of one learner.
pub struct FeedReader<'a> {
    host: &'a Url,
    tokens: Vec<&'a str>,
    reader: Reader,
}

impl<'a> FeedReader<'a> {
    /// The `tokens` are those of the learner's links. They are taken out of whatever a feed says.
    pub fn new(host: &'a Url, tokens: Vec<&'a str>) -> Self {
        Self { host, tokens, reader: Reader::new(host) }
    }

    /// The courses that a calendar tells of, current ones first, each with its dates.
    ///
    /// `only` is the course that a one-course link is for.
    pub fn calendar(
        &self,
        text: &str,
        only: Option<&str>,
        now: &ZonedDateTime,
    ) -> Result<Vec<(Course, Vec<Dated>)>, FeedError> {
        let zone = now.time_zone();
        let calendar = ical::read(text, zone, |text| self.hide(text))?;
        let days = now.date().saturating_sub(YEAR)..=now.date().saturating_add(YEAR);
        let entries = entries::list(&calendar.events, self.host, &days)?;
        // It is called "All Courses - School", or "Course - School".
        let name = one_line(&calendar.name);
        let (subject, school) = name.rsplit_once(" - ").unwrap_or((&name, &name));
        let mut sorted = courses::sort(entries, school, only);
        if let Some(id) = only {
            sorted
                .entry(id.to_owned())
                .or_insert(courses::Sorted { name: subject.to_owned(), entries: Vec::new() });
        }

        let is_within = |entry: &entries::Entry, age| {
            entry.when.is_none_or(|it| now.duration_since(&it.in_zone(zone)) < age)
        };
        let read = |(id, courses::Sorted { name, mut entries }): (String, _)| {
            let open = only == Some(&id) || entries.iter().any(|entry| is_within(entry, QUIET));
            entries.retain(|entry| open && is_within(entry, YEAR));
            let course = self.course(&id, &name, open);
            let dates = activities::join(entries, &course.url, zone);
            (course, dates)
        };
        let mut courses: Vec<_> = sorted.into_iter().map(read).collect();
        courses.sort_by_cached_key(|(course, _)| (course.state, course.name.to_lowercase()));
        Ok(courses)
    }

    /// A course of which only this much is known.
    pub fn course(&self, id: &str, name: &str, open: bool) -> Course {
        Course {
            id: id.to_owned(),
            name: if name.is_empty() { format!("Course {id}") } else { name.to_owned() },
            code: None,
            state: if open { CourseState::Current } else { CourseState::Ended },
            open,
            starts: None,
            ends: None,
            url: self.home(id),
        }
    }

    fn home(&self, course: &str) -> String {
        self.reader.page(&if is_server_id(course) {
            format!("/d2l/home/{course}")
        } else {
            "/d2l/home".to_owned()
        })
    }

    fn hide(&self, text: &str) -> String {
        self.tokens.iter().fold(text.to_owned(), |text, token| match token.len() {
            SHORTEST_TOKEN.. => text.replace(token, ""),
            _ => text.replace(&format!("token={token}"), "token="),
        })
    }
}
