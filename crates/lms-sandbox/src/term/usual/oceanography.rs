//! The course whose work looks done when it is not, or is missing from the obvious lists.

use crate::term::building::Today;
use crate::term::model::*;
use crate::users::LEARNER;

const WAVE_SPEED: &str = "<p>Hello {firstname}. For {OrgUnitCode} this week:</p>\
    <ol><li>Measure the depth.</li><li>Work out the speed, \
    <math><mi>c</mi><mo>=</mo><msqrt><mfrac><mrow><mi>g</mi><mi>λ</mi></mrow><mrow><mn>2</mn><mi>π</mi></mrow></mfrac></msqrt></math>.\
    </li></ol>";

pub(super) fn course(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(6613, "OCEA-1300", "Oceanography", today, ids);
    course.announce(today.at(-8, 10, 0), "Wave speed", WAVE_SPEED, Vec::new());
    let unit = course.module(None, "Waves and tides");
    looks_done(&mut course, today, unit);
    easily_missed(&mut course, today, unit);
    not_work(&mut course, today, unit);
    course
}

fn looks_done(course: &mut Course, today: Today, unit: i64) {
    // A missed quiz gets a zero at once, which a late attempt would replace.
    course.quiz("Wave check", Dates::due(today.night(-2)).closes(today.night(5)));
    course.grade("Wave check", GradeKind::Numeric, 10.0, Grade::new(0.0, today.night(-8), ""));

    let tool = course.topic(unit, "Online tide problems", Target::ExternalTool);
    (tool.dates, tool.completed) = (Dates::due(today.night(10)), Some(today.at(-2, 19, 0)));

    let log = course.folder(Folder::new("Beach profile", 10.0, "", Dates::due(today.night(11))));
    let saved = Feedback { graded: false, score: 8.0, html: String::new(), files: Files::new() };
    course.folders.entry(log).and_modify(|folder| drop(folder.feedback.insert(LEARNER, saved)));
}

fn easily_missed(course: &mut Course, today: Today, unit: i64) {
    course.quiz("Buoy check (resit)", Dates { special_access: true, ..Dates::default() });

    let plankton = course.quiz("Plankton quiz", Dates::due(today.at(12, 12, 0)));
    course.quizzes.entry(plankton).and_modify(|quiz| quiz.listed = false);
    course.link_activity(unit, Tool::Quizzes, plankton).dates = Dates::default();

    let notes = course.event("Field notes", "", "Harbour", today.hour_from(-4, 15));
    course.events.entry(notes).and_modify(|event| event.times = 3);
    let due = today.at(15, 12, 0);
    let waiver = course.event("Sign the boat waiver", "", "", When::Between(due, due));
    course.events.entry(waiver).and_modify(|event| event.checklist = true);

    let forum = course.forum("Seminar");
    let locking = course.discussion(forum, "Who owns the sea?", "", Dates::default());
    course
        .discussions
        .entry(locking)
        .and_modify(|topic| (topic.locks, topic.out_of) = (Some(today.night(13)), Some(5.0)));
    // Its posts are refused once it has closed.
    let closing =
        course.discussion(forum, "Tide tables", "", Dates::due(today.night(8)).closes(today.night(8)));
    course.post(
        closing,
        Post::new(LEARNER, today.at(-1, 9, 0), None, "Spring tides", "<p>They follow the moon.</p>"),
    );
}

fn not_work(course: &mut Course, today: Today, unit: i64) {
    let reading =
        course.file(unit, "Further reading", File::text("Further reading.txt", "On rogue waves.\n"));
    (reading.dates, reading.optional) = (Dates::due(today.night(-3)), true);
    let forum = course.forum("Help");
    course.discussion(forum, "Questions about unit 1", "", Dates::default().closes(today.night(-3)));
    // The course is reused, and this still has last year's date.
    course.folder(Folder::new("Last year's cruise log", 10.0, "", Dates::due(today.night(-360))));
}
