//! What real tenants send that the documentation does not lead one to expect.

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use valence_core::learner::{Agenda, Period, Source, WorkStatus};

use crate::mock::{Mock, Reply, at, listed};

const CALENDAR: &str = "/calendar/events/myEvents/";

/// Noon, this many days after the day on which the tests look at the page.
fn day(days: i64) -> Timestamp {
    "2027-03-01T12:00Z".parse::<Timestamp>().unwrap() + SignedDuration::from_hours(24 * days)
}

async fn agenda(mock: &Mock) -> Agenda {
    mock.learner.refresh(&Source::ALL).await.unwrap();
    mock.learner.agenda(&at("2027-03-01T13:00[UTC]")).unwrap()
}

fn overdue(agenda: &Agenda) -> Vec<&str> {
    let late = agenda.items.iter().filter(|it| it.item.period == Period::Overdue);
    let mut titles: Vec<_> = late.map(|it| it.item.deadline.title.as_str()).collect();
    titles.sort_unstable();
    titles
}

fn enrolled(access: Value) -> Value {
    json!([{"OrgUnit": {"Id": 1, "Name": "Biology", "Code": "B&1"}, "Access": access}])
}

#[tokio::test]
async fn overdue_holds_what_can_still_be_done_or_was_just_missed_and_counts_the_rest() {
    let mock = Mock::start().await;
    mock.enrollments(enrolled(json!({"CanAccess": true, "StartDate": day(-30)})));
    let quizzes = [
        ("a: late", -20, None),
        ("b: just closed", -20, Some(-6)),
        ("c: old but open", -100, Some(9)),
        ("closed a while ago", -20, Some(-8)),
        ("from before the course began", -35, None),
        ("seven weeks old", -49, None),
    ];
    let quiz = |(id, (name, due, closes)): (usize, (&str, i64, Option<i64>))| json!({"QuizId": id, "Name": name, "DueDate": day(due), "EndDate": closes.map(day)});
    mock.page("/1/quizzes/", quizzes.into_iter().enumerate().map(quiz).collect());
    let agenda = agenda(&mock).await;
    assert_eq!(overdue(&agenda), ["a: late", "b: just closed", "c: old but open"]);
    assert_eq!(agenda.items.iter().filter(|it| it.lapsed).count(), 3);
}

#[tokio::test]
async fn what_asks_nothing_of_the_learner_is_never_overdue() {
    let mock = Mock::start().await;
    mock.page("/content/myItems/", json!([
        {"ItemId": 1, "ItemName": "a: required file", "ActivityType": 1, "CompletionType": 2, "DueDate": day(-1)},
        {"ItemId": 2, "ItemName": "b: untracked tool", "ActivityType": 27, "CompletionType": 3, "DueDate": day(-1)},
        {"ItemId": 3, "ItemName": "optional file", "ActivityType": 1, "CompletionType": 3, "DueDate": day(-1)},
        {"ItemId": 4, "ItemName": "file that closed", "ActivityType": 1, "CompletionType": 2, "EndDate": day(-1)},
    ]));
    mock.json("/1/discussions/forums/", json!([{"ForumId": 2}]));
    mock.json("/1/discussions/forums/2/topics/", json!([
        {"TopicId": 1, "Name": "c: scored", "ScoreOutOf": 5, "UnlockEndDate": day(-1), "EndDate": day(30)},
        {"TopicId": 2, "Name": "d: due", "DueDate": day(-1)},
        {"TopicId": 3, "Name": "questions", "EndDate": day(-1)},
    ]));
    assert_eq!(
        overdue(&agenda(&mock).await),
        ["a: required file", "b: untracked tool", "c: scored", "d: due"]
    );
}

#[tokio::test]
async fn only_a_role_that_is_plainly_staff_has_no_work_to_hand_in() {
    for (access, is_theirs) in [
        (json!({"LISRoles": ["urn:lti:role:ims/lis/TeachingAssistant"]}), false),
        (json!({"ClasslistRoleName": "TA"}), false),
        (json!({"ClasslistRoleName": "Student Teacher"}), true),
        (json!({"ClasslistRoleName": "Auditor"}), true),
    ] {
        let mock = Mock::start().await;
        mock.enrollments(enrolled(access.clone()));
        mock.json("/1/dropbox/folders/", json!([{"Id": 1, "DueDate": day(-1)}]));
        let item = agenda(&mock).await.items.remove(0);
        assert_eq!((item.pending, item.note.is_none()), (is_theirs, is_theirs), "{access}");
    }
}

