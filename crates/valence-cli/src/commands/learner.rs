//! The learner commands.

use std::process::ExitCode;

use valence_core::Result;

use crate::Context;

#[derive(clap::Subcommand)]
pub enum Command {}

pub async fn run(_context: &Context, command: Command) -> Result<ExitCode> {
    match command {}
}
