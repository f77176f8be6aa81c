//! Finding our other program, and starting one that outlives this.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The program `name`, beside this one or else on the search path.
pub(crate) fn find_program(name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let own_folder = std::env::current_exe().ok().and_then(|own| own.parent().map(Path::to_owned));
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let folders = own_folder.into_iter().chain(std::env::split_paths(&search_path));
    folders.map(|folder| folder.join(&name)).find(|path| path.is_absolute() && path.is_file())
}

/// The program that is best left running with no window. On Linux that is `valence`, which loads no toolkit.
/// Elsewhere it is the window's, which is the one that is installed, and which opens no console on Windows.
pub(crate) fn background_program() -> Option<PathBuf> {
    let small = if cfg!(target_os = "linux") { find_program("valence") } else { None };
    small.or_else(|| find_program("valence-desktop"))
}

/// Gives `command` no console window on Windows, and no share in this program's signals elsewhere.
fn apart(command: &mut Command) -> &mut Command {
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NO_WINDOW);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null())
}

/// Starts a program that goes on after this one has ended.
pub(crate) fn start_detached(command: &mut Command) -> std::io::Result<()> {
    let mut child = apart(command).spawn()?;
    // Unless it is waited for, one that ends first stays in the list of processes.
    std::thread::spawn(move || child.wait());
    Ok(())
}