#[tokio::test]
async fn a_zero_or_a_completion_that_the_learner_did_not_earn_settles_nothing() {
    let mock = Mock::start().await;
    let folder = |id: u8, name: &str, completion: u8| json!({"Id": id, "Name": name, "DueDate": day(-1), "CompletionType": completion});
    mock.json(
        "/1/dropbox/folders/",
        json!([folder(1, "a: zero", 0), folder(2, "b: by date", 1), folder(3, "c: not given", 0)]),
    );
    for (id, entity) in (1..).zip([
        json!({"Status": 3, "Submissions": [], "CompletionDate": day(-1), "Feedback": {"Score": 0, "IsGraded": true}}),
        json!({"Status": 0, "Submissions": [], "CompletionDate": day(-1)}),
        json!({"Status": 3, "Submissions": [], "Feedback": {"Score": 7, "IsGraded": false}}),
    ]) {
        mock.json(&format!("/1/dropbox/folders/{id}/submissions/mysubmissions/"), json!([entity]));
    }
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "d: zero by name", "DueDate": day(-1)}]));
    mock.json(
        "/1/grades/values/myGradeValues/",
        json!([{"GradeObjectName": "d: zero by name", "PointsNumerator": 0}]),
    );
    mock.json(
        "/1/content/toc",
        json!({"Modules": [{"ModuleId": 9, "Topics": [{"TopicId": 8, "ActivityType": 7}]}]}),
    );
    mock.page("/content/myItems/", json!([
        {"ItemId": 9, "ItemType": 0, "ItemName": "e: module with a tool", "DueDate": day(-1), "DateCompleted": day(-2)},
        {"ItemId": 7, "ItemType": 1, "ItemName": "f: web link", "ActivityType": 2, "DueDate": day(-1), "DateCompleted": day(-2)},
    ]));
    assert_eq!(overdue(&agenda(&mock).await).len(), 6);
}

#[tokio::test]
async fn a_refusal_or_a_bad_link_to_the_next_page_erases_nothing() {
    let mock = Mock::start().await;
    let quiz = json!({"QuizId": 1, "Name": "Quiz", "DueDate": day(2)});
    mock.json("/1/quizzes/", json!({"Objects": [quiz], "Next": "https://[broken"}));
    mock.json("/1/discussions/forums/", json!([{"ForumId": 2}]));
    mock.json("/1/discussions/forums/2/topics/", json!([{"TopicId": 3, "Name": "Topic", "DueDate": day(3)}]));
    mock.json("/1/discussions/forums/2/topics/3/posts/", json!([{"PostingUserId": 7}]));
    let first = mock.today().await;
    assert_eq!((first.items[1].deadline.status, first.unavailable.len()), (WorkStatus::Submitted, 1));

    mock.refuse("/1/quizzes/");
    mock.refuse("/1/discussions/forums/2/topics/3/posts/");
    let today = mock.today().await;
    assert_eq!((listed(&today), today.updated), (listed(&first), first.updated));
    assert!(today.unavailable[0].reason.contains("(403). What was fetched on "));
}

#[tokio::test]
async fn a_course_that_closes_or_vanishes_keeps_what_was_fetched_and_says_so() {
    for later in [enrolled(json!({"CanAccess": false})), json!([])] {
        let mock = Mock::start().await;
        mock.json("/1/grades/values/myGradeValues/", json!([{"DisplayedGrade": "B"}]));
        mock.page("/1/quizzes/", json!([{"QuizId": 1, "DueDate": "2999-01-01T00:00:00Z"}]));
        mock.today().await;
        mock.enrollments(later);
        let (page, agenda) = (mock.course().await, agenda(&mock).await);
        assert_eq!(
            (page.course.open, page.grades.len(), agenda.items.len(), agenda.kept),
            (false, 1, 1, vec!["1".into()])
        );
        for gaps in [page.unavailable, agenda.unavailable] {
            assert!(gaps[0].reason.contains("no longer fetched. What was fetched on"));
        }
    }
}

#[tokio::test]
async fn a_course_that_ended_long_ago_is_fetched_once_and_then_left_for_a_week() {
    let mock = Mock::start().await;
    mock.enrollments(enrolled(json!({"CanAccess": true, "EndDate": "2020-01-01T00:00:00Z"})));
    mock.json("/1/grades/values/myGradeValues/", json!([{"DisplayedGrade": "B"}]));
    mock.course().await;
    mock.calls();
    assert_eq!(mock.course().await.grades.len(), 1);
    assert!(!mock.calls().iter().any(|route| route.starts_with("/1/")));
}

