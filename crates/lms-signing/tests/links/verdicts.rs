//! What each verdict means, and what a report shows and hides.

use lms_signing::link::{Outcome, Role};

use crate::sender::{SECRET, SENDERS, fields, link, protocol};
use crate::{NOW, answer, build, detected, verify};

#[test]
fn the_window_is_five_minutes_either_way() {
    for sender in ["valence-call", "maestro", "login2", "lti11"] {
        for (shift, expected) in
            [(300, "valid"), (-300, "valid"), (301, "expired"), (-301, "expired"), (86_400, "expired")]
        {
            let report = verify(sender, &link(sender, "none"), &fields(sender, SECRET), NOW + shift);
            assert_eq!(answer(&report), expected, "{sender} {shift}");
        }
    }
    let narrow = verify("login2", &link("login2", "none"), &[("secret", SECRET), ("window", "60")], NOW + 61);
    assert_eq!(answer(&narrow), "expired");
}

#[test]
fn a_wrong_signature_outranks_a_wrong_time_and_each_is_checked_apart() {
    let report = verify(
        "valence-call",
        &link("valence-call", "none"),
        &[("app_key", SECRET), ("user_key", "x")],
        NOW + 999,
    );
    assert_eq!(answer(&report), "invalid");
    let checks: Vec<_> = report.checks.iter().map(|check| (check.name.as_str(), check.outcome)).collect();
    let expected = [
        ("Parameters", Outcome::Pass),
        ("Signature x_c", Outcome::Pass),
        ("Signature x_d", Outcome::Fail),
        ("Time", Outcome::Fail),
    ];
    assert_eq!(checks, expected);
}

#[test]
fn what_is_missing_is_named() {
    let maestro = link("maestro", "none");
    let launch = link("lti11", "none");
    for (protocol, text, fields, named) in [
        ("maestro", &*maestro, &[][..], "secret"),
        ("maestro", maestro.split("&hmac").next().unwrap(), &[("secret", SECRET)], "hmac"),
        ("ekp-external", &link("ekp-external", "none"), &[("secret", SECRET)], "salt"),
        ("ekp-delegated", &link("ekp-delegated", "none"), &[("secret", SECRET)], "nonce"),
        ("valence-call", &link("valence-call", "none"), &[("app_key", SECRET)], "user_key"),
        ("lti11", launch.lines().next().unwrap(), &[("secret", SECRET)], "body"),
        ("login2", "/in?userid=a", &[("secret", SECRET)], "mac"),
        ("maestro", " ", &[], "no link"),
    ] {
        let report = verify(protocol, text, fields, NOW);
        assert_eq!(answer(&report), "incomplete");
        assert!(report.message.contains(named), "{}", report.message);
    }
}

#[test]
fn a_link_that_signs_nothing_is_never_valid() {
    for (protocol, kind, text) in [
        ("ekp-external", "Salt redirect", "http://portal.abc.com/login.asp?salt=OqQ1uao%3D"),
        (
            "ekp-delegated",
            "Nonce request",
            "/ekp/servlet/ekp/authenticate?nonce=1&callback=http://p.example/b",
        ),
        (
            "ekp-delegated",
            "Embedded login form",
            "/ekp/servlet/ekp\nTX=VERIFY&UID=a&PWD=b&target=http://p.example/",
        ),
        ("ekp-delegated", "Sign-out", "/ekp/servlet/ekp?TX=LOGOFF&callback=http://p.example/"),
        ("login2", "Assisted configuration return", "/f.dowebct?proxyToolCallbackGUID=1&ac_userid=i&_Title="),
    ] {
        assert_eq!(detected(text), Some(protocol));
        let report = verify(protocol, text, &[("secret", SECRET)], NOW);
        assert_eq!((answer(&report).as_str(), report.kind), ("incomplete", kind));
        assert!(report.checks.iter().all(|check| check.outcome != Outcome::Fail), "{:?}", report.checks);
    }
    assert_eq!(detected("https://example.edu/search?q=links"), None);
}

#[test]
fn a_second_value_for_a_signed_parameter_is_invalid() {
    let text = link("maestro", "none") + "&username=admin";
    assert_eq!(answer(&verify("maestro", &text, &[("secret", SECRET)], NOW)), "invalid");
}

#[test]
fn an_id_that_is_not_the_keys_own_is_invalid() {
    let fields = [("app_key", SECRET), ("app_id", "another")];
    assert_eq!(answer(&verify("valence-login", &link("valence-login", "none"), &fields, NOW)), "invalid");
}

#[test]
fn unsigned_parameters_are_marked() {
    let report =
        verify("maestro", &(link("maestro", "none") + "&OriginalURL=/x&more=1"), &[("secret", SECRET)], NOW);
    assert_eq!(answer(&report), "valid");
    let unsigned = report.parameters.iter().filter(|parameter| parameter.role == Role::Unsigned);
    assert_eq!(unsigned.map(|parameter| &parameter.name).collect::<Vec<_>>(), ["id", "OriginalURL", "more"]);
}

