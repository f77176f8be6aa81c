//! Telling the system that a file came from the internet, so that Protected View and Gatekeeper apply to it.

use std::path::Path;

use crate::log::OrLog;

/// Marks a file as a browser would. Linux has no such mark, and some drives cannot hold one.
pub fn mark_as_downloaded(file: &Path) {
    if file.is_file() {
        mark(file).or_log("mark a file as downloaded");
    }
}

/// Zone 3 is the internet. The stream goes with its file when that is renamed.
#[cfg(windows)]
fn mark(file: &Path) -> std::io::Result<()> {
    let mut stream = file.as_os_str().to_owned();
    stream.push(":Zone.Identifier");
    std::fs::write(stream, "[ZoneTransfer]\r\nZoneId=3\r\n")
}

/// The flags say that it was downloaded and has not been approved. The time is in hexadecimal.
#[cfg(target_os = "macos")]
fn mark(file: &Path) -> std::io::Result<()> {
    let value = format!("0081;{:08x};Valence Desktop;", jiff::Timestamp::now().as_second());
    Ok(rustix::fs::setxattr(file, "com.apple.quarantine", value.as_bytes(), rustix::fs::XattrFlags::empty())?)
}

#[cfg(not(any(windows, target_os = "macos")))]
fn mark(_: &Path) -> std::io::Result<()> {
    Ok(())
}
