//! What goes on the wire for a plain call, and the choice of API versions.

use serde_json::json;
use valence_client::{Client, Error, Identity, Request};

use crate::support::*;

#[tokio::test]
async fn a_get_is_signed_over_its_lowered_path_and_keeps_its_query() {
    let server = Server::script([ok("\u{feff}{\"a\":1}")]).await;
    let before = now();
    let json = server.client().get_json("/d2l/api/My%20File?q=a%26b+c&X_T=1&x_c=old#part").await.unwrap();
    assert_eq!(json, json!({ "a": 1 }));
    let seen = &server.seen()[0];
    assert_eq!(
        seen.target,
        format!("/d2l/api/My%20File?q=a%26b+c&{}", signatures(seen, "GET&/d2l/api/my file"))
    );
    assert!((before..=now()).contains(&seen.query("x_t").unwrap().parse().unwrap()));
    let mut names: Vec<_> = seen.headers.iter().map(|(name, _)| name).collect();
    names.sort();
    assert_eq!(names, ["accept", "accept-encoding", "host", "user-agent"]);
}

#[tokio::test]
async fn a_body_is_sent_as_written_and_a_bare_write_states_its_length() {
    let server = Server::script([ok("")]).await;
    let text = "{ \"n\": 4.500000000,\r\n \"é\": 12345678901234567890123 }";
    let client = server.client();
    client.send(&write(" put ", "/a").json(&format!("\u{feff}{text}")).unwrap()).await.unwrap();
    client.send(&write("POST", "/a")).await.unwrap();
    let seen = server.seen();
    assert_eq!(seen[0].target, format!("/a?{}", signatures(&seen[0], "PUT&/a")));
    assert_eq!((seen[0].header("content-type"), &*seen[0].body), (Some("application/json"), text.as_bytes()));
    assert_eq!((seen[1].header("content-type"), seen[1].header("content-length")), (None, Some("0")));
}

#[tokio::test]
async fn each_identity_sends_only_its_own_parameters() {
    let server = Server::script([ok("")]).await;
    let mut config = config(&server.url);
    config.user = None;
    let client = Client::new(config);
    assert!(client.get_json("/a").await.unwrap_err().needs_sign_in());
    client.send(&Request::get("/a").identity(Identity::App)).await.unwrap();
    client.send(&Request::get("/a").identity(Identity::Anonymous)).await.unwrap();
    let seen = server.seen();
    let sent = ["x_a", "x_b", "x_c", "x_d", "x_t"].map(|name| seen[0].query(name).is_some());
    assert_eq!((sent, &*seen[1].target), ([true, false, true, false, true], "/a"));
}

#[tokio::test]
async fn untidy_targets_reach_the_same_route_on_one_connection() {
    let server = Server::script([reply(503, "", "busy"), redirect(302, "/d2l/a?b=1"), ok("1")]).await;
    let (client, full) = (server.client(), format!("{}d2l/a?b=1", server.url));
    for target in [" /d2l/a?b=1\r\n", "d2l/a?b=1", "/d2l/x/../a?&b=1&", &full, &full.replace("http", "HTTP")]
    {
        client.clone().get_json(target).await.unwrap();
    }
    assert_eq!(server.targets(), ["/d2l/a?b=1"; 7]);
    assert_eq!((client.calls_sent(), server.log.lock().unwrap().opened), (7, 1));
}

#[tokio::test]
async fn a_bad_request_is_named_and_never_sent() {
    let (server, other) = (Server::script([ok("1")]).await, Server::script([ok("1")]).await);
    let client = server.client();
    for (target, words) in [
        (" ", "empty"),
        ("/a\r\nHost: b", "line break"),
        ("/le/{orgUnitId}/news/", "{orgUnitId}"),
        ("/100%", "%25"),
        (&"/a".repeat(9000), "limit of 16384"),
        (other.url.as_str(), "Only addresses on"),
        (other.url.as_str().trim_start_matches("http:"), "Only addresses on"),
    ] {
        assert_says(client.get_json(target).await, words);
    }
    assert_says(Request::new("GET /", "/a"), "not an HTTP method");
    assert_says(Request::get("/a").json("{\n\"a\": }"), "line 2");
    assert_eq!(server.seen().len() + other.seen().len(), 0);
}

#[test]
fn nothing_is_signed_for_plain_http_off_this_computer() {
    let sign = |host: &str| Client::new(config(&host.parse().unwrap())).signed_url(&Request::get("/a"));
    for host in ["http://lms.example", "http://localhost.example", "http://127.0.0.1.example"] {
        assert!(matches!(sign(host), Err(Error::BadRequest(why)) if why.contains("HTTPS")), "{host}");
    }
    for host in ["https://lms.example", "http://localhost:1", "http://[::1]:1"] {
        assert!(sign(host).unwrap().as_str().starts_with(&format!("{host}/a?x_a=app&")));
    }
}

#[tokio::test]
async fn a_reply_that_is_not_json_is_named() {
    let server = Server::script([ok("\n<!DOCTYPE html>"), reply(200, "", [0xff, 0, 1]), ok("")]).await;
    for words in ["a web page instead of data", "not the JSON", "not the JSON"] {
        assert_says(server.client().get_json("/a").await, words);
    }
}

#[tokio::test]
async fn the_sandbox_accepts_the_negotiated_versions_and_its_gzip_is_undone() {
    let lms = Lms::start().await;
    let versions = lms.client.negotiate().await.unwrap();
    let me = lms.client.get_json(format!("/d2l/api/lp/{}/users/whoami", versions.lp)).await.unwrap();
    assert_eq!(me["UniqueName"], "learner");
    assert_eq!(
        lms.client.get_all(format!("/d2l/api/le/{}/6611/news/", versions.le)).await.unwrap().len(),
        467
    );
}

fn products(le: &[&str]) -> Reply {
    ok(json!([
        { "ProductCode": "LR", "LatestVersion": "1.3", "SupportedVersions": ["1.3"] },
        { "ProductCode": "LE", "LatestVersion": le.last(), "SupportedVersions": le },
        { "ProductCode": "lp", "LatestVersion": "1.49", "SupportedVersions": null },
    ]))
}

#[tokio::test]
async fn the_newest_version_that_both_sides_know_is_chosen() {
    let cases: [(&[&str], _); 4] = [
        (&["1.9", "1.100", "1.99"], "1.100"),
        (&["unstable", "1.9", "1.82"], "1.82"),
        (&["1.99", "1.100", "1.101"], "1.100"),
        (&["1.120", "1.110", "2.0"], "1.110"),
    ];
    for (offered, chosen) in cases {
        let server = Server::script([products(offered)]).await;
        let versions = server.client().negotiate().await.unwrap();
        assert_eq!([versions.le, versions.lp].map(|version| version.to_string()), [chosen, "1.49"]);
        assert_eq!(server.seen()[0].target, "/d2l/api/versions/");
    }
}

#[tokio::test]
async fn versions_are_asked_for_as_the_application_if_a_stranger_is_refused() {
    let server = Server::script([reply(403, "", ""), products(&["1.82"])]).await;
    server.client().negotiate().await.unwrap();
    let second = &server.seen()[1];
    assert_eq!((second.query("x_a").as_deref(), second.query("x_b")), (Some("app"), None));
}

#[tokio::test]
async fn another_kind_of_site_is_not_taken_for_brightspace() {
    for answer in [reply(404, "", ""), ok("{}"), ok("[1]"), products(&[])] {
        assert_says(Server::script([answer]).await.client().negotiate().await, "not answer like Brightspace");
    }
}
