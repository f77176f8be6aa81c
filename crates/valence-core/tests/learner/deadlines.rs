//! Merging the five sources of deadlines.

use serde_json::{Value, json};
use valence_core::learner::{Period, Source, When};

use crate::mock::{Mock, Reply, at, listed};

const OPENS: &str = "2027-03-02T09:00:00.000Z";
const DUE: &str = "2027-03-05T17:00:00.000Z";
const CLOSES: &str = "2027-03-07T17:00:00.000Z";
const CALENDAR: &str = "/calendar/events/myEvents/";
const QUIZ: &str = "D2L.LE.Quizzing.Quiz";
const FOLDER: &str = "D2L.LE.Dropbox.Dropbox";

fn event(id: u64, title: &str, event_type: Option<u8>, time: &str, entity: Option<(&str, u64)>) -> Value {
    json!({
        "CalendarEventId": id, "OrgUnitId": 1, "Title": title, "EventType": event_type,
        "StartDateTime": time, "EndDateTime": time, "IsAssociatedWithEntity": entity.is_some(),
        "AssociatedEntity": entity.map(|(kind, id)| json!({"AssociatedEntityType": kind, "AssociatedEntityId": id})),
    })
}

#[tokio::test]
async fn a_deadline_that_every_source_tells_of_stands_once() {
    let mock = Mock::start().await;
    let availability = json!({"StartDate": OPENS, "EndDate": CLOSES});
    mock.json(
        "/1/dropbox/folders/",
        json!([{"Id": 5, "Name": "Essay", "DueDate": DUE, "Availability": availability}]),
    );
    mock.page("/content/myItems/", json!([
        {"OrgUnitId": "1", "ItemId": 40, "ItemType": 1, "ItemName": "Hand in here", "ActivityType": 3, "DueDate": DUE},
    ]));
    mock.page(
        CALENDAR,
        json!([
            event(1, "Essay - Available", Some(2), OPENS, Some((FOLDER, 5))),
            event(2, "Essay - Due", Some(6), DUE, Some((FOLDER, 5))),
            event(3, "Essay - Availability Ends", Some(3), CLOSES, Some((FOLDER, 5))),
            event(4, "Hand in here - Due", Some(6), DUE, Some(("D2L.LE.Content.ContentObject.TopicCO", 40))),
            event(5, "essay", Some(1), "2027-03-05T17:00:59Z", None),
        ]),
    );
    assert_eq!(listed(&mock.today().await), ["Essay, Assignment, 2027-03-05T17:00:00Z, Open"]);
}

#[tokio::test]
async fn different_things_with_one_title_date_or_id_all_stand() {
    let mock = Mock::start().await;
    let same = |id_field: &str, id: u64| json!({id_field: id, "Name": "Week 1", "DueDate": DUE});
    mock.json("/1/dropbox/folders/", json!([same("Id", 5), same("Id", 6)]));
    mock.page("/1/quizzes/", json!([same("QuizId", 5)]));
    mock.json("/1/discussions/forums/", json!([{"ForumId": 2}]));
    mock.json("/1/discussions/forums/2/topics/", json!([same("TopicId", 5)]));
    assert_eq!(mock.today().await.items.len(), 4);
}

#[tokio::test]
async fn an_opening_date_is_never_a_deadline() {
    let mock = Mock::start().await;
    mock.json(
        "/1/dropbox/folders/",
        json!([{"Id": 5, "Name": "Portfolio", "Availability": {"StartDate": OPENS}}]),
    );
    mock.page("/1/quizzes/", json!([{"QuizId": 6, "Name": "Practice", "StartDate": OPENS}]));
    mock.page(
        "/content/myItems/",
        json!([{"OrgUnitId": 1, "ItemId": 7, "ItemName": "Unit", "StartDate": OPENS}]),
    );
    mock.page(
        CALENDAR,
        json!([
            event(1, "Typed", Some(2), OPENS, Some((QUIZ, 90))),
            event(2, "Unlocks", Some(4), OPENS, None),
            event(3, "Old server - Available", None, OPENS, Some((QUIZ, 91))),
            event(4, "Practice", None, OPENS, Some((QUIZ, 6))),
            event(5, "Portfolio", Some(1), OPENS, Some((FOLDER, 5))),
        ]),
    );
    let today = mock.today().await;
    assert_eq!((listed(&today), today.unavailable), (vec![], vec![]));
}

