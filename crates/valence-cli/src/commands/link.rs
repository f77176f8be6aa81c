//! `valence link`.

mod fields;
mod form;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use valence_core::links::{self, Draft, MAX_INPUT, Report, Request, Step, Verdict};
use valence_core::{Code, Core, Error, Result, decode_text, read_text_file};

use crate::{Context, terminal};
use form::{Options, how_to_give};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build a signed link and print it; a form is printed as its address, then its body
    #[command(after_help = fields::overview())]
    Build(Build),
    /// Check a link and diagnose it; the exit status is 0 only if it is valid
    #[command(after_help = fields::overview())]
    Verify(Verify),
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

#[derive(clap::Args)]
pub struct Verify {
    /// The link, however it is wrapped or quoted; - reads it from standard input
    url: OsString,
    /// The protocol, if it is not to be detected
    #[arg(long, short, value_name = "P")]
    protocol: Option<String>,
    #[command(flatten)]
    options: Options,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Print a report to pass on: no secret, no link and no usable signature
    #[arg(long, conflicts_with = "json")]
    report: bool,
}

pub async fn run(context: &Context, command: Command) -> Result<ExitCode> {
    let succeeded = match command {
        Command::Build(arguments) => build(context, arguments).await?,
        Command::Verify(arguments) => verify(context, arguments).await?,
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
    let values = options.values(description, false)?;
    let core = options.core(context, description, example || send)?;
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

async fn verify(context: &Context, arguments: Verify) -> Result<bool> {
    let Verify { url, protocol, options, json, report: shareable } = arguments;
    let text = match url == "-" {
        true => read_text_file(Path::new("-"), MAX_INPUT.next_power_of_two())?,
        false => decode_text(url.as_encoded_bytes()),
    };
    // A link past the limits is refused, which is not a fault of usage.
    let detect = |text: &str| links::detect(text).map_err(|error| Error::new(Code::File, error.message));
    let detected = detect(&options.body()?)?.or(detect(&text)?);
    let saved = options.saved(context)?;
    let named = protocol.or_else(|| Some(saved.as_ref()?.protocol.clone()));
    let description = named.as_deref().map(links::describe).transpose()?.or(detected);

    let mut report = Report::unrecognised();
    if let Some(description) = description {
        let values = options.values(description, true)?;
        let core = options.core(context, description, false)?;
        let form = options.form(context, &core, description, saved, values)?;
        report = core.verify_link(&text, &form).await?;
        options.save(&core, &form).await?;
    }
    if options.explain {
        explain("The right working", &report.steps);
        report.diagnosis.iter().for_each(|diagnosis| explain("The sender's working", &diagnosis.steps));
    }
    // The caller has the link, and it may carry a key.
    report.link = None;
    match (json, shareable) {
        (true, _) => terminal::json(&report),
        (_, true) => terminal::line(report.shareable_text()),
        _ => terminal::line(report.text()),
    }?;
    for field in report.needs.iter().filter_map(|name| description?.field(name)) {
        terminal::note(format!("{} is missing. {}", field.label, how_to_give(field)));
    }
    Ok(report.verdict == Verdict::Valid)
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
