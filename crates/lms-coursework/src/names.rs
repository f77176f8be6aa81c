//! File names that are safe on every system, whatever the server calls a file.

use unicode_normalization::UnicodeNormalization;

use crate::read::is_deceptive;

/// Well under the 255 bytes that file systems allow, leaving room for a number and for short paths.
const LONGEST_BYTES: usize = 120;
const LONGEST_EXTENSION: usize = 10;

/// Files that a file manager reads as soon as their folder is shown.
const SHELL_FILES: [&str; 2] = ["autorun.inf", "desktop.ini"];
/// Shortcuts and the like. Merely showing one can make a desktop call a server, and it hides what it opens.
const SHELL_EXTENSIONS: &str = "afploc appref-ms deskthemepack desktop directory fileloc ftploc inetloc \
    library-ms lnk mailloc pif scf search-ms searchconnector-ms settingcontent-ms shb shs terminal theme \
    themepack url vncloc webloc website";
/// macOS shows a folder with one of these as a single thing that runs or installs when it is opened.
const BUNDLE_EXTENSIONS: &str =
    "action app bundle kext mpkg pkg plugin prefpane qlgenerator saver scptd service workflow";
/// What opens in a reader, player or browser. Anything else may be a program, so it is only shown.
const DOCUMENT_EXTENSIONS: &str = "aac avi bmp csv doc docx epub flac gif heic htm html jpeg jpg key m4a m4v md \
    mkv mov mp3 mp4 numbers odp ods odt ogg pages pdf png ppt pptx rtf tif tiff tsv txt wav webm webp xls \
    xlsx zip";

/// A file's name: one path component, which no desktop acts on.
pub fn safe_name(name: &str) -> String {
    let name = component(name);
    if is_shell_file(&name) { format!("{name}.txt") } else { name }
}

/// A folder's name: one path component, which every desktop shows as a folder.
pub fn safe_folder_name(name: &str) -> String {
    let name = component(name);
    // Windows hands a folder named `x.{class ID}` to the program with that ID.
    let is_class = |end: &str| end.starts_with('{') && end.ends_with('}');
    match name.rsplit_once('.') {
        Some((stem, end)) if is_class(end) || has_extension(&name, BUNDLE_EXTENSIONS) => {
            format!("{stem}_{end}")
        }
        _ => name,
    }
}

/// Whether a desktop would act on a file of this name.
pub fn is_shell_file(name: &str) -> bool {
    SHELL_FILES.contains(&folded(name).as_str()) || has_extension(name, SHELL_EXTENSIONS)
}

/// Whether a file of this name is known to be read or played, and not run, when it is opened.
pub fn is_document(name: &str) -> bool {
    let extension = split_extension(name).1.trim_start_matches('.');
    DOCUMENT_EXTENSIONS.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
}

fn has_extension(name: &str, extensions: &str) -> bool {
    folded(name).rsplit_once('.').is_some_and(|(_, end)| extensions.split(' ').any(|known| known == end))
}

/// Never empty, hidden, a parent, a device, or too long.
fn component(name: &str) -> String {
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

    #[test]
    fn a_desktop_acts_on_no_name() {
        for name in
            ["desktop.ini", "AutoRun.INF", "a.LNK", "a.pdf.scf", "a.Url", "a.searchConnector-ms", "a.deſktop"]
        {
            assert_eq!(safe_name(name), format!("{name}.txt"));
            assert_eq!(safe_name(&format!(" {name}. ")), format!("{name}.txt"));
        }
        // Cutting a long name short can uncover an extension.
        let long = format!("{}.lnk{}", "n".repeat(116), "-".repeat(20));
        assert_eq!(safe_name(&long), format!("{}.lnk.txt", "n".repeat(116)));
        for name in ["settings.ini", "url", "lnk.pdf"] {
            assert_eq!(safe_name(name), name);
        }
        for (given, expected) in [
            ("Notes.App", "Notes_App"),
            ("x.{ED7BA470-8E54-465E-825C-99712043E01C}", "x_{ED7BA470-8E54-465E-825C-99712043E01C}"),
            ("Unit 1.2", "Unit 1.2"),
        ] {
            assert_eq!(safe_folder_name(given), expected);
        }
    }

    #[test]
    fn only_what_is_known_to_be_read_is_a_document() {
        assert!(["a.pdf", "a.exe.PDF", "a.mp4"].into_iter().all(is_document));
        assert!(
            !["a.pdf.exe", "a.sh", "a.py", "a.js", "a.docm", "a.jar", "pdf", "a."]
                .into_iter()
                .any(is_document)
        );
    }

    proptest! {
           #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

           #[test]
           fn any_name_becomes_one_short_component(name in "(?s)(.|[./\\\\ :]|CON|nul|\\.lnk|\\.URL){0,200}") {
               for name in numbered(&safe_name(&name)).take(2) {
                   prop_assert!(stays_inside(&name) && name.len() <= 130 && !is_device(&name), "{name:?}");
    prop_assert!(!is_shell_file(&name), "{name:?}");
                   prop_assert_eq!(std::path::Path::new(&name).components().count(), 1);
               }
           }
       }
}