#[test]
fn login2_finds_names_of_the_users_choice() {
    let fields = [
        ("url", "wiki.example.edu"),
        ("who", "x"),
        ("_Timestamp", "when"),
        ("_MAC", "check2"),
        ("secret", SECRET),
    ];
    let text = build("login2", &fields);
    assert_eq!(detected(&text), Some("login2"));
    assert_eq!(answer(&verify("login2", &text, &[("secret", SECRET)], NOW)), "valid");
    assert_eq!(answer(&verify("login2", &text, &[("secret", SECRET)], NOW + 400)), "expired");
}

#[test]
fn the_plain_mac_misses_rearranged_characters_and_says_so() {
    for (mac, expected) in [("mac", "valid"), ("mac2", "invalid")] {
        let fields =
            [("url", "wiki.example.edu"), ("userid", "student58"), ("_MAC", mac), ("secret", SECRET)];
        let report =
            verify("login2", &build("login2", &fields).replace("student58", "student85"), &fields, NOW);
        assert_eq!(answer(&report), expected);
        assert_eq!(report.checks.iter().any(|check| check.detail.contains("rearranged")), mac == "mac");
    }
}

#[test]
fn a_report_holds_no_secret_and_its_text_no_usable_signature() {
    for sender in SENDERS {
        for mistake in ["none", "secret-whitespace", "html-entities", "keys-swapped"] {
            let report = verify(protocol(sender), &link(sender, mistake), &fields(sender, SECRET), NOW);
            let json = serde_json::to_string(&report).unwrap();
            assert!(!json.contains(SECRET) && !json.contains("63 6f 72 72 65 63 74"), "{json}");
            let text = report.shareable_text();
            assert!(text.starts_with(answer(&report).split(' ').next().unwrap()));
            assert!(!text.contains(SECRET) && !text.contains("the-users-own-key"), "{text}");
            for signature in report.parameters.iter().filter(|parameter| parameter.role == Role::Signature) {
                assert!(!text.contains(&signature.value), "{text}");
            }
        }
    }
}

#[test]
fn a_links_control_codes_are_spelled_out() {
    let text = link("maestro", "none").replace("zo", "%1B[2J") + "&%07=%0A";
    let shown = verify("maestro", &text, &[("secret", SECRET)], NOW).shareable_text();
    assert!(shown.contains("⟨U+001B⟩[2J") && !shown.contains(['\u{1b}', '\u{7}']), "{shown}");
}

#[test]
fn an_old_link_is_not_put_down_to_a_time_zone() {
    let link = crate::sender::link("maestro", "none");
    let aged =
        |seconds| answer(&verify("maestro", &link, &[("secret", crate::sender::SECRET)], NOW + seconds));
    assert_eq!([3840, 3630, -3400].map(aged), ["expired", "expired time-zone", "expired time-zone"]);
}

#[test]
fn a_maestro_link_needs_its_key_id() {
    let link = crate::build("maestro", &[("username", "jo"), ("secret", "k")]).replace("&id=", "&other=");
    assert_eq!(verify("maestro", &link, &[("secret", "k")], NOW).message, "The link has no id.");
}

#[test]
fn login2_is_known_under_other_protocols_names() {
    for mac in ["sig", "digest", "hmac"] {
        let fields = [("url", "a.example/s"), ("userid", "u"), ("_MAC", mac), ("secret", "k")];
        assert_eq!(crate::detected(&crate::build("login2", &fields)), Some("login2"), "{mac}");
    }
}

#[test]
fn login2_takes_no_student_number_for_a_time_and_no_inbound_glcid_for_signed() {
    let fields = [
        ("url", "a.example/webct/public/autosignon"),
        ("studentno", "1234567890"),
        ("_Timestamp", "NA"),
        ("secret", "k"),
    ];
    let link = crate::build("login2", &fields) + "&glcid=abc";
    assert_eq!(answer(&verify("login2", &link, &[("secret", "k")], NOW)), "valid");
}

#[test]
fn pairs_may_end_in_any_line_end() {
    let built = |pairs| {
        crate::build("lti11", &[("url", "a.example"), ("key", "k"), ("secret", "s"), ("parameters", pairs)])
    };
    assert_eq!([built("a=1\rb=2\r"), built("a=1\r\nb=2")], [built("a=1\nb=2"), built("a=1\nb=2")]);
}

#[test]
fn an_escaped_path_with_no_capitals_is_not_path_case() {
    // By OpenSSL, of "GET&/a%20b&1800000000" under the key "k".
    let link = "/a%20b?x_a=i&x_c=fF87KkkOcAp2EilVBxAbMu-n2ymUMghmYYsQtE6_Zpg&x_t=1800000000";
    assert_eq!(
        answer(&verify("valence-call", link, &[("app_key", "k")], NOW)),
        "invalid encoded-before-hashing"
    );
}

#[test]
fn a_plus_that_was_hashed_for_a_space_is_told_from_one_that_was_lost() {
    let cause = |name| {
        let link = crate::build("maestro", &[("username", name), ("secret", "k")]).replace("%2B", "%20");
        answer(&verify("maestro", &link, &[("secret", "k")], NOW))
    };
    assert_eq!(
        ["George+Smith", "jo+x@y.edu"].map(cause),
        ["invalid encoded-before-hashing", "invalid plus-as-space"]
    );
}
