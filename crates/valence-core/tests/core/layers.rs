//! Imports point one way, SQL stays in `store`, and each system's code in `platform`.

use std::fs;
use std::path::{Path, PathBuf};

/// The core's modules from the bottom up, each with what the crate's root re-exports from it.
const LAYERS: &[&[&str]] = &[
    &["support"],
    &["log"],
    &["error", "Code", "Error", "Result"],
    &["text", "decode_text", "read_text_file"],
    &["platform", "write_private_file", "open_in_browser", "os"],
    &["vault"],
    &[
        "profile",
        "Account",
        "Connection",
        "DEFAULT_CALLBACK",
        "LinksForm",
        "OAuthForm",
        "Profile",
        "ProfileForm",
    ],
    &["record"],
    &["store"],
    &["session", "Session"],
    &["app", "Core"],
    &["connection", "sign_in", "parse_institution_file"],
    &["history"],
    &["console"],
    &["links"],
    &["learner"],
    &["doctor"],
    &["demo"],
];

/// Each source file, with the top module that it is in and its text.
fn sources() -> Vec<(PathBuf, String, String)> {
    let (mut pending, mut found) = (vec![PathBuf::from("src")], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs") && path != Path::new("src/lib.rs") {
            let module = Path::new(path.iter().nth(1).unwrap()).file_stem().unwrap().display().to_string();
            found.push((path.clone(), module, fs::read_to_string(path).unwrap()));
        }
    }
    found
}

/// The names that follow `crate::`, alone or in braces.
fn imports(text: &str) -> impl Iterator<Item = &str> {
    fn first_word(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    })
}

fn layer_of(name: &str) -> usize {
    LAYERS.iter().position(|names| names.contains(&name)).unwrap_or_else(|| panic!("add `{name}` to LAYERS"))
}

#[test]
fn no_module_imports_one_above_it() {
    for (path, module, text) in sources() {
        for name in imports(&text).filter(|name| !name.is_empty()) {
            assert!(layer_of(name) <= layer_of(&module), "{} imports `{name}`", path.display());
        }
    }
}

#[test]
fn sql_is_in_store_and_each_systems_code_in_platform() {
    let marks =
        [("rusqlite", "store"), ("target_os", "platform"), ("(unix)", "platform"), ("(windows)", "platform")];
    for (path, module, text) in sources() {
        for (mark, home) in marks {
            assert!(module == home || !text.contains(mark), "{} holds `{mark}`", path.display());
        }
    }
}
