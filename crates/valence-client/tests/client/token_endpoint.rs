//! Token requests, against the examples of RFC 6749.

use secrecy::ExposeSecret;
use valence_client::{Options, TokenEndpoint};

use crate::support::*;

const SECRET: &str = "gX1fBat3bV";
const CODE: &str = "SplxlOBeZQQYbYS6WxSbIA";
/// RFC 7636, appendix B.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const ACCESS: &str = "2YotnFZFEjr1zCsicMWpAA";
const REFRESH: &str = "tGzv3JOkF0XG5Qx2TlKWIA";
const BASIC: &str = "czZCaGRSa3F0MzpnWDFmQmF0M2JW";

fn endpoint(server: &Server) -> (TokenEndpoint, Trace) {
    let (trace, mut options) = (Trace::default(), Options::default());
    options.observer = trace.observer();
    (TokenEndpoint::new(server.url.join("/token").unwrap(), "s6BhdRkqt3", &SECRET.into(), options), trace)
}

#[track_caller]
fn assert_holds_no_secret(text: &str) {
    for secret in [SECRET, CODE, VERIFIER, ACCESS, REFRESH, BASIC] {
        assert!(!text.contains(&secret[..9]), "{secret} is in {text}");
    }
}

#[tokio::test]
async fn the_requests_are_those_of_the_specification_and_their_records_hold_no_secret() {
    let full = format!(
        r#"{{"access_token":"{ACCESS}","token_type":"bearer","expires_in":3600,"refresh_token":"{REFRESH}","id_token":"{CODE}"}}"#
    );
    let least = format!(
        "\u{feff}{{\"access_token\":\"{ACCESS}\",\"expires_in\":\"60\",\"scope\":\" a:b:c  d:e:f\"}}"
    );
    let server = Server::script([ok(full), ok(least)]).await;
    let (endpoint, trace) = endpoint(&server);

    let first = endpoint
        .redeem("call", &CODE.into(), &VERIFIER.into(), "https://client.example.com/cb")
        .await
        .unwrap();
    assert_eq!((first.access.expose_secret(), &first.access.scope), (ACCESS, &None));
    assert_eq!(first.access.expires, Some(first.access.received / 1000 + 3600));
    let second = endpoint.refresh("call", &first.refresh.unwrap()).await.unwrap();
    assert_eq!(second.access.expires, Some(second.access.received / 1000 + 60));
    assert_eq!((second.access.scope.as_deref(), second.refresh.is_none()), (Some("a:b:c d:e:f"), true));

    let bodies = [
        format!(
            "grant_type=authorization_code&code={CODE}&redirect_uri=https%3A%2F%2Fclient.example.com%2Fcb&code_verifier={VERIFIER}"
        ),
        format!("grant_type=refresh_token&refresh_token={REFRESH}"),
    ];
    for (seen, body) in server.seen().iter().zip(bodies) {
        assert_eq!((&*seen.method, &*seen.target, &seen.body), ("POST", "/token", &body.into_bytes()));
        assert_eq!(seen.header("authorization").unwrap(), format!("Basic {BASIC}"));
        assert_eq!(seen.header("content-type").unwrap(), "application/x-www-form-urlencoded");
    }
    assert_holds_no_secret(&format!("{:?}", trace.exchanges()));
    assert!(trace.exchanges()[0].response_body.as_ref().unwrap().contains(r#""expires_in":3600"#));
}

#[tokio::test]
async fn only_invalid_grant_ends_a_sign_in_and_no_request_is_repeated() {
    let ended = format!(r#"{{"error":"invalid_grant","error_description":"{REFRESH} is used"}}"#);
    let cut_off = vec![
        head(200, "Content-Length: 100"),
        Step::Send(format!(r#"{{"access_token":"{ACCESS}"#).into()),
        Step::Close,
    ];
    let other_kind = format!(r#"{{"access_token":"{ACCESS}","token_type":"mac"}}"#);
    for (answer, words) in [
        (reply(400, "", ended), "Your sign-in has ended"),
        (reply(401, "", r#"{"error":"invalid_client"}"#), "Check the client ID and secret"),
        (reply(401, "", "<title>Proxy</title>"), "answered HTTP 401"),
        (reply(503, "", ""), "Try again later"),
        (redirect(307, "/elsewhere"), "answered HTTP 307"),
        (ok(format!("access_token={ACCESS}")), "no access token"),
        (ok(r#"{"access_token":"a\r\nb"}"#), "no access token"),
        (ok(other_kind), "not a bearer token"),
        (cut_off, "no access token"),
        (vec![Step::Close], "Could not reach"),
    ] {
        let server = Server::script([answer]).await;
        let (endpoint, trace) = endpoint(&server);
        let error = endpoint.refresh("call", &REFRESH.into()).await.unwrap_err();
        assert!(error.to_string().contains(words), "{error} does not say {words}");
        assert_eq!((error.needs_sign_in(), server.seen().len()), (words.contains("ended"), 1), "{error}");
        assert_holds_no_secret(&format!("{error} {:?}", trace.exchanges()));
    }
}
