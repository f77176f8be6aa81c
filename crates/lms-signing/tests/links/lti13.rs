//! LTI 1.3's messages, signed with the sandbox's keys. `tests/cli/link-lti13.test.js` compares an outside checker.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use lms_signing::link::{Examined, Outcome, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ring::rand::SystemRandom;
use ring::signature::{RSA_PKCS1_SHA256, RsaKeyPair, RsaPublicKeyComponents};
use serde_json::{Value, json};

use crate::formats::har;
use crate::{Fields, NOW, examine};

const PLATFORM: &[u8] = include_bytes!("../../../lms-sandbox/src/links/lti13/platform.der");
const TOOL: &[u8] = include_bytes!("../../../lms-sandbox/src/links/lti13/tool.der");
const ISSUER: &str = "https://lms.example.edu";
const LAUNCH: &str = "https://tool.example.edu/launch";
const LOGIN: &str = "https://tool.example.edu/login?iss=https://lms.example.edu&login_hint=u1&lti_message_hint=m1\
    &target_link_uri=https://tool.example.edu/launch";
const AUTHORISATION: &str = "https://lms.example.edu/auth?scope=openid&response_type=id_token&response_mode=form_post\
    &prompt=none&client_id=tool&redirect_uri=https://tool.example.edu/launch&login_hint=u1&lti_message_hint=m1\
    &state=s1&nonce=n1";

fn key_set(key: &[u8], id: &str) -> String {
    let RsaPublicKeyComponents::<Vec<u8>> { n, e } = RsaKeyPair::from_pkcs8(key).unwrap().public().into();
    let [n, e] = [n, e].map(|number| URL_SAFE_NO_PAD.encode(number));
    json!({ "keys": [{ "kty": "RSA", "alg": "RS256", "kid": id, "n": n, "e": e }] }).to_string()
}

/// A name that starts with `/` is one of LTI's core claims, and with `dl/` one of deep linking's.
fn sign(key: &[u8], header: Value, layers: &[Value]) -> String {
    let mut claims = json!({ "iat": NOW, "exp": NOW + 300 });
    for (name, value) in layers.iter().flat_map(|layer| layer.as_object().unwrap()) {
        let name = match name.split_once('/') {
            Some(("", name)) => format!("https://purl.imsglobal.org/spec/lti/claim/{name}"),
            Some((_, name)) => format!("https://purl.imsglobal.org/spec/lti-dl/claim/{name}"),
            None => name.clone(),
        };
        claims[name] = value.clone();
    }
    let text = [header, claims].map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    let (pair, mut signature) = (RsaKeyPair::from_pkcs8(key).unwrap(), [0; 256]);
    pair.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), text.as_bytes(), &mut signature).unwrap();
    format!("{text}.{}", URL_SAFE_NO_PAD.encode(signature))
}

fn launch_claims() -> Value {
    json!({
        "iss": ISSUER, "aud": "tool", "sub": "u1", "nonce": "n1", "/message_type": "LtiResourceLinkRequest",
        "/version": "1.3.0", "/deployment_id": "d1", "/roles": [], "/resource_link": { "id": "r1" },
        "/target_link_uri": LAUNCH,
    })
}

fn launch(changes: Value) -> String {
    sign(PLATFORM, json!({ "alg": "RS256", "kid": "platform" }), &[launch_claims(), changes])
}

fn by_tool(layers: &[Value]) -> String {
    sign(TOOL, json!({ "alg": "RS256", "kid": "tool" }), layers)
}

/// The last message of the text, checked with both key sets.
fn last(text: &str, more: Fields) -> Examined {
    let keys = key_set(PLATFORM, "platform") + &key_set(TOOL, "tool");
    examine(text, &[&[("jwks", &*keys)], more].concat(), NOW).links.pop().unwrap()
}

#[track_caller]
fn assert_faults(text: &str, wanted: &[&str]) {
    let report = last(text, &[]).report;
    let failed = report.checks.iter().filter(|check| check.outcome == Outcome::Fail);
    assert_eq!(failed.map(|check| check.name.as_str()).collect::<Vec<_>>(), wanted, "{}", report.text());
    assert_eq!(report.verdict, if wanted.is_empty() { Verdict::Valid } else { Verdict::Invalid });
}

#[test]
fn every_fault_is_named_and_each_claim_is_explained() {
    let token =
        launch(json!({ "/version": "1.3", "/deployment_id": 1, "/roles": null, "aud": ["tool", "other"] }));
    assert_faults(
        &token,
        &["Authorised party (azp)", "Version (version)", "Deployment ID (deployment_id)", "Roles (roles)"],
    );
    let parameters = last(&launch(json!({})), &[]).report.parameters;
    assert!(parameters.iter().all(|parameter| !parameter.meaning.is_empty()), "{parameters:?}");
    assert!(parameters.iter().any(|it| it.name == "exp" && it.value == "1800000300 (2027-01-15T08:05:00Z)"));
}

