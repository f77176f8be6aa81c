//! Odd and hostile replies.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use valence_core::learner::{CourseState, GradeKind, HitKind, RichText};

use crate::mock::{Mock, at};

const DUE: &str = "2027-03-05T17:00:00.000Z";

/// `item` with each field but `keep` in turn left out, or set to a value of each JSON type.
/// Each copy gets an ID of its own, unless the ID is the field being spoilt.
fn spoilt(item: &Value, id_field: &str, keep: &str) -> Vec<Value> {
    let odd = [
        None,
        Some(json!(null)),
        Some(json!("odd")),
        Some(json!(-1.5)),
        Some(json!([null])),
        Some(json!({})),
    ];
    let mut copies = Vec::new();
    for field in item.as_object().unwrap().keys().filter(|field| *field != keep) {
        for value in &odd {
            let mut copy = item.as_object().unwrap().clone();
            copy.insert(id_field.into(), json!((copies.len() + 1).to_string()));
            copy.insert("AddedInALaterRelease".into(), json!({"Copy": copies.len()}));
            copy.remove(field);
            copy.extend(value.clone().map(|value| (field.clone(), value)));
            copies.push(Value::Object(copy));
        }
    }
    copies
}

#[tokio::test]
async fn no_null_missing_extra_or_mistyped_field_loses_an_item() {
    let mock = Mock::start().await;
    let (text, files) =
        (json!({"Text": "x", "Html": "<p>x</p>"}), json!([{"FileId": 1, "FileName": "a", "Size": 1}]));
    let news = spoilt(
        &json!({"Id": 0, "Title": "n", "Body": text, "Attachments": files, "StartDate": DUE, "IsPinned": true, "IsPublished": true}),
        "Id",
        "",
    );
    let grades = spoilt(
        &json!({"GradeObjectIdentifier": 0, "GradeObjectName": "g", "GradeObjectType": 1, "DisplayedGrade": "A", "PointsNumerator": 1, "Comments": text, "LastModified": DUE}),
        "GradeObjectIdentifier",
        "",
    );
    let topics = spoilt(
        &json!({"TopicId": 0, "Title": "t", "TypeIdentifier": "File", "Url": "/content/a.pdf", "SortOrder": 1, "IsHidden": false, "Description": text}),
        "TopicId",
        "",
    );
    let folders = spoilt(
        &json!({"Id": 0, "Name": "f", "DueDate": DUE, "Availability": {"EndDate": DUE}, "Assessment": {}, "Attachments": files, "CustomInstructions": text}),
        "Id",
        "DueDate",
    );
    let quizzes = spoilt(
        &json!({"QuizId": 0, "Name": "q", "DueDate": DUE, "EndDate": DUE, "IsActive": true, "GradeItemId": 1}),
        "QuizId",
        "DueDate",
    );
    let items = spoilt(
        &json!({"ItemId": 0, "OrgUnitId": "1", "ItemName": "i", "ItemType": 1, "ActivityType": 1, "DueDate": "2027-03-06T17:00:00Z", "IsExempt": false}),
        "ItemId",
        "DueDate",
    );
    let events = spoilt(
        &json!({"CalendarEventId": 0, "OrgUnitId": 1, "Title": "e", "EventType": 1, "StartDateTime": "2027-03-07T17:00:00Z", "EndDateTime": "2027-03-07T17:00:00Z", "IsAllDayEvent": false}),
        "CalendarEventId",
        "",
    );
    mock.json("/1/news/", json!(news));
    mock.json("/1/grades/values/myGradeValues/", json!(grades));
    mock.json("/1/content/toc", json!({"Modules": [null, {"Topics": topics, "Modules": null}]}));
    mock.json("/1/dropbox/folders/", json!(folders));
    mock.page("/1/quizzes/", json!(quizzes));
    mock.page("/content/myItems/", json!(items));
    mock.page("/calendar/events/myEvents/", json!(events));

    let page = mock.course().await;
    assert_eq!(page.announcements.len(), news.len());
    assert_eq!(page.grades.len(), grades.len());
    assert_eq!(page.modules[0].topics.len(), topics.len());
    assert_eq!(page.assignments.len(), folders.len());
    let deadlines = mock.learner.today(&at("2027-03-01T12:00[UTC]")).unwrap().items;
    assert_eq!(deadlines.len(), folders.len() + quizzes.len() + items.len() + events.len());
}

#[tokio::test]
async fn a_date_that_cannot_be_read_is_named_not_dropped() {
    let mock = Mock::start().await;
    let due = async |date: Value| {
        mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Final", "DueDate": date}]));
        mock.today().await
    };
    for garbled in [json!("next Friday"), json!({"Ticks": 1})] {
        assert!(due(garbled).await.unavailable[0].reason.contains("“Final”"));
    }
    for none in [" ", "0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z"] {
        let today = due(json!(none)).await;
        assert_eq!((today.items.len(), today.unavailable.len()), (0, 0));
    }
}

