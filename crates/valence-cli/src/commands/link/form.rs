//! Gathers a protocol's values from arguments, files, the environment and saved settings.

use std::cell::OnceCell;
use std::path::Path;

use valence_core::links::{self, Built, Description, Field, FieldKind, Form, MAX_INPUT, Settings, Source};
use valence_core::{Code, Core, Error, Result, read_text_file};

use crate::{Context, terminal};

const VARIABLES: [(Source, &str); 7] = [
    (Source::SharedSecret, "VALENCE_LINK_SECRET"),
    (Source::Host, "VALENCE_HOST"),
    (Source::Callback, "VALENCE_CALLBACK"),
    (Source::AppId, "VALENCE_APP_ID"),
    (Source::AppKey, "VALENCE_APP_KEY"),
    (Source::UserId, "VALENCE_USER_ID"),
    (Source::UserKey, "VALENCE_USER_KEY"),
];

const BODY: &str = "body";
pub const KEY_SET: &str = "jwks";

type Values = Vec<(String, String)>;

/// What `build` and `verify` both take.
#[derive(clap::Args)]
pub struct Options {
    /// A field's value. For a secret, a form or a key set, NAME=@FILE reads it from a file
    #[arg(short, long = "field", value_name = "NAME=VALUE")]
    fields: Vec<String>,
    /// Unix seconds to use in place of the clock
    #[arg(long, value_name = "UNIX", allow_negative_numbers = true)]
    now: Option<i64>,
    /// Start from saved settings
    #[arg(long, value_name = "NAME")]
    settings: Option<String>,
    /// Save the fields under a name, with their secrets in the keychain
    #[arg(long, value_name = "NAME")]
    save: Option<String>,
    /// Show the exact bytes hashed, step by step
    #[arg(long)]
    pub explain: bool,
    /// Kept because standard input can be read only once.
    #[arg(skip)]
    body: OnceCell<String>,
}

impl Options {
    pub fn saved(&self, context: &Context) -> Result<Option<Settings>> {
        self.settings.as_deref().map(|name| context.core()?.link_settings(name)).transpose()
    }

    fn pairs(&self) -> Result<Vec<(&str, &str)>> {
        // The argument is not repeated, since it may be a secret.
        let malformed = |index: usize| invalid(format!("-f number {} is not NAME=VALUE.", index + 1));
        let pairs =
            self.fields.iter().map(|text| text.split_once('=').filter(|pair| !pair.0.trim().is_empty()));
        pairs.enumerate().map(|(index, pair)| pair.ok_or_else(|| malformed(index))).collect()
    }

    /// The form given apart from its address, which is what tells its protocol; empty if there is none.
    pub fn body(&self) -> Result<String> {
        let names_body =
            |name| links::verifiable().any(|it| it.field(name).is_some_and(|it| it.name == BODY));
        match self.pairs()?.into_iter().rfind(|(name, _)| names_body(name)) {
            Some((_, value)) => self.read_body(value),
            None => Ok(String::new()),
        }
    }

    fn read_body(&self, value: &str) -> Result<String> {
        let body = self.body.get().cloned().map_or_else(|| from_file(value), Ok)?;
        Ok(self.body.get_or_init(|| body).clone())
    }

    /// The values after `-f`, for building.
    pub fn values(&self, description: &Description) -> Result<Values> {
        let value = |(name, value): (&str, &str)| match description.field(name) {
            Some(field) => Ok((name.to_owned(), self.read(field, value)?)),
            None if description.sends(name) => Ok((name.to_owned(), value.to_owned())),
            None => Err(unknown(description, name)),
        };
        self.pairs()?.into_iter().map(value).collect()
    }

    /// The values after `-f` for each protocol of a paste. A script may verify every link with one set of them, so
    /// one that none of these protocols reads draws only a note.
    pub fn values_to_verify(&self, descriptions: &[&Description]) -> Result<Vec<Values>> {
        let mut all = vec![Values::new(); descriptions.len()];
        let Some(first) = descriptions.first() else { return Ok(all) };
        for (name, value) in self.pairs()? {
            let reads = |description: &Description| description.field(name).is_some_and(|field| field.verify);
            let takes =
                |description: &Description| description.field(name).is_some() || description.sends(name);
            if !descriptions.iter().copied().any(takes) && !links::verifiable().any(reads) {
                return Err(unknown(first, name));
            }
            if !descriptions.iter().copied().any(reads) {
                let ids: Vec<_> = descriptions.iter().map(|description| description.id).collect();
                terminal::note(format!("note: {} has no use for {name} when verifying.", ids.join(" or ")));
            }
            for (description, values) in descriptions.iter().zip(&mut all).filter(|it| takes(it.0)) {
                let read = description.field(name).map(|field| self.read(field, value)).transpose()?;
                values.push((name.to_owned(), read.unwrap_or_else(|| value.to_owned())));
            }
        }
        Ok(all)
    }

    fn read(&self, field: &Field, value: &str) -> Result<String> {
        match field.kind {
            _ if field.name == BODY => self.read_body(value),
            _ if field.is_secret() => secret(field, value),
            FieldKind::Lines => from_file(value),
            _ => Ok(value.to_owned()),
        }
    }

