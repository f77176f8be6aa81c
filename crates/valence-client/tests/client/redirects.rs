//! Redirects, for the signing client and for the browser.

use base64::prelude::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use valence_client::{Browser, Reason, Secrets};

use crate::support::*;

#[tokio::test]
async fn a_hop_on_the_origin_is_signed_for_its_own_path() {
    let server = Server::script([redirect(301, "../New?k=v&x_c=old"), ok("1")]).await;
    let (client, trace) = server.traced();
    assert_eq!(client.get_json("/old/a").await.unwrap(), 1);
    let hop = &server.seen()[1];
    assert_eq!(hop.target, format!("/New?k=v&{}", signatures(hop, "GET&/new")));
    assert_eq!(trace.steps(), [(Reason::First, Some(301)), (Reason::Redirect, Some(200))]);
}

#[tokio::test]
async fn signatures_never_leave_the_origin_and_coming_back_earns_none() {
    let other =
        Server::start(|seen, _| redirect(302, format!("http://{}/back", seen.query("home").unwrap()))).await;
    let away = other.url.clone();
    // As servers do, this one carries the whole query over.
    let server = Server::start(move |seen, _| match seen.target.split_once('?') {
        Some((_, query)) => {
            redirect(302, format!("{away}file?home={}&{query}", seen.header("host").unwrap()))
        }
        None => ok("1"),
    })
    .await;
    assert_eq!(server.client().get_json("/a").await.unwrap(), 1);
    let hop = &other.seen()[0];
    assert_eq!(
        (&hop.target, hop.header("referer")),
        (&format!("/file?home={}", server.url.authority()), None)
    );
    assert_eq!(server.seen()[1].target, "/back");
}

#[tokio::test]
async fn another_origin_can_neither_set_the_clock_nor_end_the_sign_in() {
    for body in ["Timestamp out of range\n1397500300", "Invalid token"] {
        let other = Server::script([reply(403, "", body)]).await;
        let server = Server::script([redirect(302, &other.url)]).await;
        let client = server.client();
        let error = client.get_json("/a").await.unwrap_err();
        assert!(!error.needs_sign_in() && error.to_string().contains(other.url.authority()), "{error}");
        assert_eq!(client.clock_offset(), 0);
    }
}

#[tokio::test]
async fn a_redirected_write_goes_on_only_where_the_status_is_plain() {
    let cases = [
        ("POST", 307, Some(("POST", "[1]"))),
        ("PUT", 308, Some(("PUT", "[1]"))),
        ("POST", 302, Some(("GET", ""))),
        ("DELETE", 303, Some(("GET", ""))),
        ("DELETE", 302, None),
        ("POST", 301, None),
    ];
    for (method, status, expected) in cases {
        let server = Server::script([redirect(status, "/b"), ok("")]).await;
        let outcome = server.client().send(&write(method, "/a").json("[1]").unwrap()).await;
        let seen = server.seen();
        let hop = seen.get(1).map(|hop| (&*hop.method, str::from_utf8(&hop.body).unwrap()));
        assert_eq!((hop, outcome.is_ok()), (expected, expected.is_some()), "{method} {status}");
    }
}

#[tokio::test]
async fn a_body_or_another_scheme_is_not_followed_off_the_origin() {
    let other = Server::script([ok("1")]).await;
    let ftp = other.url.as_str().replace("http", "ftp");
    let server =
        Server::script([redirect(307, &other.url), redirect(302, ftp), redirect(302, "http://[")]).await;
    assert_says(server.client().send(&write("POST", "/a").json("1").unwrap()).await, "body would go with it");
    assert_says(server.client().get_json("/a").await, "not HTTPS");
    assert_says(server.client().get_json("/a").await, "not an address");
    assert_eq!(other.log.lock().unwrap().opened, 0);
}

#[tokio::test]
async fn a_loop_ends_in_an_error() {
    let server = Server::script([redirect(302, "/a")]).await;
    assert_says(server.client().get_json("/a").await, "loop");
    assert_eq!(server.seen().len(), 11);
}

