//! A plain, regular term of any size, for measuring.

use serde::Deserialize;

use super::building::Today;
use super::model::*;
use super::{FIRST_COURSE, Term};
use crate::users::LEARNER;

const MAX_COURSES: i64 = 10_000;
/// About half a gigabyte of memory.
const MAX_ITEMS: i64 = 1_000_000;
const FILES_IN_A_MODULE: usize = 20;

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Load {
    courses: u32,
    /// In each course, dealt in turn to assignments, quizzes, announcements, grades, files and events.
    items: u32,
}

impl Load {
    pub(crate) fn check(self) -> Result<Self, String> {
        let courses = i64::from(self.courses);
        if courses > MAX_COURSES || courses * i64::from(self.items) > MAX_ITEMS {
            return Err(format!("load may have at most {MAX_COURSES} courses and {MAX_ITEMS} items in all."));
        }
        Ok(self)
    }
}

impl Term {
    pub(crate) fn generated(load: Load) -> Self {
        let (today, ids) = (Today::new(), Ids::default());
        let nights: Vec<i64> = (1..=28).map(|days| today.night(days)).collect();
        let courses = (0..i64::from(load.courses)).map(|index| {
            let (code, name) = (format!("LOAD-{}", index + 1), format!("Generated course {}", index + 1));
            let mut course = Course::current(FIRST_COURSE + index, &code, &name, today, &ids);
            fill(&mut course, load.items as usize, &nights, today.at(-1, 12, 0));
            course
        });
        Self::new(courses, 100)
    }
}

fn fill(course: &mut Course, items: usize, nights: &[i64], yesterday: i64) {
    let mut module = 0;
    for item in 0..items {
        let (round, number) = (item / 6, item / 6 + 1);
        let (due, past) = (nights[round % nights.len()], yesterday - 60 * round as i64);
        let text = format!("<p>Item {} of {}.</p>", item + 1, course.code);
        match item % 6 {
            0 => {
                let name = format!("Assignment {number}");
                let folder = course.folder(Folder::new(&name, 10.0, &text, Dates::due(due).on_calendar()));
                if round % 3 == 2 {
                    course.submit(folder, LEARNER, past, "", vec![File::text("work.txt", &text)]);
                }
            }
            1 => drop(course.quiz(&format!("Quiz {number}"), Dates::due(due))),
            2 => drop(course.announce(past, &format!("Announcement {number}"), &text, Vec::new())),
            3 => {
                let grade = Grade::new((round % 11) as f64, past, &text);
                course.grade(&format!("Grade {number}"), GradeKind::Numeric, 10.0, grade);
            }
            4 => {
                if round.is_multiple_of(FILES_IN_A_MODULE) {
                    module = course.module(None, &format!("Unit {}", round / FILES_IN_A_MODULE + 1));
                }
                let title = format!("Reading {number}");
                course.file(module, &title, File::text(&format!("{title}.html"), &text));
            }
            _ => drop(course.event(&format!("Event {number}"), &text, "", When::Between(due - 3600, due))),
        }
    }
}
