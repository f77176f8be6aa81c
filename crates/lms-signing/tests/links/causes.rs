//! Each cause, for each protocol it can befall.

use lms_signing::link::SegmentKind;

use crate::sender::{SECRET, SENDERS, fields, link, protocol};
use crate::{NOW, answer, build, detected, verify};

const EVERYWHERE: [&str; 7] = [
    "plus-as-space",
    "double-encoded",
    "html-entities",
    "encoded-before-hashing",
    "secret-whitespace",
    "charset",
    "wrong-algorithm",
];
const OF_ADDRESSES: [&str; 4] = ["path-case", "trailing-slash", "url-scheme", "keys-swapped"];

fn causes(sender: &str) -> Vec<&'static str> {
    let own = match sender {
        "valence-login" => OF_ADDRESSES.to_vec(),
        "valence-call" | "lti11" => {
            [&OF_ADDRESSES[..], &["field-order", "query-signed", "wrong-method"]].concat()
        }
        "valence-callback" | "maestro" => vec!["field-order", "keys-swapped"],
        "ekp-external" => vec!["field-order", "salt-as-text"],
        _ => vec!["field-order"],
    };
    [&EVERYWHERE[..], &own].concat()
}

#[test]
fn a_careful_sender_is_recognised_and_valid() {
    for sender in SENDERS {
        let link = link(sender, "none");
        assert_eq!(detected(&link), Some(protocol(sender)));
        assert_eq!(
            answer(&verify(protocol(sender), &link, &fields(sender, SECRET), NOW)),
            "valid",
            "{sender}"
        );
    }
}