#[tokio::test]
async fn the_browser_keeps_cookies_stops_at_a_callback_and_records_no_secret() {
    let callback = "valence-desktop://auth/callback?x_a=id&x_b=NewKey0123&x_c=sig";
    let logged_in = reply(302, "Location: /consent\nSet-Cookie: session=Cookie0123", "");
    let server = Server::script([logged_in, redirect(302, callback)]).await;
    let trace = Trace::default();
    let browser = Browser::new(trace.observer(), Secrets::default());
    let page = browser.post_form(server.url.as_str(), "user=sam&Password=Word0123").await.unwrap();
    assert_eq!((page.url.path(), page.next.unwrap().as_str()), ("/consent", callback));
    let seen = server.seen();
    assert_eq!(seen[0].body, b"user=sam&Password=Word0123");
    assert_eq!((&*seen[1].method, seen[1].header("cookie")), ("GET", Some("session=Cookie0123")));
    let record = format!("{:?}", trace.exchanges());
    assert!(record.contains("x_b=(hidden)&x_c=sig"), "{record}");
    assert!(!["NewKey", "Cookie0", "Word0"].iter().any(|secret| record.contains(secret)), "{record}");
}

#[tokio::test]
async fn the_browser_never_retries_and_can_be_kept_on_one_origin() {
    let other = Server::script([reply(503, "", "Busy")]).await;
    let server = Server::script([redirect(302, &other.url)]).await;
    let browser = Browser::new(Trace::default().observer(), Secrets::default());
    let page = browser.get(server.url.as_str()).await.unwrap();
    assert_eq!((page.status, &*page.body), (503, "Busy"));
    let kept = browser.stay_on_origin().get(server.url.as_str()).await.unwrap();
    assert_eq!((kept.next.as_ref(), other.seen().len()), (Some(&other.url), 1));
}

#[tokio::test]
async fn a_call_that_is_sent_to_the_login_page_has_failed() {
    for method in ["GET", "POST"] {
        let server = Server::script([redirect(302, "/d2l/login?sessionExpired=1"), ok("<html>")]).await;
        let sent = server.client().send(&valence_client::Request::new(method, "/a").unwrap()).await;
        assert!(sent.unwrap_err().to_string().contains("login page"));
    }
}

#[tokio::test]
async fn a_signature_in_a_return_address_is_left_behind_however_it_is_wrapped() {
    fn encoded(text: &str) -> String {
        utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
    }
    let wrappings: [fn(&str) -> String; 7] = [
        encoded,
        |target| encoded(&format!("/sso?next={}", encoded(target))),
        |target| encoded(&target.to_lowercase()),
        |target| target.replace('&', ";").replace('=', "%3d"),
        |target| encoded(&BASE64_STANDARD.encode(target)),
        |target| BASE64_URL_SAFE.encode(format!("1{target}")),
        |target| BASE64_URL_SAFE.encode(format!("12{target}")),
    ];
    for wrap in wrappings {
        let other = Server::script([ok("1")]).await;
        let away = other.url.clone();
        // The address that leaves is that of the first hop, not the last.
        let server = Server::start(move |seen, before| match before {
            0 => redirect(302, format!("/gate?target={}", wrap(&seen.target))),
            _ => redirect(302, format!("{away}login?a=1&{}", seen.unsigned().trim_start_matches("/gate?"))),
        })
        .await;
        assert_eq!(server.client().get_json("/a").await.unwrap(), 1);
        assert_eq!(other.seen()[0].target, "/login?a=1");
    }
}

#[tokio::test]
async fn a_redirect_with_a_signature_in_its_path_is_not_followed() {
    let other = Server::script([ok("1")]).await;
    let away = other.url.clone();
    let server =
        Server::start(move |seen, _| redirect(302, format!("{away}to/{}", seen.query("x_d").unwrap()))).await;
    assert_says(server.client().get_json("/a").await, "signature would go with it");
    assert!(other.seen().is_empty());
}
