//! A protocol's values saved by name: secrets in the keychain, the rest in the database.

use lms_signing::link::{FieldKind, Inputs};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Form;
use crate::log::OrLog;
use crate::support::random_id;
use crate::{Code, Core, Error, Result};

const KIND: &str = "link-settings";
const MAX_NAME: usize = 80;

/// Saved settings, without their secrets.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "link-tester.ts", rename = "LinkSettings")]
pub struct Settings {
    /// What the person calls them.
    pub name: String,
    /// The protocol's ID.
    pub protocol: String,
    /// Field names with their values.
    pub values: Vec<(String, String)>,
    /// The fields whose values are in the keychain.
    pub secrets: Vec<String>,
    /// Whether a secret could not go to the keychain, and so lasts only until the app quits.
    pub temporary: bool,
    /// Names their keychain entries, which data folders share.
    id: String,
}

impl Settings {
    fn entry(&self, field: &str) -> String {
        format!("link/{}/{field}", self.id)
    }
}

impl Core {
    /// All saved settings, by name.
    pub fn all_link_settings(&self) -> Result<Vec<Settings>> {
        Ok(self.saved_list(KIND)?.into_iter().map(|(_, settings)| settings).collect())
    }

    /// The settings with this name, in any letter case.
    pub fn link_settings(&self, name: &str) -> Result<Settings> {
        self.saved_get(KIND, &key(name))?
            .ok_or_else(|| Error::new(Code::NotFound, format!("There are no link settings named “{name}”.")))
    }

    /// Saves a form, in place of any settings of that name. A secret that its link would carry is left out.
    pub async fn save_link_settings(&self, name: &str, form: &Form) -> Result<Settings> {
        let name = name.trim();
        if name.is_empty() || name.chars().count() > MAX_NAME || name.contains(char::is_control) {
            return Err(Error::new(
                Code::Invalid,
                format!("Give the settings a name of 1 to {MAX_NAME} characters."),
            ));
        }
        let inputs = self.own_inputs(form).await?;
        let description = inputs.description();
        // New entries are written before the old are removed, so that a failure loses nothing.
        let mut settings = Settings {
            name: name.to_owned(),
            protocol: description.id.to_owned(),
            values: inputs.public_values(),
            secrets: Vec::new(),
            temporary: false,
            id: random_id(),
        };
        for field in description.fields.iter().filter(|field| field.kind == FieldKind::Secret) {
            if let Some(secret) = inputs.given(field.name) {
                let stored = self.0.vault.set(&settings.entry(field.name), SecretString::from(secret)).await;
                settings.temporary |= stored.is_err();
                settings.secrets.push(field.name.to_owned());
            }
        }
        let replaced = self.saved_get::<Settings>(KIND, &key(name))?;
        if settings.temporary
            && replaced.as_ref().is_some_and(|old| !old.temporary && !old.secrets.is_empty())
        {
            let message = "The keychain is not available, so the saved settings were left as they were.";
            return Err(Error::new(Code::Keychain, message));
        }
        self.saved_put(KIND, &key(name), &settings)?;
        if let Some(replaced) = replaced {
            // The save has succeeded; an entry left behind is never read.
            self.remove_secrets(&replaced).await.or_log("remove replaced link secrets");
        }
        Ok(settings)
    }

    /// Removes saved settings and their secrets.
    pub async fn remove_link_settings(&self, name: &str) -> Result<()> {
        let settings = self.link_settings(name)?;
        match self.remove_secrets(&settings).await {
            Err(error) if !settings.temporary => Err(error),
            _ => self.saved_remove(KIND, &key(name)),
        }
    }

    async fn remove_secrets(&self, settings: &Settings) -> Result<()> {
        for field in &settings.secrets {
            self.0.vault.remove(&settings.entry(field)).await?;
        }
        Ok(())
    }

    /// Fills empty secret fields from the named settings, if they are of the same protocol.
    pub(super) async fn add_saved_secrets(&self, inputs: &mut Inputs, name: Option<&str>) -> Result<()> {
        let settings = name.map(|name| self.link_settings(name)).transpose()?;
        let Some(settings) = settings.filter(|settings| settings.protocol == inputs.description().id) else {
            return Ok(());
        };
        for field in &settings.secrets {
            if inputs.given(field).is_none() {
                let secret = match self.0.vault.get(&settings.entry(field)).await {
                    Ok(Some(secret)) => secret,
                    // It never reached the keychain, and is asked for like any empty field.
                    _ if settings.temporary => continue,
                    Err(error) => return Err(error),
                    Ok(None) => {
                        let name = &settings.name;
                        let message =
                            format!("The keychain has no {field} for “{name}”. Enter it and save again.");
                        return Err(Error::new(Code::Keychain, message));
                    }
                };
                inputs.set(field, secret.expose_secret())?;
            }
        }
        Ok(())
    }
}

fn key(name: &str) -> String {
    name.trim().to_lowercase()
}
