//! The link tester.

use tauri::ipc::Invoke;

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![]
}
