//! The institution file: a profile with its application's secret, which an administrator hands to learners.

use std::path::Path;

use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};

use crate::profile::Checked;
use crate::{Code, Core, Error, OAuthForm, Profile, ProfileForm, Result, read_text_file};

const FORMAT: &str = "valence-desktop-institution";
/// A file for ID/Key has version 1, which every release reads. Version 2 also names its `kind`.
const ID_KEY_VERSION: u32 = 1;
const VERSION: u32 = 2;
const OAUTH: &str = "oauth";
const MAX_SIZE: usize = 64 * 1024;

#[derive(Clone)]
enum Form {
    IdKey(ProfileForm),
    OAuth(OAuthForm),
}

impl Form {
    /// Its values, under `name` if one is given.
    fn check(mut self, name: Option<&str>) -> Result<Checked> {
        let (Self::IdKey(ProfileForm { name: own, .. }) | Self::OAuth(OAuthForm { name: own, .. })) =
            &mut self;
        name.into_iter().for_each(|name| name.clone_into(own));
        let checked = match self {
            Self::IdKey(form) => form.check()?,
            Self::OAuth(form) => form.check()?,
        };
        checked.required_secret().map(|_| checked)
    }
}

fn unusable(why: &str) -> Error {
    Error::new(Code::File, format!("This is not a usable institution file. {why}"))
}

/// Reads and checks the text of an institution file for ID/Key. No error quotes it, since it holds a key.
/// [`Core::import_profile`] reads files of every kind.
pub fn parse_institution_file(text: &str) -> Result<ProfileForm> {
    match parse(text)? {
        Form::IdKey(form) => Ok(form),
        Form::OAuth(_) => Err(unusable("It is for OAuth 2, and one for ID/Key is needed here.")),
    }
}

fn parse(text: &str) -> Result<Form> {
    if text.trim().is_empty() {
        return Err(unusable("It is empty."));
    }
    // Editors and mail programs turn indentation into no-break spaces, which JSON does not allow.
    let file: Value = serde_json::from_str(text.trim())
        .or_else(|_| serde_json::from_str(text.replace('\u{a0}', " ").trim()))
        .map_err(|error| unusable(&format!("It is not valid JSON: {error}.")))?;
    let field = |name: &str| {
        let found = file.as_object()?.iter().find(|(key, _)| key.trim().eq_ignore_ascii_case(name));
        found.map(|(_, value)| value).filter(|value| !value.is_null())
    };
    let says = |name: &str, word: &str| {
        field(name).and_then(Value::as_str).is_some_and(|text| text.trim().eq_ignore_ascii_case(word))
    };
    if !says("format", FORMAT) {
        return Err(unusable("Ask your administrator for the file that Valence Desktop exports."));
    }
    let is_oauth = match field("version")
        .and_then(|version| version.as_f64().or_else(|| version.as_str()?.trim().parse().ok()))
    {
        Some(version) if version == f64::from(ID_KEY_VERSION) => false,
        Some(version) if version == f64::from(VERSION) && says("kind", OAUTH) => true,
        Some(version) if version > f64::from(ID_KEY_VERSION) => {
            return Err(unusable("It was made by a newer version of Valence Desktop. Update the app."));
        }
        _ => return Err(unusable("It has no “version” that is known.")),
    };
    let text = |name: &str, required: bool| match field(name) {
        Some(Value::String(text)) => Ok(text.clone()),
        None if !required => Ok(String::new()),
        _ => Err(unusable(&format!("Its “{name}” is missing or is not text."))),
    };
    let (name, host) = (text("name", false)?, text("host", true)?);
    let form = if is_oauth {
        Form::OAuth(OAuthForm {
            name,
            host,
            client_id: text("client_id", true)?,
            client_secret: text("client_secret", true)?,
            callback: text("callback", true)?,
            scope: text("scope", false)?,
            auth_url: text("auth_url", false)?,
            token_url: text("token_url", false)?,
        })
    } else {
        let (app_id, app_key) = (text("app_id", true)?, text("app_key", true)?);
        Form::IdKey(ProfileForm { name, host, app_id, app_key, callback: text("callback", false)? })
    };
    form.clone().check(None).map_err(|error| unusable(&error.message))?;
    Ok(form)
}

impl Core {
    /// A profile as an institution file. It holds the App Key or client secret, and nothing about the person.
    pub async fn export_profile(&self, profile: &Profile) -> Result<SecretString> {
        let file = match profile.oauth() {
            Some(settings) => json!({
                "format": FORMAT,
                "version": VERSION,
                "kind": OAUTH,
                "name": profile.name,
                "host": profile.origin(),
                "client_id": profile.app_id,
                "client_secret": self.client_secrets(profile).await?.secret.expose_secret(),
                "callback": profile.callback,
                "scope": settings.scope,
                "auth_url": settings.auth_url,
                "token_url": settings.token_url,
            }),
            None => json!({
                "format": FORMAT,
                "version": ID_KEY_VERSION,
                "name": profile.name,
                "host": profile.origin(),
                "app_id": profile.app_id,
                "app_key": self.app_credentials(profile).await?.key.expose_secret(),
                "callback": profile.callback,
            }),
        };
        Ok(format!("{file:#}\n").into())
    }

    /// Adds the profile in an institution file, under `name` if one is given. Otherwise a profile for
    /// the same host and application is brought up to date, and stays signed in unless an endpoint differs.
    pub async fn import_profile(&self, path: &Path, name: Option<&str>) -> Result<Profile> {
        let mut new = parse(&read_text_file(path, MAX_SIZE)?)?.check(name)?;
        if name.is_some() {
            return self.add_checked(&new).await;
        }
        match self.profiles()?.into_iter().find(|old| !old.sandbox && new.is_app_of(old)) {
            Some(old) => {
                new.name.clone_from(&old.name);
                self.use_profile(&old.id)?;
                self.edit_checked(&old, &new).await
            }
            None => {
                new.name = self.free_name(&new.name)?;
                self.add_checked(&new).await
            }
        }
    }
}
