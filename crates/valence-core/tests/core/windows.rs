//! The registry and the marks on downloads, on Windows itself or under Wine.
#![cfg(windows)]

use std::path::Path;

use valence_core::os::{mark_as_downloaded, register_scheme};
use windows_registry::CURRENT_USER;

use super::*;

const OURS: &str = r"C:\My Apps\valence-desktop.exe";

fn command_of(scheme: &str) -> Option<String> {
    CURRENT_USER.open(format!(r"Software\Classes\{scheme}\shell\open\command")).ok()?.get_string("").ok()
}

#[test]
fn a_class_of_file_or_another_programs_scheme_is_never_taken() {
    for taken in ["exefile", "EXEFILE", "txtfile", "folder", "ftp", r"exefile\shell", ".exe", "*"] {
        let before = command_of(taken);
        assert!(register_scheme(taken, Path::new(OURS)).is_err(), "{taken}");
        assert_eq!(command_of(taken), before);
    }
}

#[tokio::test]
async fn a_free_scheme_is_ours_until_its_last_profile_lets_it_go() {
    let scheme = format!("valence-test-{}", std::process::id());
    let campus = Campus::new().await;
    let form = |name| ProfileForm { callback: format!("{scheme}://back"), ..campus.form(name) };
    let first = campus.core.add_profile(&form("First")).await.unwrap();
    let second = campus.core.add_profile(&form("Second")).await.unwrap();
    register_scheme(&scheme, Path::new(r"C:\Before it moved\valence-desktop.exe")).unwrap();
    register_scheme(&scheme, Path::new(OURS)).unwrap();
    campus.core.remove_profile(&first).await.unwrap();
    assert_eq!(command_of(&scheme), Some(format!(r#""{OURS}" "%1""#)));
    campus.core.edit_profile(&second.id, &campus.form("Second")).await.unwrap();
    assert!(CURRENT_USER.open(format!(r"Software\Classes\{scheme}")).is_err());
}

#[test]
fn a_download_gets_the_mark_of_the_web() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("notes.docx");
    std::fs::write(&file, "notes").unwrap();
    mark_as_downloaded(&file);
    let mark = std::fs::read_to_string(format!("{}:Zone.Identifier", file.display())).unwrap();
    assert_eq!((&*mark, &*std::fs::read(&file).unwrap()), ("[ZoneTransfer]\r\nZoneId=3\r\n", &b"notes"[..]));
}
