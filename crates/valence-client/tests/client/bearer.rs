//! Calls with an OAuth 2 access token.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use valence_client::{
    AccessToken, Auth, Client, Identity, Options, Refusal, RefusalKind, Request, Secrets, Tamper,
    TokenFuture, TokenSource,
};

use crate::support::*;

/// The example of RFC 6750, section 2.1.
const TOKEN: &str = "mF_9.B5f-4.1JqM";

/// Gives the next token whenever one is refused.
#[derive(Default)]
struct Numbered {
    renewals: AtomicUsize,
    /// The first this many renewals give a token that was received long ago, as by another process.
    stored: usize,
}

impl TokenSource for Numbered {
    fn token<'a>(&'a self, _: &'a str, refused: Option<&'a AccessToken>) -> TokenFuture<'a> {
        let step = usize::from(refused.is_some());
        let number = self.renewals.fetch_add(step, Ordering::SeqCst) + step;
        let mut token = AccessToken::parse(&format!("access-token-{number}")).unwrap();
        token.received = if number > self.stored { jiff::Timestamp::now().as_millisecond() } else { 0 };
        Box::pin(async { Ok(token) })
    }
}

fn client(server: &Server, source: impl TokenSource + 'static) -> (Client, Trace) {
    let (trace, mut options) = (Trace::default(), Options::default());
    options.observer = trace.observer();
    (Client::with_auth(server.url.clone(), Auth::Bearer(Arc::new(source)), options), trace)
}

fn tokens_sent(server: &Server) -> Vec<String> {
    let token =
        |seen: &Seen| seen.header("authorization").unwrap_or("none").replace("Bearer access-token-", "");
    server.seen().iter().map(token).collect()
}

#[tokio::test]
async fn the_token_goes_in_the_header_and_a_record_tells_of_it_without_holding_it() {
    let server = Server::start(|seen, _| ok(format!("{:?}", seen.header("authorization").unwrap()))).await;
    let mut token = AccessToken::parse(&format!(" \"bearer {TOKEN}\"\r\n")).unwrap();
    (token.expires, token.scope) = (Some(1_800_000_000), Some("core:*:* a:b:c".to_owned()));
    let (client, trace) = client(&server, token);
    assert_eq!(client.get_json(format!("/a?k={TOKEN}")).await.unwrap(), format!("Bearer {TOKEN}"));
    assert_eq!(server.seen()[0].target, format!("/a?k={TOKEN}"));

    let (exchange, bearer) = (trace.last(), trace.last().bearer().unwrap());
    assert!(!format!("{exchange:?} {}", exchange.curl(&exchange.url)).contains(TOKEN));
    assert_eq!(bearer.expires.unwrap().to_string(), "2027-01-15T08:00:00Z");
    assert_eq!((bearer.scope.as_deref(), bearer.renewed), (Some("core:*:* a:b:c"), false));
    assert_says(client.send(&Request::get("/a").identity(Identity::App)).await, "never as the app alone");
}

#[tokio::test]
async fn a_401_is_met_with_one_new_token_even_for_a_write() {
    let server = Server::script([reply(401, "", ""), ok("1"), reply(401, "", "")]).await;
    let (client, trace) = client(&server, Numbered::default());
    let post = write("POST", "/a").json("[1]").unwrap();
    assert_eq!(client.send(&post).await.unwrap().status(), 200);
    assert_eq!(server.seen()[1].body, b"[1]");
    assert!(trace.last().bearer().unwrap().renewed);

    assert!(client.get_json("/b").await.unwrap_err().needs_sign_in());
    assert_eq!(tokens_sent(&server), ["0", "1", "1", "2"]);
    assert_eq!(trace.exchanges().len(), 4);
}

#[tokio::test]
async fn a_stored_token_that_has_also_ended_does_not_end_the_sign_in() {
    let server = Server::script([reply(401, "", ""), reply(401, "", ""), ok("1")]).await;
    assert_eq!(
        client(&server, Numbered { stored: 1, ..Numbered::default() }).0.get_json("/a").await.unwrap(),
        1
    );
    assert_eq!(tokens_sent(&server), ["0", "1", "2"]);
}

