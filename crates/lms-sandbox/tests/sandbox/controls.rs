use std::io::{Read, Write};

use futures_util::future::join_all;
use lms_sandbox::{APP_KEY, Config, Sandbox};
use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn tokens_end_in_three_ways_and_a_new_one_works_at_once() {
    let mut lms = Lms::start().await;
    let ends = [
        (json!({ "expire_tokens": true }), "Token expired"),
        (json!({ "revoke_tokens": true }), "Invalid Token"),
        (json!({ "reset_password": "learner" }), "Invalid Token"),
    ];
    for (change, body) in ends {
        lms.control(json!({ "reset_password": "learner2", "revoke_tokens": false })).await;
        assert_eq!(lms.get(WHOAMI).await.status, 200);
        lms.control(change).await;
        assert_eq!(lms.get(WHOAMI).await.summary(), (403, body));
        lms.act_as("learner");
    }
}

#[tokio::test]
async fn a_token_outlives_the_process_and_so_does_its_revocation_given_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new/state.json");
    let config = Config { state_file: Some(file.clone()), ..Config::default() };
    let old = Lms::start().await.user;

    let mut lms = Lms::with(config.clone()).await;
    lms.user = old.clone();
    assert_eq!(lms.get(WHOAMI).await.status, 200);
    lms.control(json!({ "revoke_tokens": true, "clock_offset": 5, "fail": { "status": 500 } })).await;
    let new = lms.sandbox.info().users.remove(0);
    let port = lms.sandbox.port();
    drop(lms);

    let saved = std::fs::read_to_string(&file).unwrap();
    assert!([APP_KEY, &old.user_key, &new.user_key].iter().all(|key| !saved.contains(key)));
    let mut lms = Lms::with(Config { port, ..config }).await;
    assert_eq!(lms.state().await["clock_offset"], 5);
    for (user, status) in [(old, 403), (new, 200)] {
        lms.user = user;
        assert_eq!(lms.get(WHOAMI).await.status, status);
    }
}

#[tokio::test]
async fn a_damaged_state_file_gives_a_fresh_sandbox() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for damage in
        ["", "{\"settings\":", "[1]", r#"{"settings":{"clock_offset":9223372036854775807},"grants":{}}"#]
    {
        std::fs::write(&file, damage).unwrap();
        let lms = Lms::with(Config { state_file: Some(file.path().into()), ..Config::default() }).await;
        assert_eq!(lms.get(WHOAMI).await.status, 200, "{damage}");
    }
}

#[tokio::test]
async fn dropping_it_closes_even_a_stalled_connection() {
    let lms = Lms::start().await;
    let path = "/d2l/api/sandbox/stall";
    let mut stream = std::net::TcpStream::connect(("127.0.0.1", lms.sandbox.port())).unwrap();
    write!(
        stream,
        "GET {path}?{} HTTP/1.1\r\nHost: localhost\r\n\r\n",
        signature(&lms.user, "GET", path, now())
    )
    .unwrap();
    while lms.state().await["calls"] == 0 {}
    assert!(Sandbox::start(Config { port: lms.sandbox.port(), ..Config::default() }).await.is_err());
    drop(lms);
    stream.set_read_timeout(Some(std::time::Duration::from_secs(30))).unwrap();
    assert_eq!(stream.read(&mut [0]).map_err(|error| error.kind()), Ok(0));
}

#[tokio::test]
async fn failures_hit_only_the_calls_asked_for() {
    let lms = Lms::start().await;
    lms.control(json!({ "fail": { "status": 503, "count": 2, "path": "/WhoAmI", "retry_after": 7 } })).await;
    assert_eq!(lms.le("6606/news/").await.status, 200);
    for expected in [(503, "7"), (503, "7"), (200, "")] {
        let reply = lms.get(WHOAMI).await;
        assert_eq!((reply.status, reply.header("retry-after")), expected);
    }
    assert_eq!(lms.state().await["fail"], json!(null));
}

