//! `valence link`.

mod fields;
mod form;
mod verify;

use std::process::ExitCode;

use valence_core::links::{self, Draft, Request, Step};
use valence_core::{Code, Core, Error, Result};

use crate::{Context, terminal};
use form::Options;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build a signed link and print it; a form is printed as its address, then its body
    #[command(after_help = fields::overview())]
    Build(Build),
    /// Check and diagnose the links in a paste; the exit status is 0 only if all are valid
    #[command(after_help = fields::overview())]
    Verify(verify::Arguments),
    /// List the protocols, or the fields of one
    Fields {
        /// The protocol to describe
        protocol: Option<String>,
    },
    /// List saved settings
    Settings {
        /// Remove these settings and their secrets
        #[arg(long, value_name = "NAME")]
        remove: Option<String>,
    },
}

#[derive(clap::Args)]
pub struct Build {
    /// One of the protocols below
    #[arg(required_unless_present = "settings")]
    protocol: Option<String>,
    #[command(flatten)]
    options: Options,
    /// Start from values that the built-in sandbox accepts
    #[arg(long)]
    example: bool,
    /// Follow the link and show each redirect; this may use it up
    #[arg(long)]
    send: bool,
    /// Print the link, its parameters and its working as JSON
    #[arg(long)]
    json: bool,
}

pub async fn run(context: &Context, command: Command) -> Result<ExitCode> {
    let succeeded = match command {
        Command::Build(arguments) => build(context, arguments).await?,
        Command::Verify(arguments) => verify::run(context, arguments).await?,
        Command::Fields { protocol } => {
            let description = protocol.as_deref().map(links::describe).transpose()?;
            terminal::line(description.map_or_else(fields::overview, fields::of)).map(|()| true)?
        }
        Command::Settings { remove } => settings(&context.core()?, remove).await.map(|()| true)?,
    };
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

async fn build(context: &Context, arguments: Build) -> Result<bool> {
    let Build { protocol, options, example, send, json } = arguments;
    let saved = options.saved(context)?;
    let protocol = protocol.or_else(|| Some(saved.as_ref()?.protocol.clone()));
    let description = links::describe(&protocol.unwrap_or_default())?;
    let values = options.values(description)?;
    let core = options.core(context, &[description], example || send)?;
    let mut form = options.form(context, &core, description, saved, values)?;
    if example {
        let values = core.link_example(description.id).await?;
        form.values.splice(..0, values.into_iter().map(|(name, value)| (name.to_owned(), value)));
    }
    let built = match core.build_link(&form).await? {
        Draft::Built(built) => built,
        Draft::Blocked { field, empty, message } => {
            return Err(match description.field(field).filter(|_| empty) {
                Some(field) => form::missing(field, &message),
                None => Error::new(Code::Invalid, message),
            });
        }
    };
    if options.explain {
        explain(built.kind, &built.steps);
    }
    options.note_unused(description, &built)?;
    built.notes.iter().for_each(|note| terminal::note(format!("note: {}: {}", note.name, note.detail)));
    if json { terminal::json(&built) } else { terminal::line(built.link.text()) }?;
    options.save(&core, &form).await?;
    if send { follow(&core, &built.link).await } else { Ok(true) }
}

fn explain(title: &str, steps: &[Step]) {
    if !steps.is_empty() {
        let steps = steps.iter().enumerate().map(|(index, step)| format!("  {}. {step}\n", index + 1));
        terminal::note(format!("{title}\n{}", steps.collect::<String>()));
    }
}

/// Whether the server took the link.
async fn follow(core: &Core, link: &Request) -> Result<bool> {
    let sent = core.send_link(link).await?;
    for hop in &sent.hops {
        let path = hop.label.split('?').next().unwrap_or_default();
        let (status, method) = (hop.status.unwrap_or_default(), hop.method.as_deref().unwrap_or_default());
        terminal::note(format!("{status} {method} {}{path}", hop.host));
    }
    terminal::note(sent.next.map_or(sent.text, |next| format!("It goes on to {next}")));
    Ok(sent.status < 400)
}

async fn settings(core: &Core, remove: Option<String>) -> Result<()> {
    if let Some(name) = remove {
        return core.remove_link_settings(&name).await;
    }
    let all = core.all_link_settings()?;
    if all.is_empty() {
        terminal::note("No settings are saved. Add --save NAME to `link build` or `link verify`.");
    }
    all.iter().try_for_each(|settings| terminal::line(format!("{}\t{}", settings.name, settings.protocol)))
}
