//! A body as rows. `serde_json`'s own indenting is the reference.

use proptest::prelude::*;
use serde_json::Value;
use valence_core::client::Secrets;
use valence_core::console::Document;

use crate::seeded;

fn document(body: impl Into<Vec<u8>>) -> Document {
    Document::new(body.into(), &Secrets::default())
}

fn texts(document: &Document) -> Vec<String> {
    document.rows(0, usize::MAX).into_iter().map(|row| row.text).collect()
}

fn any_json() -> impl Strategy<Value = Value> {
    let text = || "([\\[\\]{}\",:\\\\ \n\u{7f}\u{fffd}]|[ab]|\\PC){0,6}";
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        text().prop_map(Value::from),
    ];
    leaf.prop_recursive(5, 48, 5, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
            prop::collection::vec((text(), inner), 0..5).prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn json_is_laid_out_the_same_however_it_was_spaced(value in any_json()) {
        let pretty = format!("{value:#}\n");
        let loose = format!("\u{feff} {}", pretty.replace(",\n", "\n,").replace('\n', " \r\n\t"));
        for body in [value.to_string(), loose] {
            let shown = document(body);
            prop_assert_eq!(&shown.formatted(), &pretty);
            prop_assert_eq!(texts(&shown), pretty.lines().map(str::trim_start).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_search_visits_each_matching_line_through_any_folds(
        value in any_json(),
        folds in prop::collection::vec(0..40_u32, 0..8),
        query in "[AB1\"]|\": |\\[\\]|null,",
    ) {
        let mut shown = document(value.to_string());
        let lines = texts(&shown);
        let matching = |(_, text): &(u32, &String)| text.to_lowercase().contains(&query.to_lowercase());
        let expected: Vec<_> = (0..).zip(&lines).filter(matching).collect();
        prop_assert_eq!(shown.find(&query, -1).map(|found| found.line), expected.last().map(|(line, _)| *line));
        for (index, (line, text)) in (0..).zip(&expected) {
            folds.iter().for_each(|line| shown.toggle(*line));
            let found = shown.find(&query, index).unwrap();
            let row = shown.rows(found.row, 1).remove(0);
            prop_assert_eq!((found.total, found.line, row.line), (expected.len(), *line, *line));
            prop_assert!(row.text.starts_with(*text));
        }
        shown.fold_all(false);
        prop_assert_eq!(texts(&shown), lines);
    }

    #[test]
    fn a_damaged_body_is_kept_and_can_be_shown(value in any_json(), at: prop::sample::Index, byte: u8, cut: bool) {
        let mut body = value.to_string().into_bytes();
        let at = at.index(body.len());
        if cut { body.truncate(at) } else { body[at] = byte }
        let mut shown = document(body.clone());
        shown.fold_all(true);
        shown.find("a", i64::MIN);
        prop_assert_eq!((shown.bytes(), texts(&shown).len()), (&body[..], shown.row_count()));
    }
}

#[test]
fn numbers_escapes_and_repeated_names_are_shown_as_sent() {
    let shown = document(r#"{"a":12345678901234567890.10,"a":1E400,"b":"\u00e9\/"}"#);
    assert_eq!(
        texts(&shown),
        ["{", r#""a": 12345678901234567890.10,"#, r#""a": 1E400,"#, r#""b": "\u00e9\/""#, "}"]
    );
}

#[test]
fn a_fold_shows_both_its_ends() {
    let mut shown = document(r#"{"a":[1,{"b":2}],"c":{}}"#);
    shown.fold_all(true);
    assert_eq!(texts(&shown), ["{", r#""a": [ … ],"#, r#""c": {}"#, "}"]);
    shown.toggle(1);
    assert_eq!(texts(&shown)[1..4], [r#""a": ["#, "1,", "{ … }"]);
}

#[test]
fn extreme_bodies_stay_within_bounds() {
    let deep = document(["[".repeat(100_000), "]".repeat(100_000)].concat());
    assert_eq!((deep.is_json(), deep.row_count()), (true, 199_999));
    let long = texts(&document(format!("\"{}\"", "é".repeat(10_000))));
    assert!(long[0].len() < 4100 && long[0].ends_with("more bytes)"));
    let unbroken = "数".repeat(10_000);
    assert_eq!(texts(&document(unbroken.clone())).concat(), unbroken);
    for binary in [&b""[..], b"%PDF-1.7 text", b"text\0", b"\x89PNG\r\n\x1a\n"] {
        assert_eq!(document(binary).row_count(), 0);
    }
}

#[test]
fn a_key_in_a_body_is_not_shown() {
    let mut shown = Document::new(br#"["SecretKey0123"]"#.into(), &Secrets::new(["SecretKey0123"]));
    assert_eq!(texts(&shown)[1], r#""(hidden)""#);
    assert_eq!(shown.find("SecretKey", 0), None);
}
