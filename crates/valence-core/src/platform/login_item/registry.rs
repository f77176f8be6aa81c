//! Having a command run at each login, by a value in the Windows registry.

use windows_registry::CURRENT_USER;

use crate::{Code, Error, Result};

const RUN_KEY: &str = r"Software\Microsoft\Windows\CurrentVersion\Run";

/// `command` is a program's full path and its arguments. `name` replaces any item of that name.
pub(crate) fn add_login_item(name: &str, command: &[&str]) -> Result<()> {
    CURRENT_USER.create(RUN_KEY).and_then(|key| key.set_string(name, command_line(command))).map_err(refused)
}

/// It is no failure if there is no such item.
pub(crate) fn remove_login_item(name: &str) -> Result<()> {
    let key = CURRENT_USER.create(RUN_KEY).map_err(refused)?;
    if key.get_type(name).is_ok() { key.remove_value(name).map_err(refused) } else { Ok(()) }
}

fn refused(cause: impl std::fmt::Display) -> Error {
    Error::new(Code::System, format!("Windows would not change what is started at login: {cause}"))
}

/// A Windows path holds no quote, but a backslash at its end would escape the one that closes it.
fn command_line(command: &[&str]) -> String {
    let quoted = |word: &&str| format!("\"{word}{}\"", &word[word.trim_end_matches('\\').len()..]);
    command.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_item_keeps_awkward_paths_whole_and_leaves_nothing_behind() {
    let name = format!("valence-desktop-test-{}", std::process::id());
    let stored = || CURRENT_USER.open(RUN_KEY).and_then(|key| key.get_string(&name)).ok();
    add_login_item(&name, &[r"C:\My Apps\v.exe", r"D:\"]).unwrap();
    let added = stored();
    remove_login_item(&name).unwrap();
    assert_eq!(added.as_deref(), Some(r#""C:\My Apps\v.exe" "D:\\""#));
    assert_eq!(stored(), None);
    remove_login_item(&name).unwrap();
}
