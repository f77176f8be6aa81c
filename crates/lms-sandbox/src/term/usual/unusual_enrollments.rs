//! Courses that can be entered, though the learner is not simply taking them now.

use crate::term::building::Today;
use crate::term::model::*;
use crate::users::LEARNER;

pub(super) fn courses(today: Today, ids: &Ids) -> [Course; 3] {
    [ended_but_open(today, ids), undated(today, ids), assisted(today, ids)]
}

/// Its final grade, its files and a resit all come after its end.
fn ended_but_open(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(5504, "WRIT-1000", "Academic Writing", today, ids);
    (course.start, course.end) = (Some(today.at(-140, 0, 0)), Some(today.night(-35)));
    course.final_grades.insert(LEARNER, 71.0);
    course.folder(Folder::new("Resit essay", 100.0, "", Dates::due(today.night(20))));
    let module = course.module(None, "Guides");
    course.file(
        module,
        "Citing sources",
        File::text("Citing sources.txt", "Name the author and the year.\n"),
    );
    course
}

/// It was over two years ago, but has no dates to say so.
fn undated(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(4401, "LIBR-0100", "Library Skills", today, ids);
    (course.start, course.end) = (None, None);
    course.quiz("Catalogue quiz", Dates::due(today.night(-790)).closes(today.night(-790)));
    course
}

fn assisted(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(6614, "BIOL-0900", "Preparatory Biology", today, ids);
    course.assisted = true;
    course.folder(Folder::new("First-year worksheet", 10.0, "", Dates::due(today.night(-2))));
    course
}
