//! Builds the UI before it is embedded, so that plain `cargo build` and `cargo install` give a whole app.

use std::path::Path;
use std::process::Command;

const UI_SOURCES: [&str; 5] =
    ["ui/src", "ui/index.html", "ui/vite.config.ts", "icons/icon.svg", "package-lock.json"];

fn main() {
    let root = Path::new("..");
    for source in UI_SOURCES {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
    }
    if !root.join("node_modules/vite").exists() {
        npm(root, &["ci", "--omit=dev", "--no-audit", "--no-fund"]);
    }
    npm(root, &["run", "build"]);
    let windows = tauri_build::WindowsAttributes::new().app_manifest(include_str!("windows/manifest.xml"));
    tauri_build::try_build(tauri_build::Attributes::new().windows_attributes(windows))
        .expect("Tauri's build step failed");
}

fn npm(root: &Path, arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    // Cargo reads a build script's standard output as instructions.
    match Command::new(program).args(arguments).current_dir(root).stdout(std::io::stderr()).status() {
        Ok(status) => assert!(status.success(), "`npm {}` failed", arguments.join(" ")),
        Err(cause) => {
            panic!("The UI is built with Node.js 20.19 or later, but npm could not be run: {cause}")
        }
    }
}
