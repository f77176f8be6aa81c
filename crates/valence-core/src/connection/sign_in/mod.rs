//! The native-app sign-in. A pending sign-in is a database row, so any process can finish it.

mod authorize;
mod callback;
mod code;
mod loopback;
mod setback;
mod trial;

use std::time::Duration;

use lms_signing::valence::sign_in_url;
use url::Url;

pub use callback::{Confirmation, Outcome, Via};
pub use setback::Setback;

use self::loopback::Listener;
use self::trial::Trial;
use crate::log::OrLog;
use crate::record::Step;
use crate::store::{SignInRow, SignInStatus};
use crate::support::{now, random_id};
use crate::{Core, Error, Profile, Result};

/// How long a callback is waited for, in seconds.
const LIFE: i64 = 600;
/// How long an ended sign-in is remembered, in seconds, to recognise its callback again.
const MEMORY: i64 = 30 * 24 * 3600;

/// A sign-in that has been started.
pub struct SignIn {
    core: Core,
    id: String,
    profile: Profile,
    url: Url,
    listener: Option<Listener>,
}

/// What happens next to a waiting sign-in.
pub enum Progress {
    /// A callback reached the loopback address, and this is what came of it.
    Callback(Result<Outcome>),
    /// The sign-in is over, in this process or another.
    Ended(Result<Box<Profile>>),
}

impl Core {
    /// Starts a sign-in, in place of any that the profile had waiting. A working sign-in is untouched
    /// until this one succeeds.
    pub async fn begin_sign_in(&self, profile: Option<&str>) -> Result<SignIn> {
        let profile = self.reachable_profile(profile).await?;
        let id = random_id();
        let url = self.sign_in_address(&profile, &id).await?;
        let listener = Listener::bind(self, &profile.callback).await?;
        self.0.store.write(|db| {
            db.forget_sign_ins_before(now() - MEMORY)?;
            db.begin_sign_in(&id, &profile.id, now())
        })?;
        let (number, detail) = match profile.oauth() {
            Some(_) => {
                ("A", "The app asks for scopes, and sends a challenge that only this computer can answer.")
            }
            None => ("1–2", "The App Key signs the callback address, to prove which application is asking."),
        };
        self.record_step(Some(&profile), &id, Step::new(number, "Sign-in started", detail).at(url.as_str()));
        Ok(SignIn { core: self.clone(), id, profile, url, listener })
    }

    async fn sign_in_address(&self, profile: &Profile, state: &str) -> Result<Url> {
        Ok(match profile.oauth() {
            Some(settings) => {
                authorize::address(profile, settings, &self.client_secrets(profile).await?, state)
            }
            None => sign_in_url(
                &profile.host,
                &self.app_credentials(profile).await?,
                &profile.callback,
                Some(state),
            ),
        })
    }

    /// Whether a sign-in could begin. None is started, so one that is waiting stays as it is.
    pub(crate) async fn rehearse_sign_in(&self, profile: &Profile) -> Result<()> {
        let url = self.sign_in_address(profile, &random_id()).await?;
        if let Some(listener) = Listener::bind(self, &profile.callback).await? {
            listener.close().await;
        }
        match self.try_address(profile, &url, None).await {
            Trial::Passed => match profile.oauth() {
                Some(settings) => self.try_client_secret(profile, settings).await,
                None => Ok(()),
            },
            Trial::Refused(setback) => Err(setback.error(Some(profile))),
            Trial::Doubtful(error) => Err(error),
        }
    }

    /// Ends a waiting sign-in, and returns the error that says why.
    pub fn abandon_sign_in(&self, id: &str, why: Setback) -> Error {
        let ended = self.0.store.write(|db| db.cancel_sign_in(id)).or_log("cancel a sign-in");
        let profile = ended.flatten().and_then(|profile_id| self.profile(Some(&profile_id)).ok());
        let error = why.error(profile.as_ref());
        if let Some(profile) = &profile {
            let number = step_number(profile, "3–7", "B–C");
            self.record_step(Some(profile), id, Step::failed(number, "Sign-in stopped", &error));
        }
        error
    }

    /// Notes a page that the login window opened. Its query is left out: it may hold another system's tokens.
    pub fn note_login_page(&self, id: &str, profile: &Profile, page: &Url) {
        // A window reports its last page again when it is kept from loading the callback.
        let row = self.0.store.read(|db| db.sign_in(id)).or_log("read a sign-in").flatten();
        if row.is_some_and(|row| row.status == SignInStatus::Done) {
            return;
        }
        let detail = format!("{}{}", page.origin().ascii_serialization(), page.path());
        self.record_step(
            Some(profile),
            id,
            Step::new(step_number(profile, "3–6", "B"), "The LMS asks who you are", &detail),
        );
    }
}

impl SignIn {
    /// Names this sign-in to [`Core::abandon_sign_in`] and [`Via::LoginWindow`].
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The profile being signed in to.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The address to open in a browser.
    pub fn url(&self) -> &Url {
        &self.url
    }

    /// Opens the sign-in address with no cookies, to find out what a browser would not tell us. A refusal
    /// by the LMS ends the sign-in. A fault that a browser might not meet is only returned, as a warning.
    pub async fn check(&self) -> Result<Option<Error>> {
        match self.core.try_address(&self.profile, &self.url, Some(&self.id)).await {
            Trial::Passed => Ok(None),
            Trial::Refused(setback) => Err(self.core.abandon_sign_in(&self.id, setback)),
            Trial::Doubtful(error) => Ok(Some(trial::warning(&error))),
        }
    }

    /// [`Self::check`], without its warning.
    pub async fn check_server(&self) -> Result<()> {
        self.check().await.map(drop)
    }

    /// Waits for the next development. It is safe to drop and call again.
    pub async fn progress(&mut self) -> Progress {
        loop {
            if let Some(outcome) = self.listener.as_mut().and_then(Listener::take) {
                return Progress::Callback(outcome);
            }
            // While the listener is at work, its outcome is the one to report.
            if !self.listener.as_ref().is_some_and(Listener::is_busy)
                && let Some(ending) = self.ending().transpose()
            {
                return Progress::Ended(ending.map(Box::new));
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }

    /// Waits until the browser that brought a loopback callback has had its page.
    pub async fn close(self) {
        if let Some(listener) = self.listener {
            listener.close().await;
        }
    }

    fn ending(&self) -> Result<Option<Profile>> {
        let Some(row) = self.core.0.store.read(|db| db.sign_in(&self.id))? else {
            return Err(Setback::Cancelled.error(None));
        };
        match row.status {
            SignInStatus::Done => self.core.profile(Some(&self.profile.id)).map(Some),
            SignInStatus::Cancelled => Err(Setback::Cancelled.error(None)),
            _ if has_expired(row.started) => Err(self.core.abandon_sign_in(&self.id, Setback::TimedOut)),
            _ => Ok(None),
        }
    }
}

/// ID/Key's specification numbers the steps of a sign-in, and RFC 6749 letters them in its section 4.1.
fn step_number(profile: &Profile, id_key: &'static str, oauth: &'static str) -> &'static str {
    if profile.oauth().is_some() { oauth } else { id_key }
}

fn is_waiting(row: &SignInRow) -> bool {
    row.status == SignInStatus::Pending && !has_expired(row.started)
}

fn has_expired(started: i64) -> bool {
    (now() - started).abs() > LIFE
}
