//! A link in each format that testers paste. Those that Chromium writes are also in `tests/cli/link-pastes.test.js`.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use lms_signing::link::{LinkError, MAX_HAR, MAX_INPUT, Paste};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use sha1::{Digest, Sha1};

use crate::launch::{self, CAREFUL, Pairs, TOOL, form};
use crate::sender::{SECRET, escape, link};
use crate::{NOW, answers, examine};

fn read(text: &str) -> (String, String) {
    let examination = examine(text, &[("secret", SECRET)], NOW);
    (answers(&examination), examination.links[0].format.clone())
}

fn html(text: &str) -> String {
    text.chars()
        .map(|c| if "&\"<\r\n".contains(c) { format!("&#{};", u32::from(c)) } else { c.into() })
        .collect()
}

fn quoted_printable(text: &str) -> String {
    let escaped: Vec<_> = text.chars().map(|c| if c == '=' { "=3D".to_owned() } else { c.into() }).collect();
    escaped.chunks(50).map(<[String]>::concat).collect::<Vec<_>>().join("=\r\n")
}

pub fn har(requests: &[(&str, Option<&str>)], time: &str) -> String {
    let entry = |(url, body): &(&str, Option<&str>)| {
        let request = match body {
            None => json!({ "method": "GET", "url": url }),
            Some(text) => json!({ "method": "POST", "url": url, "postData": { "text": text } }),
        };
        json!({ "startedDateTime": time, "request": request })
    };
    json!({ "log": { "version": "1.2", "entries": requests.iter().map(entry).collect::<Vec<_>>() } })
        .to_string()
}

