use std::collections::HashMap;

use lms_sandbox::{APP_ID, APP_KEY, Config, DEFAULT_CALLBACK};
use serde_json::json;
use url::form_urlencoded;

use crate::support::*;

const CREDENTIALS: &str = "username=learner&password=sandbox";

fn token_request(target: &str) -> String {
    let query = form_urlencoded::Serializer::new(String::new())
        .extend_pairs([
            ("x_target", target),
            ("x_a", APP_ID),
            ("x_b", &sign(APP_KEY, target)),
            ("x_state", "a b&c"),
        ])
        .finish();
    format!("/d2l/auth/api/token?{query}")
}

fn callback(reply: &Reply) -> HashMap<String, String> {
    assert_eq!(reply.status, 302);
    let (address, query) = reply.header("location").split_once('?').unwrap();
    assert_eq!(address, DEFAULT_CALLBACK);
    form_urlencoded::parse(query.as_bytes()).into_owned().collect()
}

async fn logged_in() -> (Lms, String) {
    let lms = Lms::start().await;
    assert_eq!(lms.submit("/d2l/login", CREDENTIALS).await.header("location"), "/d2l/home");
    (lms, token_request(DEFAULT_CALLBACK))
}

#[tokio::test]
async fn the_native_flow_gives_a_signed_token_that_works() {
    let mut lms = Lms::start().await;
    let request = token_request(DEFAULT_CALLBACK);
    let login = lms.visit(&request).await.header("location").to_owned();
    assert!(login.starts_with("/d2l/login?sessionExpired=1&target=%2Fd2l%2Fauth%2Fapi%2Ftoken"), "{login}");
    assert!(lms.visit(&login).await.text().contains("<title>Log in - Sandbox LMS</title>"));
    let back = lms.submit(&login, "username=+Learner2+&password=sandbox").await;
    assert_eq!(back.header("location"), request);
    assert!(lms.visit(&request).await.text().contains("<title>Allow access - Sandbox LMS</title>"));

    let given = callback(&lms.submit(&request, "decision=allow").await);
    for value in [&given["x_a"], &given["x_b"], APP_ID, APP_KEY] {
        assert_eq!(value.len(), 22);
        assert!(value.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_'));
    }
    assert_eq!(given["x_c"], sign(APP_KEY, &format!("{}&{}", given["x_a"], given["x_b"])));
    assert_eq!(given["x_state"], "a b&c");
    (lms.user.user_id, lms.user.user_key) = (given["x_a"].clone(), given["x_b"].clone());
    assert_eq!(lms.get(WHOAMI).await.json()["UniqueName"], "learner2");
}

#[tokio::test]
async fn the_trusted_url_must_match_exactly() {
    let trusted = "http://127.0.0.1:8123/Callback";
    let lms = Lms::with(Config { callback: trusted.to_owned(), ..Config::default() }).await;
    assert_eq!(lms.visit(&token_request(trusted)).await.status, 302);
    for near in
        [&format!("{trusted}/"), &format!("{trusted}?state=1"), &trusted.to_lowercase(), DEFAULT_CALLBACK]
    {
        let reply = lms.visit(&token_request(near)).await;
        assert_eq!(reply.status, 403);
        assert!(reply.text().contains("does not match the allowed values for this application"));
    }
    lms.control(json!({ "trusted_url": DEFAULT_CALLBACK })).await;
    assert_eq!(lms.visit(&token_request(trusted)).await.status, 403);
    assert_eq!(lms.sandbox.info().callback, DEFAULT_CALLBACK);
}

#[tokio::test]
async fn a_wrong_or_disabled_application_is_refused() {
    let (lms, request) = logged_in().await;
    assert_eq!(lms.visit("/d2l/auth/api/token?x_a=1").await.status, 400);
    assert_eq!(lms.submit(&request.replace("x_b=", "x_b=A"), "decision=allow").await.status, 403);
    let unknown = lms.visit(&request.replace(APP_ID, "other")).await;
    lms.control(json!({ "app_enabled": false })).await;
    for reply in [unknown, lms.visit(&request).await] {
        assert_eq!(reply.status, 403);
        assert!(reply.text().contains("This application is not authorized on this LMS instance"));
    }
    assert_eq!(lms.get(WHOAMI).await.summary(), (403, "Invalid Token"));
}

#[tokio::test]
async fn consent_is_asked_until_it_is_remembered() {
    let (lms, request) = logged_in().await;
    assert_eq!(lms.visit(&format!("{request}&decision=allow")).await.status, 200);
    let denied = lms.submit(&request, "decision=deny&remember=on").await;
    assert_eq!(denied.header("location"), "/d2l/auth/api/cancel");
    assert_eq!(lms.visit("/d2l/auth/api/cancel").await.status, 403);
    let first = callback(&lms.submit(&request, "decision=allow").await);
    assert_eq!(lms.visit(&request).await.status, 200);

    lms.submit(&request, "decision=allow&remember=on").await;
    lms.control(json!({ "echo_state": false })).await;
    let second = callback(&lms.visit(&request).await);
    assert_ne!(first["x_b"], second["x_b"]);
    assert!(!second.contains_key("x_state"));

    lms.control(json!({ "revoke_tokens": true })).await;
    assert_eq!(lms.visit(&request).await.status, 200);
    lms.control(json!({ "reset_password": "learner" })).await;
    assert!(lms.visit(&request).await.header("location").starts_with("/d2l/login"));
}

#[tokio::test]
async fn a_wrong_password_starts_no_session_and_what_was_typed_stays_text() {
    let lms = Lms::start().await;
    assert_eq!(lms.submit("/d2l/login", "username=learner&password=Sandbox").await.header("set-cookie"), "");
    let reply = lms.submit("/d2l/login", "username=%22%3E%3Cscript%3E&password=sandbox").await;
    assert!(reply.text().contains("do not match") && reply.text().contains("&quot;&gt;&lt;script&gt;"));
    assert_eq!(lms.visit("/d2l/home").await.status, 302);
}

#[tokio::test]
async fn a_login_ends_on_the_home_page_when_its_target_is_dropped_or_foreign() {
    let lms = Lms::start().await;
    for target in ["https://example.org/d2l/", "//example.org", "/%5Cexample.org"] {
        let reply = lms.submit(&format!("/d2l/login?target={target}"), CREDENTIALS).await;
        assert_eq!(reply.header("location"), "/d2l/home");
    }
    lms.control(json!({ "drop_target": true })).await;
    let login = lms.visit(&token_request(DEFAULT_CALLBACK)).await;
    assert_eq!(login.status, 200, "already logged in, so the consent page");
    lms.visit("/d2l/logout").await;
    let login = lms.visit(&token_request(DEFAULT_CALLBACK)).await;
    assert_eq!(lms.submit(login.header("location"), CREDENTIALS).await.header("location"), "/d2l/home");
    assert!(lms.visit("/d2l/home").await.text().contains("Sam Sandbox"));
}

#[tokio::test]
async fn browser_links_land_on_their_item() {
    let (lms, _) = logged_in().await;
    let pages = [
        ("/d2l/home/6606", "Midterm exam"),
        ("/d2l/lms/dropbox/user/folder_submit_files.d2l?db=102&grpid=0&ou=6606", "Lab report 3"),
        ("/d2l/lms/quizzing/user/quiz_summary.d2l?qi=101&ou=6606", "Quiz 1"),
        ("/d2l/lms/grades/my_grades/main.d2l?ou=6606", "92.5 %"),
        ("/d2l/le/content/6606/viewContent/101/View", "Syllabus"),
        ("/d2l/le/news/6606/101/view", "study guide"),
        ("/d2l/le/6606/discussions/topics/101/View", "Are viruses alive?"),
        ("/d2l/common/dialogs/quickLink/quickLink.d2l?ou=6606&type=quiz&rcode=sandbox-102", "Quiz 2"),
        ("/content/enforced/6606-BIOL-1010/Lab%20safety%20rules.txt", "goggles"),
        ("/d2l/home/6610", "&lt;script&gt;"),
    ];
    for (path, expected) in pages {
        let page = lms.visit(path).await;
        assert!(page.status == 200 && page.text().contains(expected), "{path}");
        assert!(!page.text().contains("<script"), "{path}");
    }
    assert_eq!(lms.visit("/d2l/home/5501").await.status, 403);
    assert_eq!(lms.visit("/d2l/home/1").await.status, 404);
}
