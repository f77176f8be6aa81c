//! The `valence` command: arguments in, core, text out.

mod commands;
mod interrupt;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use valence_core::log::{self, OrLog};
use valence_core::{Code, Core, Result};

use commands::{api, doctor, learner, link, login, manual, profile, sandbox, watch};

const AFTER_HELP: &str = "\
Exit status: 0 success; 1 refused or failed; 2 wrong usage; 3 sign-in needed, or a new link.

Environment:
  VALENCE_HOME         the data folder, in place of the system's default
  VALENCE_HOST         with VALENCE_APP_ID, VALENCE_APP_KEY, VALENCE_USER_ID and
                       VALENCE_USER_KEY, stands in for a profile; needs no keychain
  VALENCE_FEED_URL     a calendar link, which stands in for a profile without VALENCE_HOST
  VALENCE_NEWS_URL     an announcements link to go with it
  VALENCE_LOG          the log's level: error, warn, info (the default), debug or trace
  VALENCE_LINK_SECRET  the shared secret for `link`";

/// Brightspace from a terminal: sign in, call the API, see what is due, test sign-on links.
#[derive(Parser)]
#[command(name = "valence", version, after_help = AFTER_HELP)]
struct Cli {
    /// The profile to use; the default is the one last used
    #[arg(long, global = true, value_name = "NAME")]
    profile: Option<String>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the whole native flow against a sandbox, explaining each step
    Demo,
    /// Serve a sandbox LMS until stopped
    Sandbox(sandbox::Arguments),
    /// Add, list, remove, export and import profiles
    #[command(subcommand)]
    Profile(profile::Command),
    /// Sign in through the browser
    Login(login::Arguments),
    /// Remove the user's key and their cached data
    Logout,
    /// Make one signed call and print the body
    Api(api::Arguments),
    /// Build, verify and diagnose sign-on links
    #[command(subcommand)]
    Link(link::Command),
    #[command(flatten)]
    Learner(learner::Command),
    /// Keep the data fresh, and give reminders and other notices until stopped
    Watch(watch::Arguments),
    /// Check the host, TLS, clock, keychain, scheme registration, login and token
    Doctor(doctor::Arguments),
    #[command(flatten)]
    Manual(manual::Command),
}

/// What every command is given.
struct Context {
    profile: Option<String>,
}

impl Context {
    /// The name after `--profile`.
    fn profile(&self) -> Option<&str> {
        self.profile.as_deref()
    }

    /// Opens the data folder. A profile that was named becomes the one last used.
    fn core(&self) -> Result<Core> {
        self.prepare(Core::from_environment()?)
    }

    fn prepare(&self, core: Core) -> Result<Core> {
        core.notice().into_iter().for_each(terminal::note);
        if self.profile.is_some() {
            // On a full disk the command can still do its work.
            core.use_profile(&core.profile(self.profile())?.id).or_log("note the profile last used");
        }
        Ok(core)
    }

    /// Whether variables give the user's keys, which then outrank a sign-in.
    fn user_is_given(&self) -> bool {
        self.variables_set(["VALENCE_HOST", "VALENCE_USER_ID"])
    }

    /// Whether a variable gives an OAuth 2 token, which then outranks those keys too.
    fn token_is_given(&self) -> bool {
        self.variables_set(["VALENCE_HOST", "VALENCE_ACCESS_TOKEN"])
    }

    /// Whether variables give a profile of links.
    fn links_are_given(&self) -> bool {
        self.variables_set(["VALENCE_FEED_URL"])
    }

    fn variables_set<const N: usize>(&self, names: [&str; N]) -> bool {
        let is_set = |name| std::env::var(name).is_ok_and(|value| !value.trim().is_empty());
        self.profile.is_none() && names.into_iter().all(is_set)
    }

    /// The command that mends a failure, to follow its message.
    fn hint(&self, code: Code) -> &'static str {
        match code {
            Code::SignInNeeded if self.token_is_given() => " Put a new token in VALENCE_ACCESS_TOKEN.",
            Code::SignInNeeded if self.user_is_given() => {
                " Correct VALENCE_USER_ID and VALENCE_USER_KEY, or unset them and run `valence login`."
            }
            Code::SignInNeeded => " Run `valence login`.",
            Code::LinkNeeded | Code::NewsLinkNeeded if self.links_are_given() => {
                " The calendar link goes in VALENCE_FEED_URL, and the announcements link in VALENCE_NEWS_URL."
            }
            Code::LinkNeeded | Code::NewsLinkNeeded => {
                " Then run `valence profile add NAME --feed` with the profile's name, which keeps its data."
            }
            Code::AppKeyMissing => {
                " Run `valence profile import FILE`, or remove the profile and add it again."
            }
            _ => "",
        }
    }
}

async fn run(context: &Context, command: Command) -> Result<ExitCode> {
    match command {
        Command::Link(command) => return link::run(context, command).await,
        Command::Learner(command) => return learner::run(context, command).await,
        Command::Doctor(arguments) => return doctor::run(context, arguments).await,
        Command::Demo => valence_core::demo::run(|step| drop(terminal::line(step))).await,
        Command::Sandbox(arguments) => sandbox::run(arguments).await,
        Command::Profile(command) => profile::run(context, command).await,
        Command::Login(arguments) => login::run(context, arguments).await,
        Command::Logout => login::logout(context).await,
        Command::Api(arguments) => api::run(context, arguments).await,
        Command::Watch(arguments) => watch::run(context, arguments).await,
        Command::Manual(command) => manual::run(command),
    }
    .map(|()| ExitCode::SUCCESS)
}

fn exit_code(code: Code) -> ExitCode {
    ExitCode::from(match code {
        Code::Invalid => 2,
        Code::SignInNeeded | Code::LinkNeeded | Code::NoProfile => 3,
        _ => 1,
    })
}

fn main() -> ExitCode {
    let Cli { profile, command } = Cli::parse();
    if !matches!(
        command,
        Command::Demo | Command::Sandbox(_) | Command::Watch(watch::Arguments { background: Some(_), .. })
    ) && let Ok(home) = Core::default_home()
    {
        log::start(&home).into_iter().for_each(terminal::note);
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.expect("the system gives a process a timer and a poller");
    let interrupted = interrupt::listen(matches!(
        command,
        Command::Sandbox(_) | Command::Watch(watch::Arguments { once: false, .. })
    ));
    let context = Context { profile };
    // An interruption drops the command, which removes any half-written file.
    let result = runtime.block_on(async {
        tokio::select! {
            result = run(&context, command) => result,
            Ok(status) = interrupted => Ok(ExitCode::from(status)),
        }
    });
    runtime.block_on(Core::finish_refreshes());
    runtime.shutdown_background();
    result.unwrap_or_else(|error| {
        terminal::note(format!("error: {error}{}", context.hint(error.code)));
        if error.code == Code::ApiNeeded {
            terminal::note(format!(
                "\nYou can send this to your IT help desk:\n{}",
                valence_core::MESSAGE_FOR_ADMINISTRATOR
            ));
        }
        exit_code(error.code)
    })
}
