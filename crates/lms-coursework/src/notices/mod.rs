//! What a learner should be told while they are not looking, and which of that they have been told.

mod wording;

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub use self::wording::{Message, messages};
use crate::changes::{Change, ChangeKind};
use crate::deadlines::Deadline;
use crate::model::{DeadlineKind, WorkStatus};
use crate::today::{Agenda, AgendaItem};
use crate::when::When;

/// How long a notice is remembered after its subject has passed, in case the clock is wrong or it comes back.
const REMEMBERED: SignedDuration = SignedDuration::from_hours(60 * 24);
/// A change that was found longer ago than this, as while reminders were off, is no longer news.
const NEWS_FOR: SignedDuration = SignedDuration::from_hours(7 * 24);
const SIGN_IN: &str = "sign-in ";

/// What the learner has chosen.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "reminders.ts")]
#[non_exhaustive]
pub struct Preferences {
    /// How many minutes before a deadline each reminder comes.
    pub minutes_before: Vec<u32>,
    /// Whether the notice of a grade holds the grade itself.
    pub show_grades: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { minutes_before: vec![24 * 60, 2 * 60], show_grades: false }
    }
}

/// What a notice is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoticeKind {
    /// Work that is not done will soon be due.
    Due,
    /// A deadline has a new date.
    Moved,
    /// A grade was released or changed.
    Grade,
    /// An announcement was posted.
    News,
    /// Nothing can be fetched until the learner signs in.
    SignIn,
}

/// Where a click on a notice leads.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "page", rename_all = "snake_case")]
#[ts(export_to = "reminders.ts")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the IDs of a course and of an item in it")]
pub enum Destination {
    /// The Today page.
    Today,
    /// An assignment on its course's page.
    Assignment { course: String, item: String },
    /// A grade on its course's page.
    Grade { course: String, item: String },
    /// An announcement on its course's page.
    Announcement { course: String, item: String },
    /// Something that only Brightspace itself shows, such as a quiz.
    Browser,
}

/// One thing to tell the learner.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Notice {
    /// What it is about.
    pub kind: NoticeKind,
    /// The name of the course, if there is one.
    pub course: Option<String>,
    /// The title of the deadline, grade or announcement.
    pub title: String,
    /// What there is to say of it.
    pub detail: String,
    /// Where a click leads.
    pub destination: Destination,
    /// Its page in Brightspace, or its course's.
    pub url: Option<String>,
    /// The ID of the deadline, if it is about one.
    deadline: Option<String>,
    key: String,
}

/// A sign-in that no longer works.
#[derive(Debug, Clone)]
pub struct SignInNeeded {
    /// The name of its profile.
    pub profile: String,
    /// Tells it from every other sign-in to that profile.
    pub which: String,
    /// Whether it is a link that has died, in a profile of links alone.
    pub is_link: bool,
}

/// The notices that have been given, each with the date of its subject.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Given(BTreeMap<String, Timestamp>);

impl Given {
    /// The record of a learner who has had no notices. What was found before now is not news to them.
    pub fn starting_from(agenda: &Agenda) -> Self {
        Self(agenda.notable.iter().map(|change| (key_of(change), change.found)).collect())
    }

    /// The notices that are owed at `now`, which from here on count as given.
    pub fn take(
        &mut self,
        agenda: &Agenda,
        sign_in: Option<&SignInNeeded>,
        preferences: &Preferences,
        now: &ZonedDateTime,
    ) -> Vec<Notice> {
        let reminders = agenda
            .items
            .iter()
            .filter_map(|line| Some((self.reminder(agenda, line, preferences, now)?, line.item.due)));
        // What the learner has already seen in the window needs no notice.
        let seen = agenda.last_visit.filter(|visit| *visit <= now.timestamp());
        let is_news = |change: &&Change| {
            Some(change.found) > seen
                && now.timestamp().duration_since(change.found) < NEWS_FOR
                && !self.0.contains_key(&key_of(change))
        };
        let changes = (agenda.notable.iter().filter(is_news))
            .filter_map(|change| Some((of_change(agenda, change, preferences, now)?, change.found)));
        let sign_in = sign_in.map(of_sign_in);
        let sign_in_notice = sign_in.clone().filter(|notice| !self.0.contains_key(&notice.key));
        let sign_in_notice = sign_in_notice.map(|notice| (notice, now.timestamp()));
        let owed: Vec<_> = sign_in_notice.into_iter().chain(reminders).chain(changes).collect();

        self.0.retain(|key, date| {
            if key.starts_with(SIGN_IN) {
                return sign_in.as_ref().is_some_and(|notice| notice.key == *key);
            }
            now.timestamp().duration_since(*date) < REMEMBERED
        });
        self.0.extend(owed.iter().map(|(notice, date)| (notice.key.clone(), *date)));
        // What was passed over, as in a course with its notices off, is not brought up later.
        self.0.extend(Self::starting_from(agenda).0);
        owed.into_iter().map(|(notice, _)| notice).collect()
    }

    /// Makes notices owed again, since they could not be shown.
    pub fn put_back(&mut self, notices: &[Notice]) {
        for notice in notices {
            self.0.remove(&notice.key);
        }
    }

