//! The calendar as iCalendar (RFC 5545), in the shape that Brightspace's feeds have been seen to have.

use jiff::civil::Date;

use crate::clock;
use crate::term::model::{Course, Tool, When};
use crate::term::{FIRST_COURSE, ORGANIZATION_NAME};

/// The most bytes on a line.
const LINE: usize = 75;

pub(super) fn render(origin: &str, title: &str, courses: &[&Course], now: i64) -> String {
    let mut feed = Writer { origin, now, text: String::new() };
    for line in ["BEGIN:VCALENDAR", "PRODID:-//D2L//NONSGML v1.0//EN", "VERSION:2.0", "METHOD:PUBLISH"] {
        feed.line(line);
    }
    feed.property("X-WR-CALNAME", &format!("{title} - {ORGANIZATION_NAME}"));
    for course in courses {
        feed.activities(course);
        feed.own_events(course);
    }
    feed.line("END:VCALENDAR");
    feed.text
}

struct Writer<'a> {
    origin: &'a str,
    now: i64,
    text: String,
}

/// One `VEVENT`.
struct Entry<'a> {
    id: i64,
    summary: &'a str,
    location: &'a str,
    /// What comes before the link to the event.
    description: &'a str,
    when: When,
    /// How many times it comes, a week apart.
    times: i64,
}

impl Writer<'_> {
    /// An event for each date. The closing one has an en dash, as some real ones do.
    fn activities(&mut self, course: &Course) {
        for activity in course.activities().filter(|activity| activity.dates.in_calendar) {
            let (ou, id, dates) = (course.id, activity.id, activity.dates);
            let (heading, page) = match activity.tool {
                Tool::Dropbox => ("Assignments", activity.tool.page(ou, id)),
                Tool::Quizzes => ("Quizzes", format!("/d2l/lms/quizzing/quizzing.d2l?ou={ou}&qi={id}")),
                Tool::Discussions => ("Discussions", activity.tool.page(ou, id)),
                Tool::Content => ("Materials", activity.tool.page(ou, id)),
            };
            let description = &format!("{heading}:\n{} - {}{page}", activity.name, self.origin);
            let moments = [
                (2, "- Available", dates.opens),
                (6, "- Due", dates.due),
                (3, "– Availability Ends", dates.closes),
            ];
            for (kind, label, time) in moments {
                let Some(time) = time else { continue };
                // The ID that the API gives the same event.
                let id = 100_000_000 + id * 100 + activity.tool as i64 * 10 + kind;
                let (summary, when) = (&format!("{} {label}", activity.name), When::Between(time, time));
                self.event(
                    course,
                    Entry { id, summary, location: &course.name, description, when, times: 1 },
                );
            }
        }
    }

    fn own_events(&mut self, course: &Course) {
        for (&id, event) in &course.events {
            let location = &match event.location.as_str() {
                "" => course.name.clone(),
                room => format!("{room} ({})", course.name),
            };
            let description = &crate::api::plain_text(&event.html);
            self.event(
                course,
                Entry {
                    id,
                    summary: &event.title,
                    location,
                    description,
                    when: event.when,
                    times: event.times,
                },
            );
        }
    }

    fn event(&mut self, course: &Course, Entry { id, summary, location, description, when, times }: Entry) {
        let utc = |time| clock::instant(time).strftime("%Y%m%dT%H%M%SZ").to_string();
        let day = |day: Date| day.strftime("%Y%m%d").to_string();
        let (origin, ou) = (self.origin, course.id);
        self.line("BEGIN:VEVENT");
        self.line(&format!("UID:{FIRST_COURSE}-{id}@{}", origin.trim_start_matches("http://")));
        self.line(&format!("DTSTAMP:{}", utc(self.now)));
        match when {
            When::Between(start, end) => {
                self.line(&format!("DTSTART:{}", utc(start)));
                self.line(&format!("DTEND:{}", utc(end)));
            }
            When::AllDay(first, last) => {
                self.line(&format!("DTSTART;VALUE=DATE:{}", day(first)));
                self.line(&format!("DTEND;VALUE=DATE:{}", day(last.tomorrow().unwrap_or(last))));
            }
        }
        if times > 1 {
            self.line(&format!("RRULE:FREQ=WEEKLY;COUNT={times}"));
        }
        self.property("SUMMARY", summary);
        self.property("LOCATION", location);
        let link = format!("{origin}/d2l/le/calendar/{ou}/event/{id}/detailsview?ou={ou}#{id}");
        self.property("DESCRIPTION", format!("{description}\n\nView event - {link}").trim_start());
        self.line("END:VEVENT");
    }

    fn property(&mut self, name: &str, text: &str) {
        let escaped = text.replace('\\', r"\\").replace(';', r"\;").replace(',', r"\,");
        self.line(&format!("{name}:{}", escaped.replace('\r', "").replace('\n', r"\n")));
    }

    /// Folds with a tab, wherever the line is full.
    fn line(&mut self, line: &str) {
        let mut length = 0;
        for character in line.chars() {
            if length + character.len_utf8() > LINE {
                self.text.push_str("\r\n\t");
                length = 1;
            }
            self.text.push(character);
            length += character.len_utf8();
        }
        self.text.push_str("\r\n");
    }
}