#[tokio::test]
async fn a_closing_date_counts_only_without_a_due_date() {
    let mock = Mock::start().await;
    mock.page(
        "/1/quizzes/",
        json!([
            {"QuizId": 1, "Name": "Both", "DueDate": DUE, "EndDate": CLOSES},
            {"QuizId": 2, "Name": "Closes", "StartDate": OPENS, "EndDate": CLOSES},
            {"QuizId": 3, "Name": "Draft", "DueDate": DUE, "IsActive": false},
        ]),
    );
    let today = mock.today().await;
    assert_eq!(
        listed(&today),
        ["Both, Quiz, 2027-03-05T17:00:00Z, Unknown", "Closes, Quiz, 2027-03-07T17:00:00Z, Unknown"]
    );
    assert_eq!(today.items.iter().map(|item| item.deadline.closing).collect::<Vec<_>>(), [false, true]);
}

#[tokio::test]
async fn the_calendar_stands_in_for_a_refused_tool_which_is_named() {
    let mock = Mock::start().await;
    mock.refuse("/1/quizzes/");
    mock.page(
        CALENDAR,
        json!([
            event(1, "Midterm - Availability Ends", None, CLOSES, Some((QUIZ, 6))),
            event(2, "Midterm - Due", None, DUE, Some((QUIZ, 6))),
            event(3, "Examen - Disponible", None, OPENS, Some((QUIZ, 7))),
        ]),
    );
    let today = mock.today().await;
    assert_eq!(listed(&today), ["Midterm, Quiz, 2027-03-05T17:00:00Z, Unknown"]);
    let sources: Vec<_> = today.unavailable.iter().map(|it| (it.course_id.as_str(), it.source)).collect();
    assert_eq!(sources, [("1", Source::Quizzes), ("1", Source::Calendar)]);
    assert!(today.unavailable[1].reason.contains("Examen"));
}

#[tokio::test]
async fn a_date_that_the_calendar_disputes_is_shown_beside_the_tools_own() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 6, "Name": "Quiz", "DueDate": DUE}]));
    mock.page(CALENDAR, json!([event(1, "Quiz - Due", Some(6), CLOSES, Some((QUIZ, 6)))]));
    let today = mock.today().await;
    assert_eq!(listed(&today), ["Quiz, Quiz, 2027-03-05T17:00:00Z, Unknown"]);
    assert_eq!(today.items[0].deadline.disputed, Some(When::At(CLOSES.parse().unwrap())));
}

#[tokio::test]
async fn what_the_server_will_not_say_is_unknown() {
    let mock = Mock::start().await;
    let folder = |id: u64, name: &str, kind: u8| json!({"Id": id, "Name": name, "DueDate": DUE, "SubmissionType": kind});
    let folders =
        [folder(1, "a", 0), folder(2, "b", 0), folder(3, "c", 0), folder(4, "d", 0), folder(5, "e", 2)];
    mock.json("/1/dropbox/folders/", json!(folders));
    let submissions = |id: u8| format!("/1/dropbox/folders/{id}/submissions/mysubmissions/");
    mock.json(&submissions(2), json!([{"Status": 1, "Submissions": [{"Id": 1}]}]));
    mock.refuse(&submissions(3));
    mock.reply(&submissions(4), Reply::Status(404, ""));
    let statuses = async || {
        mock.today().await.items.iter().map(|it| format!("{:?}", it.deadline.status)).collect::<Vec<_>>()
    };
    assert_eq!(statuses().await, ["Open", "Submitted", "Unknown", "Unknown", "Unknown"]);

    // The folders close: what was seen handed in still is, but "nothing yet" no longer holds.
    mock.refuse(&submissions(1));
    mock.refuse(&submissions(2));
    assert_eq!(statuses().await[..2], ["Unknown", "Submitted"]);
}

