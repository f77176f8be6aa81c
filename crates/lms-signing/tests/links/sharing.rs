//! The report that is meant to be passed on holds no key and no signature.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use lms_signing::link::{self, Inputs};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::sender::{SECRET, escape, link};
use crate::{NOW, verify};

/// A link of each shape, with the credential in it as it is written there.
fn links_carrying(random: [u8; 20]) -> Vec<(String, String)> {
    let (key, digest, hex) =
        (URL_SAFE_NO_PAD.encode(&random[..16]), STANDARD.encode(random), hex::encode(random));
    let oauth = "oauth_consumer_key=k&oauth_nonce=n&oauth_timestamp=1&oauth_signature_method";
    [
        ("https://app.example/cb?x_a=Zoë&x_b={}&x_c=c", &*key),
        ("https://lms.example/d2l/api/cb?x_a=a&x_b={}&x_c=c", &key),
        ("https://lms.example/d2l/api/x?x_a=a&x_b=u&x_c=c&x_d={}&x_t=1", &key),
        ("https://lms.example/sha1login.geo?username=u&timestamp=1&id=1&hmac={}", &hex),
        ("https://wiki.example/in?who=u&time=1&proof={}", &hex[..32]),
        ("https://lms.example/ekp?userId=u&digest={}", &digest),
        ("https://lms.example/ekp?userId=u&digest={}", &escape(&digest)),
        ("https://lms.example/ekp/servlet/ekp?TX=VERIFY&UID=u&PWD={}", &key),
        (&format!("https://tool.example/l\n{oauth}=HMAC-SHA1&oauth_signature={{}}"), &escape(&digest)),
        (&format!("https://tool.example/l\n{oauth}=PLAINTEXT&oauth_signature={{}}%26"), &key),
    ]
    .map(|(link, credential): (&str, &str)| (link.replace("{}", credential), credential.to_owned()))
    .into()
}

/// Ways in which a link is mangled, or ends up inside another.
const CARRIERS: [fn(&str) -> String; 12] = [
    str::to_owned,
    |link| format!(r#"{{"url": "{}"}}"#, link.replace('&', "\\u0026")),
    |link| link.replace('&', "&amp;"),
    |link| link.replace('&', ";"),
    |link| link.replace('&', "%26"),
    |link| link.replace('=', "=3D"),
    |link| link.replace('=', "%3D"),
    |link| link.replace('?', "/"),
    escape,
    |inner| format!("{}&OriginalURL={}", link("maestro", "none"), escape(inner)),
    |inner| format!("{}&custom_é={}", link("lti11", "none"), escape(&escape(inner))),
    |inner| format!("/d2l/auth/api/token?x_a=a&x_b=b&x_target=é{}", escape(inner)),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_the_protocol_or_the_paste(
        random: [u8; 20],
        which: prop::sample::Index,
        carrier in prop::sample::select(&CARRIERS[..]),
    ) {
        let links = links_carrying(random);
        let (link, credential) = which.get(&links);
        let text = carrier(link);
        // The longest stretch that reads the same however it is escaped, less what may be kept of its start.
        let plain = credential.replace("%2B", "+").replace("%2F", "/").replace("%3D", "=");
        let telling = plain[6..].split(['+', '/', '=']).max_by_key(|run| run.len()).unwrap();
        let as_bytes = telling.bytes().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ");
        for description in link::verifiable() {
            let needed = description.fields.iter().filter(|field| field.verify && field.required);
            let inputs = Inputs::new(description.id, needed.filter(|field| field.name != "jwks").map(|field| (field.name, "c2VjcmV0"))).unwrap();
            let shown = link::verify(&text, &inputs, NOW).unwrap().shareable_text();
            prop_assert!(!shown.contains(telling) && !shown.contains(&as_bytes), "{text}\n{shown}");
        }
    }
}

#[test]
fn a_key_that_reads_as_words_is_known_by_its_name() {
    let callback = "https://lms.example/d2l/api/cb?x_a=a&x_b=plain-words-only&x_c=c";
    assert_eq!(crate::detected(callback), Some("valence-callback"));
    for text in [callback, &callback.replace('&', "%26")] {
        let shown = verify("valence-call", text, &[("app_key", "k"), ("user_id", "u")], NOW).shareable_text();
        assert!(!shown.contains("words"), "{shown}");
    }
}

#[test]
fn a_signing_secret_that_the_link_exposes_is_masked_in_every_report() {
    let text = format!("{}&custom_note=uses%20{SECRET}", link("lti11", "none"));
    let report = verify("lti11", &text, &[("secret", SECRET)], NOW);
    let json = serde_json::to_string(&(&report.parameters, &report.steps, &report.checks)).unwrap();
    assert!(
        json.contains("uses ••••••••") && !json.contains(SECRET) && !json.contains("63 6f 72 72"),
        "{json}"
    );
}

#[test]
fn ordinary_names_and_values_stay_readable() {
    let more =
        "&lis_person_contact_email_primary=jo%40example.edu&next=%2Fd2l%2Fapi%2Fle%2F1.67%2F6606%2Fdropbox";
    let shown = verify("lti11", &(link("lti11", "none") + more), &[("secret", SECRET)], NOW).shareable_text();
    for kept in [
        "lis_person_contact_email_primary = jo@example.edu",
        "next = /d2l/api/le/1.67/6606/dropbox",
        "lti_message_type = basic-lti-launch-request",
        "oauth_signature_method%3DHMAC-SHA1",
    ] {
        assert!(shown.contains(kept), "{kept} in {shown}");
    }
}
