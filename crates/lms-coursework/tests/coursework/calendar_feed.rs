//! Calendar feeds, in the shapes that learners' own parsers have met.

use lms_coursework::deadlines::{Activity, Dated};
use lms_coursework::feed::FeedError;
use lms_coursework::model::{Course, CourseState, DeadlineKind, WorkStatus};
use proptest::prelude::*;

use crate::support::*;

const TODAY: &str = "2026-11-01";
const QUIZ: &str = "/d2l/lms/quizzing/quizzing.d2l?ou=7&qi=3";

/// An event of course 7 on a day of November, with a link to `item` unless that is empty.
fn event(id: u32, summary: &str, day: u32, item: &str) -> String {
    let item = if item.is_empty() { String::new() } else { format!("Quizzes:\\nIt - {SITE}{item}\\n\\n") };
    format!(
        "UID:6606-{id}@learn.example.edu\nSUMMARY:{summary}\nDTSTART:202611{day:02}T225900Z\nDTEND:202611{day:02}T225900Z\n\
         LOCATION:Optics (PHYS-2)\nDESCRIPTION:{item}View event - {SITE}/d2l/le/calendar/7/event/{id}/detailsview?ou=7#{id}"
    )
}

fn unlinked(id: u32, summary: &str, start: &str, location: &str) -> String {
    format!("UID:6606-{id}@learn.example.edu\nSUMMARY:{summary}\nDTSTART{start}\nLOCATION:{location}")
}

fn read(events: &[String]) -> Vec<(Course, Vec<Dated>)> {
    read_at(TODAY, &calendar(events), None).unwrap()
}

/// Each as "title | due | closes", sorted.
fn rows(events: &[String]) -> Vec<String> {
    let dates = read(events).into_iter().flat_map(|(_, dates)| dates);
    let mut rows: Vec<_> =
        dates.map(|it| format!("{} | {} | {}", it.title, show(it.due), show(it.closes))).collect();
    rows.sort();
    rows
}

#[test]
fn the_three_events_of_an_activity_are_one_deadline_in_each_language() {
    for (dash, labels) in [
        (" - ", ["Available", "Due", "Availability Ends"]),
        (" – ", ["available ", "DUE", "Availability  Ends"]),
        ("\u{a0}- ", ["Disponible", "À échéance", "Fin de la disponibilité"]),
        (" - ", ["Disponible", "A\u{300} e\u{301}che\u{301}ance", "La disponibilité prend fin"]),
        (" - ", ["Beschikbaar", "Verwacht", "Beschikbaarheid eindigt"]),
        (" - ", ["Beschikbaar", "verloopt", "Beschikbaarheid eindigt"]),
        (" - ", ["Disponible", "Vencimiento", "La disponibilidad finaliza"]),
    ] {
        for item in [QUIZ, "/d2l/lms/dropbox/user/folder_submit_files.d2l?ou=7", ""] {
            let at = |index: u32| {
                event(index, &format!("Lab 2 - Lenses{dash}{}", labels[index as usize]), 2 + index, item)
            };
            let joined = rows(&[at(2), at(0), at(1)]);
            assert_eq!(joined, ["Lab 2 - Lenses | 2026-11-03T22:59 | 2026-11-04T22:59"], "{labels:?} {item}");
        }
    }
}

#[test]
fn a_deadline_has_its_activitys_id_kind_and_page() {
    for (item, activity, kind) in [
        (QUIZ, Activity::Quiz, DeadlineKind::Quiz),
        (
            "/d2l/lms/dropbox/user/folder_submit_files.d2l?ou=7&db=3",
            Activity::Assignment,
            DeadlineKind::Assignment,
        ),
        ("/d2l/le/7/discussions/topics/3/View", Activity::Discussion, DeadlineKind::Discussion),
        ("/d2l/le/content/7/viewContent/3/View", Activity::Topic, DeadlineKind::Content),
    ] {
        let (course, dates) = read(&[event(1, "It - Due", 3, item)]).remove(0);
        assert_eq!((&*course.id, &*course.name), ("7", "Optics (PHYS-2)"));
        assert_eq!((&dates[0].identity, dates[0].kind), (&(activity, "3".to_owned()), kind));
        assert_eq!((&dates[0].url, dates[0].status), (&format!("{SITE}{item}"), WorkStatus::Unknown));
    }
}

