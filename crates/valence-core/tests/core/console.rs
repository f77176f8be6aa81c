//! Writing, sending and saving requests.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use valence_core::client::Identity;
use valence_core::console::{Draft, Pair, routes};
use valence_core::{Code, Core};

use crate::{Campus, ECHO, WHOAMI, assert_refused, draft, seeded};

fn pair(name: &str, value: &str, on: bool) -> Pair {
    Pair { name: name.into(), value: value.into(), on }
}

#[test]
fn any_text_arrives_as_one_path_segment_or_query_value() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let campus = runtime.block_on(Campus::signed_in());
    let text = || "([/?#&=%+{}.;\\\\ ]|\\{lp\\}|%2e|\\PC){1,12}";
    let arrives = |(segment, value): (String, String)| {
        prop_assume!(!matches!(segment.trim(), "" | "." | ".."));
        let request = Draft {
            values: [("id".to_owned(), segment.clone())].into(),
            query: vec![pair("q", &value, true)],
            ..draft("GET", &format!("{ECHO}/{{id}}/end"))
        };
        let echo = runtime.block_on(campus.json(&request));
        let segments: Vec<_> = echo["Path"].as_str().unwrap()[ECHO.len() + 1..].split('/').collect();
        prop_assert_eq!(segments.len(), 2);
        prop_assert_eq!(
            percent_encoding::percent_decode_str(segments[0]).decode_utf8().unwrap(),
            segment.trim()
        );
        prop_assert_eq!(&echo["Query"], &json!({ "q": value }));
        Ok(())
    };
    TestRunner::new(seeded(200)).run(&(text(), text()), arrives).unwrap();
}

#[tokio::test]
async fn a_draft_joins_its_versions_queries_and_body() {
    let campus = Campus::signed_in().await;
    let request = Draft {
        query: vec![pair(" b ", "2", true), pair("off", "3", false), pair("", "4", true)],
        body: "{}".into(),
        identity: Identity::App,
        ..draft("post", &format!(" {ECHO}/{{lp}}/{{le}}?a=1#top "))
    };
    let echo = campus.json(&request).await;
    assert_eq!(
        json!([echo["Method"], echo["Path"], echo["Query"], echo["Body"], echo["User"]]),
        json!(["POST", format!("{ECHO}/1.63/1.100"), { "a": "1", "b": "2" }, "{}", null])
    );
    let read = Draft { method: "GET".into(), body: "left over".into(), ..request };
    assert_eq!(campus.json(&read).await["Body"], "");
}

#[tokio::test]
async fn a_mistake_is_named_and_nothing_is_sent() {
    let campus = Campus::signed_in().await;
    let before = campus.core.history(0).unwrap().1;
    let climbing = Draft { values: [("id".into(), " .. ".into())].into(), ..draft("GET", "/a/{id}") };
    for (request, words) in [
        (draft("GET", "/a/{orgUnitId}"), "Give a value for orgUnitId"),
        (climbing, "Give a value for id"),
        (draft("GET", " "), "path is empty"),
        (draft("", WHOAMI), "not an HTTP method"),
        (Draft { body: "{,}".into(), ..draft("PUT", WHOAMI) }, "line 1 column 2"),
    ] {
        assert_refused(campus.send(&request).await, Code::Invalid, words);
    }
    assert_eq!(campus.core.history(0).unwrap().1, before);
}

#[tokio::test]
async fn a_bad_reply_is_shown_with_what_is_wrong() {
    let campus = Campus::signed_in().await;
    for (route, status, words, start) in
        [("html-error", 500, "HTML page", "<"), ("cut-off", 200, "cut off", r#"{"Items":"#)]
    {
        let (reply, body) = campus.send(&draft("GET", &format!("/d2l/api/sandbox/{route}"))).await.unwrap();
        assert_eq!((reply.status, body.is_json()), (status, false));
        assert!(reply.problem.unwrap().message.contains(words) && body.rows(0, 1)[0].text.starts_with(start));
    }
    let (reply, body) = campus.send(&draft("GET", "/d2l/api/sandbox/bytes")).await.unwrap();
    assert_eq!((reply.size, body.bytes().len(), body.row_count()), (1024, 1024, 0));
}

#[tokio::test]
async fn pages_are_joined_and_only_a_good_reply_is_saved() {
    let campus = Campus::signed_in().await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("reply");
    let list = Draft { paginate: true, ..draft("GET", "/d2l/api/sandbox/items/bookmark/") };
    let save =
        async |draft: &Draft| campus.core.send_draft(None, draft, Some(&file), |_| {}).await.unwrap().0;

    assert_eq!(save(&draft("GET", "/d2l/api/nothing")).await.problem.unwrap().code, Code::NotFound);
    assert!(!file.exists());
    assert_eq!(save(&list).await.paged, Some((3, 250)));
    let saved: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
    assert_eq!(saved, (1..=250).map(|id| json!({ "Id": id })).collect::<Value>());
}

#[test]
fn unfinished_drafts_are_saved_by_name_across_a_restart() {
    let home = tempfile::tempdir().unwrap();
    let unfinished = Draft { body: "{ not yet".into(), ..draft("POST", "/a/{id}") };
    let core = Core::open(home.path()).unwrap();
    for name in ["b'; --", "zEBRA", " Zebra ", "gone"] {
        core.save_draft(name, &unfinished).unwrap();
    }
    core.remove_draft("gone").unwrap();
    assert_refused(core.save_draft(" ", &unfinished), Code::Invalid, "name of 1 to 120");
    core.saved_put("request", "unreadable", &7).unwrap();
    drop(core);
    let saved = Core::open(home.path()).unwrap().saved_drafts().unwrap();
    assert_eq!(saved, ["b'; --", "Zebra"].map(|name| (name.to_owned(), unfinished.clone())));
}

#[test]
fn at_least_40_routes_are_offered() {
    assert!(routes().len() >= 40);
}
