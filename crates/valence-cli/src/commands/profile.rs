//! `valence profile`.

mod add;

use std::path::PathBuf;

use secrecy::ExposeSecret;
use valence_core::{Code, Core, Error, Profile, Result, write_private_file};

use crate::{Context, terminal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add a profile; its secret comes from VALENCE_APP_KEY, VALENCE_CLIENT_SECRET, VALENCE_FEED_URL or a hidden prompt
    Add(Box<add::Arguments>),
    /// List the profiles; * marks the default
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Remove a profile, with its keys and data
    Remove {
        /// The profile
        name: String,
        /// Remove it even if the keychain cannot be reached, leaving its keys there
        #[arg(long)]
        force: bool,
    },
    /// Show or set the HTTP proxy that a profile uses in place of the system's
    Proxy {
        /// The profile
        name: String,
        /// The proxy, as HOST:PORT or a URL
        address: Option<String>,
        /// Go back to the system's
        #[arg(long, conflicts_with = "address")]
        unset: bool,
    },
    /// Write an institution file for learners; it holds the App Key or client secret
    Export {
        /// The profile; the default is the one last used
        name: Option<String>,
        /// Where to write it; the default is standard output
        file: Option<PathBuf>,
        /// The same as FILE
        #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
        output: Option<PathBuf>,
    },
    /// Add the profile in an institution file
    Import {
        /// The file; - is standard input
        file: PathBuf,
        /// A name to use in place of the file's
        #[arg(long)]
        name: Option<String>,
    },
}

pub async fn run(context: &Context, command: Command) -> Result<()> {
    let core = context.core()?;
    let before = core.profiles()?;
    match command {
        Command::Add(arguments) => announce(&core, add::run(&core, *arguments).await?, &before).await,
        Command::Import { file, name } => {
            announce(&core, core.import_profile(&file, name.as_deref()).await?, &before).await
        }
        Command::List { json: true } => terminal::json(&before),
        Command::List { json: false } => list(&before),
        Command::Remove { name, force } => {
            let profile = core.profile(Some(&name))?;
            if force {
                core.remove_profile_anyway(&profile).await?.into_iter().for_each(terminal::note);
            } else {
                core.remove_profile(&profile).await.map_err(offer_force)?;
            }
            terminal::note(format!("Removed “{}”.", profile.name));
            Ok(())
        }
        Command::Proxy { name, address, unset } => {
            let profile = match address.or(unset.then(String::new)) {
                Some(typed) => core.set_proxy(&name, &typed)?,
                None => core.profile(Some(&name))?,
            };
            match profile.proxy {
                Some(proxy) => terminal::line(proxy.origin().ascii_serialization()),
                None => {
                    terminal::note(format!("“{}” uses the system's proxy, if there is one.", profile.name));
                    Ok(())
                }
            }
        }
        Command::Export { name, file, output } => {
            let profile = core.profile(name.as_deref().or(context.profile()))?;
            let text = core.export_profile(&profile).await?;
            match file.or(output).filter(|file| file != "-") {
                Some(file) => write_private_file(&file, text.expose_secret().as_bytes())?,
                None => terminal::raw(text.expose_secret().as_bytes())?,
            }
            let secret = profile.connection.secret_name();
            terminal::note(format!(
                "The file holds the {secret}. Give it only to people at your institution."
            ));
            Ok(())
        }
    }
}

fn offer_force(mut error: Error) -> Error {
    if error.code == Code::Keychain {
        error.message += " Try again where the keychain works, or add --force to leave them there.";
    }
    error
}

/// A key that is only in memory ends with this command, so a new profile would be of no use.
async fn announce(core: &Core, profile: Profile, before: &[Profile]) -> Result<()> {
    let is_new = !before.iter().any(|old| old.id == profile.id);
    if let Some(cause) = core.keychain_problem().filter(|_| profile.temporary) {
        if is_new {
            core.remove_profile(&profile).await?;
        }
        let variables = match profile.signs_calls() {
            true => "VALENCE_HOST, VALENCE_APP_ID, VALENCE_APP_KEY, VALENCE_USER_ID and VALENCE_USER_KEY",
            false if !profile.has_api() => "VALENCE_FEED_URL",
            false => "VALENCE_HOST and VALENCE_ACCESS_TOKEN",
        };
        let secret = profile.connection.secret_name();
        let message =
            format!("The {secret} could not be saved. {cause} To work without a keychain, set {variables}.");
        return Err(Error::new(Code::Keychain, message));
    }
    let next = if profile.account.is_some() { "" } else { " Sign in with `valence login`." };
    let verb = if is_new { "Added" } else { "Updated" };
    terminal::note(format!("{verb} “{}” for {}.{next}", profile.name, profile.origin()));
    profile.hosts_notice().filter(|_| profile.account.is_none()).into_iter().for_each(terminal::note);
    Ok(())
}

fn list(profiles: &[Profile]) -> Result<()> {
    if profiles.is_empty() {
        terminal::note("There are no profiles yet. Add one with `valence profile add`.");
    }
    let width = profiles.iter().map(|profile| profile.name.chars().count()).max().unwrap_or(0);
    profiles.iter().enumerate().try_for_each(|(index, profile)| {
        let who = profile.account.as_ref().map_or("signed out", |account| &account.name);
        let mark = if index == 0 { '*' } else { ' ' };
        terminal::line(format!("{mark} {:width$}  {}  {who}", profile.name, profile.origin()))
    })
}