    /// The ID of a course with work not yet handed in whose reminder comes by `soon`. Reading that course first
    /// spares the learner a reminder of what they have just handed in.
    pub fn course_to_check<'a>(
        &self,
        agenda: &'a Agenda,
        preferences: &Preferences,
        soon: &ZonedDateTime,
    ) -> Option<&'a str> {
        let mut open =
            agenda.items.iter().filter(|line| !line.task && line.item.deadline.status == WorkStatus::Open);
        let line = open.find(|line| self.reminder(agenda, line, preferences, soon).is_some())?;
        Some(&line.item.deadline.course_id)
    }

    /// Of the reminders whose time has come only the latest is of use, and none once a later one was given.
    fn reminder(
        &self,
        agenda: &Agenda,
        line: &AgendaItem,
        preferences: &Preferences,
        now: &ZonedDateTime,
    ) -> Option<Notice> {
        let (deadline, left) = (&line.item.deadline, line.item.due.duration_since(now.timestamp()));
        if !line.pending || !left.is_positive() {
            return None;
        }
        let has_come = |minutes: &u32| left <= SignedDuration::from_mins((*minutes).into());
        let latest = preferences.minutes_before.iter().copied().filter(has_come).min()?;
        if !(line.task
            || is_wanted(agenda, &deadline.course_id) && (line.is_work || is_single_event(agenda, line)))
        {
            return None;
        }
        let stem = format!("due {} {} ", deadline.id, stamp(deadline.when));
        let mut given = self.0.range(stem.clone()..).map_while(|(key, _)| key.strip_prefix(&stem));
        if given.any(|minutes| minutes.parse().is_ok_and(|minutes: u32| minutes <= latest)) {
            return None;
        }
        let verb = match deadline.kind {
            _ if deadline.closing => "Closes",
            DeadlineKind::Event => "On your calendar",
            _ => "Due",
        };
        let detail = format!("{verb} {}", wording::date(deadline.when, now));
        Some(of_deadline(NoticeKind::Due, line, detail, format!("{stem}{latest}")))
    }
}

/// Whether the learner wants to hear of this course. One that has closed has nothing left to do.
fn is_wanted(agenda: &Agenda, course: &str) -> bool {
    agenda.plan.choices(course).notices && !agenda.kept.iter().any(|closed| closed == course)
}

/// An event that stands alone may be an exam. One that repeats is a lecture or the like.
fn is_single_event(agenda: &Agenda, line: &AgendaItem) -> bool {
    let Deadline { kind, course_id, title, .. } = &line.item.deadline;
    let namesakes = (agenda.items.iter().map(|other| &other.item.deadline))
        .filter(|other| (&other.kind, &other.course_id, &other.title) == (kind, course_id, title));
    *kind == DeadlineKind::Event && namesakes.count() == 1
}

/// The same for a change however often it is found, and another once the grade or the date differs.
fn key_of(Change { kind, course_id, item_id, detail, when, found, .. }: &Change) -> String {
    match kind {
        ChangeKind::Grade => format!("grade {course_id} {item_id} {}", detail.as_deref().unwrap_or_default()),
        // A date can move away and back again.
        ChangeKind::Moved => format!("moved {item_id} {} {found}", when.map(stamp).unwrap_or_default()),
        _ => format!("news {course_id} {item_id}"),
    }
}

/// A date as part of a key. It does not depend on the time zone.
fn stamp(when: When) -> String {
    match when.coarse() {
        When::At(instant) => instant.to_string(),
        When::Day(day) => day.to_string(),
    }
}

fn of_deadline(kind: NoticeKind, line: &AgendaItem, detail: String, key: String) -> Notice {
    let deadline = &line.item.deadline;
    let url = Some(deadline.url.clone()).filter(|url| !url.is_empty());
    let destination = match &deadline.assignment_id {
        Some(item) => Destination::Assignment { course: deadline.course_id.clone(), item: item.clone() },
        None if url.is_some() => Destination::Browser,
        None => Destination::Today,
    };
    let course = Some(line.item.course.clone()).filter(|name| !name.is_empty());
    let (title, deadline) = (deadline.title.clone(), Some(deadline.id.clone()));
    Notice { kind, course, title, detail, destination, url, deadline, key }
}

fn of_change(
    agenda: &Agenda,
    change: &Change,
    preferences: &Preferences,
    now: &ZonedDateTime,
) -> Option<Notice> {
    if !is_wanted(agenda, &change.course_id) {
        return None;
    }
    let (course, item, key) = (change.course_id.clone(), change.item_id.clone(), key_of(change));
    let said = change.detail.as_deref().map(str::trim).filter(|said| !said.is_empty());
    let (kind, heading, said, destination) = match change.kind {
        ChangeKind::Moved => {
            let line = agenda.items.iter().find(|line| line.item.deadline.id == item && line.pending)?;
            let detail = format!("Moved to {}", wording::date(line.item.deadline.when, now));
            return Some(of_deadline(NoticeKind::Moved, line, detail, key));
        }
        ChangeKind::Grade => {
            let value = said.filter(|_| preferences.show_grades);
            (NoticeKind::Grade, "New grade", value, Destination::Grade { course, item })
        }
        ChangeKind::Announcement => {
            (NoticeKind::News, "Announcement", said, Destination::Announcement { course, item })
        }
        ChangeKind::Content | ChangeKind::Deadline => return None,
    };
    let course = agenda.courses.iter().chain(&agenda.organisation).find(|it| it.id == change.course_id);
    Some(Notice {
        kind,
        course: course.map(|course| course.name.clone()),
        title: change.title.clone(),
        detail: said.map_or_else(|| heading.to_owned(), |said| format!("{heading}: {said}")),
        destination,
        url: course.map(|course| course.url.clone()),
        deadline: None,
        key,
    })
}

fn of_sign_in(SignInNeeded { profile, which, is_link }: &SignInNeeded) -> Notice {
    let (title, detail) = match is_link {
        true => (format!("Paste a new link for {profile}"), "Brightspace no longer accepts the old one."),
        false => (format!("Sign in to {profile}"), "Until you do, nothing new can be fetched."),
    };
    Notice {
        kind: NoticeKind::SignIn,
        course: None,
        title,
        detail: detail.to_owned(),
        destination: Destination::Today,
        url: None,
        deadline: None,
        key: format!("{SIGN_IN}{which}"),
    }
}
