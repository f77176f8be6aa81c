//! Who answers our URI scheme.

use std::path::Path;
use std::process::{Command, Stdio};

use url::Url;

use super::write_private_file;
use crate::log::OrLog;
use crate::{Code, Error, Result};

/// Whether the system takes our scheme from the installed app, so that there is nothing to ask or register.
pub(crate) const SCHEME_COMES_WITH_THE_APP: bool = cfg!(target_os = "macos");

const HANDLER: &str = "valence-desktop-handler.desktop";

/// The scheme of a callback that the system has to hand to us, if it is that kind.
pub fn custom_scheme(callback: &str) -> Option<String> {
    Url::parse(callback)
        .ok()
        .map(|url| url.scheme().to_owned())
        .filter(|scheme| scheme != "http" && scheme != "https")
}

/// What the system opens for a scheme, if anything.
pub(crate) fn scheme_handler(scheme: &str) -> Result<Option<String>> {
    let answer = if cfg!(windows) {
        run(Command::new("reg").args(["query", &format!(r"HKCR\{scheme}\shell\open\command"), "/ve"]))?
    } else {
        run(Command::new("xdg-mime").args(["query", "default", &format!("x-scheme-handler/{scheme}")]))?
    };
    Ok(answer.lines().map(str::trim).rfind(|line| !line.is_empty()).map(Into::into))
}

pub(crate) fn is_ours(handler: &str) -> bool {
    handler.to_lowercase().replace(' ', "-").contains("valence-desktop")
}

/// Makes `program` the handler of `scheme` on a freedesktop.org desktop. A scheme that another
/// application answers is left alone.
pub fn register_scheme(scheme: &str, program: &Path) -> Result<()> {
    let failed =
        |cause: std::io::Error| Error::new(Code::System, format!("Could not register {scheme}: {cause}."));
    let folder =
        dirs::data_dir().ok_or_else(|| failed(std::io::ErrorKind::NotFound.into()))?.join("applications");
    let handler = scheme_handler(scheme)?;
    if let Some(other) = handler.as_ref().filter(|handler| !is_ours(handler)) {
        return Err(Error::new(
            Code::System,
            format!("{scheme}: links are opened by another application, {other}."),
        ));
    }

    let kind = format!("x-scheme-handler/{scheme}");
    let old = std::fs::read_to_string(folder.join(HANDLER)).unwrap_or_default();
    let listed = old.lines().find_map(|line| line.strip_prefix("MimeType=")).unwrap_or_default();
    let kinds =
        if listed.split(';').any(|other| other == kind) { listed.into() } else { format!("{listed}{kind};") };
    let entry = format!(
        "[Desktop Entry]\nType=Application\nName=Valence Desktop\nExec={} %u\nTerminal=false\nNoDisplay=true\n\
         MimeType={kinds}\n",
        exec_word(&program.to_string_lossy())
    );
    if entry != old {
        std::fs::create_dir_all(&folder).map_err(failed)?;
        write_private_file(&folder.join(HANDLER), entry.as_bytes())?;
        // Only a cache for other desktops; xdg-mime below is what counts.
        run(Command::new("update-desktop-database").arg(&folder)).or_log("update the desktop's cache");
    }
    if handler.as_deref() != Some(HANDLER) {
        dirs::config_dir().map(std::fs::create_dir_all).transpose().map_err(failed)?;
        run(Command::new("xdg-mime").args(["default", HANDLER, &kind]))?;
    }
    Ok(())
}

/// Quotes only when it must: outside a full desktop, `xdg-open` takes the quotes as part of the name.
pub(super) fn exec_word(path: &str) -> String {
    if path.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)) {
        return path.to_owned();
    }
    let escaped = path.replace('\\', r"\\\\").replace('\n', r"\n").replace('%', "%%");
    format!("\"{}\"", ["\"", "`", "$"].iter().fold(escaped, |text, c| text.replace(c, &format!(r"\\{c}"))))
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().map_err(|cause| {
        Error::new(Code::System, format!("Could not run {}: {cause}.", command.get_program().display()))
    })?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
