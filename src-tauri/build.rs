//! Builds the UI.

fn main() {}
