//! The learner's own tasks, and their choices for each course.

use jiff::tz::TimeZone;
use serde_json::json;
use valence_core::Code;
use valence_core::learner::{CourseChoices, Period, When};

use crate::mock::{Mock, at};

const NOW: &str = "2027-03-01T12:00[UTC]";

#[tokio::test]
async fn a_tasks_date_is_read_as_people_type_it_and_a_bad_one_is_refused() {
    let (mock, zone) = (Mock::start().await, TimeZone::get("America/Toronto").unwrap());
    let due = |text| mock.learner.save_task(None, "Read", text, None, &zone).map(|task| task.when);
    let five = When::At("2027-03-05T22:00Z".parse().unwrap());
    for text in [
        "2027-03-05 17:00",
        " 2027-3-5  5 PM ",
        "2027-03-05T17:00",
        "2027-03-05 5:00pm",
        "2027-03-05T22:00:00Z",
    ] {
        assert_eq!(due(text), Ok(five), "{text}");
    }
    assert_eq!(due("2027-03-05 "), Ok(When::Day("2027-03-05".parse().unwrap())));
    for text in ["", "05/03/2027", "27-03-05", "2027-02-30", "2027-03-05 25:00", "2027-03-05 soon"] {
        assert_eq!(due(text).unwrap_err().code, Code::Invalid, "{text}");
    }
    assert_eq!(mock.learner.plan().unwrap().tasks.len(), 6);
}

#[tokio::test]
async fn a_task_is_listed_found_and_exported_and_comes_back_as_it_was() {
    let mock = Mock::start().await;
    mock.today().await;
    let (learner, zone) = (&mock.learner, TimeZone::UTC);
    let task = learner.save_task(None, " Return  the books ", "2026-01-01", Some("biology"), &zone).unwrap();
    learner.save_task(None, "Buy paper", "2027-03-02", None, &zone).unwrap();
    let first = || learner.agenda(&at(NOW)).unwrap().items.remove(0).item;
    assert_eq!((first().course, first().period), ("Biology".into(), Period::Overdue));
    assert_eq!(learner.search("BOOKS biology").unwrap().hits[0].item_id, task.id);
    let export = learner.calendar(&at(NOW)).unwrap();
    assert!(
        export.contains("SUMMARY:Return the books (Biology)\r") && export.contains("SUMMARY:Buy paper\r")
    );
    assert!(!export.contains("URL"));

    learner.tick(&task.id, true).unwrap();
    learner.remove_task(&task.id).unwrap();
    assert_eq!(first().deadline.title, "Buy paper");
    assert_eq!(learner.save_task(Some(&task.id), &task.title, "2026-01-01", Some("1"), &zone), Ok(task));
    assert!(first().ticked);
}

#[tokio::test]
async fn hidden_deadlines_are_counted_and_a_nickname_is_shown_and_found() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "DueDate": "2027-03-05T17:00:00Z"}]));
    mock.today().await;
    let mut choices = CourseChoices::default();
    (choices.nickname, choices.deadlines) = (" Cells ".into(), false);
    mock.learner.choose_for_course("1", choices).unwrap();
    mock.learner.save_task(None, "Revise", "2027-03-04", Some("cells"), &TimeZone::UTC).unwrap();
    let agenda = mock.learner.agenda(&at(NOW)).unwrap();
    assert_eq!((agenda.hidden, agenda.items.len(), agenda.items[0].item.course.as_str()), (1, 1, "Cells"));
    assert_eq!(mock.learner.search("cells").unwrap().hits[0].title, "Biology");
}
