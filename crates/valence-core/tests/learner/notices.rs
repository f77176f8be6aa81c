//! Which of a course's deadlines and changes the learner is told of.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde_json::{Value, json};
use valence_core::learner::CourseChoices;
use valence_core::learner::reminders::{Destination, Preferences};

use crate::mock::Mock;

const GRADES: &str = "/1/grades/values/myGradeValues/";

fn in_hours(hours: i64) -> Timestamp {
    Timestamp::now() + SignedDuration::from_hours(hours)
}

fn grade(id: u32, shown: &str) -> Value {
    json!({"GradeObjectIdentifier": id, "GradeObjectName": format!("Lab {id}"), "DisplayedGrade": shown, "ReleasedDate": in_hours(-1)})
}

fn news(id: u32) -> Value {
    json!({"Id": id, "Title": format!("News {id}"), "StartDate": in_hours(-1)})
}

/// Refreshes, and gives each notice that is then owed as "kind, course, title".
async fn told(mock: &Mock) -> Vec<String> {
    mock.today().await;
    let notices = mock.learner.take_notices(&Preferences::default(), &ZonedDateTime::now()).unwrap();
    let lines = notices
        .into_iter()
        .map(|it| format!("{:?}, {}, {}", it.kind, it.course.unwrap_or_default(), it.title));
    let mut lines: Vec<_> = lines.collect();
    lines.sort();
    lines
}

#[tokio::test]
async fn only_work_that_is_left_to_do_and_events_that_stand_alone_are_reminded_of() {
    let mock = Mock::start().await;
    let folder = |id: u32, name| json!({"Id": id, "Name": name, "DueDate": in_hours(5)});
    mock.json("/1/dropbox/folders/", json!([folder(1, "Open"), folder(2, "Handed in"), folder(3, "Ticked")]));
    mock.json(
        "/1/dropbox/folders/2/submissions/mysubmissions/",
        json!([{"Status": 1, "Submissions": [{"Id": 1}]}]),
    );
    let event = |id: u32, title, hours| json!({"CalendarEventId": id, "Title": title, "StartDateTime": in_hours(hours)});
    mock.page(
        "/calendar/events/myEvents/",
        json!([event(7, "Exam", 6), event(8, "Lecture", 7), event(9, "Lecture", 175)]),
    );
    let ticked = mock.today().await.items.into_iter().find(|it| it.deadline.title == "Ticked").unwrap();
    mock.learner.tick(&ticked.deadline.id, true).unwrap();
    assert_eq!(told(&mock).await, ["Due, Biology, Exam", "Due, Biology, Open"]);
    assert_eq!(told(&mock).await, [""; 0]);
}

#[tokio::test]
async fn what_is_there_when_a_course_or_source_is_first_read_is_no_news() {
    let mock = Mock::start().await;
    assert_eq!(mock.learner.take_notices(&Preferences::default(), &ZonedDateTime::now()).unwrap(), []);
    mock.json("/1/news/", json!([news(1)]));
    mock.refuse(GRADES);
    assert_eq!(told(&mock).await, [""; 0]);

    mock.enroll(&[(1, "Biology"), (2, "History")]);
    mock.json("/2/news/", json!([news(5)]));
    mock.json(GRADES, json!([grade(1, "B")]));
    assert_eq!(told(&mock).await, [""; 0]);

    mock.json("/2/news/", json!([news(5), news(6)]));
    mock.json(GRADES, json!([grade(1, "A"), grade(2, "C")]));
    assert_eq!(
        told(&mock).await,
        ["Grade, Biology, Lab 1", "Grade, Biology, Lab 2", "News, History, News 6"]
    );
    assert_eq!(told(&mock).await, [""; 0]);
}

#[tokio::test]
async fn a_grade_is_not_crowded_out_and_its_value_shows_only_if_asked_for() {
    let mock = Mock::start().await;
    told(&mock).await;
    let mut preferences = Preferences::default();
    for (round, shown, detail) in [(1, "B+", "New grade"), (2, "A", "New grade: A")] {
        mock.json(GRADES, json!([grade(1, shown)]));
        mock.today().await;
        let topics: Vec<_> =
            (0..150).map(|id| json!({"TopicId": round * 1000 + id, "Title": "Slides"})).collect();
        mock.json("/1/content/toc", json!({"Modules": [{"Topics": topics}]}));
        mock.today().await;
        let notices = mock.learner.take_notices(&preferences, &ZonedDateTime::now()).unwrap();
        let notices: Vec<_> = notices.into_iter().map(|it| (it.detail, it.destination)).collect();
        assert_eq!(
            notices,
            [(detail.to_owned(), Destination::Grade { course: "1".into(), item: "1".into() })]
        );
        preferences.show_grades = true;
    }
}

#[tokio::test]
async fn each_move_is_told_and_what_was_seen_in_the_window_is_not() {
    let mock = Mock::start().await;
    let (first, second) = (in_hours(100), in_hours(200));
    for (due, expected) in [(first, 0), (second, 1), (second, 0), (first, 1)] {
        mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": due}]));
        assert_eq!(told(&mock).await, vec!["Moved, Biology, Quiz"; expected]);
    }
    mock.json("/1/news/", json!([news(1)]));
    mock.learner.record_visit(mock.today().await.changes[0].found).unwrap();
    assert_eq!(told(&mock).await, [""; 0]);
}

#[tokio::test]
async fn a_course_goes_by_its_nickname_and_can_be_quietened_apart_from_own_tasks() {
    let mock = Mock::start().await;
    told(&mock).await;
    let choose = |notices, deadlines| {
        let mut choices = CourseChoices::default();
        (choices.nickname, choices.notices, choices.deadlines) = ("Cells".into(), notices, deadlines);
        mock.learner.choose_for_course("1", choices).unwrap();
    };
    choose(false, true);
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": in_hours(5)}]));
    mock.json("/1/news/", json!([news(1)]));
    mock.learner.save_task(None, "Revise", &in_hours(5).to_string(), Some("1"), &TimeZone::UTC).unwrap();
    assert_eq!(told(&mock).await, ["Due, Cells, Revise"]);

    choose(true, false);
    mock.json("/1/news/", json!([news(1), news(2)]));
    assert_eq!(told(&mock).await, ["News, Cells, News 2"]);
    choose(true, true);
    assert_eq!(told(&mock).await, ["Due, Cells, Quiz"]);
}
