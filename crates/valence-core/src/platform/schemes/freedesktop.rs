//! Schemes on a freedesktop.org desktop: one hidden desktop entry lists all of ours.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Handler, failed};
use crate::log::OrLog;
use crate::platform::desktop_entry::exec_word;
use crate::platform::write_private_file;
use crate::{Code, Error, Result};

const ENTRY: &str = "valence-desktop-handler.desktop";

pub(super) fn handler(scheme: &str) -> Result<Handler> {
    let answer = run(Command::new("xdg-mime").args(["query", "default", &media_type(scheme)]))?;
    Ok(match answer.lines().map(str::trim).rfind(|line| !line.is_empty()) {
        None => Handler::Nobody,
        Some(entry) if entry.contains("valence-desktop") => Handler::Ours(entry.to_owned()),
        Some(entry) => Handler::Another(entry.to_owned()),
    })
}

pub(super) fn register(scheme: &str, program: &Path, current: &Handler) -> Result<()> {
    let (folder, kind) = (applications(scheme)?, media_type(scheme));
    let old = std::fs::read_to_string(folder.join(ENTRY)).unwrap_or_default();
    let listed = media_types(&old);
    let kinds =
        if listed.split(';').any(|other| other == kind) { listed.into() } else { format!("{listed}{kind};") };
    let entry = format!(
        "[Desktop Entry]\nType=Application\nName=Valence Desktop\nExec={} %u\nTerminal=false\nNoDisplay=true\n\
         MimeType={kinds}\n",
        exec_word(&program.to_string_lossy())
    );
    if entry != old {
        std::fs::create_dir_all(&folder).map_err(|cause| failed(scheme, cause))?;
        write_entry(&folder, &entry)?;
    }
    if !matches!(current, Handler::Ours(entry) if entry == ENTRY) {
        dirs::config_dir().map(std::fs::create_dir_all).transpose().map_err(|cause| failed(scheme, cause))?;
        run(Command::new("xdg-mime").args(["default", ENTRY, &kind]))?;
    }
    Ok(())
}

pub(super) fn unregister(scheme: &str) -> Result<()> {
    let (folder, kind) = (applications(scheme)?, media_type(scheme));
    let old = std::fs::read_to_string(folder.join(ENTRY)).unwrap_or_default();
    if !media_types(&old).split(';').any(|other| other == kind) {
        return Ok(());
    }
    write_entry(&folder, &old.replace(&format!("{kind};"), ""))?;

    // xdg-mime can set a default, but not take one away.
    let ours = format!("{kind}={ENTRY}");
    for list in dirs::config_dir().iter().chain([&folder]).map(|folder| folder.join("mimeapps.list")) {
        let text = std::fs::read_to_string(&list).unwrap_or_default();
        let others = text.split_inclusive('\n').filter(|line| line.trim_end().trim_end_matches(';') != ours);
        let kept: String = others.collect();
        if kept != text {
            write_private_file(&list, kept.as_bytes())?;
        }
    }
    Ok(())
}

fn media_type(scheme: &str) -> String {
    format!("x-scheme-handler/{scheme}")
}

fn media_types(entry: &str) -> &str {
    entry.lines().find_map(|line| line.strip_prefix("MimeType=")).unwrap_or_default()
}

fn applications(scheme: &str) -> Result<PathBuf> {
    Ok(dirs::data_dir().ok_or_else(|| failed(scheme, ErrorKind::NotFound))?.join("applications"))
}

fn write_entry(folder: &Path, entry: &str) -> Result<()> {
    write_private_file(&folder.join(ENTRY), entry.as_bytes())?;
    // Only a cache for other desktops; the default that xdg-mime sets is what counts.
    run(Command::new("update-desktop-database").arg(folder)).or_log("update the desktop's cache");
    Ok(())
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().map_err(|cause| {
        let program = command.get_program().display();
        Error::new(Code::System, format!("Could not run {program}: {cause}. Install xdg-utils."))
    })?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