#[tokio::test]
async fn a_discussion_is_done_once_the_learner_has_posted() {
    let mock = Mock::start().await;
    mock.json("/1/discussions/forums/", json!([{"ForumId": 2}]));
    let topics: Vec<_> = (1..=4).map(|id| json!({"TopicId": id, "Name": id, "DueDate": DUE})).collect();
    mock.json("/1/discussions/forums/2/topics/", json!(topics));
    let posts = |id: u8| format!("/1/discussions/forums/2/topics/{id}/posts/");
    mock.json(&posts(1), json!(vec![json!({"PostingUserId": 8}); 1000]));
    mock.json(&format!("{}?pageNumber=2", posts(1)), json!([{"PostingUserId": 7}]));
    mock.json(&posts(2), json!([{"PostingUserId": 8}, {"PostingUserId": 7, "IsDeleted": true}]));
    mock.json(&posts(3), json!([{"PostingUserId": null, "IsAnonymous": true}]));
    mock.reply(&posts(4), Reply::Status(500, ""));
    let statuses: Vec<_> =
        mock.today().await.items.iter().map(|it| format!("{:?}", it.deadline.status)).collect();
    assert_eq!(statuses, ["Submitted", "Open", "Unknown", "Unknown"]);
}

#[tokio::test]
async fn every_page_is_followed() {
    let mock = Mock::start().await;
    let next = format!("{}/d2l/api/le/1.95{CALENDAR}?bookmark=2", mock.url);
    mock.json(CALENDAR, json!({"Objects": [event(1, "First", Some(1), OPENS, None)], "Next": next}));
    mock.page(&format!("{CALENDAR}?bookmark=2"), json!([event(2, "Second", Some(1), DUE, None)]));
    assert_eq!(mock.today().await.items.len(), 2);
}

#[tokio::test]
async fn only_what_may_still_need_doing_is_overdue() {
    let mock = Mock::start().await;
    let quiz = |id: u64, name: &str| json!({"QuizId": id, "Name": name, "DueDate": DUE, "GradeItemId": id});
    mock.page("/1/quizzes/", json!([quiz(1, "a: missed"), quiz(2, "b: graded"), quiz(3, "c: ticked")]));
    mock.json(
        "/1/grades/values/myGradeValues/",
        json!([{"GradeObjectIdentifier": "2", "PointsNumerator": 4}]),
    );
    mock.page(CALENDAR, json!([event(1, "d: lecture", Some(1), DUE, None)]));
    let ticked = mock.today().await.items[2].deadline.id.clone();
    let periods = || {
        let today = mock.learner.today(&at("2027-04-01T12:00[UTC]")).unwrap();
        today.items.iter().map(|item| item.period).collect::<Vec<_>>()
    };
    mock.learner.tick(&ticked, true).unwrap();
    assert_eq!(periods(), [Period::Overdue, Period::Earlier, Period::Earlier, Period::Earlier]);
    mock.learner.tick(&ticked, false).unwrap();
    assert_eq!(periods()[2], Period::Overdue);
}

#[tokio::test]
async fn a_grade_is_tied_by_name_only_where_nothing_speaks_against_it() {
    let mock = Mock::start().await;
    let quiz = |id: u64, name: &str| json!({"QuizId": id, "Name": name, "DueDate": DUE});
    let linked_elsewhere = json!({"QuizId": 4, "Name": "Linked", "DueDate": DUE, "GradeItemId": 99});
    mock.page("/1/quizzes/", json!([quiz(1, "Only"), quiz(2, "Twin"), quiz(3, "Twin"), linked_elsewhere]));
    mock.json("/1/dropbox/folders/", json!([{"Id": 1, "Name": "Still open", "DueDate": DUE}]));
    let grade = |name| json!({"GradeObjectName": name, "PointsNumerator": 4});
    mock.json("/1/grades/values/myGradeValues/", json!(["only", "Twin", "Linked", "Still open"].map(grade)));
    let items = mock.today().await.items.into_iter().map(|item| item.deadline);
    assert_eq!(items.filter(|it| it.graded).map(|it| it.title).collect::<Vec<_>>(), ["Only"]);
}

