//! Brightspace's error bodies, and correcting the clock from one of them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use valence_client::{Client, Error, Identity, Reason, Refusal, RefusalKind, Request, Tamper};

use crate::support::*;

const WHOAMI: &str = "/d2l/api/lp/1.49/users/whoami";

fn wrong_time(server_time: i64) -> Reply {
    reply(403, "", format!("Timestamp out of range\n{server_time}"))
}

#[tokio::test]
async fn each_known_body_has_its_kind_and_is_not_retried() {
    use RefusalKind::*;
    let problem = r#"{"type":"apiprop.html#not-authorized","title":"Not Authorized","status":403,
        "detail":"orgUnitId: 1, securityVariableName: Quizzing.SeeQuizzing"}"#;
    let cases = [
        (403, "Invalid token", Token, "Sign in again"),
        (403, "<html><body>Invalid Token</body></html>", Token, "Sign in again"),
        (403, "Token EXPIRED", Token, "has expired"),
        (401, "", Token, "Sign in again"),
        (403, r#"{"Errors":[{"Message":"Not Authorized"}]}"#, NotPermitted, "“Not Authorized”"),
        (403, r#"{"Errors":[{"Message":"Forbidden"}]}"#, NotPermitted, "“Forbidden”"),
        (403, problem, NotPermitted, "Quizzing.SeeQuizzing"),
        (403, "", NotPermitted, "Not permitted"),
        (403, r#"{ Errors: [ {Message: "Forbidden"} ] }"#, NotPermitted, "Not permitted"),
        (403, "This application is not authorized on this LMS instance", App, "administrator"),
        (403, "Timestamp out of range", Clock(None), "clock"),
        (403, "Timestamp out of range 99999999999999999", Clock(None), "clock"),
        (404, "<HTML><TITLE>No\n such\u{1b} page</TITLE>", Other, "titled “No such page”"),
        (400, "Invalid token in the body", Other, "invalid (HTTP 400)"),
    ];
    for (status, body, kind, words) in cases {
        let server = Server::script([reply(status, "", body)]).await;
        let client = server.client();
        let error = client.get_json("/a").await.unwrap_err();
        assert!(matches!(&error, Error::Refused(refusal) if refusal.kind == kind), "{body}: {error:?}");
        assert_eq!((error.status(), error.needs_sign_in()), (Some(status), kind == Token), "{body}");
        assert_says::<()>(Err(error), words);
        assert_eq!((server.seen().len(), client.clock_offset()), (1, 0), "{body}");
        assert_eq!(client.send(&Request::get("/a")).await.unwrap().bytes().await.unwrap(), body.as_bytes());
    }
}

#[test]
fn the_time_is_read_after_any_white_space() {
    for form in ["\n1397500300", "\r\n1397500300", " 1397500300", "\r\n1397500300\r\n"] {
        let refusal = Refusal::read(403, format!("Timestamp out of range{form}").as_bytes(), Identity::App);
        assert_eq!(refusal.kind, RefusalKind::Clock(Some(1_397_500_300)));
    }
    assert_eq!(Refusal::read(403, b"Invalid token", Identity::App).kind, RefusalKind::App);
}

/// The JavaScript SDK's two skews, measured from the real clock.
#[tokio::test]
async fn a_server_ahead_or_behind_gives_that_offset_and_even_a_write_goes_again() {
    for skew in [100, -100] {
        let before = now();
        let server = Server::script([wrong_time(before + skew), ok("")]).await;
        let (client, trace) = server.traced();
        assert_eq!(client.send(&write("POST", "/a").json("[1]").unwrap()).await.unwrap().status(), 200);
        let (offset, took) = (client.clock_offset(), now() - before);
        assert!((skew - took..=skew).contains(&offset), "{offset}");
        assert_eq!(
            (trace.corrections(), trace.exchanges()[0].clock_correction),
            (vec![offset], Some(offset))
        );
        let again = &server.seen()[1];
        assert!((0..=took).contains(&(again.query("x_t").unwrap().parse::<i64>().unwrap() - before - skew)));
        assert_eq!(
            (&again.target, &*again.body),
            (&format!("/a?{}", signatures(again, "POST&/a")), &b"[1]"[..])
        );
    }
}

#[tokio::test]
async fn the_clock_is_corrected_only_once_a_call() {
    let server = Server::script([wrong_time(1_397_500_300)]).await;
    assert_says(server.client().get_json("/a").await, "too far from the server's clock");
    assert_eq!(server.seen().len(), 2);
}

#[tokio::test]
async fn a_correction_is_remembered() {
    let lms = Lms::start().await;
    lms.control(r#"{"clock_offset":3600}"#).await;
    for _ in 0..2 {
        lms.client.get_json(WHOAMI).await.unwrap();
    }
    let expected =
        [(Reason::First, Some(403)), (Reason::ClockCorrected, Some(200)), (Reason::First, Some(200))];
    assert_eq!(lms.trace.steps(), expected);
    let calls: Vec<_> = lms.trace.exchanges().into_iter().map(|exchange| exchange.call).collect();
    assert!(calls[0] == calls[1] && calls[1] != calls[2]);

    let server = Server::script([ok("1")]).await;
    let mut config = config(&server.url);
    config.clock_offset = -86_400;
    let before = now();
    Client::new(config).get_json("/a").await.unwrap();
    assert!(
        (before..=now()).contains(&(server.seen()[0].query("x_t").unwrap().parse::<i64>().unwrap() + 86_400))
    );
}

#[tokio::test]
async fn a_call_broken_on_purpose_is_sent_once_and_casts_no_doubt_on_the_sign_in() {
    let lms = Lms::start().await;
    let faults = [
        (Tamper::StaleTime, "Timestamp out of range"),
        (Tamper::WrongSignature { parameter: "x_d".into() }, "Invalid Token"),
        (Tamper::LeaveOut { parameter: "x_c".into() }, "Invalid Token"),
    ];
    for (tamper, answer) in faults {
        let reply = lms.client.send(&Request::get(WHOAMI).tamper(tamper)).await.unwrap();
        let error = reply.success().await.unwrap_err();
        assert!(!error.needs_sign_in() && error.to_string().contains("on purpose"), "{error}");
        assert!(lms.trace.last().response_body.unwrap().starts_with(answer));
    }
    assert_eq!((lms.client.calls_sent(), lms.client.clock_offset()), (3, 0));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_body_gives_one_short_line(
        status in prop::sample::select(&[400_u16, 401, 403, 429, 500][..]),
        body in "(<title>|<|Timestamp out of range|İ|[0-9\n\x1b]|.{0,60}){0,40}",
    ) {
        let message = Refusal::read(status, body.as_bytes(), Identity::User).message;
        prop_assert!(message.chars().count() < 500 && !message.contains(char::is_control));
    }
}
