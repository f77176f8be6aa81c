//! Links as they come out of e-mails, logs and PDFs.

use lms_signing::link::{self, Inputs, LinkError, MAX_INPUT};

use crate::sender::{SECRET, SENDERS, fields, link, protocol};
use crate::{NOW, answer, detected, verify};

fn wrap(text: &str, width: usize, joint: &str) -> String {
    text.as_bytes()
        .chunks(width)
        .map(|line| std::str::from_utf8(line).unwrap())
        .collect::<Vec<_>>()
        .join(joint)
}

/// Every sender's link, on one line.
fn links() -> impl Iterator<Item = (&'static str, String)> {
    SENDERS.into_iter().map(|sender| (sender, link(sender, "none").replace('\n', "&")))
}

#[track_caller]
fn assert_valid(sender: &str, text: &str) {
    assert_eq!(detected(text), Some(protocol(sender)), "{text}");
    assert_eq!(answer(&verify(protocol(sender), text, &fields(sender, SECRET), NOW)), "valid", "{text}");
}

#[test]
fn wrapped_at_any_width() {
    for (sender, link) in links() {
        for joint in ["\n", "\r\n", " \r\n    ", "\n> > ", " ", "\u{ad}\n", " \\\n  "] {
            for width in (3..80).step_by(if joint == "\n" { 1 } else { 19 }) {
                assert_valid(sender, &wrap(&link, width, joint));
            }
        }
    }
}

#[test]
fn quoted_or_in_a_sentence_or_a_log() {
    let frames = [
        "\"{}\"",
        "'{}'",
        "<{}>",
        "<URL:{}>",
        "“{}”.",
        "`{}`",
        "\"<{}>\",",
        "\u{feff}  {}\r\n",
        "> {}",
        "({})",
        "[sign in]({})",
        "Location: {}",
        "Does this work? Try {}. Thanks!",
        "Hello,\n\n{}\n\nRegards",
        "It is at <{}>, I think.",
        "<a href=\"{}\">Sign in</a>",
        "level=warn url={} status=403",
        "url={}",
        r#"{"url":"{}","status":403}"#,
        "{}\nThanks",
        "{}\n\nThanks,\nAl",
        "{} failed with 403",
        "Hi,\nCan you check?\n{}\n\nThanks",
        "The link (see {}) fails",
        "Does this work: {}?",
        "<{}|this link>",
        "2027-01-15,{},403",
        r#""2027-01-15","{}","403""#,
        "2027-01-15\t{}\t403",
    ];
    for (sender, link) in links() {
        for frame in frames {
            assert_valid(sender, &frame.replace("{}", &link));
            assert_valid(sender, &frame.replace("{}", &wrap(&link, 60, "\n")));
        }
    }
}

#[test]
fn without_a_host() {
    for (sender, link) in links().filter(|(sender, _)| !matches!(*sender, "lti11" | "valence-callback")) {
        let hosted = link.strip_prefix("https://").unwrap();
        let path = &hosted[hosted.find('/').unwrap()..];
        assert_valid(sender, hosted);
        assert_valid(sender, path);
        assert_valid(
            sender,
            &format!("10.0.0.7 - - [15/Jan/2027:08:00:00 +0000] \"GET {path} HTTP/1.1\" 403 12"),
        );
        if sender != "valence-call" {
            assert_valid(sender, path.split_once('?').unwrap().1);
        }
    }
}

#[test]
fn a_launch_without_a_host_needs_its_url() {
    let launch = link("lti11", "none").replace("https://tool.example.edu", "");
    assert_eq!(verify("lti11", &launch, &[("secret", SECRET)], NOW).needs, ["url"]);
    assert_eq!(
        answer(&verify("lti11", &launch, &[("secret", SECRET), ("url", "tool.example.edu")], NOW)),
        "valid"
    );
}

#[test]
fn a_launch_with_its_form_below_or_apart() {
    let launch = link("lti11", "none");
    let (url, body) = launch.split_once('\n').unwrap();
    let body = wrap(body, 50, "\r\n");
    assert_valid("lti11", &format!("POST {url}\r\n\r\n{body}"));
    assert_eq!(
        answer(&verify("lti11", url, &[("secret", SECRET), ("body", &format!("'{body}'\n"))], NOW)),
        "valid"
    );
}

#[test]
fn hex_in_either_case() {
    for (sender, link) in
        links().filter(|(sender, _)| ["ekp-delegated", "maestro", "login2", "mac2"].contains(sender))
    {
        let (rest, signature) = link.rsplit_once('=').unwrap();
        let rest = rest.replace("%C3%AB", "%c3%ab");
        assert_valid(sender, &format!("{rest}={}", signature.to_uppercase()));
        assert_valid(sender, &format!("{rest}={}", signature.to_lowercase()));
    }
}

#[test]
fn an_old_login2_link_with_a_raw_space() {
    let link = "/script?sectionid=Biology1A&userid=student58&name=George Smith&status=S&time=1191196800\
                &mac=D3E170AEED79A10994CB9E128D80FAAF";
    for text in [link, &link.replace(' ', " \n")] {
        assert_eq!(answer(&verify("login2", text, &[("secret", "This is a secret!")], 1191196800)), "valid");
    }
}

#[test]
fn tidying_does_not_repair() {
    for suffix in [".", "%20", "0"] {
        let text = link("maestro", "none") + suffix;
        assert_eq!(answer(&verify("maestro", &text, &[("secret", SECRET)], NOW)), "invalid", "{suffix}");
    }
    let stopped = verify("maestro", &(link("maestro", "none") + "."), &[("secret", SECRET)], NOW);
    assert!(stopped.diagnosis.unwrap().explanation.contains("ends in punctuation"));
    for gap in ["\n", " "] {
        let added = format!("{}{gap}&role=admin", link("login2", "none"));
        assert_eq!(answer(&verify("login2", &added, &[("secret", SECRET)], NOW)), "invalid");
    }
    let wrapped = format!("<{}>", wrap(&link("maestro", "double-encoded"), 40, "\n"));
    assert_eq!(answer(&verify("maestro", &wrapped, &[("secret", SECRET)], NOW)), "invalid double-encoded");
}

#[test]
fn input_past_the_limits_is_refused() {
    let inputs = Inputs::new("maestro", [("secret", SECRET)]).unwrap();
    let padded = |length: usize| {
        let link = link("maestro", "none") + "&pad=";
        link.clone() + &"x".repeat(length - link.len())
    };
    assert_eq!(answer(&link::verify(&padded(MAX_INPUT), &inputs, NOW).unwrap()), "valid");
    assert_eq!(link::verify(&padded(MAX_INPUT + 1), &inputs, NOW), Err(LinkError::TooLong));
    assert_eq!(link::detect(&padded(MAX_INPUT + 1)).err(), Some(LinkError::TooLong));
    assert_eq!(Inputs::new("lti11", [("body", padded(MAX_INPUT + 1))]).err(), Some(LinkError::TooLong));
    assert_eq!(
        link::verify(&format!("?{}", "a=1&".repeat(1001)), &inputs, NOW),
        Err(LinkError::TooManyParameters)
    );
}