#[test]
fn a_link_that_the_instructor_wrote_is_not_the_activitys() {
    let written =
        event(1, "Essay - Due", 3, "").replace("View event", &format!("See {SITE}{QUIZ}\\nView event"));
    let foreign = event(2, "Poster - Due", 3, QUIZ).replacen(SITE, "https://other.example.org", 1);
    for dated in &read(&[written, foreign])[0].1 {
        assert!(dated.url.starts_with(&format!("{SITE}/d2l/le/calendar/7/event/")), "{}", dated.url);
        assert!(![DeadlineKind::Quiz, DeadlineKind::Event].contains(&dated.kind));
    }
}

#[test]
fn an_unknown_label_leaves_the_event_listed_and_an_opening_alone_is_no_deadline() {
    let events = [
        event(1, "Test - Verfügbar", 2, QUIZ),
        event(2, "Test - Fällig", 3, QUIZ),
        event(3, "Final exam - Starts", 4, ""),
        event(4, "Past-due", 5, ""),
        event(5, "Slides - Available", 6, ""),
        event(6, "Survey - Availability Ends", 7, ""),
    ];
    let listed = [
        "Final exam - Starts | 2026-11-04T22:59 | -",
        "Past-due | 2026-11-05T22:59 | -",
        "Survey | - | 2026-11-07T22:59",
        "Test - Fällig | 2026-11-03T22:59 | -",
        "Test - Verfügbar | 2026-11-02T22:59 | -",
    ];
    assert_eq!(rows(&events), listed);
}

#[test]
fn work_that_shares_a_title_is_not_merged() {
    for items in [["", ""], [QUIZ, "/d2l/lms/quizzing/quizzing.d2l?ou=7&qi=4"]] {
        let events = [
            event(1, "Weekly quiz - Due", 3, items[0]),
            event(2, "Weekly quiz - Availability Ends", 4, items[0]),
            event(3, "Weekly quiz - Due", 10, items[1]),
            event(4, "Weekly quiz - Availability Ends", 11, items[1]),
        ];
        let both = [
            "Weekly quiz | 2026-11-03T22:59 | 2026-11-04T22:59",
            "Weekly quiz | 2026-11-10T22:59 | 2026-11-11T22:59",
        ];
        assert_eq!(rows(&events), both);
    }
    let dates = read(&[event(1, "Part 1 - Due", 3, QUIZ), event(2, "Part 2 - Due", 4, QUIZ)]).remove(0).1;
    assert_ne!(dates[0].identity, dates[1].identity);
}

#[test]
fn dates_are_read_as_rfc_5545_defines_them() {
    for (start, due) in [
        (";VALUE=DATE:20261105\nDTEND;VALUE=DATE:20261106", "2026-11-05"),
        (";VALUE=DATE:20261105\nDTEND;VALUE=DATE:20261105", "2026-11-05"),
        (";VALUE=DATE:20261105\nDTEND;VALUE=DATE:20261108", "2026-11-07"),
        (";VALUE=DATE:20261105\nDURATION:P2D", "2026-11-06"),
        (":20261105", "2026-11-05"),
        (":20261105T090000Z\nDTEND:20261105T110000Z", "2026-11-05T09:00"),
        (":20261105T090000Z\nDTEND:20261108T110000Z", "2026-11-08T11:00"),
        (";TZID=America/Los_Angeles:20261105T100000", "2026-11-05T18:00"),
        (";TZID=\"America/Toronto\":20261105T100000", "2026-11-05T15:00"),
        (":20261105T100000", "2026-11-05T09:00"),
    ] {
        assert_eq!(rows(&[unlinked(1, "Exam", start, "")]), [format!("Exam | {due} | -")], "{start}");
    }
}

#[test]
fn a_bad_line_costs_no_event_and_a_bad_date_is_flagged() {
    let alarm = "BEGIN:VALARM\nSUMMARY:Wake up\nEND:VALARM\nthis is no property\nX;=\"";
    let events = [
        format!("{}\n{alarm}", event(1, "Essay\\, part 1 - Due", 3, "")),
        event(2, "Poster - Due", 3, "").replace("DTSTART:2026", "DTSTART:soon"),
        event(3, "Talk", 3, "").replace("DTSTART:20261103T225900Z", "DTSTART;TZID=Nowhere:20261103T225900"),
        format!("{}\nSTATUS:CANCELLED", event(4, "Lecture", 3, "")),
    ];
    assert_eq!(rows(&events), ["Essay, part 1 | 2026-11-03T22:59 | -", "Poster | - | -", "Talk | - | -"]);
    assert!(read(&events)[0].1.iter().all(|dated| dated.unclear == dated.due.is_none()));
}

