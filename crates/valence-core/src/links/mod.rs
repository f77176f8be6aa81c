//! The link tester: `lms_signing::link` joined to the clock, the keychain, profiles and the network.

mod example;
mod form_page;
mod key_set;
mod send;
mod settings;

use std::path::Path;

use lms_signing::link::{self, Inputs, LinkError, Moment};
pub use lms_signing::link::{
    Built, Description, Examination, Examined, Field, FieldKind, MAX_HAR, MAX_INPUT, Paste, Report, Request,
    Role, Source, Step, Verdict, descriptions, verifiable,
};
use secrecy::{ExposeSecret, SecretString};
pub use send::Sent;
use serde::{Deserialize, Serialize};
pub use settings::Settings;
use ts_rs::TS;

use crate::support::now;
use crate::{Code, Core, Error, Result, read_text_file};

/// What a person has entered for one protocol. It may hold secrets, so it cannot be printed or serialised.
#[derive(Clone, Default, Deserialize, TS)]
#[ts(export_to = "link-tester.ts", rename = "LinkForm")]
pub struct Form {
    /// The protocol's ID.
    pub protocol: String,
    /// Field names with their values. Of two for one field, the later counts.
    pub values: Vec<(String, String)>,
    /// Saved settings whose secrets stand in for those left empty.
    pub settings: Option<String>,
    /// The profile whose keys stand in for Valence keys left empty; the default one if absent.
    pub profile: Option<String>,
    /// Values from the environment, which come before a profile's.
    #[serde(skip)]
    pub ambient: Vec<(Source, SecretString)>,
    /// Unix seconds to use in place of the clock.
    #[serde(skip)]
    pub now: Option<i64>,
}

/// What came of building.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(tag = "state", rename_all = "snake_case")]
#[ts(export_to = "link-tester.ts", rename = "LinkDraft")]
pub enum Draft {
    /// The link.
    Built(Built),
    /// A field stands in the way.
    Blocked {
        /// The field's name.
        field: &'static str,
        /// Whether it is only empty, as opposed to wrong.
        empty: bool,
        /// What to do.
        message: String,
    },
}

impl From<LinkError> for Error {
    fn from(error: LinkError) -> Self {
        Self::new(Code::Invalid, error.to_string())
    }
}

/// The protocol with this ID, in any letter case.
pub fn describe(protocol: &str) -> Result<&'static Description> {
    Ok(link::describe(protocol)?)
}

/// The protocol that pasted text looks most like, if any.
pub fn detect(text: &str) -> Result<Option<&'static Description>> {
    Ok(link::detect(text)?)
}

/// The requests in a HAR file or any other text file. The path `-` is standard input.
pub fn read_paste(path: &Path) -> Result<Paste> {
    let text = read_text_file(path, MAX_HAR)?;
    Paste::read(&text).map_err(|error| match error {
        LinkError::TooLong => Error::file("read", path, "it is over 1 MB, which only a HAR file may be"),
        error => Error::new(Code::File, error.to_string()),
    })
}

fn moment(at: Option<i64>) -> Moment {
    Moment { now: at.unwrap_or_else(now), random: rand::random() }
}

