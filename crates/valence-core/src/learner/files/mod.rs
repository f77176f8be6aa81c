//! Course files: downloading one, mirroring all, and opening what was mirrored.

mod layout;
mod local;
mod manifest;
mod mirror;
mod report;
mod transfer;

pub use self::local::{FileList, MirroredFile};
pub(super) use self::mirror::Mirror;
pub use self::report::{FailedFile, KeptFile, MirrorOptions, MirrorOutcome, MirrorProgress, MirrorReport};
pub(super) use self::transfer::download;