#[test]
fn courses_are_named_from_locations_and_old_ones_have_ended() {
    let soon = ":20261105T090000Z";
    let in_course = |course: u32, room: &str| {
        event(course, "Lab", 3, "")
            .replace("calendar/7", &format!("calendar/{course}"))
            .replace("Optics (PHYS-2)", room)
    };
    let courses = read(&[
        in_course(7, "Zoom (Optics (PHYS-2))"),
        event(1, "Essay - Due", 3, ""),
        unlinked(2, "Review", soon, "Room 4 (Optics (PHYS-2))"),
        in_course(8, "Room 1 (Logic (PHIL-1))"),
        in_course(8, "Room 2 (Logic (PHIL-1))").replace("event/8", "event/80"),
        in_course(9, "Latin (CLAS-1)").replace("202611", "201009"),
        unlinked(3, "Museum", soon, "Hall (Asian Art (ARTH-3))"),
        unlinked(4, "Paper - Due", soon, "Asian Art (ARTH-3)"),
        unlinked(5, "Outage", soon, "Example University"),
        unlinked(6, "Careers fair", soon, "Room 204"),
    ]);
    let summary = |(course, dates): &(Course, Vec<Dated>)| {
        let titles: Vec<_> = dates.iter().map(|it| &*it.title).collect();
        assert_eq!(course.open, course.state == CourseState::Current);
        format!("{} {:?}: {}", course.name, course.state, titles.join(", "))
    };
    let expected = [
        "Asian Art (ARTH-3) Current: Museum, Paper",
        "Logic (PHIL-1) Current: Lab, Lab",
        "Optics (PHYS-2) Current: Lab, Review, Essay",
        "Other events Current: Outage, Careers fair (Room 204)",
        "Latin (CLAS-1) Ended: ",
    ];
    assert_eq!(courses.iter().map(summary).collect::<Vec<_>>(), expected);
}

#[test]
fn a_one_course_link_names_its_course_even_when_it_is_empty() {
    let text = calendar(&[]).replace("All Courses", "Optics - Lab");
    let (course, dates) = read_at(TODAY, &text, Some("7")).unwrap().remove(0);
    assert_eq!((&*course.id, &*course.name, course.open, dates.len()), ("7", "Optics - Lab", true, 0));
}

#[test]
fn a_page_or_half_a_feed_is_never_an_empty_term() {
    let whole = calendar(&[event(1, "Essay - Due", 3, "")]);
    assert_eq!(read_at(TODAY, "<html>BEGIN:VCALENDAR</html>", None), Err(FeedError::NotAFeed));
    for length in 15..whole.trim_end().len() {
        assert_eq!(read_at(TODAY, &whole[..length], None), Err(FeedError::CutOff), "{length}");
    }
    let nested = format!("BEGIN:VCALENDAR\n{}", "BEGIN:X\n".repeat(200_000));
    assert_eq!(read_at(TODAY, &nested, None), Err(FeedError::CutOff));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_title_survives_escaping_and_folding(title in "[a-zé日,;:\\\\\"][a-z é日,;:\\\\\"]{0,20}[a-z]", width in 1_usize..80) {
        let escaped = title.replace('\\', "\\\\").replace(',', "\\,").replace(';', "\\;");
        let fold = |line: &str| {
            let characters: Vec<_> = line.chars().collect();
            characters.chunks(width).map(String::from_iter).collect::<Vec<_>>().join("\r\n\t") + "\r\n"
        };
        let text: String = calendar(&[event(1, &format!("{escaped} - Due"), 3, QUIZ)]).lines().map(fold).collect();
        let dated = read_at(TODAY, &text, None).unwrap().remove(0).1.remove(0);
        prop_assert_eq!(dated.title, title.split_whitespace().collect::<Vec<_>>().join(" "));
        prop_assert_eq!(dated.kind, DeadlineKind::Quiz);
    }

    #[test]
    fn damage_to_one_event_never_costs_another(at in 0_usize..400, junk in "[ -~é\r\n]{0,12}") {
        let mut damaged = format!("{}\nRRULE:FREQ=WEEKLY;COUNT=3\nDURATION:PT1H", event(1, "Essay - Due", 3, ""));
        damaged.insert_str(at % damaged.len(), &junk);
        let rows = rows(&[damaged, event(2, "Poster - Due", 4, QUIZ)]);
        prop_assert!(rows.contains(&"Poster | 2026-11-04T22:59 | -".to_owned()));
    }
}