impl Core {
    /// Builds and signs a link.
    pub async fn build_link(&self, form: &Form) -> Result<Draft> {
        let inputs = self.link_inputs(form, true).await?;
        match link::build(&inputs, moment(form.now)) {
            Ok(built) => Ok(Draft::Built(built)),
            Err(error @ (LinkError::Missing(field) | LinkError::BadValue { field, .. })) => {
                let empty = matches!(error, LinkError::Missing(_));
                Ok(Draft::Blocked { field: field.name, empty, message: error.to_string() })
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Verifies and diagnoses pasted text. Nothing is sent.
    pub async fn verify_link(&self, text: &str, form: &Form) -> Result<Report> {
        let inputs = self.link_inputs(form, false).await?;
        Ok(link::verify(text, &inputs, moment(form.now).now)?)
    }

    /// Verifies and diagnoses every link of a paste, each with the form of its protocol. Nothing is sent.
    ///
    /// See [`Paste::examine`] for `named`.
    pub async fn examine_links(
        &self,
        paste: &Paste,
        named: Option<&'static Description>,
        forms: &[Form],
    ) -> Result<Examination> {
        let mut inputs = Vec::new();
        for description in paste.protocols(named) {
            if let Some(form) = forms.iter().find(|form| form.protocol == description.id) {
                inputs.push(self.link_inputs(form, false).await?);
            }
        }
        let now = forms.iter().find_map(|form| form.now).unwrap_or_else(now);
        Ok(paste.examine(named, &inputs, now)?)
    }

    /// What was typed, with its gaps filled from saved secrets, the environment and a profile, in that order.
    async fn link_inputs(&self, form: &Form, building: bool) -> Result<Inputs> {
        let mut inputs = self.own_inputs(form).await?;
        if sourced(&inputs, Source::AppKey).is_some() && given(&inputs, Source::AppKey).is_none() {
            self.add_profile_keys(&mut inputs, form.profile.as_deref(), building).await?;
        }
        Ok(inputs)
    }

    /// As [`Self::link_inputs`], with nothing of a profile's.
    async fn own_inputs(&self, form: &Form) -> Result<Inputs> {
        let mut inputs = Inputs::new(&form.protocol, form.values.iter().map(|(name, value)| (name, value)))?;
        self.add_saved_secrets(&mut inputs, form.settings.as_deref()).await?;
        for (source, value) in &form.ambient {
            fill(&mut inputs, *source, value.expose_secret())?;
        }
        Ok(inputs)
    }

    async fn add_profile_keys(
        &self,
        inputs: &mut Inputs,
        profile: Option<&str>,
        building: bool,
    ) -> Result<()> {
        let session = match self.app_session(profile).await {
            Err(error) if matches!(error.code, Code::NoProfile | Code::ApiNeeded) => return Ok(()),
            session => session?,
        };
        let valence_client::Auth::IdKey(app, user) = &session.auth else { return Ok(()) };
        let (profile, origin) = (session.profile(), session.profile().origin());
        let is_profiles =
            |host: &str| crate::profile::parse_host(host).is_ok_and(|host| host == profile.host);
        if building && !given(inputs, Source::Host).is_none_or(is_profiles) {
            let message = format!(
                "The keys of “{}” sign only for {origin}. Leave the host empty, or give that host's own keys.",
                profile.name
            );
            return Err(Error::new(Code::Invalid, message));
        }
        fill(inputs, Source::Host, &origin)?;
        fill(inputs, Source::Callback, &profile.callback)?;
        fill(inputs, Source::AppId, app.id.as_str())?;
        fill(inputs, Source::AppKey, app.key.expose_secret())?;
        // A key that the link would carry must not come out of the keychain.
        let signs = sourced(inputs, Source::UserKey).is_some_and(|field| field.kind == FieldKind::Secret);
        if let Some(user) = user.as_ref().filter(|_| signs && given(inputs, Source::UserKey).is_none()) {
            fill(inputs, Source::UserId, user.id.as_str())?;
            fill(inputs, Source::UserKey, user.key.expose_secret())?;
        }
        Ok(())
    }
}

fn sourced(inputs: &Inputs, source: Source) -> Option<&'static Field> {
    inputs.description().fields.iter().find(|field| field.source == Some(source))
}

fn given(inputs: &Inputs, source: Source) -> Option<&str> {
    inputs.given(sourced(inputs, source)?.name)
}

/// Sets the field that takes its value from `source`, if there is one and it is empty.
fn fill(inputs: &mut Inputs, source: Source, value: &str) -> Result<()> {
    match sourced(inputs, source) {
        Some(field) if inputs.given(field.name).is_none() => Ok(inputs.set(field.name, value)?),
        _ => Ok(()),
    }
}