#[tokio::test]
async fn calls_are_counted_and_a_reset_undoes_everything() {
    let lms = Lms::start().await;
    lms.control(json!({ "latency_ms": 1000 })).await;
    join_all([(); 3].map(|()| lms.get(WHOAMI))).await;
    lms.visit("/sandbox/remote-image.png").await;
    let state = lms.state().await;
    assert_eq!([&state["calls"], &state["peak_in_flight"], &state["remote_image_loads"]], [3, 3, 1]);
    assert_eq!(state["recent"][2], json!({ "method": "GET", "path": WHOAMI, "status": 200 }));

    lms.control(json!({ "revoke_tokens": true, "load": { "courses": 0, "items": 0 } })).await;
    lms.control(json!({ "reset": true })).await;
    let state = lms.state().await;
    assert_eq!([&state["calls"], &state["latency_ms"]], [0, 0]);
    assert_eq!(lms.le("6606/news/").await.status, 200);
}

#[tokio::test]
async fn a_bad_request_names_its_fault_and_changes_nothing() {
    let lms = Lms::start().await;
    let faults = [
        ("clock_ofset", json!(1)),
        ("clock_offset", json!("soon")),
        ("clock_offset", json!(i64::MIN)),
        ("fail", json!({ "status": 200 })),
        ("fail", json!({ "status": 500, "cuont": 1 })),
        ("rate_limit", json!({ "credits": 1, "window_seconds": 0 })),
        ("reset_password", json!("nobody")),
        ("load", json!({ "courses": u32::MAX, "items": u32::MAX })),
        ("load", json!({ "courses": 1000, "items": 1001 })),
        ("edit_file", json!(1)),
        ("post_news", json!({ "course_id": 1 })),
    ];
    for (name, value) in faults {
        let reply =
            lms.try_control(json!({ "app_enabled": false, "revoke_tokens": true, name: value })).await;
        assert_eq!(reply.status, 400, "{name}");
        assert!(text(&reply.json()["error"]).contains(name), "{}", reply.text());
    }
    assert_eq!(lms.try_control(json!({ "trusted_url": "a:b\r\nc" })).await.status, 400);
    assert_eq!(lms.try_control(json!([])).await.status, 400);
    assert_eq!(lms.get(WHOAMI).await.status, 200);
}

#[tokio::test]
async fn the_page_drives_it_with_forms() {
    let lms = Lms::start().await;
    assert_eq!(lms.visit("/").await.header("location"), "/sandbox");
    let done =
        lms.submit("/sandbox/control", "fail.status=502&fail.count=&fail.path=6606&clock_offset=+-60").await;
    assert!(lms.visit(done.header("location")).await.text().contains("Stop failing with 502"));
    let state = lms.state().await;
    assert_eq!(state["fail"], json!({ "status": 502, "count": null, "path": "6606", "retry_after": null }));
    assert_eq!(state["clock_offset"], -60);

    let refused = lms.submit("/sandbox/control", "reset_password=%3Cb%3E").await;
    assert!(refused.status == 400 && refused.text().contains("nobody is called &quot;&lt;b&gt;"));
    assert_eq!(lms.submit("/sandbox/control", r#"{"fail": null}"#).await.json()["fail"], json!(null));
}

#[tokio::test]
async fn other_websites_cannot_drive_it() {
    let lms = Lms::start().await;
    let with = async |name, value: &str| {
        let request = lms.http.post(lms.url("/sandbox/control")).header(name, value);
        Reply::to(request.body(r#"{"revoke_tokens": true}"#)).await.status
    };
    for origin in ["https://example.org", "null", "http://127.0.0.1:1"] {
        assert_eq!(with("origin", origin).await, 403, "{origin}");
    }
    assert_eq!(with("host", "127.0.0.1.example.org").await, 403);
    assert_eq!(lms.visit("/sandbox").await.header("x-frame-options"), "DENY");
    assert_eq!(lms.get(WHOAMI).await.status, 200);
    assert_eq!(with("origin", lms.sandbox.url()).await, 200);
}
