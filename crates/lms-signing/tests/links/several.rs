//! Pastes with more than one request in them.

use crate::formats::har;
use crate::launch::{self, TOOL, form};
use crate::sender::{SECRET, link};
use crate::{NOW, answer, answers, examine, verify};

const KEY: [(&str, &str); 1] = [("secret", SECRET)];

#[test]
fn each_link_has_its_own_verdict_and_other_addresses_are_passed_over() {
    let [right, wrong, other] = [link("maestro", "none"), link("maestro", "charset"), link("login2", "none")];
    let text = format!("First {right}, see https://help.example.edu/?page=2\nthen {wrong}\n\nand {other}.");
    let examination = examine(&text, &KEY, NOW);
    assert_eq!(answers(&examination), "valid, invalid charset, valid");
    assert_eq!(examination.foremost(), 1);
    assert_eq!(
        examination.summary(),
        "3 links: 2 valid, 1 invalid. 1 address that signs nothing was passed over."
    );
    assert_eq!(answer(&verify("maestro", &format!("{right}\n{wrong}"), &KEY, NOW)), "invalid charset");
}

#[test]
fn no_format_hides_a_link_beside_it() {
    let (pairs, wrong) = (launch::signed(&[("custom_next", TOOL)]), link("maestro", "charset"));
    let body = form(&pairs);
    let lines =
        |joint| pairs.iter().map(|(name, value)| format!("\n{name}{joint}{value}")).collect::<String>();
    let right = [
        format!("{TOOL}{}", lines(": ")),
        format!("Request URL\n{TOOL}\nRequest Method\nPOST\nForm Data{}", lines("\n")),
        format!("curl {TOOL} -d '{body}'"),
        format!("POST {TOOL} HTTP/1.1\n\n{body}"),
        format!("```json\n{}\n```", har(&[(TOOL, Some(&body))], "")),
    ];
    for right in right {
        for (text, wanted) in [
            (format!("{right}\n\n{wrong}"), "valid, invalid charset"),
            (format!("{wrong}\n\n{right}"), "invalid charset, valid"),
        ] {
            assert_eq!(answers(&examine(&text, &KEY, NOW)), wanted, "{text}");
        }
    }
    let listed = |user| {
        let pairs = launch::signed(&[("user_id", user)]).into_iter();
        pairs.fold(TOOL.to_owned(), |text, (name, value)| format!("{text}\n{name}={value}"))
    };
    assert_eq!(answers(&examine(&[listed("a"), listed("b")].join("\n"), &KEY, NOW)), "valid, valid");
    let json =
        serde_json::json!({ "url": TOOL, "method": "POST", "postData": { "text": body }, "next": wrong });
    assert_eq!(answers(&examine(&json.to_string(), &KEY, NOW)), "valid, invalid charset");
}

#[test]
fn a_label_shows_the_page_and_no_credential() {
    let label = |text: &str| examine(text, &KEY, NOW).links.remove(0).label;
    let ekp = link("ekp-external", "none").replace("lms.example.edu", "jo:password@lms.example.edu:8443");
    assert_eq!(label(&ekp), "GET lms.example.edu:8443/ekp/servlet/ekp/authenticationTokenVerifier");
    let with_session = ekp.replace('?', ";token=vf1nZ7R2/YSoso/BLLVog?");
    assert!(!label(&with_session).contains("YSoso"));
}

#[test]
fn a_salt_or_nonce_comes_from_an_earlier_leg_unless_it_is_given() {
    for (leg, protocol, other) in [
        ("https://portal.example.edu/login?salt=OqQ1uao%3D", "ekp-external", ("salt", "AAAA")),
        (
            "https://lms.example.edu/ekp/authenticate?nonce=n0nce&callback=https://a.example",
            "ekp-delegated",
            ("nonce", "x"),
        ),
    ] {
        let signed = link(protocol, "none");
        assert_eq!(answers(&examine(&format!("{leg}\n{signed}"), &KEY, NOW)), "valid");
        assert_eq!(answers(&examine(&format!("{signed}\n{leg}"), &KEY, NOW)), "incomplete");
        assert_eq!(answers(&examine(&format!("{leg}\n{signed}"), &[KEY[0], other], NOW)), "invalid");
    }
}

#[test]
fn a_recorded_request_is_also_judged_at_its_own_time() {
    let (link, body) = (link("maestro", "none"), form(&launch::signed(&[])));
    let logged = |time| format!("192.0.2.1 - - [15/Jan/2027:{time} +0100] \"GET {link} HTTP/1.1\" 403 9");
    for (text, was_in_time) in [
        (har(&[(TOOL, Some(&body))], "2027-01-15T09:04:59.900+01:00"), Some(true)),
        (har(&[(TOOL, Some(&body))], "2027-01-15T08:20:00Z"), Some(false)),
        (logged("09:00:30"), Some(true)),
        (logged("09:20:00"), Some(false)),
        (link.clone(), None),
    ] {
        let examination = examine(&text, &KEY, NOW + 100_000);
        assert_eq!(
            (&*answers(&examination), examination.links[0].in_time_when_sent),
            ("expired", was_in_time)
        );
    }
}

#[test]
fn a_given_address_takes_the_place_of_the_pasted_one() {
    let text = launch::posted(&launch::signed(&[]));
    let behind_proxy = text.replace(TOOL, "http://backend.example:8080/in");
    assert_eq!(answers(&examine(&behind_proxy, &[KEY[0], ("url", TOOL)], NOW)), "valid");
    assert_eq!(
        answers(&examine(&text, &[KEY[0], ("url", "other.example/in")], NOW)),
        "invalid other-address"
    );
}
