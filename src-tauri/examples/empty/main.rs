//! An empty Tauri window, which the benchmarks of launch time and memory compare the app with.

fn main() -> tauri::Result<()> {
    tauri::Builder::default().run(tauri::generate_context!("examples/empty/tauri.conf.json"))
}
