//! The course whose instructor puts nothing on the calendar.

use crate::term::building::Today;
use crate::term::model::*;
use crate::users::{LEARNER, SECOND_LEARNER};

pub(super) fn course(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(6607, "MATH-2210", "Linear Algebra", today, ids);
    course.members.insert(SECOND_LEARNER, None);
    course.announce(
        today.at(-2, 11, 45),
        "Correction to problem set 6",
        "<p>In question 4, the eigenvalue should be λ = −2, not 2. Thanks to those who noticed.</p>",
        Vec::new(),
    );
    let bare = course.announce(today.at(-11, 7, 50), "No tutorial today", "", Vec::new());
    course.news.entry(bare).and_modify(|news| news.html = None);
    work(&mut course, today);

    let notes = course.module(None, "Lecture notes");
    let chapters = [
        ("Vector spaces", "A basis is independent, and spans the space."),
        ("Determinants", "det(AB) = det(A) det(B)"),
        ("Eigenvalues", "An eigenvector keeps its direction: Av = kv."),
    ];
    for (number, (name, fact)) in (1..).zip(chapters) {
        let file = File::pdf(&format!("Chapter {number} {name}.pdf"), name, &[fact]);
        course.file(notes, &format!("Chapter {number}: {name}"), file);
    }
    course.file(notes, "Matrices for the tutorial", File::text("matrices", "2 1\n1 2\n\n0 -1\n1 0\n"));
    course.topic(notes, "Last year's notes", Target::Broken);

    let grade = |points, days, comment| Grade::new(points, today.at(days, 15, 0), comment);
    course.grade(
        "Problem set 4",
        GradeKind::Numeric,
        25.0,
        grade(27.0, -8, "<p>Two bonus points. Elegant!</p>"),
    );
    course.grade("Test 1", GradeKind::Numeric, 50.0, grade(38.5, -17, "<p>Revise change of basis.</p>"));
    course
}

fn work(course: &mut Course, today: Today) {
    let instructions = "<p>Show your working. One PDF, please.</p>";
    let problem_set =
        |number: u8, dates| Folder::new(&format!("Problem set {number}"), 25.0, instructions, dates);
    let answers = || vec![File::pdf("answers.pdf", "Answers", &["1. The rank is 2."])];

    // Closed, so the learner is not told that they handed it in.
    let closed = course.folder(problem_set(4, Dates::due(today.night(-15)).closes(today.night(-13))));
    course.submit(closed, LEARNER, today.at(-15, 22, 5), "", answers());
    course.folder(problem_set(5, Dates::due(today.night(-1)).closes(today.night(6))));
    let sheet =
        File::pdf("Problem set 6.pdf", "Problem set 6", &["1. Find the eigenvalues of [[2, 1], [1, 2]]."]);
    course.folder(Folder { files: course.number([sheet]), ..problem_set(6, Dates::due(today.night(6))) });
    course.folder(Folder {
        on_paper: true,
        ..Folder::new(
            "Proof portfolio",
            40.0,
            "<p>Hand this in at the lecture.</p>",
            Dates::due(today.at(25, 9, 30)),
        )
    });

    course.quiz("Check-in: Eigenvectors", Dates::default().closes(today.at(2, 12, 0)));
    course.quiz("Practice questions", Dates::default().opens(today.at(1, 8, 0)));
    let draft = course.quiz("Test 2 (draft)", Dates::due(today.night(5)));
    course.quizzes.entry(draft).and_modify(|quiz| quiz.active = false);
}
