//! Hosts, callback addresses, institution files and their encodings.

use proptest::prelude::*;
use serde_json::{Value, json};
use valence_core::{
    Code, Core, Profile, ProfileForm, Result, decode_text, parse_institution_file, read_text_file,
};

use crate::{assert_refused, seeded};

const FILE: &str = include_str!("../../../../tests/fixtures/v1/institution.json");
const KEY: &str = "ExampleAppKey-NoSecret";

async fn add(host: &str, callback: &str) -> Result<Profile> {
    let [host, callback, app_id, app_key] = [host, callback, "App", KEY].map(String::from);
    Core::in_memory()?
        .add_profile(&ProfileForm { name: String::new(), host, app_id, app_key, callback })
        .await
}

fn file_with(name: &str, value: Value) -> String {
    let mut file: Value = serde_json::from_str(FILE).unwrap();
    file[name] = value;
    file.to_string()
}

#[tokio::test]
async fn a_host_is_read_as_people_type_it() {
    let usual = [
        "learn.example.edu",
        " LEARN.Example.Edu/\r\n",
        "HTTPS://learn.example.edu:443/d2l/home/6606?x=1#top",
        "learn.example.edu/d2l/login?target=https://other.example/",
        "learn.example.edu#https://other.example/",
        "//learn.example.edu",
        "<https://learn.example.edu>",
        "\u{feff}“learn.example.edu”\u{a0}",
    ];
    let others = [
        ("learn.example.edu:8443", "https://learn.example.edu:8443"),
        ("bücher.example", "https://xn--bcher-kva.example"),
        ("localhost:8573", "http://localhost:8573"),
        ("[::1]:8573/sandbox", "http://[::1]:8573"),
        ("https://127.0.0.1:8443", "https://127.0.0.1:8443"),
        ("localhost.example.edu", "https://localhost.example.edu"),
    ];
    for (typed, origin) in usual.map(|typed| (typed, "https://learn.example.edu")).into_iter().chain(others) {
        assert_eq!(add(typed, "").await.expect(typed).origin(), origin);
    }
}

#[tokio::test]
async fn a_host_that_cannot_work_is_refused_with_the_reason() {
    for (typed, words) in [
        (" ", "empty"),
        ("http://learn.example.edu", "must use HTTPS"),
        ("http://127.0.0.1.example.edu", "must use HTTPS"),
        ("ftp://learn.example.edu", "starts with https://"),
        ("sam@learn.example.edu", "holds an @"),
        ("https//learn.example.edu", "mistyped"),
        ("https:/learn.example.edu", "mistyped"),
        ("https://https://learn.example.edu", "mistyped"),
        ("my university", "not a web address"),
        ("learn.example.edu,", "not a web address"),
        ("learn..example.edu", "not a web address"),
        ("learn.example.edu:99999", "port"),
        (&"a".repeat(9000), "limit"),
    ] {
        assert_refused(add(typed, "").await, Code::Invalid, words);
    }
}

#[tokio::test]
async fn a_callback_is_checked_but_never_respelt() {
    for callback in ["MyApp://Auth", "https://App.example.edu:443/a/../b?c=%2f", "http://127.0.0.1:8000"] {
        assert_eq!(add("learn.example.edu", &format!(" {callback}\n")).await.unwrap().callback, callback);
    }
    for (callback, words) in [
        ("auth/callback", "whole address"),
        ("app://a b", "whole address"),
        ("app://auth#done", "whole address"),
        ("javascript:alert(1)", "whole address"),
        ("FILE:///callback", "file: scheme"),
        ("http://app.example.edu/callback", "expose the user's key"),
        ("http://127.0.0.1:0/", "fixed port"),
    ] {
        assert_refused(add("learn.example.edu", callback).await, Code::Invalid, words);
    }
}

#[test]
fn an_institution_file_may_have_been_edited_by_hand() {
    let edits = [
        FILE.replace("  ", "\u{a0}\u{a0}"),
        FILE.replace("app_key", " App_Key"),
        file_with("version", json!("1")),
        file_with("version", json!(1.0)),
        file_with("callback", Value::Null),
        file_with("comment", json!({ "for": "new learners" })),
    ];
    for text in edits {
        assert_eq!(parse_institution_file(&text).expect(&text).app_key, KEY);
    }
}

#[test]
fn an_unusable_institution_file_is_refused_with_the_reason() {
    for (text, words) in [
        (FILE.replace("\",\n  \"callback", "\"\n  \"callback"), "line 8"),
        (file_with("format", json!("other")), "Ask your administrator"),
        (file_with("version", json!(2)), "newer version"),
        (file_with("version", json!(0)), "“version”"),
        (file_with("host", Value::Null), "“host” is missing"),
        (file_with("host", json!("http://learn.example.edu")), "HTTPS"),
        (file_with("app_key", json!(" ")), "App Key is empty"),
        (file_with("app_id", json!(7)), "“app_id” is missing or is not text"),
        (file_with("name", json!("\u{1b}[2J")), "plain text"),
    ] {
        assert_refused(parse_institution_file(&text), Code::File, words);
    }
}

#[test]
fn a_code_page_that_cannot_be_guessed_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (encoding, name) in [(encoding_rs::WINDOWS_1251, "Университет"), (encoding_rs::SHIFT_JIS, "工業大学")]
    {
        std::fs::write(&file, encoding.encode(&format!("{{\n\"{name}\"")).0).unwrap();
        assert_refused(read_text_file(file.path(), 100), Code::File, "line 2 is not valid UTF-8");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn unicode_text_is_read_back_from_each_encoding(text in "\\{\\PC{0,40}", marked: bool) {
        let saved = if marked { format!("\u{feff}{text}") } else { text.clone() };
        let utf16 = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
        for bytes in [saved.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            prop_assert_eq!(&decode_text(&bytes), &text);
        }
    }

    #[test]
    fn no_damage_to_a_file_makes_an_error_quote_its_key(at in 0..FILE.len(), gone in 0..40_usize, junk in "[\"{},:\\\\ a]{0,3}") {
        let (start, end) = (FILE.floor_char_boundary(at), FILE.floor_char_boundary(at + gone));
        if let Err(error) = parse_institution_file(&[&FILE[..start], &junk, &FILE[end..]].concat()) {
            prop_assert!(error.code == Code::File && !error.message.contains(&KEY[7..]), "{error}");
        }
    }
}