#[tokio::test]
async fn dates_that_cannot_be_had_are_named() {
    let mock = Mock::start().await;
    let special = |id: u8, name: &str, due: Option<Timestamp>| json!({"Id": id, "Name": name, "DueDate": due, "AllowOnlyUsersWithSpecialAccess": true});
    mock.json("/1/dropbox/folders/", json!([special(1, "Resit", None), special(2, "Dated", Some(day(1)))]));
    let link = |id: u8, title: &str, activity: u8| json!({"TopicId": id, "Title": title, "ActivityType": activity, "ToolItemId": id});
    mock.json(
        "/1/content/toc",
        json!({"Modules": [{"Topics": [link(5, "Hidden quiz", 4), link(6, "Hidden folder", 3)]}]}),
    );
    mock.refuse("/1/quizzes/5");
    mock.page(
        CALENDAR,
        json!([{"CalendarEventId": 1, "Title": "Weekly", "IsRecurring": true, "StartDateTime": day(-7)}]),
    );
    mock.reply("/calendar/events/myEventsWithOccurrences/", Reply::Status(404, ""));
    let agenda = agenda(&mock).await;
    let mut named: Vec<_> =
        agenda.unavailable.iter().map(|gap| gap.reason.split(['“', '”']).nth(1).unwrap()).collect();
    named.sort_unstable();
    assert_eq!(named, ["Hidden folder", "Hidden quiz", "Resit", "Weekly"]);
    assert!(agenda.items[1].note.as_ref().unwrap().starts_with("Your own date may differ"));
}

#[tokio::test]
async fn replacement_strings_are_filled_in_as_text() {
    let mock = Mock::start().await;
    mock.enrollments(enrolled(json!({})));
    mock.json("/users/whoami", json!({"Identifier": "7", "FirstName": "<b>Sam</b>"}));
    mock.json("/organization/info", json!({"Identifier": "6", "Name": "Campus"}));
    let html =
        "{FIRSTNAME}, {orgunitcode} {x} {{OrgName}} <a href='https://a.example/?ou={OrgUnitId}'>go</a>";
    mock.json("/1/news/", json!([{"Id": 1, "Title": "For {FirstName}", "Body": {"Html": html}}]));
    mock.json("/6/news/", json!([{"Id": 2, "Title": "From {OrgUnitName}"}]));
    let item = mock.course().await.announcements.remove(0);
    let body = item.body.unwrap();
    assert_eq!([&item.title, &body.text], ["For <b>Sam</b>", "<b>Sam</b>, B&1 {x} {Campus} go"]);
    assert_eq!(body.links().collect::<Vec<_>>(), ["https://a.example/?ou=1"]);
    assert_eq!(mock.learner.course("6").unwrap().announcements[0].title, "From Campus");
    assert_eq!(mock.learner.courses().unwrap().len(), 1);
}

#[tokio::test]
async fn plain_text_keeps_list_numbers_and_the_shape_of_formulas() {
    let mock = Mock::start().await;
    let cases = [
        ("<ol start=3><li><p>x</p><ol type=a><li>y<li>z</ol><li value=9>w</ol>", "3. x\na. y\nb. z\n9. w"),
        ("<ol type=I start=14><li>x<ul><li>y</ul></ol>", "XIV. x\ny"),
        (
            "<math><semantics><mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><msup><mi>b</mi><mn>2</mn></msup></mfrac>\
             <annotation>source</annotation></semantics></math>",
            "((a+1)/(b^2))",
        ),
        ("<math><mi>f</mi><mfenced close=']'><mi>x</mi><mi>y</mi></mfenced></math>.", "f(x,y]."),
    ];
    mock.json(
        "/1/news/",
        (1..).zip(cases).map(|(id, (html, _))| json!({"Id": id, "Body": {"Html": html}})).collect(),
    );
    let bodies: Vec<_> =
        mock.course().await.announcements.into_iter().map(|item| item.body.unwrap()).collect();
    assert_eq!(bodies.iter().map(|body| &body.text).collect::<Vec<_>>(), cases.map(|(_, text)| text));
    assert_eq!(
        bodies[3].html,
        "<math><mi>f</mi><mrow><mo>(</mo><mi>x</mi><mo>,</mo><mi>y</mi><mo>]</mo></mrow></math>."
    );
}