    /// Names each `-f` that may have been meant as a parameter, but is a field that this link has no use for.
    pub fn note_unused(&self, description: &Description, built: &Built) -> Result<()> {
        let steps = description.field("step").map_or(&[][..], |field| field.choices);
        let step = steps.iter().find(|(_, label)| *label == built.kind);
        let is_unused = |field: &&Field| {
            !field.build
                || step.is_some_and(|(step, _)| !field.steps.is_empty() && !field.steps.contains(step))
        };
        for (name, _) in self.pairs()?.into_iter().filter(|(name, _)| description.sends(name)) {
            if let Some(field) = description.field(name).filter(is_unused) {
                let label = &field.label;
                terminal::note(format!(
                    "note: {name} is not in the link: it is the field “{label}”, unused here."
                ));
            }
        }
        Ok(())
    }

    /// The data folder is opened only if something in it is wanted.
    pub fn core(&self, context: &Context, descriptions: &[&Description], wanted: bool) -> Result<Core> {
        let has_keys =
            descriptions.iter().flat_map(|it| &it.fields).any(|field| field.source == Some(Source::AppKey));
        let is_set = |name| value_of(name).is_some();
        let stands_in = is_set("VALENCE_HOST") || (is_set("VALENCE_APP_ID") && is_set("VALENCE_APP_KEY"));
        let named = context.profile().is_some() || self.settings.is_some() || self.save.is_some();
        if wanted || named || (has_keys && !stands_in) { context.core() } else { Core::in_memory() }
    }

    pub fn form(
        &self,
        context: &Context,
        core: &Core,
        description: &Description,
        saved: Option<Settings>,
        values: Values,
    ) -> Result<Form> {
        if let Some(Settings { name, protocol, .. }) =
            saved.as_ref().filter(|it| it.protocol != description.id)
        {
            return Err(invalid(format!(
                "The settings “{name}” are for {protocol}, not {}.",
                description.id
            )));
        }
        // An App Key alone may be left over from `profile add`, and does not displace a profile.
        let names_an_app = ["VALENCE_HOST", "VALENCE_APP_ID"].iter().any(|name| value_of(name).is_some());
        let stands_in = context.profile().is_none() && (names_an_app || core.profiles()?.is_empty());
        let ambient = VARIABLES.iter().filter(|(source, _)| stands_in || *source == Source::SharedSecret);
        Ok(Form {
            protocol: description.id.to_owned(),
            values: saved.into_iter().flat_map(|saved| saved.values).chain(values).collect(),
            settings: self.settings.clone(),
            profile: context.profile().map(str::to_owned),
            ambient: ambient.filter_map(|(source, name)| Some((*source, value_of(name)?.into()))).collect(),
            now: self.now,
        })
    }

    pub async fn save(&self, core: &Core, form: &Form) -> Result<()> {
        let Some(name) = &self.save else { return Ok(()) };
        let saved = core.save_link_settings(name, form).await?;
        terminal::note(match saved.temporary {
            true => format!("Saved “{}” without its secrets: the keychain is not available.", saved.name),
            false => format!("Saved “{}”.", saved.name),
        });
        Ok(())
    }
}

/// The environment variable that gives a field its value.
pub fn variable(field: &Field) -> Option<&'static str> {
    VARIABLES.iter().find(|(source, _)| Some(*source) == field.source).map(|(_, name)| *name)
}

pub fn how_to_give(field: &Field) -> String {
    let is_long = field.is_secret() || field.name == KEY_SET;
    let flag = format!("-f {}={}", field.name, if is_long { "@FILE" } else { "VALUE" });
    match (variable(field), field.source) {
        (Some(name), Some(Source::AppId | Source::AppKey)) => format!("Set {name}, or use a profile."),
        (Some(name), _) => format!("Set {name}, or give {flag}."),
        (None, _) => format!("Give {flag}."),
    }
}

/// The error for a field that building needs.
pub fn missing(field: &Field, message: &str) -> Error {
    let of_profile = matches!(field.source, Some(Source::AppId | Source::AppKey));
    let code = if of_profile { Code::NoProfile } else { Code::Invalid };
    Error::new(code, format!("{message} {}", how_to_give(field)))
}

fn value_of(variable: &str) -> Option<String> {
    let value = std::env::var_os(variable).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

fn invalid(message: String) -> Error {
    Error::new(Code::Invalid, message)
}

fn unknown(description: &Description, name: &str) -> Error {
    let names: Vec<_> = description.fields.iter().map(|field| field.name).collect();
    let name: String = name.chars().take(40).collect();
    let Description { id, .. } = description;
    invalid(format!(
        "{id} has no field called “{name}”. Its fields are {}. `valence link fields {id}` describes them.",
        names.join(", ")
    ))
}

/// The text itself, or for `@FILE` that file's, less the line end that an editor adds.
fn from_file(value: &str) -> Result<String> {
    let Some(file) = value.strip_prefix('@') else { return Ok(value.to_owned()) };
    let text = read_text_file(Path::new(file), MAX_INPUT.next_power_of_two())?;
    Ok(text.trim_end_matches(['\r', '\n']).to_owned())
}

/// Other users can read a command's arguments, so a signing secret that has a variable is not taken from one.
fn secret(field: &Field, value: &str) -> Result<String> {
    if !value.starts_with('@') && !matches!(value.trim(), "" | "NA") {
        let warning = format!("{} is a secret, and others can read a command's arguments.", field.name);
        if field.kind == FieldKind::Secret && variable(field).is_some() {
            return Err(invalid(format!("{warning} {}", how_to_give(field))));
        }
        terminal::note(format!("note: {warning} -f {}=@FILE is safer.", field.name));
    }
    let secret = from_file(value)?;
    match value.strip_prefix('@') {
        // An empty value would let the variable or a saved secret stand in unnoticed.
        Some(file) if secret.is_empty() => {
            Err(invalid(format!("{file} is empty, so it gives no {}.", field.name)))
        }
        _ => Ok(secret),
    }
}
