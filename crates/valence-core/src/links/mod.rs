//! The link tester.
