//! A profile with its keys loaded, ready to make calls.

use std::sync::Arc;

use serde_json::Value;
use valence_client::{Auth, Client, Versions};

use crate::log::OrLog;
use crate::store::Store;
use crate::support::now;
use crate::{Account, Code, Error, Profile, Result};

/// The kinds under which a host's clock offset and versions are saved, by origin.
pub(crate) const CLOCK: &str = "clock";
const VERSIONS: &str = "versions";
/// How long agreed versions are trusted, in seconds.
const VERSIONS_LIFE: i64 = 24 * 3600;

/// A profile and a client that calls for it. Clones share connections and limits.
#[derive(Clone)]
pub struct Session {
    profile: Profile,
    client: Client,
    store: Arc<Store>,
    negotiating: Arc<tokio::sync::Mutex<()>>,
    pub(crate) auth: Auth,
}

impl Session {
    pub(crate) fn new(profile: Profile, client: Client, store: Arc<Store>, auth: Auth) -> Self {
        Self { profile, client, store, negotiating: Arc::default(), auth }
    }

    /// Whether it can make calls as a person.
    pub(crate) fn has_user(&self) -> bool {
        matches!(self.auth, Auth::IdKey(_, Some(_)) | Auth::Bearer(_))
    }

    /// The profile.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The client.
    pub fn client(&self) -> &Client {
        &self.client
    }

    /// The API versions agreed with the server. They are agreed again once a day.
    pub async fn versions(&self) -> Result<Versions> {
        let _one_at_a_time = self.negotiating.lock().await;
        let origin = self.profile.origin();
        if let Some((versions, agreed)) =
            self.store.read(|db| db.saved::<(Versions, i64)>(VERSIONS, &origin))?.found()
            && (0..VERSIONS_LIFE).contains(&(now() - agreed))
        {
            return Ok(versions);
        }
        let versions = self.client.negotiate().await?;
        // If this cannot be saved, they are simply agreed again.
        self.store
            .write_durably(|db| db.put_saved(VERSIONS, &origin, &(versions, now())))
            .or_log("save the API versions");
        Ok(versions)
    }

    /// `target` with `{lp}` and `{le}` replaced by the agreed versions.
    pub async fn with_versions(&self, target: &str) -> Result<String> {
        if !target.contains("{lp}") && !target.contains("{le}") {
            return Ok(target.to_owned());
        }
        let Versions { lp, le } = self.versions().await?;
        Ok(target.replace("{lp}", &lp.to_string()).replace("{le}", &le.to_string()))
    }

    /// Asks the server who is signed in.
    pub async fn whoami(&self) -> Result<Account> {
        let reply = self.client.get_json(self.with_versions("/d2l/api/lp/{lp}/users/whoami").await?).await?;
        let text = |name: &str| match &reply[name] {
            Value::String(text) => text.trim().chars().filter(|c| !c.is_control()).take(100).collect(),
            Value::Number(number) => number.to_string(),
            _ => String::new(),
        };
        let (identifier, username) = (text("Identifier"), text("UniqueName"));
        if identifier.is_empty() {
            return Err(Error::new(Code::Server, "The server's answer to “who am I” names nobody."));
        }
        let full_name = format!("{} {}", text("FirstName"), text("LastName"));
        let name =
            [full_name.trim(), &username].into_iter().find(|name| !name.is_empty()).unwrap_or(&identifier);
        Ok(Account {
            name: name.to_owned(),
            identifier,
            username,
            signed_in: jiff::Timestamp::now().as_millisecond(),
        })
    }
}
