use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::support::*;

const ALWAYS: &str = "startDateTime=2000-01-01T00:00:00.000Z&endDateTime=2100-01-01T00:00:00.000Z";
const ENROLLMENTS: &str = "/d2l/api/lp/1.49/enrollments/myenrollments/";

/// The sources of each deadline, by course, title and time.
type Deadlines = BTreeMap<(String, String, String), BTreeSet<String>>;

fn key(course: &Value, title: &str, due: &Value) -> (String, String, String) {
    (course.to_string().replace('"', ""), title.to_owned(), text(due).replace(".000Z", "Z"))
}

/// Every due or closing date that the API shows the learner, all-day events aside.
async fn deadlines_in_the_api(lms: &Lms) -> Deadlines {
    let mut found = Deadlines::new();
    let mut add = |source: &str, course: &Value, title: &str, dates: [&Value; 2]| {
        if let Some(due) = dates.into_iter().find(|date| date.is_string()) {
            found.entry(key(course, title, due)).or_default().insert(source.to_owned());
        }
    };
    let enrollments = lms.get(ENROLLMENTS).await.json();
    let ids: Vec<&Value> = list(&enrollments["Items"]).iter().map(|item| &item["OrgUnit"]["Id"]).collect();
    let array = async |path: String| {
        let reply = lms.le(&path).await;
        if reply.status == 403 { Vec::new() } else { list(&reply.json()).to_vec() }
    };
    for id in &ids {
        for folder in array(format!("{id}/dropbox/folders/")).await {
            add(
                "dropbox",
                id,
                text(&folder["Name"]),
                [&folder["DueDate"], &folder["Availability"]["EndDate"]],
            );
        }
        if lms.le(&format!("{id}/quizzes/")).await.status == 200 {
            let (mut quizzes, _) = lms.objects(&format!("{LE}/{id}/quizzes/")).await;
            let toc = lms.le(&format!("{id}/content/toc")).await.json();
            for link in topics(&toc["Modules"]).into_iter().filter(|topic| topic["ActivityType"] == 4) {
                quizzes.push(lms.le(&format!("{id}/quizzes/{}", link["ToolItemId"])).await.json());
            }
            for quiz in quizzes.iter().filter(|quiz| quiz["IsActive"] == true) {
                add("quizzes", id, text(&quiz["Name"]), [&quiz["DueDate"], &quiz["EndDate"]]);
            }
        }
        for forum in array(format!("{id}/discussions/forums/")).await {
            for topic in array(format!("{id}/discussions/forums/{}/topics/", forum["ForumId"])).await {
                let closes = if topic["EndDate"].is_null() { "UnlockEndDate" } else { "EndDate" };
                add("discussions", id, text(&topic["Name"]), [&topic["DueDate"], &topic[closes]]);
            }
        }
    }
    let csv = ids.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
    let (items, _) = lms.objects(&format!("{LE}/content/myItems/?orgUnitIdsCSV={csv}")).await;
    for item in items.iter().filter(|item| item["IsExempt"] == false) {
        add("content", &item["OrgUnitId"], text(&item["ItemName"]), [&item["DueDate"], &item["EndDate"]]);
    }
    let (events, pages) =
        lms.objects(&format!("{LE}/calendar/events/myEvents/?orgUnitIdsCSV={csv}&{ALWAYS}")).await;
    assert!(pages > 1, "a client that reads one page must miss something");
    for event in events.iter().filter(|event| event["EventType"] == 6 || event["EventType"] == 1) {
        let title = text(&event["Title"]).trim_end_matches(" - Due");
        add("calendar", &event["OrgUnitId"], title, [&event["StartDateTime"], &Value::Null]);
    }
    let (series, _) = lms
        .objects(&format!("{LE}/calendar/events/myEventsWithOccurrences/?orgUnitIdsCSV={csv}&{ALWAYS}"))
        .await;
    for one in series.iter().filter(|one| one["EventDataInfo"]["IsRecurring"] == true) {
        let event = &one["EventDataInfo"];
        for occurrence in list(&one["Occurrences"]) {
            add(
                "calendar",
                &event["OrgUnitId"],
                text(&event["Title"]),
                [&occurrence["StartDateTime"], &Value::Null],
            );
        }
    }
    found
}

