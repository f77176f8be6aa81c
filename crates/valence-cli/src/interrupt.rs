//! Ctrl-C, `kill` and a terminal that closes.

use std::time::Duration;

use tokio::sync::oneshot;

/// How long an interrupted command has to remove its half-written files.
const GRACE: Duration = Duration::from_secs(2);

/// Starts listening, and gives the exit status for the first signal: 0 if being stopped is `expected`.
/// It has a thread of its own, so that a command which is blocked on a pipe is ended all the same.
pub fn listen(expected: bool) -> oneshot::Receiver<u8> {
    let (tell, told) = oneshot::channel();
    std::thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build();
        let Ok(number) = runtime.and_then(|runtime| runtime.block_on(signal())) else { return };
        let status = if expected { 0 } else { 128 + number };
        let _ = tell.send(status);
        std::thread::sleep(GRACE);
        std::process::exit(status.into());
    });
    told
}

/// Waits for a signal, and returns its number.
#[cfg(unix)]
async fn signal() -> std::io::Result<u8> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let mut hangup = (!hangup_is_ignored()).then(|| signal(SignalKind::hangup())).transpose()?;
    Ok(tokio::select! {
        Some(()) = async { hangup.as_mut()?.recv().await } => 1,
        _ = interrupt.recv() => 2,
        _ = terminate.recv() => 15,
    })
}

/// Whether the command was started to outlive its terminal, as by `nohup`. Listening would undo that.
#[cfg(unix)]
fn hangup_is_ignored() -> bool {
    use std::io::IsTerminal;
    if let Ok(status) = std::fs::read_to_string("/proc/self/status") {
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        return mask
            .and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
            .is_some_and(|mask| mask & 1 == 1);
    }
    // With no /proc, a child shows it: one that has inherited the setting survives the signal.
    let survives = || std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    !std::io::stderr().is_terminal() && survives().is_ok_and(|child| child.status.success())
}

#[cfg(windows)]
async fn signal() -> std::io::Result<u8> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};
    let (mut interrupt, mut pause, mut close) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    Ok(tokio::select! {
        _ = close.recv() => 1,
        _ = interrupt.recv() => 2,
        _ = pause.recv() => 2,
    })
}
