//! Shell completions and man pages, made from the argument definitions.

use std::path::PathBuf;

use clap::CommandFactory;
use valence_core::{Error, Result};

use crate::{Cli, terminal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "valence", &mut script);
            terminal::raw(&script)
        }
        Command::Man { folder } => clap_mangen::generate_to(Cli::command(), &folder)
            .map_err(|cause| Error::file("write to", &folder, cause)),
    }
}
