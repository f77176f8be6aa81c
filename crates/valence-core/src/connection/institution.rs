//! The institution file: a profile with its App Key, which an administrator hands to learners.

use std::path::Path;

use lms_signing::valence::{AppKey, ExposeSecret};
use secrecy::SecretString;
use serde_json::{Value, json};

use crate::{Code, Core, Error, Profile, ProfileForm, Result, read_text_file};

const FORMAT: &str = "valence-desktop-institution";
const VERSION: u32 = 1;
const MAX_SIZE: usize = 64 * 1024;

/// Reads and checks an institution file's text. No error quotes it, since it holds a key.
pub fn parse_institution_file(text: &str) -> Result<ProfileForm> {
    let unusable =
        |why: &str| Error::new(Code::File, format!("This is not a usable institution file. {why}"));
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
    if !field("format")
        .and_then(Value::as_str)
        .is_some_and(|format| format.trim().eq_ignore_ascii_case(FORMAT))
    {
        return Err(unusable("Ask your administrator for the file that Valence Desktop exports."));
    }
    match field("version")
        .and_then(|version| version.as_f64().or_else(|| version.as_str()?.trim().parse().ok()))
    {
        Some(version) if version == f64::from(VERSION) => {}
        Some(version) if version > f64::from(VERSION) => {
            return Err(unusable("It was made by a newer version of Valence Desktop. Update the app."));
        }
        _ => return Err(unusable("It has no “version” that is known.")),
    }
    let text = |name: &str, required: bool| match field(name) {
        Some(Value::String(text)) => Ok(text.clone()),
        None if !required => Ok(String::new()),
        _ => Err(unusable(&format!("Its “{name}” is missing or is not text."))),
    };
    let form = ProfileForm {
        name: text("name", false)?,
        host: text("host", true)?,
        app_id: text("app_id", true)?,
        app_key: text("app_key", true)?,
        callback: text("callback", false)?,
    };
    form.check().and_then(|_| Ok(AppKey::parse(&form.app_key)?)).map_err(|error| unusable(&error.message))?;
    Ok(form)
}

impl Core {
    /// A profile as an institution file. It holds the App Key, and nothing about the person.
    pub async fn export_profile(&self, profile: &Profile) -> Result<SecretString> {
        let app = self.app_credentials(profile).await?;
        let file = json!({
            "format": FORMAT,
            "version": VERSION,
            "name": profile.name,
            "host": profile.origin(),
            "app_id": profile.app_id,
            "app_key": app.key.expose_secret(),
            "callback": profile.callback,
        });
        Ok(format!("{file:#}\n").into())
    }

    /// Adds the profile in an institution file, under `name` if one is given. Otherwise a profile for
    /// the same host and App ID is brought up to date, and stays signed in.
    pub async fn import_profile(&self, path: &Path, name: Option<&str>) -> Result<Profile> {
        let mut form = parse_institution_file(&read_text_file(path, MAX_SIZE)?)?;
        if let Some(name) = name {
            form.name = name.to_owned();
            return self.add_profile(&form).await;
        }
        let new = form.check()?;
        let is_same =
            |old: &Profile| !old.sandbox && old.host == new.host && old.app_id == new.app_id.as_str();
        match self.profiles()?.into_iter().find(is_same) {
            Some(old) => {
                form.name = old.name;
                self.use_profile(&old.id)?;
                self.edit_profile(&old.id, &form).await
            }
            None => {
                form.name = self.free_name(&new.name)?;
                self.add_profile(&form).await
            }
        }
    }
}
