//! `valence link verify`.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::Path;

use serde_json::{Value, json};
use valence_core::links::{self, Description, Examination, Examined, Form, Paste, Verdict};
use valence_core::{Code, Core, Error, Result, decode_text};

use super::explain;
use super::form::{KEY_SET, Options, how_to_give};
use crate::{Context, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The link, however it is wrapped or quoted; - reads a paste or a HAR file from standard input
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

/// Whether every link is valid.
pub async fn run(context: &Context, arguments: Arguments) -> Result<bool> {
    let Arguments { url, protocol, options, json, report: shareable } = arguments;
    // A link past the limits is refused, which is not a fault of usage.
    let read = |text: &str| Paste::read(text).map_err(|error| Error::new(Code::File, error.to_string()));
    let body = options.body()?;
    let paste = match decode_text(url.as_encoded_bytes()).as_str() {
        "-" => links::read_paste(Path::new("-"))?,
        text if text.trim().is_empty() => read(&body)?,
        text => read(text)?,
    };
    let saved = options.saved(context)?;
    let named = protocol.or_else(|| Some(saved.as_ref()?.protocol.clone()));
    let of_body = read(&body)?.protocols(None).first().copied();
    let named = named.as_deref().map(links::describe).transpose()?.or(of_body);

    let descriptions = paste.protocols(named);
    let core = options.core(context, &descriptions, false)?;
    let mut forms = Vec::new();
    for (description, values) in descriptions.iter().zip(options.values_to_verify(&descriptions)?) {
        let saved = saved.clone().filter(|_| named.is_some_and(|named| named.id == description.id));
        forms.push(options.form(context, &core, description, saved, values)?);
    }
    let fetched = with_key_sets(&core, &descriptions, forms.clone()).await?;
    let examination = core.examine_links(&paste, named, &fetched).await?;
    let foremost = &examination.links[examination.foremost()].report;
    if let Some(form) = forms.iter().find(|form| Some(&*form.protocol) == foremost.protocol) {
        options.save(&core, form).await?;
    }

    if options.explain {
        explain("The right working", &foremost.steps);
        foremost.diagnosis.iter().for_each(|diagnosis| explain("The sender's working", &diagnosis.steps));
    }
    match (json, shareable) {
        (true, _) => terminal::json(&as_json(&examination)),
        (_, true) => terminal::line(examination.shareable_text()),
        _ => terminal::line(examination.text()),
    }?;
    note_needs(&examination)?;
    Ok(foremost.verdict == Verdict::Valid)
}

/// Giving an address as the key set is the request to fetch it.
async fn with_key_sets(
    core: &Core,
    descriptions: &[&Description],
    mut forms: Vec<Form>,
) -> Result<Vec<Form>> {
    for (description, form) in descriptions.iter().zip(&mut forms) {
        let is_key_set = |name: &str| description.field(name).is_some_and(|field| field.name == KEY_SET);
        let last = form.values.iter_mut().rfind(|(name, _)| is_key_set(name));
        if let Some((_, value)) = last.filter(|(_, value)| value.trim_start().starts_with("http")) {
            *value = core.fetch_key_sets(value).await?;
        }
    }
    Ok(forms)
}

/// The foremost link's report, with all of them under `links`.
fn as_json(examination: &Examination) -> Value {
    let one = |link: &Examined| {
        let mut object = json!(link.report);
        // The caller has the link, and it may carry a key.
        object["link"] = Value::Null;
        object["cause"] = json!(link.causes.first());
        for (name, value) in json!(link).as_object().into_iter().flatten().filter(|it| it.0 != "report") {
            object[name] = value.clone();
        }
        object
    };
    let links: Vec<_> = examination.links.iter().map(one).collect();
    let mut whole = links[examination.foremost()].clone();
    whole["passed_over"] = examination.passed_over.into();
    whole["links"] = links.into();
    whole
}

fn note_needs(examination: &Examination) -> Result<()> {
    let mut noted = HashSet::new();
    for Examined { report, .. } in &examination.links {
        let description = report.protocol.map(links::describe).transpose()?;
        for field in report.needs.iter().filter_map(|name| description?.field(name)) {
            let note = format!("{} is missing. {}", field.label, how_to_give(field));
            if noted.insert(note.clone()) {
                terminal::note(note);
            }
        }
    }
    Ok(())
}
