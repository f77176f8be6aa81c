//! The course in which everything works, and where one deadline shows in up to three places.

use crate::term::FIRST_COURSE;
use crate::term::building::Today;
use crate::term::model::*;
use crate::users::{INSTRUCTOR, LEARNER, SECOND_LEARNER};

const LAB_FEEDBACK: &str = "<p>A clear method and careful drawings. Next time, give <strong>every</strong> \
    figure a scale bar.</p>";

pub(super) fn course(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(FIRST_COURSE, "BIOL-1010", "Cell Biology", today, ids);
    course.members.extend([(LEARNER, Some(today.at(-48, 10, 0))), (SECOND_LEARNER, None)]);
    news(&mut course, today);
    let lab = assignments(&mut course, today);
    content(&mut course, today, lab);
    grades(&mut course, today);
    course.event(
        "Midterm exam",
        "<p>Units 1 to 3. Bring a pencil and your student card.</p>",
        "Science Hall 101",
        today.hour_from(9, 10),
    );
    course
}

fn news(course: &mut Course, today: Today) {
    let guide =
        ["Membranes: structure, diffusion, osmosis", "Organelles and what each does", "Enzyme kinetics"];
    course.announce(
        today.at(-1, 16, 20),
        "Midterm study guide is up",
        "<p>The study guide for the midterm is attached. The exam covers <strong>units 1 to 3</strong>:</p>\
         <ul><li>membranes and transport</li><li>organelles</li><li>enzymes</li></ul>\
         <p>I will hold an extra office hour the day before.</p>",
        vec![File::pdf("Midterm study guide.pdf", "Midterm study guide", &guide)],
    );
    course.announce(
        today.at(-4, 9, 5),
        "Lab 2 grades released",
        "<p>Grades and comments for the microscopy report are out. The class average was 16.4 out of 20.</p>",
        Vec::new(),
    );
    course.announce(
        today.at(-15, 13, 0),
        "Lab coats are required from now on",
        "<p>We start working with stains this week. Spare coats are at the front desk.</p>",
        Vec::new(),
    );
    let welcome = course.announce(
        today.at(-49, 8, 0),
        "Welcome to Cell Biology",
        "<p>Start with the syllabus, under <em>Start here</em>. Office hours are after each lecture.</p>",
        Vec::new(),
    );
    course.news.entry(welcome).and_modify(|news| news.pinned = true);
}

/// Returns the lab report that is due today.
fn assignments(course: &mut Course, today: Today) -> i64 {
    let template =
        File::pdf("Lab report template.pdf", "Lab report", &["Aim", "Method", "Results", "Discussion"]);
    let marked = course.folder(Folder {
        files: course.number([template]),
        ..Folder::new(
            "Lab report 2: Microscopy",
            20.0,
            "<p>Draw and label three of the slides. Use the attached template.</p>",
            Dates::due(today.night(-9)).on_calendar(),
        )
    });
    let report =
        File::pdf("microscopy-report.pdf", "Microscopy", &["Onion cells, stained with iodine, at 400x."]);
    course.submit(marked, LEARNER, today.at(-9, 21, 42), "<p>The third slide was cracked.</p>", vec![report]);
    let notes = File::pdf("microscopy-report (marked).pdf", "Marked copy", &["Figure 2 needs a scale bar."]);
    course.give_feedback(marked, 18.5, LAB_FEEDBACK, vec![notes]);

    let lab = course.folder(Folder::new(
        "Lab report 3: Osmosis",
        20.0,
        "<p>Plot change in mass against concentration, and estimate the isotonic point. Four pages at most.</p>",
        Dates::due(today.night(0)).opens(today.at(-7, 8, 0)).closes(today.night(3)).on_calendar(),
    ));
    course.folder(Folder {
        for_groups: true,
        ..Folder::new(
            "Group poster: An organelle",
            30.0,
            "<p>One poster for each lab group, as a PDF.</p>",
            Dates::due(today.at(18, 17, 0)).on_calendar(),
        )
    });
    course.folder(Folder {
        hidden: true,
        ..Folder::new("Make-up lab (draft)", 20.0, "", Dates::due(today.night(2)))
    });
    lab
}