fn link(id: u64, name: &str, activity_type: u8) -> Value {
    json!({"OrgUnitId": "1", "ItemId": id, "ItemType": 1, "ItemName": name, "ActivityType": activity_type, "DueDate": DUE})
}

#[tokio::test]
async fn a_link_that_could_lead_to_several_activities_marks_none_as_done() {
    let mock = Mock::start().await;
    let quiz = |id: u64, name: &str| json!({"QuizId": id, "Name": name, "DueDate": DUE});
    mock.page("/1/quizzes/", json!([quiz(1, "A"), quiz(2, "B")]));
    let mut done = link(40, "Take the second", 4);
    done["DateCompleted"] = json!(OPENS);
    mock.page("/content/myItems/", json!([done]));
    let line = |title, status| format!("{title}, Quiz, 2027-03-05T17:00:00Z, {status}");
    assert_eq!(listed(&mock.today().await), [line("A", "Unknown"), line("B", "Unknown")]);

    mock.json("/1/content/toc", json!({"Modules": [{"Topics": [{"TopicId": 40, "ToolItemId": 2}]}]}));
    assert_eq!(listed(&mock.today().await), [line("A", "Unknown"), line("B", "Submitted")]);
}

#[tokio::test]
async fn finished_content_does_not_settle_an_activity_of_the_same_name() {
    for (field, value) in [("DateCompleted", json!(OPENS)), ("IsExempt", json!(true))] {
        let mock = Mock::start().await;
        mock.json("/1/dropbox/folders/", json!([{"Id": 5, "Name": "Essay", "DueDate": DUE}]));
        mock.refuse("/1/dropbox/folders/5/submissions/mysubmissions/");
        mock.page(CALENDAR, json!([event(1, "Week 3 - Due", Some(6), DUE, Some((QUIZ, 6)))]));
        let mut content = [link(40, "Essay", 1), link(41, "Week 3", 1), link(42, "Some link", 3)];
        content.iter_mut().for_each(|item| item[field] = value.clone());
        mock.page("/content/myItems/", json!(content));
        let mut lines = listed(&mock.today().await);
        lines.retain(|line| !line.contains("Content"));
        let expected =
            ["Essay, Assignment", "Week 3, Quiz"].map(|it| format!("{it}, 2027-03-05T17:00:00Z, Unknown"));
        assert_eq!(lines, expected, "{field}");
    }
}

#[tokio::test]
async fn a_link_named_after_one_activity_is_not_taken_for_another() {
    let mock = Mock::start().await;
    mock.json(
        "/1/dropbox/folders/",
        json!([{"Id": 5, "Name": "Essay", "DueDate": DUE}, {"Id": 6, "Name": "Lab report"}]),
    );
    mock.page("/content/myItems/", json!([link(41, "Lab report", 3)]));
    let titles: Vec<_> = mock.today().await.items.into_iter().map(|item| item.deadline.title).collect();
    assert_eq!(titles, ["Essay", "Lab report"]);
}

#[tokio::test]
async fn a_score_in_the_feedback_settles_work_as_a_grade_does() {
    let mock = Mock::start().await;
    mock.json("/1/dropbox/folders/", json!([{"Id": 5, "Name": "Talk", "DueDate": "2027-02-01T12:00:00Z"}]));
    let marked = json!([{"Status": 3, "Submissions": [], "Feedback": {"Score": 9, "IsGraded": true}}]);
    mock.json("/1/dropbox/folders/5/submissions/mysubmissions/", marked);
    assert_eq!(mock.today().await.items[0].period, Period::Earlier);
}

#[tokio::test]
async fn one_activity_does_not_swallow_two_links() {
    let mock = Mock::start().await;
    mock.json("/1/dropbox/folders/", json!([{"Id": 5, "Name": "Essay", "DueDate": DUE}]));
    mock.page("/content/myItems/", json!([link(40, "Essay", 3), link(41, "Lab report", 3)]));
    assert_eq!(mock.today().await.items.len(), 2);
}

