//! Brightspace's replies in; a learner's deadlines, changes and pages out. There is no I/O and no clock here.
//!
//! A [`read::Reader`] turns replies into the [`model`], a [`snapshot::Snapshot`] keeps what each refresh
//! brought, and the pages are worked out from that.
//!
//! This crate serves `valence-core`. Only what `valence_core::learner` re-exports is kept stable.

pub mod changes;
pub mod deadlines;
pub mod feed;
pub mod files;
pub mod ics;
mod merge;
pub mod model;
pub mod names;
pub mod notices;
pub mod pages;
pub mod plan;
pub mod read;
pub mod schedule;
pub mod search;
pub mod snapshot;
pub mod sources;
pub mod standing;
pub mod today;
pub mod when;
