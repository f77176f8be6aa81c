//! Having a command run at each login, by a desktop entry on Linux and a launch agent on macOS.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::desktop_entry::exec_word;
use super::write_private_file;
use crate::{Code, Error, Result};

/// `command` is a program's full path and its arguments. `name` is fit for a file, and replaces any item of that name.
pub(crate) fn add_login_item(name: &str, command: &[&str]) -> Result<()> {
    let file = file_of(name)?;
    let text = if cfg!(target_os = "macos") { launch_agent(name, command) } else { desktop_entry(command) };
    file.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .map_err(|cause| Error::file("write", &file, cause))?;
    write_private_file(&file, text.as_bytes())
}

/// It is no failure if there is no such item.
pub(crate) fn remove_login_item(name: &str) -> Result<()> {
    let file = file_of(name)?;
    match std::fs::remove_file(&file) {
        Err(cause) if !matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Err(Error::file("remove", &file, cause))
        }
        _ => Ok(()),
    }
}

fn file_of(name: &str) -> Result<PathBuf> {
    let file = if cfg!(target_os = "macos") {
        dirs::home_dir().map(|home| home.join(format!("Library/LaunchAgents/{name}.plist")))
    } else {
        dirs::config_dir().map(|folder| folder.join(format!("autostart/{name}.desktop")))
    };
    file.ok_or_else(|| Error::new(Code::System, "There is no home folder to keep what is started at login."))
}

/// With `TryExec`, the entry is passed over once the program has been uninstalled.
fn desktop_entry(command: &[&str]) -> String {
    let words: Vec<_> = command.iter().map(|word| exec_word(word)).collect();
    format!(
        "[Desktop Entry]\nType=Application\nName=Valence Desktop reminders\nIcon=valence-desktop\nTryExec={}\n\
         Exec={}\nTerminal=false\nStartupNotify=false\n",
        command[0].replace('\\', r"\\").replace('\n', r"\n"),
        words.join(" ")
    )
}

/// A window that was opened by a click must outlive the job, hence `AbandonProcessGroup`.
fn launch_agent(name: &str, command: &[&str]) -> String {
    let words: String =
        command.iter().map(|word| format!("<string>{}</string>", html_escape::encode_text(word))).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\"><dict>\n\
         <key>Label</key><string>{name}</string>\n<key>ProgramArguments</key><array>{words}</array>\n\
         <key>RunAtLoad</key><true/>\n<key>AbandonProcessGroup</key><true/>\n</dict></plist>\n"
    )
}

#[test]
fn awkward_paths_stay_whole_on_macos() {
    let agent = launch_agent("name", &["/R&D <1>/valence", "watch"]);
    assert!(
        agent.contains("<array><string>/R&amp;D &lt;1&gt;/valence</string><string>watch</string></array>")
    );
}