#[test]
fn a_token_is_valid_only_by_the_named_key_of_the_set_and_in_time() {
    let signed = |key, header| sign(key, header, &[launch_claims()]);
    assert_faults(&launch(json!({})), &[]);
    assert_faults(&signed(PLATFORM, json!({ "alg": "none", "kid": "platform" })), &["Algorithm (alg)"]);
    assert_faults(&signed(PLATFORM, json!({ "alg": "HS256", "kid": "platform" })), &["Algorithm (alg)"]);
    assert_eq!(
        last(&signed(TOOL, json!({ "alg": "RS256", "kid": "platform" })), &[]).causes,
        ["keys-swapped"]
    );

    let own: Value = serde_json::from_str(&key_set(TOOL, "platform")).unwrap();
    let offering = signed(TOOL, json!({ "alg": "RS256", "kid": "platform", "jwk": own["keys"][0] }));
    assert_eq!(last(&offering, &[("jwks", &key_set(PLATFORM, "platform"))]).report.verdict, Verdict::Invalid);
    assert_eq!(last(&launch(json!({})), &[("jwks", "")]).report.verdict, Verdict::Incomplete);
    assert_eq!(
        last(&launch(json!({})), &[("issuer", "https://lms.example.edu/")]).report.verdict,
        Verdict::Invalid
    );
    for times in [json!({ "iat": NOW - 300, "exp": NOW }), json!({ "nbf": NOW + 61 })] {
        assert_eq!(last(&launch(times), &[]).report.verdict, Verdict::Expired);
    }
}

#[test]
fn a_launch_is_compared_with_its_login_and_authorisation() {
    let flow = |address: &str, state: &str, changes: Value| {
        let form = format!("id_token={}&state={state}", launch(changes));
        har(&[(LOGIN, None), (AUTHORISATION, None), (address, Some(&form))], "2027-01-15T08:00:00Z")
    };
    assert_faults(&flow(LAUNCH, "s1", json!({})), &[]);
    assert_faults(
        &flow(&format!("{LAUNCH}/"), "s2", json!({ "nonce": "n2" })),
        &["State", "Nonce (nonce)", "Redirect address"],
    );
    let strange = json!({ "iss": "https://other.example", "aud": "other", "/target_link_uri": ISSUER });
    assert_faults(
        &flow(LAUNCH, "s1", strange),
        &["Issuer (iss)", "Audience (aud)", "Target (target_link_uri)"],
    );
    let hint_lost = flow(LAUNCH, "s1", json!({})).replace("&lti_message_hint=m1&state", "&state");
    assert_faults(&hint_lost, &["Authorisation request's lti_message_hint"]);
    let form = format!("id_token={}&state=s1", launch(json!({})));
    assert_faults(&har(&[(LAUNCH, Some(&form)), (LAUNCH, Some(&form))], ""), &["Replay"]);
    assert_faults(
        &har(&[(AUTHORISATION, None), (LAUNCH, Some("error=login_required&state=s1"))], ""),
        &["Platform's answer"],
    );
}

#[test]
fn a_deep_linking_response_is_compared_with_its_request() {
    let settings = json!({
        "deep_link_return_url": "https://lms.example.edu/back", "accept_types": ["link"],
        "accept_presentation_document_targets": ["window"], "data": "opaque",
    });
    let request =
        launch(json!({ "/message_type": "LtiDeepLinkingRequest", "dl/deep_linking_settings": settings }));
    let response = json!({
        "iss": "tool", "aud": ISSUER, "nonce": "n2", "/message_type": "LtiDeepLinkingResponse", "/version": "1.3.0",
        "/deployment_id": "d1", "dl/data": "opaque", "dl/content_items": [{ "type": "link", "url": LAUNCH }],
    });
    let both = |changes| {
        format!(
            "{LAUNCH}\nid_token={request}&state=s1\n\n{ISSUER}/back\nJWT={}",
            by_tool(&[response.clone(), changes])
        )
    };
    assert_faults(&both(json!({})), &[]);
    let careless = json!({ "dl/data": null, "dl/content_items": [{ "type": "ltiResourceLink" }] });
    assert_faults(&both(careless), &["Data (data)", "Accepted types (accept_types)"]);
}

#[test]
fn brightspace_wants_another_audience_than_its_token_address() {
    let address = "https://auth.brightspace.com/core/connect/token";
    let request = |audience: &str| {
        let token = by_tool(&[json!({ "iss": "tool", "sub": "tool", "jti": "j1", "aud": audience })]);
        let kind = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
        format!(
            "{address}\ngrant_type=client_credentials&client_assertion_type={kind}&client_assertion={token}&scope=s"
        )
    };
    assert_faults(&request("https://api.brightspace.com/auth/token"), &[]);
    assert_faults(&request(address), &["Audience (aud)"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_changed_token_is_never_valid_and_never_in_the_report(at: prop::sample::Index, digit in "[A-Za-z0-9_-]") {
        let right = launch(json!({}));
        let (mut token, at) = (right.clone(), at.index(right.len()));
        token.replace_range(at..=at, &digit);
        let examination = examine(&format!("{LAUNCH}\nid_token={token}"), &[("jwks", &key_set(PLATFORM, "platform"))], NOW);
        prop_assert_eq!(examination.links[0].report.verdict == Verdict::Valid, token == right);
        prop_assert!(!examination.shareable_text().contains(&token[token.len() - 20..]));
    }
}
