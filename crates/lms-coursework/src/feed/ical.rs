//! The events of an iCalendar file (RFC 5545).
//!
//! The `icalendar` crate is given one line at a time. Given a whole file it takes quadratic time when
//! lines end in a bare line feed, and one bad line costs every event.

use icalendar::parser::{Property, unfold};
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, ZonedDateTime};

use super::{FeedError, MAX_EVENTS};
use crate::when::When;

/// A date as the file gives it.
#[derive(Debug, Clone)]
pub(super) enum Moment {
    Day(Date),
    /// With its own zone, in which a series repeats.
    At(ZonedDateTime),
}

impl Moment {
    /// `20261103` or `20261103T075900`, which is in `zone` unless a `Z` follows.
    pub(super) fn parse(text: &str, zone: Option<&TimeZone>) -> Option<Self> {
        let text = text.trim();
        let (civil, zone) = match text.strip_suffix(['Z', 'z']) {
            _ if !text.contains(['T', 't']) => return text.parse().ok().map(Self::Day),
            Some(civil) => (civil, TimeZone::UTC),
            None => (text, zone?.clone()),
        };
        civil.parse::<DateTime>().ok()?.to_zoned_datetime(zone).ok().map(Self::At)
    }

    pub(super) fn when(&self) -> When {
        match self {
            Self::Day(day) => When::Day(*day),
            Self::At(time) => When::At(time.timestamp()),
        }
    }

    pub(super) fn date(&self) -> Date {
        match self {
            Self::Day(day) => *day,
            Self::At(time) => time.date(),
        }
    }

    /// The same time of day, a number of days later.
    pub(super) fn after(&self, days: i64) -> Option<Self> {
        self.plus(Span::new().try_days(days).ok()?)
    }

    fn plus(&self, span: Span) -> Option<Self> {
        match self {
            Self::Day(day) => day.checked_add(span).ok().map(Self::Day),
            Self::At(time) => time.checked_add(span).ok().map(Self::At),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Event {
    pub uid: String,
    pub summary: String,
    pub location: String,
    pub description: String,
    pub start: Option<Moment>,
    /// For whole days, the day after the last.
    pub end: Option<Moment>,
    pub rule: Option<String>,
    /// Dates that the series has besides those of its rule.
    pub added: Vec<Moment>,
    /// Dates that the series skips.
    pub skipped: Vec<Moment>,
    /// The date of a series that this event takes the place of.
    pub replaces: Option<Moment>,
    pub cancelled: bool,
    /// Whether it is from the learner's list of tasks, where a date is optional.
    pub is_task: bool,
    duration: Option<Span>,
    /// The date of a task, which then stands for its start and end.
    due: Option<Moment>,
}

pub(super) struct Calendar {
    pub name: String,
    pub events: Vec<Event>,
}

/// A time with no zone is taken to be in `local`.
pub(super) fn read(
    text: &str,
    local: &TimeZone,
    hide: impl Fn(&str) -> String,
) -> Result<Calendar, FeedError> {
    // Where no line ends in a line feed, they end in a carriage return alone.
    let text = hide(&if text.contains('\n') { unfold(text) } else { unfold(&text.replace('\r', "\n")) });
    let mut lines = text.split(['\r', '\n']).map(str::trim_end).filter(|line| !line.is_empty());
    if !lines.next().ok_or(FeedError::CutOff)?.trim_start().eq_ignore_ascii_case("BEGIN:VCALENDAR") {
        return Err(FeedError::NotAFeed);
    }
    let mut calendar = Calendar { name: String::new(), events: Vec::new() };
    // Whether the lines are an event's own, and not those of a time zone or of the event's alarm.
    let (mut in_event, mut in_alarm, mut is_whole) = (false, false, false);
    for line in lines {
        let (name, rest) = line.split_at(line.find([':', ';']).unwrap_or(line.len()));
        let is = |component: &str| rest.eq_ignore_ascii_case(component);
        match (name.to_ascii_uppercase().as_str(), calendar.events.last_mut()) {
            ("BEGIN", _) if is(":VEVENT") || is(":VTODO") => {
                (in_event, in_alarm, is_whole) = (true, false, false);
                calendar.events.push(Event { is_task: is(":VTODO"), ..Event::default() });
                if calendar.events.len() > MAX_EVENTS {
                    return Err(FeedError::TooManyEvents);
                }
            }
            ("END", _) if is(":VEVENT") || is(":VTODO") => in_event = false,
            ("END", _) if is(":VCALENDAR") => is_whole = true,
            (edge @ ("BEGIN" | "END"), _) if is(":VALARM") => in_alarm = edge == "BEGIN",
            ("X-WR-CALNAME", _) => calendar.name = text_of(line),
            (name, Some(event)) if in_event && !in_alarm => event.take(name, line, local),
            _ => {}
        }
    }
    for event in &mut calendar.events {
        event.end = event.end.take().or_else(|| event.start.as_ref()?.plus(event.duration?));
        if let Some(due) = event.due.take() {
            (event.start, event.end) = (Some(due), None);
        }
    }
    if is_whole { Ok(calendar) } else { Err(FeedError::CutOff) }
}

impl Event {
    fn take(&mut self, name: &str, line: &str, local: &TimeZone) {
        let dates = || dates(line, local).unwrap_or_default();
        match name {
            "UID" => self.uid = text_of(line),
            "SUMMARY" => self.summary = text_of(line),
            "LOCATION" => self.location = text_of(line),
            "DESCRIPTION" => self.description = text_of(line),
            "DTSTART" => self.start = dates().pop(),
            "DTEND" => self.end = dates().pop(),
            "DUE" => self.due = dates().pop(),
            "DURATION" => self.duration = text_of(line).parse().ok(),
            "RRULE" => self.rule = Some(text_of(line).to_ascii_uppercase()),
            "RDATE" => self.added.extend(dates()),
            "EXDATE" => self.skipped.extend(dates()),
            "RECURRENCE-ID" => self.replaces = dates().pop(),
            "STATUS" => {
                self.cancelled = ["CANCELLED", "COMPLETED"].contains(&&*text_of(line).to_ascii_uppercase())
            }
            _ => {}
        }
    }
}

fn text_of(line: &str) -> String {
    Property::try_from(line).map(|property| property.val.to_string()).unwrap_or_default()
}

/// A zone is looked up by its name. The file's own definitions are ignored: Brightspace sends Toronto's to all.
fn dates(line: &str, local: &TimeZone) -> Option<Vec<Moment>> {
    let property = Property::try_from(line).ok()?;
    let named = property.params.iter().find(|it| it.key.as_str().eq_ignore_ascii_case("TZID"));
    let zone = match named.and_then(|it| it.val.as_ref()) {
        Some(name) => TimeZone::get(name.as_str().trim_matches('"')).ok(),
        None => Some(local.clone()),
    };
    property.val.as_str().split(',').map(|text| Moment::parse(text, zone.as_ref())).collect()
}

/// Joins the lines that were folded in the middle of a UTF-8 character, which RFC 5545 warns of. This
/// has to be done before the bytes are decoded.
pub fn unfold_inside_characters(bytes: Vec<u8>) -> Vec<u8> {
    if str::from_utf8(&bytes).is_ok() {
        return bytes;
    }
    let mut joined = Vec::with_capacity(bytes.len());
    for byte in bytes {
        if let (0x80..0xc0, [kept @ .., b'\r', b'\n', b' ' | b'\t'] | [kept @ .., b'\n', b' ' | b'\t']) =
            (byte, &joined[..])
        {
            joined.truncate(kept.len());
        }
        joined.push(byte);
    }
    joined
}