#[tokio::test]
async fn a_course_is_current_just_past_its_end_and_under_any_name_for_type_3() {
    let mock = Mock::start().await;
    let yesterday = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(24);
    mock.enrollments(json!([
        {"OrgUnit": {"Id": 1}, "Access": {"CanAccess": true, "EndDate": yesterday}},
        {"OrgUnit": {"Id": 2, "Type": {"Id": 3, "Name": "Training Program"}}},
    ]));
    assert_eq!(mock.today().await.courses.iter().filter(|course| course.open).count(), 2);
}

#[tokio::test]
async fn a_course_that_has_yet_to_be_activated_is_upcoming() {
    let mock = Mock::start().await;
    let access = json!({"IsActive": false, "CanAccess": false, "EndDate": "2999-01-01T00:00:00Z"});
    mock.enrollments(json!([{"OrgUnit": {"Id": 1}, "Access": access}]));
    let course = mock.today().await.courses.remove(0);
    assert_eq!((course.state, course.open), (CourseState::Upcoming, false));
}

#[tokio::test]
async fn plain_text_says_what_the_html_says() {
    let html = "10<sup>3</sup> by <strike>Monday</strike> Friday: <MATH><mi>x</mi></math> <a href='https://a.example/?b&c'>here</a>";
    let body = sanitised(&Mock::start().await, &[html.into()]).await.remove(0).unwrap();
    assert_eq!(body.text, "10^3 by ~~Monday~~ Friday: x here");
    assert_eq!(body.links().collect::<Vec<_>>(), ["https://a.example/?b&c"]);
}

#[tokio::test]
async fn values_are_taken_for_what_they_mean() {
    let mock = Mock::start().await;
    mock.json("/1/news/", json!([{
        "Id": "9007199254740993", "Title": " Lab\r\n\u{1b}[2Jmoved ", "IsPinned": "True", "Body": {"Text": "a < b\nc"},
        "Attachments": [{"FileId": 2.0, "FileName": "a.pdf", "FileSize": "12"}, {"FileId": 3, "IsDeleted": true}],
    }]));
    mock.json("/1/grades/values/myGradeValues/", json!([{
        "GradeObjectIdentifier": 4, "GradeObjectType": "9", "PointsNumerator": "4.500000000", "DisplayedGrade": 90,
        "PrivateComments": {"Text": "for the grader"},
    }]));
    let page = mock.course().await;
    let (news, grade) = (&page.announcements[0], &page.grades[0]);
    assert_eq!((news.title.as_str(), news.pinned), ("Lab [2Jmoved", true));
    assert_eq!(news.body.as_ref().unwrap().html, "<p>a &lt; b<br>c</p>");
    let files: Vec<_> = news.attachments.iter().map(|file| (file.route.as_str(), file.size)).collect();
    assert_eq!(files, [("/1/news/9007199254740993/attachments/2", Some(12))]);
    assert_eq!(
        (grade.kind, grade.points, grade.displayed.as_deref()),
        (GradeKind::Category, Some(4.5), Some("90"))
    );
    assert_eq!(grade.feedback, None);
}

#[tokio::test]
async fn courses_are_told_from_other_org_units_and_only_those_that_can_be_entered_are_fetched() {
    let mock = Mock::start().await;
    let unit = |id: u64, kind: &str, access: Value| json!({"OrgUnit": {"Id": id, "Name": id, "Type": {"Code": kind}}, "Access": access});
    mock.enrollments(json!([
        unit(1, "Organization", json!({"CanAccess": true})),
        unit(2, "Course Offering", json!({"IsActive": true, "CanAccess": false})),
        unit(3, "Course Offering", json!({"CanAccess": true, "EndDate": "2020-01-01T00:00:00Z"})),
        unit(4, "Section", json!({"CanAccess": false, "StartDate": "2999-01-01T00:00:00Z"})),
        unit(5, "Lehrveranstaltung", json!(null)),
        unit(6, "Course Template", json!({"CanAccess": true})),
    ]));
    let courses: Vec<_> = mock.today().await.courses.into_iter().map(|it| (it.name, it.state)).collect();
    use CourseState::{Current, Ended, Upcoming};
    assert_eq!(
        courses,
        [("5", Current), ("4", Upcoming), ("3", Ended), ("2", Ended)].map(|(id, state)| (id.into(), state))
    );
    let fetched: Vec<_> =
        mock.calls().into_iter().filter(|route| route.as_bytes()[1].is_ascii_digit()).collect();
    let of = |unit: &str| fetched.iter().filter(|route| route.starts_with(unit)).count();
    assert!(of("/3/") > 0 && of("/3/") == of("/5/"), "{fetched:?}");
    // The institution has announcements, and nothing else.
    assert_eq!((of("/1/news/"), fetched.len()), (1, 1 + of("/3/") + of("/5/")));
}

async fn sanitised(mock: &Mock, bodies: &[String]) -> Vec<Option<RichText>> {
    let news: Vec<_> =
        (1..).zip(bodies).map(|(id, html)| json!({"Id": id, "Body": {"Html": html}})).collect();
    mock.json("/1/news/", json!(news));
    mock.course().await.announcements.into_iter().map(|item| item.body).collect()
}

