//! Builds, verifies, explains and diagnoses signed LMS links.
//!
//! Nothing here does I/O or reads a clock: the caller passes the time in.

pub mod link;
pub mod valence;
