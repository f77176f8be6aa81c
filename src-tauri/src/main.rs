//! The Valence Desktop window.

fn main() {}
