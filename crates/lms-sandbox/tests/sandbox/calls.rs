use lms_sandbox::{APP_ID, APP_KEY};
use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn whoami_names_the_signer() {
    let me = Lms::start().await.get(WHOAMI).await;
    assert_eq!(me.header("cache-control"), "no-cache, no-store");
    assert_eq!(me.header("etag"), "");
    let me = me.json();
    assert_eq!([&me["Identifier"], &me["FirstName"], &me["LastName"]], ["201", "Sam", "Sandbox"]);
}

#[tokio::test]
async fn changing_or_dropping_any_signed_thing_is_refused() {
    let lms = Lms::start().await;
    let time = now();
    let good = signature(&lms.user, "GET", WHOAMI, time);
    let pairs: Vec<&str> = good.split('&').collect();
    let mut bad =
        vec![signature(&lms.user, "POST", WHOAMI, time), signature(&lms.user, "GET", "/d2l/api/x", time)];
    for pair in &pairs {
        let changed = format!("{}{}", &pair[..pair.len() - 1], if pair.ends_with('0') { '1' } else { '0' });
        bad.push(good.replace(pair, &changed));
    }
    bad.extend(pairs[1..].iter().map(|pair| good.replace(pair, "")));
    bad.push(good.replace(&lms.user.user_id, &lms.sandbox.info().users[1].user_id));
    for query in bad {
        assert_eq!(
            lms.visit(&format!("{WHOAMI}?{query}")).await.summary(),
            (403, "Invalid Token"),
            "{query}"
        );
    }
    assert_eq!(lms.visit(&format!("{WHOAMI}?{good}&unsigned=1")).await.status, 200);
}

#[tokio::test]
async fn no_credentials_get_a_body_that_is_not_json() {
    let reply = Lms::start().await.visit(WHOAMI).await;
    assert_eq!(reply.summary(), (403, r#"{ Errors: [ {Message: "Forbidden"} ] }"#));
    assert!(reply.header("content-type").starts_with("text/html"));
}

#[tokio::test]
async fn the_application_alone_is_not_a_user() {
    let lms = Lms::start().await;
    let time = now();
    for empty in ["", "&x_b=&x_d="] {
        let url = |path| {
            format!(
                "{path}?x_a={APP_ID}&x_c={}&x_t={time}{empty}",
                sign(APP_KEY, &format!("GET&{path}&{time}"))
            )
        };
        assert_eq!(lms.visit(&url("/d2l/api/versions/")).await.status, 200);
        assert_eq!(
            lms.visit(&url(WHOAMI)).await.summary(),
            (403, r#"{"Errors":[{"Message":"Not Authorized"}]}"#)
        );
    }
}

#[tokio::test]
async fn a_wrong_clock_is_told_the_time() {
    let lms = Lms::start().await;
    let at = async |time| lms.visit(&format!("{WHOAMI}?{}", signature(&lms.user, "GET", WHOAMI, time))).await;
    for (skew, status) in [(-600, 403), (-290, 200), (290, 200), (330, 403)] {
        assert_eq!(at(now() + skew).await.status, status, "{skew}");
    }
    lms.control(json!({ "clock_offset": 3600 })).await;
    let before = now();
    let refusal = at(before).await;
    assert_eq!((refusal.status, refusal.body.len()), (403, 33));
    assert_eq!(refusal.header("content-type"), "text/html; charset=utf-8");
    let told: i64 = refusal.text().strip_prefix("Timestamp out of range\n").unwrap().parse().unwrap();
    assert!((before..=now()).contains(&(told - 3600)));
    assert_eq!(at(told).await.status, 200);
}

#[tokio::test]
async fn the_path_is_decoded_and_then_lowered_as_dotnet_does() {
    let lms = Lms::start().await;
    for (sent, signed) in
        [("%20", " "), ("+", " "), ("%2B", "+"), ("%2F", "/"), ("%C3%89", "é"), ("%41", "a")]
    {
        let status = async |text: &str| {
            let query = signature(&lms.user, "GET", &format!("/d2l/api/sandbox/echo/{text}"), now());
            lms.visit(&format!("/d2l/api/sandbox/Echo/{sent}?{query}")).await.status
        };
        assert_eq!((status(signed).await, status(&sent.to_lowercase()).await), (200, 403), "{sent}");
    }
}

#[tokio::test]
async fn versions_are_listed_checked_and_enforced() {
    let lms = Lms::start().await;
    let products = lms.visit("/d2l/api/versions/").await.json();
    assert_eq!(named(&products, "ProductCode", "le")["LatestVersion"], "1.100");
    assert_eq!(named(&products, "ProductCode", "lp"), &lms.visit("/d2l/api/lp/versions/").await.json());
    let wanted =
        json!([{ "ProductCode": "lp", "Version": "1.49" }, { "ProductCode": "le", "Version": "1.101" }]);
    let check =
        Reply::to(lms.http.post(lms.url("/d2l/api/versions/check")).body(wanted.to_string())).await.json();
    assert_eq!([&check["Supported"], &check["Versions"][0]["Supported"]], [false, true]);

    for (path, status) in [("1.40/6606/news/", 200), ("1.101/6606/news/", 404), ("1.82/6606/news", 404)] {
        assert_eq!(lms.get(&format!("/d2l/api/le/{path}")).await.status, status, "{path}");
    }
    assert_eq!(lms.get(&format!("{WHOAMI}/")).await.status, 404);
    assert_eq!(Reply::to(lms.signed("DELETE", WHOAMI)).await.status, 405);
    lms.control(json!({ "le_minor": 93 })).await;
    assert_eq!(lms.le("6606/news/").await.status, 404);
}

#[tokio::test]
async fn all_users_share_the_credits_and_an_exempt_application_gets_no_headers() {
    let mut lms = Lms::start().await;
    let first = lms.get(WHOAMI).await;
    let headers = ["x-rate-limit-remaining", "x-rate-limit-reset", "x-request-cost"];
    assert_eq!(headers.map(|name| first.header(name)), ["49990", "60", "10"]);

    lms.control(json!({ "rate_limit": { "credits": 10, "window_seconds": 2 } })).await;
    assert_eq!(lms.get(WHOAMI).await.header(headers[0]), "0");
    lms.act_as("learner2");
    let refused = lms.get(WHOAMI).await;
    assert_eq!((refused.status, refused.header(headers[0])), (429, ""));
    tokio::time::sleep(std::time::Duration::from_secs(refused.header("retry-after").parse().unwrap())).await;
    assert_eq!(lms.get(WHOAMI).await.status, 200);

    lms.control(json!({ "rate_limit": null })).await;
    assert_eq!(lms.get(WHOAMI).await.header(headers[2]), "");
}
