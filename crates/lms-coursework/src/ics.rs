//! Deadlines as an iCalendar file (RFC 5545).

use icalendar::{Calendar, Component, Event, Property};
use jiff::Timestamp;
use jiff::civil::Date;

use crate::today::Today;
use crate::when::When;

/// An event keeps its UID when its date moves, so that importing again updates it.
pub fn export(today: &Today, host: &str, now: Timestamp) -> String {
    let utc = |instant: Timestamp| instant.strftime("%Y%m%dT%H%M%SZ").to_string();
    let date = |name: &str, day: Date| {
        Property::new(name, day.strftime("%Y%m%d").to_string()).add_parameter("VALUE", "DATE").done()
    };
    let mut calendar = Calendar::empty();
    calendar.append_property(("VERSION", "2.0")).append_property(("PRODID", "-//Valence Desktop//EN"));
    calendar.name("Brightspace deadlines");
    for item in &today.items {
        let deadline = &item.deadline;
        let mut event = Event::with_uid(&format!("{}@{host}", deadline.id));
        let closing = if deadline.closing { "Closes: " } else { "" };
        let course = if item.course.is_empty() { String::new() } else { format!(" ({})", item.course) };
        event
            .add_property("DTSTAMP", utc(now))
            .summary(&format!("{closing}{}{course}", deadline.title))
            .add_property("TRANSP", "TRANSPARENT");
        if !deadline.url.is_empty() {
            event.description(&deadline.url).url(&deadline.url);
        }
        match deadline.when {
            When::At(instant) => event.add_property("DTSTART", utc(instant)),
            When::Day(day) => event
                .append_property(date("DTSTART", day))
                .append_property(date("DTEND", day.tomorrow().unwrap_or(day))),
        };
        calendar.push(event.done());
    }
    calendar.to_string()
}
