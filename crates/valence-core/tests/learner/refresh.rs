//! What a refresh keeps when things fail, and what it finds new.

use jiff::Timestamp;
use serde_json::json;
use valence_core::Code;
use valence_core::learner::{ChangeKind, Round, Source};

use crate::mock::{Mock, Reply, at, listed};

const DUE: &str = "2027-03-05T17:00:00.000Z";

#[tokio::test]
async fn a_failing_source_is_named_and_keeps_what_it_last_said() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": DUE}]));
    let first = mock.today().await;
    let before = listed(&first);
    for failure in [
        Reply::Status(500, ""),
        Reply::Status(200, "<html>Maintenance</html>"),
        Reply::Json(json!({"Odd": 1})),
    ] {
        mock.reply("/1/quizzes/", failure);
        let today = mock.today().await;
        assert_eq!((listed(&today), today.unavailable.len()), (before.clone(), 1));
        assert!(today.unavailable[0].reason.ends_with("What was fetched earlier is shown."));
        assert_eq!(today.updated, first.updated);
    }
    mock.page("/1/quizzes/", json!([]));
    let today = mock.today().await;
    assert_eq!((today.items.len(), today.unavailable.len()), (0, 0));
    assert!(today.updated > first.updated);
}

#[tokio::test]
async fn a_fault_on_a_later_page_or_in_submissions_is_named_and_the_rest_shows() {
    let mock = Mock::start().await;
    let items = json!([{"QuizId": 1, "Name": "Quiz", "DueDate": DUE}]);
    mock.json(
        "/1/quizzes/",
        json!({"Items": items, "PagingInfo": {"Bookmark": "1", "HasMoreItems": "True"}}),
    );
    mock.reply("/1/quizzes/?bookmark=1", Reply::Status(500, ""));
    mock.json("/1/dropbox/folders/", json!([{"Id": 5, "Name": "Essay", "DueDate": DUE}]));
    mock.reply("/1/dropbox/folders/5/submissions/mysubmissions/", Reply::Status(500, ""));
    let today = mock.today().await;
    assert_eq!(today.items.len(), 2);
    assert_eq!(
        today.unavailable.iter().map(|it| it.reason.as_str()).collect::<Vec<_>>(),
        [
            "What you handed in to “Essay” could not be read. Brightspace had a fault (500).",
            "Brightspace had a fault (500)."
        ]
    );
}

#[tokio::test]
async fn one_course_cannot_spoil_a_cross_course_route_for_the_rest() {
    let mock = Mock::start().await;
    mock.enroll(&[(1, "Biology"), (2, "History")]);
    mock.refuse("/content/myItems/");
    mock.refuse("/2/content/myItems/");
    mock.page("/1/content/myItems/", json!([{"ItemId": 1, "ItemName": "Reading", "DueDate": DUE}]));
    mock.page("/grades/final/values/myGradeValues/", json!([{"DisplayedGrade": "B+"}]));
    mock.json("/2/grades/final/values/myGradeValue", json!({"DisplayedGrade": "B+"}));
    let today = mock.today().await;
    assert_eq!(listed(&today), ["Reading, Content, 2027-03-05T17:00:00Z, Open"]);
    let unavailable: Vec<_> = today.unavailable.iter().map(|it| (it.course_id.as_str(), it.source)).collect();
    assert_eq!(unavailable, [("2", Source::Schedule)]);
    assert_eq!(
        mock.learner.courses().unwrap().iter().map(|page| page.grades.len()).collect::<Vec<_>>(),
        [0, 1]
    );
}

#[tokio::test]
async fn cross_course_routes_take_a_hundred_courses_a_call() {
    let mock = Mock::start().await;
    mock.enroll(&(1..=101).map(|id| (id, "Course")).collect::<Vec<_>>());
    mock.learner.refresh(&[Source::Calendar]).await.unwrap();
    assert_eq!(mock.calls()[1..], ["/calendar/events/myEvents/"; 2]);
}

#[tokio::test]
async fn no_grades_is_no_failure_whichever_way_it_is_said() {
    let mock = Mock::start().await;
    mock.reply("/1/grades/values/myGradeValues/", Reply::Status(404, ""));
    assert_eq!(mock.course().await.unavailable, []);
}

