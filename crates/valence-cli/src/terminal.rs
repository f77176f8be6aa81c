//! Results go to standard output and everything else to standard error.

use std::io::{ErrorKind, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use valence_core::{Code, Error, Result};

/// Writes bytes as they are. If the reader has gone, as `head` does, the command still ends with the
/// status that its work earns.
pub fn raw(bytes: &[u8]) -> Result<()> {
    offer(bytes).map(drop)
}

/// Like [`raw`], and says whether anyone is still reading.
pub fn offer(bytes: &[u8]) -> Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::new(Code::File, format!("Could not write the output: {cause}."))),
        Ok(()) => Ok(true),
    }
}

/// Prints a line of the result.
pub fn line(text: impl AsRef<str>) -> Result<()> {
    raw(format!("{}\n", harmless(text.as_ref())).as_bytes())
}

/// Prints the result as JSON.
pub fn json(value: &impl Serialize) -> Result<()> {
    let text =
        serde_json::to_string_pretty(value).map_err(|cause| Error::new(Code::System, cause.to_string()))?;
    raw(format!("{text}\n").as_bytes())
}

/// Prints a message.
pub fn note(text: impl AsRef<str>) {
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(std::io::stderr(), "{}", harmless(text.as_ref()));
}

/// A server's text must not be able to send escape sequences to the terminal.
fn harmless(text: &str) -> String {
    text.replace("\r\n", "\n").replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// Whether there is someone to ask.
pub fn is_interactive() -> bool {
    std::io::stdin().is_terminal()
}

/// Whether a typed answer means yes.
pub fn is_yes(answer: &str) -> bool {
    matches!(answer.trim().to_lowercase().as_str(), "y" | "yes")
}

/// Asks a yes-or-no question. Only for when [`is_interactive`].
pub async fn confirm(question: &str) -> bool {
    eprint!("{} [y/N] ", harmless(question));
    let answer = tokio::task::spawn_blocking(|| std::io::stdin().lines().next()).await;
    matches!(answer, Ok(Some(Ok(answer))) if is_yes(&answer))
}

/// A bar that counts bytes. It shows only on a terminal.
pub fn byte_progress(total: Option<u64>) -> ProgressBar {
    let template = if total.is_some() {
        "{wide_bar} {bytes}/{total_bytes} {bytes_per_sec}"
    } else {
        "{bytes} {bytes_per_sec}"
    };
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
}