#[tokio::test]
async fn nothing_is_repeated_when_no_new_token_can_help_or_the_outcome_is_unknown() {
    let scope = reply(403, "", "Insufficient scope to call API. Required: grades:own_grades:read");
    let server = Server::script([scope, vec![Step::Close], reply(401, "", "")]).await;
    let (renewing, _) = client(&server, Numbered::default());
    let error = renewing.get_json("/a").await.unwrap_err();
    assert!(error.lacks_scope() && !error.needs_sign_in());
    assert_says(renewing.send(&write("POST", "/a")).await, "may or may not have been made");
    let (fixed, _) = client(&server, AccessToken::parse("access-token-9").unwrap());
    assert!(fixed.get_json("/a").await.unwrap_err().needs_sign_in());

    let parameter = "Authorization".to_owned();
    for tamper in [Tamper::WrongSignature { parameter: parameter.clone() }, Tamper::LeaveOut { parameter }] {
        assert_eq!(renewing.send(&Request::get("/a").tamper(tamper)).await.unwrap().status(), 401);
    }
    assert_eq!(tokens_sent(&server), ["0", "0", "9", "Bearer Access-token-0", "none"]);
}

#[tokio::test]
async fn the_token_never_leaves_the_origin_and_a_stranger_cannot_cause_a_refresh() {
    let other = Server::script([reply(401, "", "")]).await;
    let away = format!("{}file?keep=1&back=%2Fa%3Ft%3Daccess-token-0", other.url);
    let server = Server::script([redirect(302, "/b"), redirect(302, away)]).await;
    let error = client(&server, Numbered::default()).0.get_json("/a").await.unwrap_err();
    assert!(!error.needs_sign_in());
    assert_eq!(tokens_sent(&server), ["0", "0"]);
    assert_eq!(
        (tokens_sent(&other), other.targets()),
        (vec!["none".to_owned()], vec!["/file?keep=1".to_owned()])
    );
}

#[test]
fn a_missing_scope_is_named_whatever_wraps_the_words() {
    let words = "Insufficient scope to call API. Required: core:*:*";
    for body in [
        format!("{words}."),
        format!(r#"{{"Errors":[{{"Message":"{words}"}}]}}"#),
        format!(r#"{{ Errors: [ {{Message: "{words}"}} ] }}"#),
        format!("<html><p>{words}</p>"),
    ] {
        let refusal = Refusal::read(403, body.as_bytes(), Identity::User);
        assert_eq!(refusal.kind, RefusalKind::Scope);
        assert!(refusal.message.contains("the scope core:*:* (HTTP 403). Ask your"), "{}", refusal.message);
    }
    let unnamed = Refusal::read(403, br#"{"error":"insufficient_scope"}"#, Identity::User);
    assert!(unnamed.message.contains("did not name"));
}

#[test]
fn the_code_of_a_callback_is_hidden_and_a_course_code_is_not() {
    let hide = |text| Secrets::default().hide(text);
    assert_eq!(hide("https://a/cb?code=Splxl&state=xyz"), "https://a/cb?code=(hidden)&state=xyz");
    assert_eq!(hide("'/cb?state=xyz&amp;code=Splxl'"), "'/cb?state=xyz&amp;code=(hidden)'");
    assert_eq!(hide("/courses/?code=BIO-101"), "/courses/?code=BIO-101");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_refusal_of_a_scope_gives_one_short_line(rest in "(Required|İ|[a-z*]{0,9}:|[\n\x1b ,]|.{0,30}){0,60}") {
        let refusal = Refusal::read(403, format!("İ Insufficient scope {rest}").as_bytes(), Identity::User);
        prop_assert_eq!(refusal.kind, RefusalKind::Scope);
        prop_assert!(refusal.message.len() < 700 && !refusal.message.contains(char::is_control));
    }
}
