//! How a profile reaches its LMS: its secrets, its sign-in, and the session that they make.

mod edit;
mod id_key;
mod institution;
mod remove;
pub mod sign_in;

use lms_signing::valence::{AppCredentials, UserCredentials};
use valence_client::{Client, Config};

pub use self::institution::parse_institution_file;
use crate::session::CLOCK;
use crate::{Code, Core, Error, Profile, Result, Session};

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
        if let Some(session) = sessions.get(&profile.id).filter(|session| *session.profile() == profile) {
            return Ok(session.clone());
        }
        let app = self.app_credentials(&profile).await?;
        let user = self.user_credentials(&mut profile).await?;
        let session = self.new_session(profile, app, user, None)?;
        // A key that was expected may be in a keychain that has yet to start, so it is looked for again.
        if session.user.is_some() || session.profile().account.is_none() {
            sessions.insert(session.profile().id.clone(), session.clone());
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
        let offset = self.saved_get(CLOCK, &profile.origin())?;
        config.clock_offset = offset.filter(|offset: &i64| offset.unsigned_abs() < MAX_OFFSET).unwrap_or(0);
        config.proxy.clone_from(&profile.proxy);
        config.observer = self.observer(Some(&profile), sign_in);
        Ok(Session::new(profile, Client::new(config), self.0.store.clone(), app, user))
    }
}
