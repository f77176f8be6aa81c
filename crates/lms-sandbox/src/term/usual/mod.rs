//! One student's term, seven weeks in. Between them, its courses show every known refusal and quirk.

mod biology;
mod gradebooks;
mod history;
mod japanese;
mod mathematics;
mod oceanography;
mod other_files;
mod security;
mod unusual_enrollments;

use super::building::Today;
use super::model::*;
use super::{GROUP, GROUP_NAME, ORGANIZATION, ORGANIZATION_NAME, Term};
use crate::users::SECOND_LEARNER;

/// The most announcements that one real course has been seen to send in a single reply.
const BULLETINS: i64 = 467;

impl Term {
    /// `url` is the sandbox's own address.
    pub(crate) fn usual(url: &str) -> Self {
        let (today, ids) = (Today::new(), Ids::default());
        // Biology is first, so that its things have the ID 101 that the console's examples use.
        let mut courses = vec![
            biology::course(today, &ids),
            mathematics::course(today, &ids),
            history::course(today, &ids),
            japanese::course(today, &ids),
            security::course(today, &ids, url),
            bulletin(today, &ids),
            next_term(today, &ids),
        ];
        courses.iter_mut().for_each(gradebooks::add_rules);
        courses.iter_mut().for_each(other_files::add);
        courses.extend(ended(today, &ids));
        courses.push(oceanography::course(today, &ids));
        courses.extend(unusual_enrollments::courses(today, &ids));
        let others = [
            (ORGANIZATION, "SANDBOX", ORGANIZATION_NAME, UnitType::Organization),
            (GROUP, "BIOL-1010-G4", GROUP_NAME, UnitType::Group),
        ];
        courses.extend(others.map(|(id, code, name, unit_type)| {
            let mut unit = Course::current(id, code, name, today, &ids);
            unit.members.insert(SECOND_LEARNER, None);
            if unit_type == UnitType::Organization {
                let html = "<p>Dear {FirstName}, all buildings of {OrgName} close at noon on Friday.</p>";
                unit.announce(today.at(-9, 8, 0), "Campus closes early on Friday", html, Vec::new());
            }
            Course { unit_type, start: None, end: None, ..unit }
        }));
        Self::new(courses, 20)
    }
}

/// A course that never ends, with years of announcements and nothing else.
fn bulletin(today: Today, ids: &Ids) -> Course {
    let notices = [
        ("Library hours", "The library is open until midnight this week."),
        ("Writing centre drop-in", "Bring a draft at any stage. No appointment is needed."),
        ("Careers fair", "Employers will be in the main hall from 10 to 3."),
        ("Planned maintenance", "Campus wireless will be off for an hour on Sunday morning."),
        ("Study skills workshop", "This week: planning revision that you will stick to."),
    ];
    let mut course = Course::current(6611, "CAMPUS", "Campus Bulletin", today, ids);
    (course.start, course.end) = (None, None);
    course.quirks.by_the_book = true;
    let newest = today.at(-50, 9, 0);
    for (age, (title, text)) in (0..BULLETINS).rev().zip(notices.iter().cycle()) {
        let title = format!("Bulletin {}: {title}", BULLETINS - age);
        course.announce(newest - age * 2 * 86_400, &title, &format!("<p>{text}</p>"), Vec::new());
    }
    course
}

/// It is only a section so far, so asking for course offerings hides it.
fn next_term(today: Today, ids: &Ids) -> Course {
    Course {
        unit_type: UnitType::Section,
        start: Some(today.at(70, 0, 0)),
        end: Some(today.night(175)),
        shut: Some(Denial::Errors),
        ..Course::current(6612, "BIOL-2020-A", "Genetics, Section A", today, ids)
    }
}

fn ended(today: Today, ids: &Ids) -> [Course; 3] {
    let courses = [
        (5501, "CHEM-1000", "General Chemistry", Denial::Errors),
        (5502, "FREN-1200", "Français intermédiaire", Denial::Problem),
        (5503, "PHIL-1050", "Λόγος: Logic and Argument", Denial::Empty),
    ];
    courses.map(|(id, code, name, denial)| {
        let mut course = Course::current(id, code, name, today, ids);
        (course.start, course.end, course.shut) =
            (Some(today.at(-230, 0, 0)), Some(today.night(-125)), Some(denial));
        course.folder(Folder::new("Final project", 100.0, "", Dates::due(today.night(-130)).on_calendar()));
        course
    })
}
