//! The dates of an event that repeats, for the rules that Brightspace's calendar can make.

use std::ops::RangeInclusive;

use jiff::civil::{Date, Weekday};
use jiff::tz::TimeZone;

use super::ical::Moment;

const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
/// A counted series is walked from its start, so one that began more days ago than this is not followed.
const LONGEST_WALK: i64 = 20 * 366;

#[derive(Clone, Copy, PartialEq)]
enum Every {
    Day,
    Week,
    Month,
    Year,
}

struct Rule {
    every: Every,
    interval: i64,
    count: Option<usize>,
    until: Option<Moment>,
    /// Days from Monday. Empty means the first date's own.
    weekdays: Vec<i64>,
    week_start: i64,
}

fn weekday(name: &str) -> Option<i64> {
    WEEKDAYS.iter().zip(0..).find(|(known, _)| **known == name).map(|(_, number)| number)
}

fn from_monday(day: Weekday) -> i64 {
    day.to_monday_zero_offset().into()
}

pub(super) fn days_between(first: Date, last: Date) -> i64 {
    last.duration_since(first).as_hours() / 24
}

impl Rule {
    /// `None` for a rule with any part that is not understood.
    fn parse(text: &str, start: &Moment) -> Option<Self> {
        let zone = if let Moment::At(time) = start { time.time_zone() } else { &TimeZone::UTC };
        let (mut every, first) = (None, start.date());
        let mut rule = Self {
            every: Every::Day,
            interval: 1,
            count: None,
            until: None,
            weekdays: Vec::new(),
            week_start: 0,
        };
        for part in text.split(';').filter(|part| !part.is_empty()) {
            match part.split_once('=')? {
                ("FREQ", "DAILY") => every = Some(Every::Day),
                ("FREQ", "WEEKLY") => every = Some(Every::Week),
                ("FREQ", "MONTHLY") => every = Some(Every::Month),
                ("FREQ", "YEARLY") => every = Some(Every::Year),
                ("INTERVAL", number) => rule.interval = number.parse().ok().filter(|it| *it > 0)?,
                ("COUNT", number) => rule.count = Some(number.parse().ok()?),
                ("UNTIL", date) => rule.until = Some(Moment::parse(date, Some(zone))?),
                ("BYDAY", days) => rule.weekdays = days.split(',').map(weekday).collect::<Option<_>>()?,
                ("WKST", day) => rule.week_start = weekday(day)?,
                // These may only say again what the first date says.
                ("BYMONTHDAY", day) if day.parse() == Ok(first.day()) && text.contains("FREQ=MONTHLY") => {}
                _ => return None,
            }
        }
        rule.every =
            every.filter(|every| rule.weekdays.is_empty() || matches!(every, Every::Day | Every::Week))?;
        Some(rule)
    }

    fn falls_on(&self, first: Date, day: Date) -> bool {
        let (days, weekday) = (days_between(first, day), from_monday(day.weekday()));
        let years = i64::from(day.year() - first.year());
        let months = 12 * years + i64::from(day.month() - first.month());
        let into_week = (from_monday(first.weekday()) - self.week_start).rem_euclid(7);
        let (periods, is_the_day) = match self.every {
            Every::Day => (days, true),
            Every::Week => ((days + into_week) / 7, !self.weekdays.is_empty() || days % 7 == 0),
            Every::Month => (months, day.day() == first.day()),
            Every::Year => (years, day.day() == first.day() && months % 12 == 0),
        };
        is_the_day
            && periods % self.interval == 0
            && (self.weekdays.is_empty() || self.weekdays.contains(&weekday))
    }

    fn is_over_by(&self, moment: &Moment) -> bool {
        match (&self.until, moment) {
            (Some(Moment::At(until)), Moment::At(time)) => time > until,
            (until, _) => until.as_ref().is_some_and(|until| moment.date() > until.date()),
        }
    }
}

/// The starts of a series that fall on `days`. `None` if its rule cannot be followed.
pub(super) fn starts(rule: &str, start: &Moment, days: &RangeInclusive<Date>) -> Option<Vec<Moment>> {
    let (rule, first) = (Rule::parse(rule, start)?, start.date());
    let last = rule.until.as_ref().and_then(|until| until.date().tomorrow().ok()).unwrap_or(Date::MAX);
    let from = if rule.count.is_some() { 0 } else { days_between(first, *days.start()).max(0) };
    let to = Some(days_between(first, last.min(*days.end()))).filter(|to| to - from <= LONGEST_WALK)?;
    let first_day = Moment::Day(first);
    let falls = |after: &i64| {
        *after == 0 || first_day.after(*after).is_some_and(|day| rule.falls_on(first, day.date()))
    };
    let all = (from..=to).filter(falls).filter_map(|after| start.after(after));
    let all = all.take(rule.count.unwrap_or(usize::MAX)).take_while(|moment| !rule.is_over_by(moment));
    Some(all.filter(|moment| days.contains(&moment.date())).collect())
}
