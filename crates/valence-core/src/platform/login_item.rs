//! Having a command run each time that the person logs in.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::Command;

use super::programs::apart;
use super::schemes::exec_word;
use super::write_private_file;
use crate::{Code, Error, Result};

const RUN_KEY: &str = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Run";

/// `command` is a program's full path and its arguments. `name` is fit for a file, and replaces any item of that name.
pub(crate) fn add_login_item(name: &str, command: &[&str]) -> Result<()> {
    if cfg!(windows) {
        let added = registry(&["add", RUN_KEY, "/v", name, "/d", &command_line(command), "/f"]);
        return if added { Ok(()) } else { Err(refused()) };
    }
    let file = file_of(name)?;
    let text = if cfg!(target_os = "macos") { launch_agent(name, command) } else { desktop_entry(command) };
    file.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .map_err(|cause| Error::file("write", &file, cause))?;
    write_private_file(&file, text.as_bytes())
}

/// It is no failure if there is no such item.
pub(crate) fn remove_login_item(name: &str) -> Result<()> {
    if cfg!(windows) {
        let is_gone =
            registry(&["delete", RUN_KEY, "/v", name, "/f"]) || !registry(&["query", RUN_KEY, "/v", name]);
        return if is_gone { Ok(()) } else { Err(refused()) };
    }
    let file = file_of(name)?;
    match std::fs::remove_file(&file) {
        Err(cause) if !matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Err(Error::file("remove", &file, cause))
        }
        _ => Ok(()),
    }
}

fn refused() -> Error {
    Error::new(Code::System, "The system would not change what is started at login.")
}

fn registry(arguments: &[&str]) -> bool {
    apart(Command::new("reg").args(arguments)).status().is_ok_and(|status| status.success())
}

fn file_of(name: &str) -> Result<PathBuf> {
    let file = if cfg!(target_os = "macos") {
        dirs::home_dir().map(|home| home.join(format!("Library/LaunchAgents/{name}.plist")))
    } else {
        dirs::config_dir().map(|folder| folder.join(format!("autostart/{name}.desktop")))
    };
    file.ok_or_else(refused)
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

/// A Windows path holds no quote, but a backslash at its end would escape the one that closes it.
fn command_line(command: &[&str]) -> String {
    let quoted = |word: &&str| format!("\"{word}{}\"", &word[word.trim_end_matches('\\').len()..]);
    command.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

#[test]
fn awkward_paths_stay_whole_on_windows_and_macos() {
    assert_eq!(command_line(&[r"C:\My Apps\v.exe", r"D:\"]), r#""C:\My Apps\v.exe" "D:\\""#);
    let agent = launch_agent("name", &["/R&D <1>/valence", "watch"]);
    assert!(
        agent.contains("<array><string>/R&amp;D &lt;1&gt;/valence</string><string>watch</string></array>")
    );
}
