//! Schemes in the Windows registry, where they share their names with classes of file such as `exefile`.

use std::path::Path;

use windows_registry::{CURRENT_USER, Key, LOCAL_MACHINE};

use super::{Handler, failed};
use crate::Result;

const COMMAND: &str = r"shell\open\command";
const PROGRAM: &str = "valence-desktop.exe";
/// `ERROR_FILE_NOT_FOUND`, as an `HRESULT`.
const NO_SUCH_KEY: i32 = 0x8007_0002_u32.cast_signed();

fn class(scheme: &str) -> String {
    format!(r"Software\Classes\{scheme}")
}

/// The user's own classes hide the computer's, so a name that either has is taken.
pub(super) fn handler(scheme: &str) -> Result<Handler> {
    Ok(match (handler_in(LOCAL_MACHINE, scheme)?, handler_in(CURRENT_USER, scheme)?) {
        (another @ Handler::Another(_), _) | (another, Handler::Nobody) => another,
        (_, own) => own,
    })
}

fn handler_in(hive: &Key, scheme: &str) -> Result<Handler> {
    let key = match hive.open(class(scheme)) {
        Ok(key) => key,
        Err(cause) if cause.code().0 == NO_SUCH_KEY => return Ok(Handler::Nobody),
        Err(cause) => return Err(failed(scheme, cause)),
    };
    let command = key.open(COMMAND).and_then(|key| key.get_string("")).unwrap_or_default();
    let program = command.strip_prefix('"').and_then(|rest| rest.split('"').next()).unwrap_or(&command);
    let is_our_program =
        Path::new(program).file_name().is_some_and(|name| name.eq_ignore_ascii_case(PROGRAM));
    Ok(match (key.get_type("URL Protocol").is_ok(), is_our_program) {
        (true, true) => Handler::Ours(program.to_owned()),
        (true, false) if !program.is_empty() => Handler::Another(program.to_owned()),
        (true, false) => Handler::Another("which Windows does not name".to_owned()),
        (false, _) => Handler::Another("which has that name for a class of file".to_owned()),
    })
}

pub(super) fn register(scheme: &str, program: &Path, _: &Handler) -> Result<()> {
    let write = || {
        let key = CURRENT_USER.create(class(scheme))?;
        key.set_string("URL Protocol", "")?;
        key.create(COMMAND)?.set_string("", format!("\"{}\" \"%1\"", program.display()))?;
        key.set_string("", "URL:Valence Desktop")
    };
    write().map_err(|cause| failed(scheme, cause))
}

pub(super) fn unregister(scheme: &str) -> Result<()> {
    match handler_in(CURRENT_USER, scheme)? {
        Handler::Ours(_) => CURRENT_USER.remove_tree(class(scheme)).map_err(|cause| failed(scheme, cause)),
        _ => Ok(()),
    }
}
