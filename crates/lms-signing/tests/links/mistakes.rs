//! The mistakes that only [`lms_signing::link::Examined`] can name, pairs of mistakes, and the search's limits.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha1::{Digest, Sha1};

use crate::launch::{CAREFUL, Pairs, Signer, TOOL, fields, posted};
use crate::sender::{SECRET, escape};
use crate::{Fields, NOW, answers, examine};

const KEY: Fields = &[("secret", SECRET)];

/// Also checks that the corrected link is valid.
#[track_caller]
fn assert_cause(text: &str, causes: &str) {
    let examination = examine(text, KEY, NOW);
    assert_eq!(answers(&examination), format!("invalid {causes}"), "{text}");
    let corrected = examination.links[0].report.diagnosis.clone().and_then(|it| it.corrected).unwrap();
    assert_eq!(answers(&examine(&corrected.text(), KEY, NOW)), "valid", "{text}");
}

#[test]
fn values_that_changed_after_signing() {
    let cases: [(Fields, Fields, &str); 10] = [
        (&[("custom_a", "One\nTwo")], &[("custom_a", "One\r\nTwo")], "line-ends"),
        (&[("custom_a", "One\r\nTwo")], &[("custom_a", "One\nTwo")], "line-ends"),
        (&[("custom_a", "Week 3 ")], &[("custom_a", "Week 3")], "trimmed"),
        (&[("custom_a", "Week 3")], &[("custom_a", " Week 3")], "trimmed"),
        (&[], &[("custom_a", ""), ("custom_b", "")], "empty-values"),
        (&[("context_label", "")], &[], "empty-values"),
        (&[], &[("ext_submit", "Go")], "sent-not-signed"),
        (&[("oauth_callback", "about:blank")], &[], "signed-not-sent"),
        (&[("user_id", "jdoe")], &[("user_id", "JDoe")], "letter-case"),
        (&[("custom_a", "a\nb")], &[("custom_a", "a\r\nb"), ("custom_b", "")], "line-ends empty-values"),
    ];
    for (signed, sent, cause) in cases {
        assert_cause(&posted(&CAREFUL.sign(&fields(signed), &fields(sent))), cause);
    }
}

#[test]
fn launches_that_were_signed_in_another_way() {
    let pairs = fields(&[("custom_part", "It's (1*2) ~a/b!"), ("custom_part2", "b"), ("Zone", "c")]);
    let at = |address| Signer { address, ..CAREFUL };
    let escaping = |escape| Signer { escape, ..CAREFUL };
    let sorting = |sort| Signer { sort, ..CAREFUL };
    fn keeping(text: &str, kept: &str) -> String {
        text.chars().map(|c| if kept.contains(c) { c.into() } else { escape(&c.to_string()) }).collect()
    }
    fn lower_case(text: &str) -> String {
        let write = |c: char| escape(&c.to_string());
        text.chars().map(|c| if write(c).len() > 1 { write(c).to_lowercase() } else { c.into() }).collect()
    }
    for (signer, cause) in [
        (at("https://tool.example.edu:443/lti/launch"), "port"),
        (at("https://tool.example.edu:8443/lti/launch"), "port"),
        (at("http://tool.example.edu:8080/lti/launch"), "proxy"),
        // JavaScript's encodeURIComponent, PHP's urlencode, Java's URLEncoder and .NET's WebUtility.UrlEncode.
        (escaping(|text| keeping(text, "!'()*")), "escape-function"),
        (escaping(|text| keeping(text, " ").replace(' ', "+").replace('~', "%7E")), "escape-function"),
        (escaping(|text| keeping(text, " *").replace(' ', "+").replace('~', "%7E")), "escape-function"),
        (escaping(|text| keeping(text, " !()*").replace(' ', "+").replace('~', "%7E")), "escape-function"),
        (escaping(lower_case), "escape-function"),
        (sorting(|pairs| pairs.sort_by_key(|(name, value)| format!("{name}={value}"))), "field-order"),
        (sorting(|pairs| pairs.sort_by_key(|(name, _)| name.to_lowercase())), "field-order"),
        (Signer { write: |digest| STANDARD.encode(hex::encode(digest)), ..CAREFUL }, "wrong-algorithm"),
        (Signer { key: Some(SECRET), ..CAREFUL }, "key-format"),
        (Signer { key: Some(SECRET), ..at("http://tool.example.edu/lti/launch") }, "url-scheme key-format"),
    ] {
        assert_cause(&posted(&signer.sign(&pairs, &pairs)), cause);
    }
    let with_port =
        posted(&CAREFUL.sign(&pairs, &pairs)).replace(TOOL, "https://tool.example.edu:8443/lti/launch");
    assert_cause(&with_port, "port");
}

#[test]
fn plain_hashes_that_were_joined_or_written_in_another_way() {
    const TIME: &str = "2027-01-15T08:00:00Z";
    let hash = |user: &str, joint: &str| hex::encode(Sha1::digest([user, TIME, SECRET].join(joint)));
    let link = |user: &str, hash: &str| {
        format!("https://a.example/sha1login.geo?username={user}&timestamp={TIME}&id=1&hmac={hash}")
    };
    let user = (0..).map(|number| format!("u{number}")).find(|user| hash(user, "").starts_with('0')).unwrap();
    assert_cause(&link(&user, hash(&user, "").trim_start_matches('0')), "leading-zero");
    assert_cause(&link("jo", &hash("jo", "|")), "delimiter");
    assert_cause(&link("r&d", &hash("r&d", "")), "unescaped-ampersand");
    assert_cause(&link("Jo", &hash("jo", ":")), "letter-case delimiter");
}

fn launch_of(count: usize, last: &str) -> Pairs {
    let spaced = (0..count).map(|number| (format!("custom_{number}"), format!("Week {number}")));
    spaced.chain(fields(&[("custom_last", last)])).collect()
}

#[test]
fn one_raw_plus_is_found_among_many_spaces() {
    let pairs = launch_of(60, "a+1");
    assert_cause(
        &posted(&CAREFUL.sign(&pairs, &pairs)).replace("%20", "+").replace("a%2B1", "a+1"),
        "plus-as-space",
    );
}

#[test]
fn a_search_that_stops_early_says_so() {
    let wrong = Signer { key: Some("another&"), ..CAREFUL };
    let (small, large) = (launch_of(3, "a"), launch_of(3, &"a".repeat(900_000)));
    let [small, large] = [small, large].map(|pairs| examine(&posted(&wrong.sign(&pairs, &pairs)), KEY, NOW));
    assert!(!small.links[0].stopped_early && small.text().contains("no known mistake reproduces it"));
    assert!(large.links[0].stopped_early && large.links[0].report.message.contains("stopped early"));
    assert_eq!([answers(&small), answers(&large)], ["invalid", "invalid"]);
}
