//! How a profile reaches its LMS: its secrets, its sign-in, and the session that they make.

mod edit;
mod feeds;
mod id_key;
mod institution;
mod links;
mod oauth;
mod remove;
pub mod sign_in;

use secrecy::SecretString;
use valence_client::{Auth, Client, Options};

pub(crate) use self::feeds::Feeds;
pub use self::institution::parse_institution_file;
use crate::session::CLOCK;
use crate::vault::user_entry;
use crate::{Account, Code, Core, Error, Profile, Result, Session};

/// A remembered offset of this many seconds, some 30,000 years, can only be damage.
const MAX_OFFSET: u64 = 1 << 40;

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
        profile.require_api()?;
        if profile.account.is_none() {
            return Err(signed_out(&profile));
        }
        let session = self.app_session(Some(&profile.id)).await?;
        if session.has_user() { Ok(session) } else { Err(signed_out(&profile)) }
    }

    /// A session that can at least make the calls that need no person.
    pub async fn app_session(&self, profile: Option<&str>) -> Result<Session> {
        let mut profile = self.reachable_profile(profile).await?;
        profile.require_api()?;
        let mut sessions = self.0.sessions.lock().await;
        if let Some(session) = sessions.get(&profile.id).filter(|session| *session.profile() == profile) {
            return Ok(session.clone());
        }
        let given = self.stand_in_for(&profile.id).filter(|stand_in| stand_in.has_user());
        let (auth, options) = if let Some(stand_in) = given {
            (stand_in.auth.clone(), self.client_options(&profile, None)?)
        } else if let Some(settings) = profile.oauth().cloned() {
            self.oauth(&mut profile, &settings).await?
        } else {
            (self.id_key(&mut profile).await?, self.client_options(&profile, None)?)
        };
        let session = self.new_session(profile, auth, options);
        // A key that was expected may be in a keychain that has yet to start, so it is looked for again.
        if session.has_user() || session.profile().account.is_none() {
            sessions.insert(session.profile().id.clone(), session.clone());
        }
        Ok(session)
    }

    pub(crate) fn new_session(&self, profile: Profile, auth: Auth, options: Options) -> Session {
        let client = Client::with_auth(profile.host.clone(), auth.clone(), options);
        Session::new(profile, client, self.0.store.clone(), auth)
    }

    /// How a profile's calls are sent. They are recorded as steps of `sign_in`, if that is given.
    pub(crate) fn client_options(&self, profile: &Profile, sign_in: Option<&str>) -> Result<Options> {
        let mut options = self.recording(Some(profile), sign_in);
        let offset = self.saved_get(CLOCK, &profile.origin())?;
        options.clock_offset = offset.filter(|offset: &i64| offset.unsigned_abs() < MAX_OFFSET).unwrap_or(0);
        Ok(options)
    }

    /// Fails unless the secret that the profile signs in with can be read.
    pub(crate) async fn find_app_secret(&self, profile: &Profile) -> Result<()> {
        match profile.oauth() {
            Some(_) => self.client_secrets(profile).await.map(drop),
            None if !profile.has_api() => self.stored_links(profile).await.map(drop),
            None => self.app_credentials(profile).await.map(drop),
        }
    }

    /// The keychain entry of whoever is signed in.
    async fn user_entry_of(&self, profile: &Profile) -> Result<Option<SecretString>> {
        if profile.account.is_none() {
            return Ok(None);
        }
        match self.0.vault.get(&user_entry(&profile.id)).await {
            Err(_) if self.0.vault.is_absent() => Ok(None),
            entry => entry,
        }
    }

    /// Makes the profile agree with its keychain entry on who is signed in. They differ if a sign-in was
    /// killed between its two writes, or could not reach the keychain.
    fn adopt_account(&self, profile: &mut Profile, account: &Account) -> Result<()> {
        if profile.account.as_ref() != Some(account) {
            self.0.store.write_durably(|db| db.set_account(&profile.id, account))?;
            profile.account = Some(account.clone());
        }
        Ok(())
    }
}