/// The formats that can hold any value at all.
fn exact_launches(pairs: &Pairs) -> Vec<(&'static str, String)> {
    let body = form(pairs);
    let input = |(name, value): &(String, String)| {
        format!(r#"<input type=hidden name={name} value="{}">"#, html(value))
    };
    let inputs: String = pairs.iter().map(input).collect();
    let quoted = |(name, value): &(String, String)| {
        format!(" --data-urlencode '{name}={}'", value.replace('\'', r"'\''"))
    };
    let object: serde_json::Map<_, _> =
        pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    vec![
        ("cURL for bash", format!("curl '{TOOL}' \\\n  -H 'accept: */*' \\\n  --data-raw '{body}'")),
        ("cURL for bash", format!("curl -sS {TOOL}{}", pairs.iter().map(quoted).collect::<String>())),
        (
            "cURL for cmd",
            format!(
                "curl ^\"{TOOL}^\" ^\r\n  --data-raw ^\"{}^\"",
                body.replace('&', "^&").replace('%', "^%^")
            ),
        ),
        ("PowerShell", format!("Invoke-WebRequest -Uri \"{TOOL}\" `\n-Method \"POST\" `\n-Body \"{body}\"")),
        ("fetch", format!("fetch(\"{TOOL}\", {:#});", json!({ "body": body, "method": "POST" }))),
        ("HAR", har(&[(TOOL, Some(&body))], "2027-01-15T08:00:00Z")),
        ("raw HTTP", format!("POST /lti/launch HTTP/1.1\r\nHost: tool.example.edu\r\n\r\n{body}")),
        ("an HTML form", format!("<FORM action={TOOL} method=POST>{inputs}</FORM>")),
        ("JSON", json!({ "url": TOOL, "method": "POST", "form": object }).to_string()),
    ]
}

#[test]
fn a_launch_is_read_from_each_format_and_a_changed_one_is_not_mended() {
    let right = launch::signed(&[("context_title", "Rivers & Deltas in curl 8.0"), ("context_label", "")]);
    let mut changed = right.clone();
    changed[2].1 = "unit-8".to_owned();
    for (pairs, verdict) in [(right, "valid"), (changed, "invalid")] {
        let lines = |joint: &str| {
            pairs.iter().map(|(name, value)| format!("{name}{joint}{value}\n")).collect::<String>()
        };
        let listed = [": ", "=", "\t", "\n"].map(|joint| ("form data", format!("{TOOL}\n{}", lines(joint))));
        let fenced = format!("It fails:\n```sh\ncurl {TOOL} -d '{}'\n```\nWhy?", form(&pairs));
        for (format, text) in
            exact_launches(&pairs).into_iter().chain(listed).chain([("cURL for bash, in Markdown", fenced)])
        {
            assert_eq!(read(&text), (verdict.to_owned(), format.to_owned()), "{text}");
        }
    }
}

#[test]
fn an_address_is_read_from_each_format_and_a_changed_one_is_not_mended() {
    let right = link("maestro", "none");
    for (link, verdict) in [(right.clone(), "valid"), (right.replace("test", "best"), "invalid")] {
        let target = link.trim_start_matches("https://lms.example.edu");
        let (path, query) = target.split_once('?').unwrap();
        let safe = format!(
            "https://eur01.safelinks.protection.outlook.com/?url={}&data=05%7C02&reserved=0",
            escape(&link)
        );
        let version_2 =
            escape(&link).replace('-', "%2D").replace('_', "%5F").replace("%2F", "_").replace('%', "-");
        let taken = URL_SAFE_NO_PAD.encode("%".repeat(link.matches('%').count()));
        for (format, text) in [
            ("raw HTTP", format!("HTTP/1.1 302 Found\r\nLocation: {link}\r\nContent-Length: 0\r\n\r\n")),
            ("raw HTTP", format!("> GET {target} HTTP/2\n> Host: lms.example.edu\n>\n")),
            ("JSON", json!({ "next": link }).to_string().replace('&', "\\u0026").replace('/', "\\/")),
            ("Markdown", format!("See [{link}]({link}).")),
            ("HTML", format!("<p><a href=\"{}\">Sign in</a></p>", link.replace('&', "&amp;"))),
            ("quoted-printable mail", quoted_printable(&link)),
            ("SafeLinks", safe.clone()),
            ("SafeLinks, in quoted-printable mail", quoted_printable(&safe)),
            ("Proofpoint", format!("https://urldefense.proofpoint.com/v2/url?u={version_2}&d=DwMFaQ&e=")),
            (
                "Proofpoint",
                format!("https://urldefense.com/v3/__{}__;{taken}!!AbCd!EfGh$", link.replace('%', "*")),
            ),
            (
                "an Apache or nginx log",
                format!("192.0.2.1 - - [15/Jan/2027:09:00:01 +0100] \"GET {target} HTTP/1.1\" 403 9 \"-\""),
            ),
            ("an IIS log", format!("2027-01-15 08:00:01 192.0.2.1 GET {path} {query} 443 - 192.0.2.2 403")),
        ] {
            assert_eq!(read(&text), (verdict.to_owned(), format.to_owned()), "{text}");
        }
    }
}

#[test]
fn ekps_embedded_form_is_read_from_its_page() {
    let page = r#"<form action="https://lms.example.edu/ekp/servlet/ekp" method="post">
        <input type="hidden" name="TX" value="VERIFY"><input type="text" name="UID"><input type="password" name="PWD">
        <input type="hidden" name="target" value="https://portal.example.edu/in"><input type="submit"></form>"#;
    let report = &examine(page, &[], NOW).links[0].report;
    assert_eq!((report.protocol, report.kind), (Some("ekp-delegated"), "Embedded login form"));
    assert!(report.message.contains("proves nothing"), "{}", report.message);
}

#[test]
fn an_oauth_header_signs_the_body_by_its_hash() {
    let xml = "<?xml version=\"1.0\"?>\n<grade>0.8</grade>";
    let pairs = launch::fields(&[("oauth_body_hash", &STANDARD.encode(Sha1::digest(xml)))]).split_off(4);
    let header: Vec<_> =
        CAREFUL.sign(&pairs, &pairs).iter().map(|(name, it)| format!("{name}=\"{}\"", escape(it))).collect();
    let head = format!("POST {TOOL} HTTP/1.1\nAuthorization: OAuth realm=\"\", {}\n\n", header.join(", "));
    for (body, answer) in [
        (xml, "valid"),
        (&xml.replace("0.8", "1.0"), "invalid"),
        (&xml.replace('\n', "\r\n"), "invalid line-ends"),
        ("", "incomplete"),
    ] {
        assert_eq!(read(&format!("{head}{body}")).0, answer, "{body}");
    }
}

#[test]
fn only_a_har_may_be_large_and_one_cut_short_is_called_so() {
    let whole = har(&[(&link("maestro", "none"), None)], "2027-01-15T08:00:00Z");
    assert_eq!(read(&(whole.clone() + &" ".repeat(MAX_INPUT))).0, "valid");
    assert_eq!(Paste::read(&(whole.clone() + &" ".repeat(MAX_HAR))).unwrap_err(), LinkError::TooLong);
    assert_eq!(Paste::read(&" ".repeat(MAX_INPUT + 1)).unwrap_err(), LinkError::TooLong);
    let cut = examine(&whole[..whole.len() - 30], &[], NOW).text();
    assert!(cut.starts_with("incomplete: This HAR file is cut short"), "{cut}");
}

/// Text with what shells, HTML and the readers themselves take for their own.
fn awkward() -> impl Strategy<Value = String> {
    let pieces =
        r#"& = ? # % %2F + ' " ` ^ ^" \ $ < > ; | { } é 😀 a &amp; ]( =3D curl https://a.example/?b=c"#;
    let piece = prop::sample::select(pieces.split(' ').chain([" ", "\r\n"]).collect::<Vec<_>>());
    prop::collection::vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_value_comes_through_each_format(value in awkward()) {
        for (format, text) in exact_launches(&launch::signed(&[("custom_note", &value)])) {
            prop_assert_eq!(read(&text), ("valid".to_owned(), format.to_owned()), "{}", text);
        }
    }

    #[test]
    fn no_damage_to_a_paste_panics_or_lets_its_signature_into_the_report(
        which: prop::sample::Index,
        at: prop::sample::Index,
        damage in awkward(),
    ) {
        let pairs = launch::signed(&[]);
        let mut text: Vec<char> = which.get(&exact_launches(&pairs)).1.chars().collect();
        let start = at.index(text.len());
        text.splice(start..=start, damage.chars());
        let shown = examine(&String::from_iter(text), &[], NOW).shareable_text();
        let signature = &pairs.last().unwrap().1;
        prop_assert!(!shown.contains(signature) && !shown.contains(&escape(signature)), "{shown}");
    }
}
