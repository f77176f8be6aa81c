//! The course that refuses its list of quizzes, answers by the book, and names things in many scripts.

use crate::term::building::Today;
use crate::term::model::*;
use crate::users::LEARNER;

pub(super) fn course(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(6608, "HIST-1420", "The Silk Roads", today, ids);
    course.quirks = Quirks { refuses_quizzes: true, by_the_book: true, ..Quirks::default() };
    course.announce(
        today.at(-3, 14, 10),
        "Museum visit: what to bring",
        "<p>We meet at the main entrance. Entry is free with your student card. The plan is attached.</p>\
         <p><img src=\"/content/enforced/6608-HIST-1420/Route map.png?d2lSessionVal=0123456789abcdef\" \
         alt=\"Map of the routes\"></p>",
        vec![File::pdf("Visite du musée.pdf", "Museum visit", &["Gallery 3: textiles", "Gallery 5: coins"])],
    );
    work(&mut course, today);
    readings(&mut course, today);
    course.event(
        "Museum visit",
        "<p>Come at any time.</p>",
        "City Museum",
        When::AllDay(today.day(5), today.day(5)),
    );
    course.event(
        "Essay conferences",
        "<p>Sign up for a slot.</p>",
        "",
        When::AllDay(today.day(14), today.day(16)),
    );

    let grade = |points, days, comment| Grade::new(points, today.at(days, 18, 0), comment);
    let comment = "<p>You read the letter closely. Say more about who it was <em>for</em>.</p>";
    course.grade("Source analysis", GradeKind::Numeric, 100.0, grade(84.0, -6, comment).shown_as("A-"));
    course.grade("Participation so far", GradeKind::Text, 0.0, grade(0.0, -10, "").shown_as("Very good"));
    course
}

fn work(course: &mut Course, today: Today) {
    let outline = course.folder(Folder::new(
        "Essay outline",
        10.0,
        "<p>A thesis, three supporting points and five sources.</p>",
        Dates::due(today.at(2, 16, 0)).on_calendar(),
    ));
    let file = File::text("outline.txt", "Thesis: paper travelled farther than silk.\n");
    course.submit(outline, LEARNER, today.at(-1, 19, 15), "", vec![file]);
    course.folder(Folder::new(
        "Research essay",
        100.0,
        "<p>2,500 words on one good, idea or disease that travelled.</p>",
        Dates::due(today.night(30)).opens(today.at(4, 8, 0)).on_calendar(),
    ));
    course.folder(Folder {
        for_groups: true,
        withholds: Some(403),
        ..Folder::new("Group presentation slides", 20.0, "", Dates::due(today.at(21, 9, 0)))
    });
    course.quiz("Map quiz", Dates::due(today.at(8, 20, 0)).opens(today.at(6, 8, 0)).on_calendar());

    let forum = course.forum("Seminar");
    let prompt = "<p>Whose voices are missing from this week's sources?</p>";
    let topic = course.discussion(forum, "Reading response: Merchants", prompt, Dates::due(today.night(1)));
    let html = "<p>We hear from the traders, but never from their guides.</p>";
    course.post(topic, Post::new(LEARNER, today.at(-1, 21, 0), None, "The guides", html));
}

fn readings(course: &mut Course, today: Today) {
    let overview = course.module(None, "Overview");
    course.file(
        overview,
        "Course outline",
        File::pdf("Course outline.pdf", "The Silk Roads", &["Weeks 1 to 15"]),
    );
    course.file(overview, "Route map", File::png("Route map.png", [176, 96, 32]));

    let cities = course.module(None, "Cities along the way");
    let notes = [
        ("敦煌 Dunhuang", "An oasis town, known for its painted caves and their library."),
        ("Самарканд Samarkand", "The home city of Sogdian merchants."),
        ("بغداد Baghdad", "A round city, founded in 762, with a market for paper."),
        ("तक्षशिला Taxila", "A centre of learning where three routes met."),
    ];
    for (days, (city, note)) in [-12, 1, 11, 13].into_iter().zip(notes) {
        let file = File::text(&format!("{city}.txt"), &format!("{city}\n\n{note}\n"));
        let topic = course.file(cities, &format!("Reading: {city}"), file);
        topic.dates = Dates { in_calendar: days == 11, ..Dates::due(today.at(days, 9, 0)) };
        topic.completed = (days < 0).then(|| today.at(days - 1, 20, 0));
        topic.exempt = days == 13;
    }
    let quick_link = "/d2l/common/dialogs/quickLink/quickLink.d2l?ou=6608&type=lti&rcode=library";
    course.topic(cities, "Library reading list", Target::Link(quick_link.to_owned()));
}