#[tokio::test]
async fn a_sign_in_that_has_ended_fails_the_refresh_and_loses_nothing() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "DueDate": DUE}]));
    mock.today().await;
    mock.reply("/1/quizzes/", Reply::Status(403, "Invalid Token"));
    assert_eq!(mock.learner.refresh(&Source::ALL).await.unwrap_err().code, Code::SignInNeeded);
    assert_eq!(mock.learner.today(&at("2027-03-01T12:00[UTC]")).unwrap().items.len(), 1);
}

#[tokio::test]
async fn what_a_refresh_finds_is_new_until_the_next_visit() {
    let mock = Mock::start().await;
    let old = json!({"Id": 1, "Title": "Old", "StartDate": "2020-01-01T00:00:00Z"});
    let grade = |shown: &str| json!([{"GradeObjectIdentifier": 1, "GradeObjectName": "Lab", "DisplayedGrade": shown}]);
    mock.json("/1/news/", json!([old]));
    mock.json("/1/grades/values/myGradeValues/", grade("B"));
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": DUE}]));
    assert_eq!(mock.today().await.changes, []);
    mock.learner.record_visit(Timestamp::now()).unwrap();

    mock.json("/1/news/", json!([old, {"Id": 2, "Title": "Undated"}]));
    mock.json("/1/grades/values/myGradeValues/", grade("A"));
    mock.json("/1/content/toc", json!({"Modules": [{"Topics": [{"TopicId": 1, "Title": "Slides"}]}]}));
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": "2027-03-09T17:00:00Z"}]));
    mock.today().await;
    let today = mock.today().await;
    let found: Vec<_> = today.changes.iter().map(|change| (change.kind, change.title.as_str())).collect();
    use ChangeKind::{Announcement, Content, Grade, Moved};
    assert_eq!(found, [(Announcement, "Undated"), (Grade, "Lab"), (Content, "Slides"), (Moved, "Quiz")]);
    assert!(today.changes.iter().all(|change| Some(change.found) > today.last_visit));
}

#[tokio::test]
async fn an_idle_round_reads_the_course_whose_calendar_changed_or_else_the_stalest() {
    let mock = Mock::start().await;
    mock.enroll(&[(1, "a"), (2, "b"), (3, "c")]);
    mock.today().await;
    let round = async || {
        mock.calls();
        mock.learner.refresh_idle().await.0.unwrap();
        mock.calls().into_iter().filter(|route| route.ends_with("/news/")).collect::<Vec<_>>()
    };
    assert_eq!(round().await, ["/1/news/"]);
    mock.page(
        "/calendar/events/myEvents/",
        json!([{"OrgUnitId": 3, "CalendarEventId": 1, "StartDateTime": DUE}]),
    );
    assert_eq!(round().await, ["/3/news/"]);
    assert_eq!(round().await, ["/2/news/"]);
}

#[tokio::test]
async fn an_idle_app_averages_at_most_15_calls_a_half_hour_at_random_times() {
    let mock = Mock::start().await;
    mock.enroll(&[(1, "a"), (2, "b")]);
    mock.json("/1/dropbox/folders/", (1..=40).map(|id| json!({"Id": id})).collect());
    mock.today().await;
    let mut waits = std::collections::HashSet::new();
    for _ in 0..6 {
        mock.calls();
        let wait = mock.learner.refresh_idle().await.1;
        let calls = mock.calls().len() as f64;
        assert!(calls > 0.0 && calls / (wait.as_secs_f64() / 1800.0) <= 15.0, "{calls} calls, then {wait:?}");
        waits.insert(wait);
    }
    assert_eq!(waits.len(), 6);
}

#[tokio::test]
async fn coming_back_brings_a_full_round_after_half_an_hour_and_an_ended_sign_in_stops_the_rounds() {
    let mock = Mock::start().await;
    let time = |clock: &str| format!("2027-03-01T{clock}Z").parse::<Timestamp>().unwrap();
    let needs_full = |clock| mock.learner.needs_full_round(time(clock)).unwrap();
    assert!(needs_full("12:00"));
    let outcome = mock.learner.run_round(Round::Full, time("12:00")).await;
    assert!(outcome.failure.is_none() && outcome.next_in.is_some());
    // The last is a clock that has been set back.
    assert_eq!(["12:29", "12:31", "11:00"].map(needs_full), [false, true, true]);

    mock.reply("/enrollments/myenrollments/", Reply::Status(403, "Invalid Token"));
    let outcome = mock.learner.run_round(Round::Idle, time("12:45")).await;
    assert_eq!((outcome.failure.unwrap().code, outcome.next_in), (Code::SignInNeeded, None));
}
