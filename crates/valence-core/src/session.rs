//! A profile with its keys loaded, ready to make calls.

use std::sync::Arc;

use lms_signing::valence::{AppCredentials, UserCredentials, UserId, UserKey};
use rusqlite::{Transaction, params};
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use valence_client::{Client, Config, Versions};

use crate::app::now;
use crate::profile::user_entry;
use crate::store::{Store, to_json};
use crate::{Account, Code, Core, Error, Profile, Result};

/// The kinds under which a host's clock offset and versions are saved, by origin.
pub(crate) const CLOCK: &str = "clock";
const VERSIONS: &str = "versions";
/// How long agreed versions are trusted, in seconds.
const VERSIONS_LIFE: i64 = 24 * 3600;
/// A remembered offset of this many seconds, some 30,000 years, can only be damage.
const MAX_OFFSET: u64 = 1 << 40;

/// A profile and a client that signs for it. Clones share connections and limits.
#[derive(Clone)]
pub struct Session {
    profile: Profile,
    client: Client,
    store: Arc<Store>,
    negotiating: Arc<tokio::sync::Mutex<()>>,
    pub(crate) app: AppCredentials,
    pub(crate) user: Option<UserCredentials>,
}

impl Session {
    /// The profile.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The signing client.
    pub fn client(&self) -> &Client {
        &self.client
    }

    /// The API versions agreed with the server. They are agreed again once a day.
    pub async fn versions(&self) -> Result<Versions> {
        let _one_at_a_time = self.negotiating.lock().await;
        let origin = self.profile.origin();
        if let Some((versions, agreed)) = self.store.saved::<(Versions, i64)>(VERSIONS, &origin)?
            && (0..VERSIONS_LIFE).contains(&(now() - agreed))
        {
            return Ok(versions);
        }
        let versions = self.client.negotiate().await?;
        // If this cannot be saved, they are simply agreed again.
        let _ = self.store.save(VERSIONS, &origin, &(versions, now()));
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

    /// Asks the server whose keys these are.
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

impl Core {
    /// The session of the named or default profile, whose user must be signed in.
    pub async fn session(&self, profile: Option<&str>) -> Result<Session> {
        let signed_out = |profile: &Profile| {
            let message = match self.stand_in_for(&profile.id) {
                Some(_) => {
                    "Nobody is signed in. Set VALENCE_USER_ID and VALENCE_USER_KEY, or sign in.".to_owned()
                }
                None => format!("Nobody is signed in to “{}”. Sign in first.", profile.name),
            };
            Error::new(Code::SignInNeeded, message)
        };
        let profile = self.profile(profile)?;
        if profile.account.is_none() {
            return Err(signed_out(&profile));
        }
        let session = self.app_session(Some(&profile.id)).await?;
        if session.user.is_none() { Err(signed_out(&profile)) } else { Ok(session) }
    }

    /// A session that can at least make calls as the application alone.
    pub async fn app_session(&self, profile: Option<&str>) -> Result<Session> {
        let mut profile = self.reachable_profile(profile).await?;
        let mut sessions = self.0.sessions.lock().await;
        if let Some(session) = sessions.get(&profile.id).filter(|session| session.profile == profile) {
            return Ok(session.clone());
        }
        let app = self.app_credentials(&profile).await?;
        let user = self.user_credentials(&mut profile).await?;
        let session = self.new_session(profile, app, user, None)?;
        // A key that was expected may be in a keychain that has yet to start, so it is looked for again.
        if session.user.is_some() || session.profile.account.is_none() {
            sessions.insert(session.profile.id.clone(), session.clone());
        }
        Ok(session)
    }

    /// Its exchanges are recorded as steps of `sign_in`, if that is given.
    pub(crate) fn new_session(
        &self,
        profile: Profile,
        app: AppCredentials,
        user: Option<UserCredentials>,
        sign_in: Option<&str>,
    ) -> Result<Session> {
        let mut config = Config::new(profile.host.clone(), app.clone());
        config.user = user.clone();
        let offset = self.0.store.saved(CLOCK, &profile.origin())?;
        config.clock_offset = offset.filter(|offset: &i64| offset.unsigned_abs() < MAX_OFFSET).unwrap_or(0);
        config.observer = self.observer(Some(&profile), sign_in);
        let (client, store) = (Client::new(config), self.0.store.clone());
        Ok(Session { profile, client, store, negotiating: Arc::default(), app, user })
    }

    async fn user_credentials(&self, profile: &mut Profile) -> Result<Option<UserCredentials>> {
        if let Some(user) = self.stand_in_for(&profile.id).and_then(|stand_in| stand_in.user.clone()) {
            return Ok(Some(user));
        }
        if profile.account.is_none() {
            return Ok(None);
        }
        let entry = match self.0.vault.get(&user_entry(&profile.id)).await {
            Err(_) if self.0.vault.is_absent() => None,
            entry => entry?,
        };
        let Some((user, account)) = entry.as_ref().and_then(read_user_entry) else { return Ok(None) };
        // They differ if a sign-in was killed between its two writes, or could not reach the keychain.
        if profile.account.as_ref() != Some(&account) {
            self.0.store.write_durably(|db| set_account(db, &profile.id, &account))?;
            profile.account = Some(account);
        }
        Ok(Some(user))
    }
}

/// The keychain entry for a signed-in person.
pub(crate) fn write_user_entry(user: &UserCredentials, account: &Account) -> SecretString {
    let entry =
        json!({ "user_id": user.id.as_str(), "user_key": user.key.expose_secret(), "account": account });
    entry.to_string().into()
}

fn read_user_entry(entry: &SecretString) -> Option<(UserCredentials, Account)> {
    let mut entry: Value = serde_json::from_str(entry.expose_secret()).ok()?;
    let id = UserId::parse(entry["user_id"].as_str()?).ok()?;
    let key = UserKey::parse(entry["user_key"].as_str()?).ok()?;
    Some((UserCredentials { id, key }, serde_json::from_value(entry["account"].take()).ok()?))
}

/// Records who is signed in. Another person's cached data and calls do not carry over.
pub(crate) fn set_account(db: &Transaction, profile_id: &str, account: &Account) -> rusqlite::Result<()> {
    let forget = "DELETE FROM cache WHERE profile_id = ?1 AND NOT EXISTS \
                  (SELECT 1 FROM accounts WHERE profile_id = ?1 AND account ->> 'identifier' = ?2)";
    db.execute(forget, [profile_id, &account.identifier])?;
    let forget = "DELETE FROM history WHERE profile_id = ?1 \
                  AND call NOT IN (SELECT id FROM sign_ins WHERE status = 'claimed') AND EXISTS \
                  (SELECT 1 FROM accounts WHERE profile_id = ?1 AND account ->> 'identifier' != ?2)";
    db.execute(forget, [profile_id, &account.identifier])?;
    db.execute("REPLACE INTO accounts VALUES (?, ?)", params![profile_id, to_json(account)?]).map(drop)
}
