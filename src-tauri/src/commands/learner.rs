//! The learner's pages.

use tauri::ipc::Invoke;

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![]
}