fn true_deadlines(truth: &Value) -> Deadlines {
    let timed = list(&truth["deadlines"]).iter().filter(|deadline| deadline["all_day"] == false);
    let sources =
        |deadline: &Value| list(&deadline["sources"]).iter().map(|name| text(name).to_owned()).collect();
    timed.map(|one| (key(&one["course_id"], text(&one["title"]), &one["due"]), sources(one))).collect()
}

#[tokio::test]
async fn the_truth_is_what_the_routes_show_and_no_route_shows_it_all() {
    let lms = Lms::start().await;
    let truth = true_deadlines(&lms.truth().await);
    assert_eq!(deadlines_in_the_api(&lms).await, truth);
    for source in ["dropbox", "quizzes", "discussions", "content", "calendar"] {
        assert!(truth.values().any(|sources| sources.iter().eq([source])), "nothing is only in {source}");
    }
    assert!(truth.values().any(|sources| sources.len() == 3));
}

#[tokio::test]
async fn a_generated_term_has_the_size_asked_for() {
    let lms = Lms::start().await;
    lms.control(json!({ "load": { "courses": 3, "items": 120 } })).await;
    let truth = lms.truth().await;
    assert_eq!(["courses", "deadlines"].map(|name| list(&truth[name]).len()), [3, 180]);
    assert_eq!(deadlines_in_the_api(&lms).await, true_deadlines(&truth));

    lms.control(json!({ "load": { "courses": 101, "items": 0 } })).await;
    let page = lms.get(ENROLLMENTS).await.json();
    assert_eq!((list(&page["Items"]).len(), &page["PagingInfo"]["HasMoreItems"]), (100, &json!(true)));
}

fn topics(modules: &Value) -> Vec<&Value> {
    list(modules)
        .iter()
        .flat_map(|module| list(&module["Topics"]).iter().chain(topics(&module["Modules"])))
        .collect()
}