#[tokio::test]
async fn an_event_is_tied_through_the_content_tree_or_a_title_where_an_id_is_missing() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 6, "Name": "Quiz", "DueDate": DUE}]));
    mock.json("/1/dropbox/folders/", json!([{"Id": null, "Name": "Essay", "DueDate": DUE}]));
    mock.json("/1/content/toc", json!([{"Topics": [{"TopicId": 40, "ActivityType": 4, "ToolItemId": 6}]}]));
    let topic = Some(("D2L.LE.Content.ContentObject.TopicCO", 40));
    mock.page(
        CALENDAR,
        json!([
            event(1, "Test yourself", Some(6), DUE, topic),
            event(2, "Essay", Some(6), DUE, Some((FOLDER, 5)))
        ]),
    );
    let titles: Vec<_> = mock.today().await.items.into_iter().map(|item| item.deadline.title).collect();
    assert_eq!(titles, ["Essay", "Quiz"]);
}

#[tokio::test]
async fn an_exemption_holds_against_every_source() {
    let mock = Mock::start().await;
    mock.json("/1/dropbox/folders/", json!([{"Id": 5, "Name": "Essay", "DueDate": DUE}]));
    let mut links = [link(40, "Essay", 3), link(41, "Reading", 1)];
    links.iter_mut().for_each(|link| link["IsExempt"] = json!(true));
    mock.page("/content/myItems/", json!(links));
    let topic = Some(("D2L.LE.Content.ContentObject.TopicCO", 41));
    mock.page(CALENDAR, json!([event(1, "Reading - Due", Some(6), DUE, topic)]));
    assert_eq!(listed(&mock.today().await), [""; 0]);
}

#[tokio::test]
async fn a_reminder_of_an_opening_is_left_out_and_an_exams_start_is_not() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 6, "Name": "Quiz", "StartDate": OPENS}]));
    let mut foreign = event(2, "Quiz - Disponible", None, OPENS, Some((QUIZ, 6)));
    foreign["EndDateTime"] = json!("2027-03-02T10:00:00Z");
    let exam = event(3, "Final exam - Starts", Some(1), DUE, None);
    mock.page(CALENDAR, json!([event(1, "Get ready", Some(1), OPENS, Some((QUIZ, 6))), foreign, exam]));
    assert_eq!(listed(&mock.today().await), ["Final exam - Starts, Event, 2027-03-05T17:00:00Z, Unknown"]);
}

#[tokio::test]
async fn a_zero_does_not_settle_work_that_was_not_handed_in() {
    let mock = Mock::start().await;
    let folder =
        |id: u64| json!({"Id": id, "Name": id, "DueDate": "2027-02-01T12:00:00Z", "GradeItemId": id});
    mock.json("/1/dropbox/folders/", json!([folder(1), folder(2)]));
    let grade = |id: u64, points: u8| json!({"GradeObjectIdentifier": id, "PointsNumerator": points});
    mock.json("/1/grades/values/myGradeValues/", json!([grade(1, 0), grade(2, 7)]));
    let periods: Vec<_> = mock.today().await.items.iter().map(|item| item.period).collect();
    assert_eq!(periods, [Period::Overdue, Period::Earlier]);
}

#[tokio::test]
async fn the_export_marks_a_closing_date_and_keeps_an_occurrences_uid() {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 6, "Name": "Quiz", "EndDate": CLOSES}]));
    let uids = async |room: &str| {
        let mut series = [OPENS, DUE].map(|time| event(1, "Seminar", Some(1), time, None));
        for occurrence in &mut series {
            (occurrence["IsRecurring"], occurrence["LocationName"]) = (json!(true), json!(room));
        }
        mock.page(CALENDAR, json!(series));
        mock.today().await;
        let export = mock.learner.calendar(&at("2027-03-01T12:00[UTC]")).unwrap();
        assert!(export.contains("SUMMARY:Closes: Quiz (Biology)"), "{export}");
        export.lines().filter(|line| line.starts_with("UID")).map(str::to_owned).collect::<Vec<_>>()
    };
    let before = uids("A1").await;
    assert_eq!((before.len(), uids("B2").await), (3, before));
}
