//! The sandbox, over real HTTP, against what is documented or reported of Brightspace.

mod calls;
mod console_routes;
mod controls;
mod feeds;
mod gradebook;
mod oauth;
mod sign_in;
mod support;
mod term;
mod testing_routes;
mod uploads;