#[tokio::test]
async fn formatting_stays_and_embeds_become_links() {
    let mock = Mock::start().await;
    let link =
        |address: &str, text: &str| format!(r#"<a href="{address}" rel="noopener noreferrer">{text}</a>"#);
    let cases = [
        ("<h2 style='x' onclick='y'>Hi</h2><script>z()</script>", "<p><strong>Hi</strong></p>".into()),
        ("<a href='javascript:alert(1)'>x</a>", r#"<a rel="noopener noreferrer">x</a>"#.into()),
        (
            "<img src='https://t.example/p.gif' alt='a > \"b\"'>",
            link("https://t.example/p.gif", "[Image: a &gt; \"b\"]"),
        ),
        ("<iframe src='https://v.example/1'></iframe>", link("https://v.example/1", "[Embedded page]")),
        (
            "<a href='/content/a b.pdf?d2lSessionVal=s3&ou=1'>x</a>",
            link(&format!("{}/content/a%20b.pdf?ou=1", mock.url), "x"),
        ),
    ];
    let bodies = sanitised(&mock, &cases.each_ref().map(|(given, _)| (*given).to_owned())).await;
    assert_eq!(
        bodies.into_iter().map(|body| body.unwrap().html).collect::<Vec<_>>(),
        cases.map(|(_, html)| html)
    );
}

#[tokio::test]
async fn no_markup_survives_that_could_run_or_load() {
    let piece = prop::sample::select(vec![
        "<img src=//e.example/a onerror=f()>",
        "<svg>",
        "<math>",
        "<style>",
        "</style>",
        "<script>",
        "<iframe>",
        "</iframe>",
        "<a href=\"",
        "<a href=javascript:f()>",
        "<a href='mailto:<img src=x>'>",
        "<img alt=\"",
        "\">",
        "<table background=//e.example>",
        "<p style=background:url(//e.example)>",
        "<video poster=//e.example>",
        "<link href=//e.example>",
        "<h1>",
        "<!--",
        "-->",
        "<noscript>",
        "<form>",
        "<textarea>",
        "<",
        ">",
        "&lt;",
        "words",
    ]);
    let (soup, mut runner) = (prop::collection::vec(piece, 1..12), TestRunner::deterministic());
    let bodies: Vec<_> = (0..500).map(|_| soup.new_tree(&mut runner).unwrap().current().concat()).collect();
    let cleaned: Vec<_> = sanitised(&Mock::start().await, &bodies).await.into_iter().flatten().collect();
    assert!(cleaned.len() > 100);
    for RichText { html, .. } in cleaned {
        // Between quotes are addresses alone, whose schemes are checked below.
        let tags =
            html.split('<').skip(1).map(|rest| rest.split('>').next().unwrap().trim_start_matches('/'));
        for tag in tags {
            let bare = tag.replace(r#" rel="noopener noreferrer""#, "");
            let is_link =
                ["http", "mailto:"].iter().any(|scheme| bare.starts_with(&format!("a href=\"{scheme}")));
            let is_plain = ["a", "math", "p", "strong", "table"].contains(&bare.as_str());
            assert!(is_plain || (is_link && bare.matches('"').count() == 2), "{html}");
        }
    }
}

#[tokio::test]
async fn only_web_and_mail_links_are_opened() {
    let mock = Mock::start().await;
    for link in ["file:///etc/hostname", "javascript:f()", "valence-desktop://auth/callback"] {
        assert_eq!(
            mock.learner.open_link(link).unwrap_err().message,
            "Only web and mail links can be opened."
        );
    }
}

#[tokio::test]
async fn one_search_covers_everything_in_any_case_or_accent() {
    let mock = Mock::start().await;
    mock.json(
        "/1/news/",
        json!([{"Id": 1, "Title": "Notice", "Body": {"Html": "<p>Bring your <b>Résumé</b> today</p>"}}]),
    );
    mock.json(
        "/1/grades/values/myGradeValues/",
        json!([{"GradeObjectIdentifier": 1, "GradeObjectName": "RESUME"}]),
    );
    mock.json(
        "/1/dropbox/folders/",
        json!([{"Id": 1, "Name": "Job", "Attachments": [{"FileId": 1, "FileName": "resume.doc"}]}]),
    );
    mock.json(
        "/1/content/toc",
        json!({"Modules": [{"Modules": [{"Topics": [{"TopicId": 1, "Title": "Ｒesume 履歴書"}]}]}]}),
    );
    mock.today().await;
    let kinds =
        |query| mock.learner.search(query).unwrap().hits.iter().map(|hit| hit.kind).collect::<Vec<_>>();
    assert_eq!(
        kinds("  résumé "),
        [HitKind::Topic, HitKind::Grade, HitKind::Assignment, HitKind::Announcement]
    );
    assert_eq!(kinds("履歴 biology"), [HitKind::Topic]);
    assert_eq!(kinds("biology"), [HitKind::Course]);
    assert_eq!((kinds("resume chemistry"), kinds(" ")), (vec![], vec![]));
    assert_eq!(
        mock.learner.search("bring").unwrap().hits[0].excerpt.as_deref(),
        Some("Bring your Résumé today")
    );
}
