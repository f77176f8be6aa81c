//! A local stand-in for Brightspace and other LMSs.
