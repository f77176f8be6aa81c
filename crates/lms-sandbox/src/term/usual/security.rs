//! The course that holds everything hostile: scripts, a remote image, and names that are unsafe as paths.

use crate::term::REMOTE_IMAGE;
use crate::term::building::Today;
use crate::term::model::*;
use crate::users::LEARNER;

/// What every script here would do if it ran, so that a test can see that none did.
const PAYLOAD: &str = "window.sandboxScriptRan=true";

pub(super) fn course(today: Today, ids: &Ids, url: &str) -> Course {
    let mut course = Course::current(6610, "COMP-2400", "Web Security", today, ids);
    course.quirks.refuses_uploads = true;
    let hostile = format!(
        "<p>Nothing in this notice should run or load by itself.</p><script>{PAYLOAD}</script>\
         <img src=\"missing.png\" onerror=\"{PAYLOAD}\" alt=\"\">\
         <p><a href=\"javascript:{PAYLOAD}\">A link that is a script</a></p>\
         <p><img src=\"{url}{REMOTE_IMAGE}\" alt=\"A remote image\"></p>\
         <p style=\"background:url({url}{REMOTE_IMAGE})\">A remote background.</p>\
         <iframe src=\"{url}{REMOTE_IMAGE}\"></iframe><svg onload=\"{PAYLOAD}\"></svg>"
    );
    course.announce(
        today.at(-22, 10, 0),
        &format!("Why we escape <script>{PAYLOAD}</script>"),
        &hostile,
        vec![File::text("../notice.txt", "An attachment must stay in its folder too.\n")],
    );
    course.announce(
        today.at(-5, 17, 30),
        "Lab machines are back",
        "<p>The practice servers have been rebuilt. Your accounts are unchanged.</p>",
        Vec::new(),
    );

    let title = format!("Lab 5: <img src=x onerror=\"{PAYLOAD}\">; escaping, \"quotes\" & more");
    course.folder(Folder::new(&title, 15.0, &hostile, Dates::due(today.night(40)).on_calendar()));
    let instructions = "<p>List what you would protect, from whom, and how.</p>";
    course.folder(Folder::new("Threat model", 25.0, instructions, Dates::due(today.night(12)).on_calendar()));
    course.folder(Folder {
        for_groups: true,
        withholds: Some(404),
        ..Folder::new("Team audit report", 50.0, "", Dates::due(today.night(45)))
    });
    let forum = course.forum("Case studies");
    let topic = course.discussion(forum, "Responsible disclosure", "", Dates::due(today.night(35)));
    course.discussions.entry(topic).and_modify(|topic| topic.broken = true);

    course.grade(
        "Lab 3: Sessions",
        GradeKind::Numeric,
        15.0,
        Grade::new(13.0, today.at(-23, 12, 0), &hostile),
    );
    course.final_grades.insert(LEARNER, 86.7);
    content(&mut course);
    course
}

fn content(course: &mut Course) {
    let lectures = course.module(None, "Lectures");
    let slides = ["An origin is a scheme, a host and a port."];
    course.file(lectures, "The same-origin policy", File::pdf("Same-origin policy.pdf", "Origins", &slides));

    let lab = course.module(None, "Lab 4: Unsafe file names");
    let long = format!("{}.txt", "long-name".repeat(33).split_at(296).0);
    let names = [
        "../x",
        r"..\..\y.txt",
        "/absolute.txt",
        "CON",
        "nul.txt",
        &long,
        "Readme.txt",
        "README.txt",
        "caf\u{e9}.txt",
        "cafe\u{301}.txt",
        "twin.txt",
        "twin.txt",
        "what? \"a:b\" <c>|*.txt",
        "ends with a dot. ",
        "report\u{202e}fdp.txt",
    ];
    for (number, name) in (1..).zip(names) {
        course.file(
            lab,
            name,
            File::text(name, &format!("Sample {number}, which the server calls {name:?}.\n")),
        );
    }
    course.file(lab, "An empty file", File::text("empty.txt", ""));
    let above = course.module(Some(lab), "..");
    course.file(above, "Inside a module called ..", File::text("inside.txt", "Still inside the folder.\n"));
}
