//! The `valence` command.

fn main() {}
