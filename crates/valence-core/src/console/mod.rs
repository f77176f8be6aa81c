//! The API console.
