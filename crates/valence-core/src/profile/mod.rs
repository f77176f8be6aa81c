//! Profiles: an institution's address and application keys, and who is signed in there.

mod edit;
mod form;
mod institution;
mod stand_in;

use lms_signing::valence::{AppCredentials, AppId, AppKey};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use unicode_normalization::UnicodeNormalization;
use url::Url;

pub(crate) use form::parse_host;
pub use form::{DEFAULT_CALLBACK, ProfileForm};
pub use institution::parse_institution_file;
pub(crate) use stand_in::StandIn;

use crate::store::{from_json, unreadable};
use crate::{Code, Core, Error, Result};

/// One institution, as one application. It holds no key.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct Profile {
    /// Never changes.
    pub id: String,
    /// What the person calls it.
    pub name: String,
    /// The LMS's origin.
    #[ts(type = "string")]
    pub host: Url,
    /// The application's ID.
    pub app_id: String,
    /// Sent as `x_target`, byte for byte.
    pub callback: String,
    /// Whether this is the built-in sandbox, which is started when it is needed.
    pub sandbox: bool,
    /// Whether a write here changes real data, and not a sandbox's.
    pub real: bool,
    /// Who is signed in.
    pub account: Option<Account>,
    /// Whether a key could not go to the keychain, and so lasts only until the app quits.
    pub temporary: bool,
    #[serde(skip)]
    pub(crate) revision: i64,
}

/// A signed-in person.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(export_to = "core.ts")]
#[non_exhaustive]
pub struct Account {
    /// The LMS's ID for them.
    pub identifier: String,
    /// Their full name.
    pub name: String,
    /// What they log in as.
    pub username: String,
    /// Unix milliseconds.
    pub signed_in: i64,
}

impl Profile {
    /// The LMS's address with no final slash.
    pub fn origin(&self) -> String {
        self.host.origin().ascii_serialization()
    }
}

fn is_real(host: &Url, app_id: &str) -> bool {
    !(valence_client::is_loopback(host) && app_id == lms_sandbox::APP_ID)
}

/// The keychain entry that holds a profile's App Key.
pub(crate) fn app_key_entry(profile_id: &str) -> String {
    format!("{profile_id}/app-key")
}

/// The keychain entry that holds a profile's user ID and key.
pub(crate) fn user_entry(profile_id: &str) -> String {
    format!("{profile_id}/user")
}

impl Core {
    /// The saved profiles, the one last used first.
    pub fn profiles(&self) -> Result<Vec<Profile>> {
        let select = "SELECT id, name, host, app_id, callback, sandbox, revision, account \
                      FROM profiles LEFT JOIN accounts ON profile_id = id ORDER BY used DESC";
        let read = |row: &rusqlite::Row| {
            let (id, app_id): (String, String) = (row.get(0)?, row.get(3)?);
            let host = Url::parse(&row.get::<_, String>(2)?).map_err(unreadable)?;
            Ok(Profile {
                name: row.get(1)?,
                real: is_real(&host, &app_id),
                host,
                app_id,
                callback: row.get(4)?,
                sandbox: row.get(5)?,
                revision: row.get(6)?,
                account: row.get::<_, Option<String>>(7)?.as_deref().map(from_json).transpose()?,
                temporary: [user_entry(&id), app_key_entry(&id)]
                    .iter()
                    .any(|name| self.0.vault.is_in_memory(name)),
                id,
            })
        };
        self.0.store.read(|db| db.prepare_cached(select)?.query_map([], read)?.collect())
    }

    /// The profile with this name (in any letter case) or ID, or else the default one. Neither the
    /// keychain nor the network is touched.
    pub fn profile(&self, wanted: Option<&str>) -> Result<Profile> {
        let stand_in = match wanted {
            Some(id) => self.stand_in_for(id),
            None => self.0.stand_in.as_ref().map(|found| found.as_ref().map_err(Clone::clone)).transpose()?,
        };
        if let Some(stand_in) = stand_in {
            return self.stand_in_profile(stand_in);
        }
        let profiles = self.profiles()?;
        let Some(wanted) = wanted.map(str::trim) else {
            let message =
                "No profile is set up yet. Add one with `valence profile add`, or set VALENCE_HOST.";
            return profiles.into_iter().next().ok_or_else(|| Error::new(Code::NoProfile, message));
        };
        let found = profiles.iter().find(|profile| profile.id == wanted || same_name(&profile.name, wanted));
        found.cloned().ok_or_else(|| {
            let names = profiles.iter().map(|profile| profile.name.as_str()).collect::<Vec<_>>().join(", ");
            let others =
                if names.is_empty() { "There are none yet".into() } else { format!("There is: {names}") };
            Error::new(Code::NotFound, format!("There is no profile named “{wanted}”. {others}."))
        })
    }

    /// Makes a profile the default.
    pub fn use_profile(&self, id: &str) -> Result<()> {
        if self.profiles()?.first().is_none_or(|first| first.id == id) {
            return Ok(());
        }
        let update = "UPDATE profiles SET used = (SELECT max(used) + 1 FROM profiles) WHERE id = ?";
        self.0.store.write(|db| db.execute(update, [id])).map(drop)
    }

    pub(crate) async fn app_credentials(&self, profile: &Profile) -> Result<AppCredentials> {
        let key = if let Some(stand_in) = self.stand_in_for(&profile.id) {
            stand_in.app_key.clone()
        } else if profile.sandbox {
            AppKey::parse(lms_sandbox::APP_KEY)?
        } else {
            let stored = self.0.vault.get(&app_key_entry(&profile.id)).await?.ok_or_else(|| {
                let message = format!(
                    "The App Key of “{}” is not in the keychain. Enter it again, or open the institution file again.",
                    profile.name
                );
                Error::new(Code::AppKeyMissing, message)
            })?;
            AppKey::parse(stored.expose_secret())?
        };
        Ok(AppCredentials { id: AppId::parse(&profile.app_id)?, key })
    }
}

/// Names that differ only in spacing, letter case or how their accents are encoded are one name.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    let words = |name: &str| -> Vec<String> {
        name.split_whitespace().map(|word| word.to_lowercase().nfc().collect()).collect()
    };
    words(one) == words(other)
}
