//! The authorization server, against RFC 6749, RFC 7636 and what is reported of D2L's.

use lms_sandbox::{CLIENT_ID, CLIENT_SECRET, Config};
use serde_json::{Value, json};
use url::{Url, form_urlencoded};

use crate::support::{LE, Lms, Reply, WHOAMI, text};

/// RFC 7636, appendix B.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";
const REDIRECT: &str = "https://localhost:8574/callback";
const PROFILE: &str = "users:own_profile:read";

fn encoded(pairs: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

fn request(scope: &str) -> String {
    let query = encoded(&[
        ("response_type", "code"),
        ("client_id", CLIENT_ID),
        ("redirect_uri", REDIRECT),
        ("scope", scope),
        ("state", "a b"),
        ("code_challenge", CHALLENGE),
        ("code_challenge_method", "S256"),
    ]);
    format!("/oauth2/auth?{query}")
}

async fn decide(lms: &Lms, scope: &str, decision: &str) -> Reply {
    let login = lms.visit(&request(scope)).await;
    if login.status == 302 {
        let back = lms.submit(login.header("location"), "username=learner&password=sandbox").await;
        assert_eq!(back.header("location"), request(scope));
    }
    lms.submit(&request(scope), &format!("decision={decision}")).await
}

async fn code(lms: &Lms, scope: &str) -> String {
    let address = Url::parse(decide(lms, scope, "allow").await.header("location")).unwrap();
    let pairs: Vec<_> = address.query_pairs().into_owned().collect();
    assert_eq!((pairs[0].0.as_str(), &pairs[1]), ("code", &("state".to_owned(), "a b".to_owned())));
    pairs[0].1.clone()
}

async fn post(lms: &Lms, fields: &[(&str, &str)]) -> Reply {
    let request = lms.http.post(lms.sandbox.oauth().token_url).basic_auth(CLIENT_ID, Some(CLIENT_SECRET));
    Reply::to(request.body(encoded(fields))).await
}

async fn exchange(lms: &Lms, code: &str, verifier: &str, redirect: &str) -> Reply {
    let grant = ("grant_type", "authorization_code");
    post(lms, &[grant, ("code", code), ("code_verifier", verifier), ("redirect_uri", redirect)]).await
}

async fn tokens(lms: &Lms, scope: &str) -> Value {
    exchange(lms, &code(lms, scope).await, VERIFIER, REDIRECT).await.json()
}

async fn refresh(lms: &Lms, tokens: &Value) -> Reply {
    post(lms, &[("grant_type", "refresh_token"), ("refresh_token", text(&tokens["refresh_token"]))]).await
}

async fn call(lms: &Lms, tokens: &Value, path: &str) -> Reply {
    Reply::to(lms.http.get(lms.url(path)).bearer_auth(text(&tokens["access_token"]))).await
}

fn assert_invalid_grant(reply: &Reply) {
    assert_eq!((reply.status, &reply.json()["error"]), (400, &json!("invalid_grant")));
}

#[tokio::test]
async fn a_code_is_good_once_and_only_with_its_verifier_and_redirect_uri() {
    let lms = Lms::start().await;
    let good = code(&lms, PROFILE).await;
    let tokens = exchange(&lms, &good, VERIFIER, REDIRECT).await.json();
    assert_eq!((&tokens["token_type"], &tokens["expires_in"]), (&json!("Bearer"), &json!(3600)));
    assert_eq!(call(&lms, &tokens, WHOAMI).await.json()["UniqueName"], "learner");
    assert_invalid_grant(&exchange(&lms, &good, VERIFIER, REDIRECT).await);

    for (verifier, redirect) in [(CHALLENGE, REDIRECT), ("", REDIRECT), (VERIFIER, "https://localhost:8574/")]
    {
        assert_invalid_grant(&exchange(&lms, &code(&lms, PROFILE).await, verifier, redirect).await);
    }
    let late = code(&lms, PROFILE).await;
    lms.control(json!({ "clock_offset": 400 })).await;
    assert_invalid_grant(&exchange(&lms, &late, VERIFIER, REDIRECT).await);
}

#[tokio::test]
async fn the_client_proves_itself_by_basic_or_in_the_form() {
    let lms = Lms::start().await;
    let tokens = tokens(&lms, PROFILE).await;
    for (secret, status) in [("wrong", 401), ("", 401), (CLIENT_SECRET, 200)] {
        let form = encoded(&[
            ("grant_type", "refresh_token"),
            ("refresh_token", text(&tokens["refresh_token"])),
            ("client_id", CLIENT_ID),
            ("client_secret", secret),
        ]);
        assert_eq!(lms.submit("/core/connect/token", &form).await.status, status);
    }
}

#[tokio::test]
async fn a_refusal_goes_back_only_to_the_registered_address() {
    let lms = Lms::start().await;
    let sent_back = |error| format!("{REDIRECT}?error={error}&state=a+b");
    assert_eq!(decide(&lms, PROFILE, "deny").await.header("location"), sent_back("access_denied"));
    assert_eq!(lms.visit(&request("everything")).await.header("location"), sent_back("invalid_scope"));
    for wrong in [request(PROFILE).replace("8574", "8575"), request(PROFILE).replace(CLIENT_ID, "other")] {
        let page = lms.visit(&wrong).await;
        assert_eq!((page.status, page.header("location")), (400, ""));
    }
    assert_eq!(lms.try_control(json!({ "redirect_uri": "http://127.0.0.1:9/" })).await.status, 400);
}

#[tokio::test]
async fn an_ended_token_gets_401_and_a_refresh_token_is_good_once() {
    let lms = Lms::start().await;
    let first = tokens(&lms, PROFILE).await;
    lms.control(json!({ "expire_tokens": true })).await;
    let refused = call(&lms, &first, WHOAMI).await;
    assert_eq!((refused.status, &refused.json()["title"]), (401, &json!("Unauthorized")));
    assert!(text(&refused.json()["type"]).ends_with("apiprop.html#invalid-token"));

    let second = refresh(&lms, &first).await.json();
    assert_eq!(call(&lms, &second, WHOAMI).await.status, 200);
    assert_invalid_grant(&refresh(&lms, &first).await);
    assert_eq!(lms.state().await["refreshes"], 2);
    lms.control(json!({ "clock_offset": 3601 })).await;
    assert_eq!(call(&lms, &second, WHOAMI).await.status, 401);

    for control in [json!({ "revoke_tokens": true }), json!({ "reset_password": "learner" })] {
        let tokens = tokens(&lms, PROFILE).await;
        lms.control(control).await;
        assert_eq!(call(&lms, &tokens, WHOAMI).await.status, 401);
        assert_invalid_grant(&refresh(&lms, &tokens).await);
    }
    let garbage = call(&lms, &json!({ "access_token": "a.b.c" }), WHOAMI).await;
    assert_eq!(garbage.json()["detail"], "Couldn't parse token");
}

#[tokio::test]
async fn a_route_needs_its_scope() {
    let lms = Lms::start().await;
    let (grades, news) = (format!("{LE}/6606/grades/values/myGradeValues/"), format!("{LE}/6606/news/"));
    for (scope, status) in [
        ("grades:own_grades:read", 200),
        ("grades:*:*", 200),
        ("grades:own_grades:write,read", 200),
        ("Grades:own_grades:read", 403),
        ("grades:gradeobjects:read", 403),
        ("core:*:*", 403),
    ] {
        assert_eq!(call(&lms, &tokens(&lms, scope).await, &grades).await.status, status, "{scope}");
    }
    lms.control(json!({ "withhold_scope": "grades:own_grades:read" })).await;
    let tokens = tokens(&lms, "grades:own_grades:read news:newsitems:read").await;
    assert_eq!(tokens["scope"], "news:newsitems:read");
    assert_eq!(call(&lms, &tokens, &news).await.status, 200);
    let all = json!({ "access_token": lms.sandbox.oauth().access_token });
    let refused = call(&lms, &all, &grades).await;
    assert!(refused.text().contains("Insufficient scope to call API. Required: grades:own_grades:read"));
}

#[tokio::test]
async fn a_refresh_token_outlives_a_restart_but_is_not_in_the_state_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("state.json");
    let config = Config { state_file: Some(file.clone()), ..Config::default() };
    let tokens = tokens(&Lms::with(config.clone()).await, PROFILE).await;
    assert!(!std::fs::read_to_string(file).unwrap().contains(text(&tokens["refresh_token"])));
    assert_eq!(refresh(&Lms::with(config).await, &tokens).await.status, 200);
}