#[test]
fn each_mistake_is_named_and_corrected() {
    let mut wrong = Vec::new();
    for sender in SENDERS {
        let check = |link: &str| verify(protocol(sender), link, &fields(sender, SECRET), NOW);
        for cause in causes(sender) {
            let sent = link(sender, cause);
            let report = check(&sent);
            let corrected =
                report.diagnosis.clone().and_then(|diagnosis| diagnosis.corrected).map(|link| link.text());
            // Only a + in a path leaves doubt as to what was meant.
            let as_meant = corrected == Some(link(sender, "none"))
                || (sender, cause) == ("valence-call", "plus-as-space");
            let found =
                (detected(&sent), answer(&report), answer(&check(&corrected.unwrap_or_default())), as_meant);
            if found != (Some(protocol(sender)), format!("invalid {cause}"), "valid".to_owned(), true) {
                wrong.push(format!("{sender} {cause}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_wrong_secret_gives_no_cause() {
    for sender in SENDERS {
        // A link signed with something that it carries is diagnosed whatever the secret.
        for mistake in causes(sender).into_iter().filter(|cause| *cause != "keys-swapped").chain(["none"]) {
            let report = verify(protocol(sender), &link(sender, mistake), &fields(sender, "another"), NOW);
            assert_eq!(answer(&report), "invalid", "{sender} {mistake}");
            assert_eq!(report.diagnosis, None);
        }
    }
}

#[test]
fn a_wrong_time_is_explained_and_corrected() {
    for sender in ["valence-call", "maestro", "login2", "mac2", "lti11"] {
        for cause in ["milliseconds", "time-zone"] {
            let report = verify(protocol(sender), &link(sender, cause), &fields(sender, SECRET), NOW);
            assert_eq!(answer(&report), format!("expired {cause}"), "{sender}");
            assert_eq!(report.diagnosis.unwrap().corrected.unwrap().text(), link(sender, "none"));
        }
    }
}

#[test]
fn the_senders_working_ends_in_the_links_own_signature() {
    let sent = link("maestro", "field-order");
    let steps = verify("maestro", &sent, &fields("maestro", SECRET), NOW).diagnosis.unwrap().steps;
    let labels: Vec<_> = steps[0].segments.iter().map(|segment| segment.label.as_str()).collect();
    assert_eq!(labels, ["timestamp", "username", "key"]);
    let last = steps.last().unwrap().segments.last().unwrap();
    assert!(last.kind == SegmentKind::Signature && sent.ends_with(&last.text));
}

#[test]
fn white_space_around_our_own_secret_is_a_cause_too() {
    let report = verify("maestro", &link("maestro", "none"), &[("secret", &format!("{SECRET} "))], NOW);
    assert_eq!(answer(&report), "invalid secret-whitespace");
}

#[test]
fn an_unescaped_plus_in_the_digest_alone() {
    let fields = [("secret", "mysecretkey"), ("salt", "OqQ1uao=")];
    for digest in ["vf1nZ7R2YSoso+g+BLLVog==", "vf1nZ7R2YSoso g BLLVog==", "vf1nZ7R2YSoso%20g%20BLLVog%3D%3D"]
    {
        let report = verify("ekp-external", &format!("?userId=joestudent&digest={digest}"), &fields, NOW);
        assert_eq!(answer(&report), "invalid plus-as-space");
    }
}

/// The signatures here and in the next test were made with Python's `hashlib` and `hmac`.
#[test]
fn an_unescaped_plus_beside_a_real_space() {
    let sig = "sig=b4c56fb2033b55d58c22d4e88699bd89";
    let fields = [("secret", "k"), ("nonce", "n")];
    let report = verify("ekp-delegated", &format!("?userId=Mary+Ann+x%40e.org&{sig}"), &fields, NOW);
    assert_eq!(answer(&report), "invalid plus-as-space");
    assert_eq!(
        report.diagnosis.unwrap().corrected.unwrap().url,
        format!("?userId=Mary%20Ann%2Bx%40e.org&{sig}")
    );
}

#[test]
fn sha_384_and_a_form_signed_before_its_query() {
    let sent = "?userId=jdoe&sig=850c70bb114334c24b2f51f7bcd34a048154e06197365a0774faa1f508faeb5d\
        9cca4949bbb595dd4c466452704719a3";
    assert_eq!(
        answer(&verify("ekp-delegated", sent, &[("secret", "k"), ("nonce", "n")], NOW)),
        "invalid wrong-algorithm"
    );
    let sent = "https://tool.example/l?a=1\noauth_consumer_key=c&oauth_nonce=n&oauth_signature_method=HMAC-SHA1&\
        oauth_timestamp=1800000000&oauth_signature=s5l2C3hqWNRcppHMH0fBVnmtJig%3D";
    assert_eq!(answer(&verify("lti11", sent, &[("secret", "k")], NOW)), "invalid field-order");
}

#[test]
fn only_a_plain_mac_leaves_doubt_as_to_which_value_changed() {
    for (sender, doubted) in [("login2", true), ("mac2", false)] {
        let report = verify("login2", &link(sender, "double-encoded"), &fields(sender, SECRET), NOW);
        assert_eq!(report.diagnosis.unwrap().explanation.contains("only a total"), doubted);
    }
}

#[test]
fn a_whole_link_encoded_again() {
    let sent = crate::sender::escape(&link("maestro", "none"));
    assert_eq!(detected(&sent), Some("maestro"));
    assert_eq!(answer(&verify("maestro", &sent, &[("secret", SECRET)], NOW)), "invalid double-encoded");
}

#[test]
fn escapes_in_latin_1_and_accents_in_another_form() {
    for sender in ["maestro", "login2", "lti11"] {
        for mistake in ["none", "charset"] {
            let sent = link(sender, mistake).replace("%C3%AB", "%EB");
            assert_eq!(answer(&verify(sender, &sent, &[("secret", SECRET)], NOW)), "invalid charset");
        }
        for damaged in ["e%CC%88", "%C3%83%C2%AB"] {
            let sent = link(sender, "none").replace("%C3%AB", damaged);
            assert_eq!(answer(&verify(sender, &sent, &[("secret", SECRET)], NOW)), "invalid charset");
        }
    }
}

#[test]
fn login2_mistakes_of_configuration() {
    let target = ("url", "https://wiki.example.edu/in?tool=wiki");
    let check = |link: &str, fields: crate::Fields| answer(&verify("login2", link, fields, NOW));
    let with_query = link("login2", "none").replace("in?", "in?tool=wiki&");
    assert_eq!(check(&with_query, &[("secret", SECRET), target]), "valid");
    assert_eq!(check(&with_query, &[("secret", SECRET), ("unsigned", "tool")]), "valid");
    assert_eq!(check(&with_query, &[("secret", SECRET)]), "incomplete");
    assert_eq!(check(&with_query, &[("secret", SECRET), ("url", "https://wiki.example.edu/in")]), "invalid");

    let summed_too = link("login2", "none");
    assert_eq!(
        check(&summed_too, &[("secret", SECRET), ("url", "wiki.example.edu/in?who=x")]),
        "invalid query-signed"
    );
    assert_eq!(
        check(&summed_too, &[("_Secret", "section"), ("_ServerSecret", SECRET)]),
        "invalid keys-swapped"
    );
    assert_eq!(check(&summed_too.replace("mac=", "mac2="), &[("secret", SECRET)]), "invalid wrong-algorithm");
    assert_eq!(
        check(&link("mac2", "none").replace("mac2=", "mac="), &[("secret", SECRET)]),
        "invalid wrong-algorithm"
    );
}

#[test]
fn a_proved_mistake_without_a_name_has_no_cause() {
    let fields = [("username", "jdoe"), ("secret", SECRET)];
    let sent = build("maestro", &fields).replace("08%3A00%3A00Z", "08%3A00%3A01Z");
    let report = verify("maestro", &sent, &fields, NOW);
    assert_eq!(answer(&report), "invalid");
    assert!(report.diagnosis.unwrap().explanation.contains("clock is read twice"));
}

#[test]
fn a_set_algorithm_is_held_to() {
    let sha = "?userId=joestudent&digest=4to0Dz9petaXK3rpgA8wnTyj6kk%3D";
    let fields = [("secret", "mysecretkey"), ("salt", "OqQ1uao="), ("algorithm", "md5")];
    assert_eq!(answer(&verify("ekp-external", sha, &fields, NOW)), "invalid wrong-algorithm");
}
