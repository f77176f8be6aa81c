//! Course files: downloading one, and mirroring all.

mod layout;
mod manifest;
mod mirror;
mod transfer;

pub(super) use self::mirror::Mirror;
pub use self::mirror::{FailedFile, KeptFile, MirrorProgress, MirrorReport};
pub(super) use self::transfer::download;