#[tokio::test]
async fn every_file_in_the_contents_downloads_as_the_truth_says() {
    let lms = Lms::start().await;
    let truth = lms.truth().await;
    let mut downloaded = BTreeMap::new();
    for course in list(&truth["courses"]).iter().filter(|course| course["open"] == true) {
        let toc = lms.le(&format!("{}/content/toc", course["id"])).await.json();
        for topic in topics(&toc["Modules"]) {
            let reply = lms.le(&format!("{}/content/topics/{}/file", course["id"], topic["TopicId"])).await;
            match (text(&topic["TypeIdentifier"]), topic["IsBroken"] == true) {
                ("File", false) if topic["IsLocked"] == true => assert_eq!(reply.status, 403),
                ("File", false) => drop(downloaded.insert(topic["TopicId"].to_string(), sha256(&reply.body))),
                ("File", true) => assert_eq!((reply.status, &topic["Url"]), (404, &Value::Null)),
                _ => assert_eq!(reply.status, 400),
            }
        }
    }
    let files = list(&truth["files"]).iter().filter(|file| file["source"] == "content");
    assert_eq!(
        downloaded,
        files.map(|file| (file["id"].to_string(), text(&file["sha256"]).to_owned())).collect()
    );

    let disposition = async |name, query: &str| {
        let file = named(&truth["files"], "name", name);
        let path = format!("{}/content/topics/{}/file{query}", file["course_id"], file["id"]);
        lms.le(&path).await.header("content-disposition").to_owned()
    };
    assert_eq!(disposition("../x", "").await, r#"attachment; filename="../x""#);
    assert_eq!(disposition("CON", "?stream=true").await, r#"inline; filename="CON""#);
    assert!(disposition("café.txt", "").await.ends_with("filename*=UTF-8''caf%C3%A9.txt"));
    assert!(list(&truth["files"]).iter().any(|file| text(&file["name"]).len() == 300));
}

#[tokio::test]
async fn files_outside_the_contents_come_only_to_those_who_may_have_them() {
    let mut lms = Lms::start().await;
    let truth = lms.truth().await;
    let hash = |source| text(&named(&truth["files"], "source", source)["sha256"]);
    assert_eq!(lms.le("6606/overview").await.json()["HasAttachment"], true);
    assert_eq!(sha256(&lms.le("6606/overview/attachment").await.body), hash("overview"));
    assert_eq!(lms.le("6607/overview").await.status, 404);

    let managed = |course, path| format!("/d2l/api/lp/1.49/{course}/managefiles/file?path={path}");
    assert_eq!(sha256(&lms.get(&managed(6608, "Sogdian%20letter.pdf")).await.body), hash("linked"));
    assert_eq!(lms.get(&managed(6607, "Formula%20sheet.pdf")).await.status, 403);
    lms.act_as("instructor");
    assert_eq!(lms.get(&managed(6607, "Formula%20sheet.pdf")).await.status, 200);
    let reasons: Vec<_> = list(&truth["left_out"]).iter().map(|it| text(&it["why"])).collect();
    assert_eq!(reasons, ["broken", "media", "locked", "browser_only"]);
}

#[tokio::test]
async fn an_edited_file_and_a_new_announcement_show() {
    let lms = Lms::start().await;
    let look = async || {
        let toc = lms.le("6606/content/toc").await.json();
        (
            topics(&toc["Modules"])[0]["LastModifiedDate"].clone(),
            lms.le("6606/content/topics/101/file").await.body,
        )
    };
    for which in [json!(true), json!(101)] {
        let before = look().await;
        lms.control(json!({ "edit_file": which })).await;
        let after = look().await;
        assert!(text(&after.0) > text(&before.0) && after.1 != before.1);
    }
    lms.control(json!({ "post_news": { "title": "Snow day", "course_id": 6607 } })).await;
    assert_eq!(lms.le("6607/news/").await.json()[0]["Title"], "Snow day");
}

#[tokio::test]
async fn learners_are_refused_what_they_are_refused_live() {
    let lms = Lms::start().await;
    assert_eq!(lms.le("5501/news/").await.summary(), (403, r#"{"Errors":[{"Message":"Not Authorized"}]}"#));
    assert_eq!(lms.le("5502/news/").await.header("content-type"), "application/problem+json");
    assert_eq!(lms.le("5503/news/").await.summary(), (403, ""));
    let ended = &lms.get(&format!("{ENROLLMENTS}5501")).await.json()["Access"];
    assert_eq!([&ended["IsActive"], &ended["CanAccess"]], [true, false]);
    let calendar = lms.le(&format!("calendar/events/myEvents/?orgUnitIdsCSV=5501&{ALWAYS}")).await;
    assert_eq!(calendar.json(), json!({ "Objects": [], "Next": null }));

    let problem = lms.le("6608/quizzes/").await.json();
    assert!(text(&problem["type"]).ends_with("apiprop.html#not-authorized"));
    assert!(text(&problem["detail"]).contains("securityVariableName: Quizzing.SeeQuizzing"));
    for path in [
        "6609/dropbox/folders/",
        "6606/quizzes/101/attempts/",
        "6606/quizzes/101/questions/",
        "6606/grades/schemes/",
    ] {
        assert_eq!(lms.le(path).await.status, 403, "{path}");
    }
    for path in ["courses/6606", "users/201", "orgstructure/6606"] {
        assert_eq!(lms.get(&format!("/d2l/api/lp/1.49/{path}")).await.status, 403, "{path}");
    }

    let truth = lms.truth().await;
    let withheld = [
        (6607, "Problem set 4", 403),
        (6608, "Group presentation slides", 403),
        (6610, "Team audit report", 404),
    ];
    for (course, name, status) in withheld {
        let folders = lms.le(&format!("{course}/dropbox/folders/")).await.json();
        let path = format!(
            "{course}/dropbox/folders/{}/submissions/mysubmissions/",
            named(&folders, "Name", name)["Id"]
        );
        assert_eq!(lms.le(&path).await.status, status, "{name}");
        assert_eq!(named(&truth["deadlines"], "title", name)["status"], "unknown");
    }
}

#[tokio::test]
async fn it_has_the_quirks_of_live_servers() {
    let lms = Lms::start().await;
    let news = lms.le("6606/news/").await.json();
    assert!(
        news[0]["Attachments"][0]["Size"].is_u64()
            && news[0]["IsPinned"] == false
            && news[3]["IsPinned"] == true
    );
    assert!(lms.le("6608/news/").await.json()[0]["Attachments"][0]["FileSize"].is_u64());
    let bare = &lms.le("6607/news/").await.json()[1];
    assert_eq!([bare.get("Body"), bare.get("CreatedBy")], [Some(&Value::Null); 2]);
    assert_eq!(list(&lms.le("6611/news/").await.json()).len(), 467);

    let grades = lms.le("6606/grades/values/myGradeValues/").await;
    assert!(grades.text().contains(r#""PointsNumerator":4.500000000"#));
    assert_eq!(named(&grades.json(), "GradeObjectName", "Lab reports")["GradeObjectType"], 9);
    assert_eq!(grades.json()[0]["LastModifiedBy"], 101);
    assert_eq!(lms.le("6608/grades/values/myGradeValues/").await.json()[0]["LastModifiedBy"], "101");
    assert_eq!(lms.le("6607/grades/values/myGradeValues/").await.json()[0]["DisplayedGrade"], "108 %");
    assert_eq!(lms.le("6609/grades/values/myGradeValues/").await.summary(), (200, "[]"));
    assert_eq!(lms.le("6611/grades/values/myGradeValues/").await.status, 404);
    assert_eq!(lms.le("6607/grades/final/values/myGradeValue").await.status, 404);

    assert_eq!(lms.le("6606/dropbox/folders/101").await.json()["TotalUsers"], -1);
    assert!(
        lms.le("6606/content/toc")
            .await
            .text()
            .contains("/content/enforced/6606-BIOL-1010/BIOL 1010 Syllabus.pdf")
    );
    assert!(lms.get(ENROLLMENTS).await.text().contains("Genetics"));
    assert!(!lms.get(&format!("{ENROLLMENTS}?orgUnitTypeId=3")).await.text().contains("Genetics"));
    assert_eq!(lms.le("6610/discussions/forums/103/topics/103/posts/").await.status, 500);
}

#[tokio::test]
async fn submissions_and_contents_have_their_live_forms_too() {
    let lms = Lms::start().await;
    let mine =
        async |folder| lms.le(&format!("6606/dropbox/folders/{folder}/submissions/mysubmissions/")).await;
    assert_eq!(mine(102).await.summary(), (200, "[]"));
    let submission = &mine(101).await.json()[0]["Submissions"][0];
    assert_eq!(submission["SubmittedBy"]["Identifier"], "201");
    assert_eq!(submission["Files"][0]["IsDeleted"], false);

    let toc = lms.le("6608/content/toc").await.json();
    let topics = topics(&toc["Modules"]);
    assert!(topics.iter().chain([&&toc["Modules"][0]]).all(|item| item["Description"]["Text"].is_string()));
    let is_quick_link = |url: &str| url.starts_with("/d2l/common/dialogs/quickLink/");
    assert!(topics.iter().any(|topic| topic["Url"].as_str().is_some_and(is_quick_link)));

    let news = lms.le("6608/news/").await.json();
    assert!(
        text(&news[0]["Body"]["Html"])
            .contains("/content/enforced/6608-HIST-1420/Route map.png?d2lSessionVal=")
    );
    let picture = lms.visit("/content/enforced/6608-HIST-1420/Route%20map.png").await;
    assert!(picture.header("location").starts_with("/d2l/login"), "it needs a web session");
    assert!(lms.get(&format!("{ENROLLMENTS}6606")).await.json()["OrgUnit"]["HomeUrl"].is_null());
}

#[tokio::test]
async fn the_calendar_is_strict_about_its_parameters_and_follows_the_version() {
    let lms = Lms::start().await;
    let calendar = format!("6608/calendar/events/myEvents/?{ALWAYS}");
    let events = &lms.le(&calendar).await.json()["Objects"];
    let day = |day: &Value| text(day)[..10].parse::<jiff::civil::Date>().unwrap();
    let visit = named(events, "Title", "Museum visit");
    assert!(
        visit["IsAllDayEvent"] == true
            && visit["StartDateTime"].is_null()
            && day(&visit["StartDay"]).tomorrow().unwrap() == day(&visit["EndDay"])
    );
    assert!(
        text(&visit["StartDay"])
            .starts_with(text(&named(&lms.truth().await["deadlines"], "title", "Museum visit")["day"]))
    );
    assert_eq!(named(events, "Title", "Map quiz - Available")["EventType"], 2);
    assert!(!lms.get(&format!("/d2l/api/le/1.93/{calendar}")).await.text().contains("\"EventType\""));

    let too_many = format!("content/myItems/?orgUnitIdsCSV={}1", "1,".repeat(100));
    let no_courses = format!("calendar/events/myEvents/?{ALWAYS}");
    for bad in [&calendar.replace(".000Z", "Z"), "6608/calendar/events/myEvents/", &no_courses, &too_many] {
        assert_eq!(lms.le(bad).await.status, 400, "{bad}");
    }
}
