//! File names that are safe on every system, whatever the server calls a file.

use unicode_normalization::UnicodeNormalization;

use crate::read::is_deceptive;

/// Well under the 255 bytes that file systems allow, leaving room for a number and for short paths.
const LONGEST_BYTES: usize = 120;
const LONGEST_EXTENSION: usize = 10;

/// One path component: never empty, hidden, a parent, a device, or too long.
pub fn safe_name(name: &str) -> String {
    let replace = |c| if is_deceptive(c) || r#"/\:*?"<>|"#.contains(c) { '_' } else { c };
    let name: String = name.replace(": ", " - ").nfc().map(replace).collect();
    let (stem, extension) = split_extension(trim(&name));
    let stem = trim(&stem[..stem.floor_char_boundary(LONGEST_BYTES - extension.len())]);
    match stem {
        "" => format!("Untitled{extension}"),
        _ if is_device(stem) => format!("_{stem}{extension}"),
        _ => format!("{stem}{extension}"),
    }
}

/// `name`, then `name (2)`, `name (3)` and so on, with the extension kept last.
pub fn numbered(name: &str) -> impl Iterator<Item = String> {
    let (stem, extension) = split_extension(name);
    (1..).map(move |n: u64| if n == 1 { name.to_owned() } else { format!("{stem} ({n}){extension}") })
}

/// Equal for two paths that macOS or Windows would take for the same.
pub fn folded(path: &str) -> String {
    path.to_uppercase().to_lowercase().nfd().collect()
}

/// Whether `name` can be joined to a folder without leading out of it.
pub fn stays_inside(name: &str) -> bool {
    !name.is_empty() && trim(name) == name && !name.contains(['/', '\\', ':', '\0'])
}

/// The extension includes its dot, and is empty if there is none.
pub fn split_extension(name: &str) -> (&str, &str) {
    let is_extension = |text: &str| {
        (1..=LONGEST_EXTENSION).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    name.split_at(name.rfind('.').filter(|dot| is_extension(&name[dot + 1..])).unwrap_or(name.len()))
}

/// Windows drops trailing dots and spaces, and a leading dot hides a file elsewhere.
fn trim(name: &str) -> &str {
    name.trim_matches(|c: char| c == '.' || c.is_whitespace())
}

/// Windows opens a device for these, with any extension.
fn is_device(stem: &str) -> bool {
    let base = stem.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = base.strip_prefix("COM").or(base.strip_prefix("LPT"));
    matches!(base.as_str(), "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn keeps_what_it_can_of_a_name() {
        for (given, expected) in [
            ("Week 1: Notes.pdf", "Week 1 - Notes.pdf"),
            ("講義ノート.pdf", "講義ノート.pdf"),
            ("../x", "_x"),
            ("..\\..\\x.txt", "_.._x.txt"),
            ("..", "Untitled"),
            ("con", "_con"),
            ("LPT1.tar.gz", "_LPT1.tar.gz"),
            ("Console.txt", "Console.txt"),
            (".valence", "valence"),
            ("notes. ", "notes"),
            ("invoice\u{202e}fdp.exe", "invoice_fdp.exe"),
        ] {
            assert_eq!(safe_name(given), expected);
        }
        assert_eq!(safe_name(&format!("{}.pdf", "é".repeat(300))), format!("{}.pdf", "é".repeat(58)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

        #[test]
        fn any_name_becomes_one_short_component(name in "(?s)(.|[./\\\\ :]|CON|nul){0,200}") {
            for name in numbered(&safe_name(&name)).take(2) {
                prop_assert!(stays_inside(&name) && name.len() <= 130 && !is_device(&name), "{name:?}");
                prop_assert_eq!(std::path::Path::new(&name).components().count(), 1);
            }
        }
    }
}
