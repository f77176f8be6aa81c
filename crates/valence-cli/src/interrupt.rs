//! Ctrl-C and `kill`.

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
    Ok(tokio::select! {
        _ = interrupt.recv() => 2,
        _ = terminate.recv() => 15,
    })
}

#[cfg(not(unix))]
async fn signal() -> std::io::Result<u8> {
    tokio::signal::ctrl_c().await.map(|()| 2)
}