fn content(course: &mut Course, today: Today, lab: i64) {
    let start = course.module(None, "Start here");
    let weights = ["Lab reports: 40%", "Quizzes: 10%", "Midterm exam: 20%", "Final exam: 30%"];
    course.file(start, "Syllabus", File::pdf("BIOL 1010 Syllabus.pdf", "Cell Biology", &weights));
    let rules = "Wear a lab coat and goggles.\nNo food or drink.\nReport every spill.\n";
    course.file(start, "Lab safety rules", File::text("Lab safety rules.txt", rules));
    course.topic(start, "Open textbook", Target::Link("https://example.org/cell-biology".to_owned()));

    let cells = course.module(None, "Unit 1: Cells and microscopes");
    let slides = ["All living things are made of cells.", "Every cell comes from another cell."];
    course.file(
        cells,
        "Lecture 1: Cell theory",
        File::pdf("Lecture 1 - Cell theory.pdf", "Cell theory", &slides),
    );
    course.file(cells, "A cell at 400×", File::png("cell 400x.png", [11, 107, 98]));
    let first = course.quiz("Quiz 1: Cell structure", Dates::due(today.night(-20)).on_calendar());
    course.link_activity(cells, Tool::Quizzes, first).completed = Some(today.at(-21, 19, 30));

    let membranes = course.module(None, "Unit 2: Membranes");
    let slides = ["A membrane is a bilayer of phospholipids.", "Water moves toward the stronger solution."];
    course.file(
        membranes,
        "Lecture 2: Transport",
        File::pdf("Lecture 2 - Transport.pdf", "Transport", &slides),
    );
    let osmosis = course.module(Some(membranes), "Osmosis lab");
    let data = "sucrose_molar,mass_change_percent\n0.0,14.2\n0.2,5.1\n0.4,-4.8\n0.6,-13.0\n";
    course.file(osmosis, "Class data", File::text("osmosis data.csv", data));
    course.link_activity(osmosis, Tool::Dropbox, lab);
    let dates = Dates::due(today.at(3, 17, 0)).opens(today.at(1, 9, 0)).closes(today.at(3, 17, 0));
    let second = course.quiz("Quiz 2: Membrane transport", dates.on_calendar());
    course.link_activity(membranes, Tool::Quizzes, second);

    let later = course.module(None, "Unit 4: Cell division");
    course.modules.entry(later).and_modify(|module| module.opens = Some(today.at(12, 8, 0)));
    course.file(later, "Lecture 7: Mitosis", File::pdf("Lecture 7 - Mitosis.pdf", "Mitosis", &["Prophase"]));

    let forum = course.forum("Weekly discussions");
    let prompt = "<p>Take a side, in about 200 words.</p>";
    let topic =
        course.discussion(forum, "Are viruses alive?", prompt, Dates::due(today.night(4)).on_calendar());
    let opinion = "<p>They have no metabolism of their own, so I say no.</p>";
    let post =
        course.post(topic, Post::new(SECOND_LEARNER, today.at(-2, 20, 11), None, "Not quite", opinion));
    let reply = "<p>Then what about a seed, or a spore?</p>";
    course.post(topic, Post::new(INSTRUCTOR, today.at(-1, 8, 30), Some(post), "Re: Not quite", reply));
}

fn grades(course: &mut Course, today: Today) {
    let grade = |points, days, comment| Grade::new(points, today.at(days, 9, 0), comment);
    course.grade("Lab report 2: Microscopy", GradeKind::Numeric, 20.0, grade(18.5, -4, LAB_FEEDBACK));
    course.grade(
        "Lab report 1: Measurement",
        GradeKind::Numeric,
        20.0,
        grade(16.0, -25, "<p>Watch your units.</p>"),
    );
    course.grade("Lab reports", GradeKind::Category, 40.0, grade(34.5, -4, ""));
    course.grade("Quiz 1: Cell structure", GradeKind::Numeric, 5.0, grade(4.5, -19, ""));
    course.grade("Lab safety training", GradeKind::PassFail, 1.0, grade(1.0, -44, "").shown_as("Pass"));
    course.final_grades.insert(LEARNER, 87.0);
}
