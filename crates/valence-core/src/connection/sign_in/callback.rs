//! Where every callback arrives, and the check of one for ID/Key. That for OAuth 2 is in `code`.
//!
//! An App Key handed to learners is not secret, so a right signature does not show who signed in.
//! That is why a callback must also answer a sign-in that we started, once and in time.

use lms_signing::valence::{AppCredentials, Callback, UserCredentials};
use secrecy::SecretString;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use valence_client::{Auth, Secrets};

use super::{Setback, has_expired, is_waiting, step_number};
use crate::connection::id_key::write_user_entry;
use crate::record::Step;
use crate::store::{SignInRow, SignInStatus};
use crate::support::random_id;
use crate::vault::user_entry;
use crate::{Account, Code, Core, Error, Profile, Result};

/// Follows a token's digest in `sign_ins` if its callback had an `x_state`.
const WITH_STATE: &str = "+state";

/// How a callback arrived.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Via {
    /// In our own login window, opened for the sign-in with this ID.
    LoginWindow(String),
    /// From the operating system, as an address with our scheme.
    System,
    /// At the loopback address.
    Loopback,
    /// Pasted by the person.
    Pasted,
}

impl Via {
    /// A login window's callback can answer only the sign-in that it was opened for.
    pub(super) fn may_answer(&self, sign_in: &str) -> bool {
        !matches!(self, Self::LoginWindow(id) if id != sign_in)
    }

    pub(super) fn route(&self) -> &'static str {
        match self {
            Self::LoginWindow(_) => "in the login window",
            Self::System => "from the operating system",
            Self::Loopback => "at the loopback address",
            Self::Pasted => "by pasting",
        }
    }
}

/// What came of a callback that passed the check.
pub enum Outcome {
    /// The keys are stored.
    SignedIn(Box<Profile>),
    /// It came from outside with no `x_state`, so the person must say that the account is theirs.
    Confirm(Box<Confirmation>),
}

/// Verified keys that are held in memory until the person answers.
pub struct Confirmation {
    sign_in: String,
    profile: Profile,
    account: Account,
    /// What the keychain is to hold.
    entry: SecretString,
    /// Sentences about that, for the history.
    about: String,
}

impl Confirmation {
    pub(super) fn new(
        sign_in: String,
        profile: Profile,
        account: Account,
        entry: SecretString,
        about: String,
    ) -> Self {
        Self { sign_in, profile, account, entry, about }
    }

    /// The profile it is for.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Whose account it is.
    pub fn account(&self) -> &Account {
        &self.account
    }
}

impl Core {
    /// Checks a callback and, if it is sound, asks the LMS whose it is. A bad one changes nothing, and
    /// the sign-in goes on waiting.
    pub async fn receive_callback(&self, text: &str, via: Via) -> Result<Outcome> {
        let mut answers = None;
        let is_oauth = self.is_oauth_callback(text)?;
        let result = match is_oauth {
            true => self.check_code(text, &via, &mut answers).await,
            false => self.check_callback(text, &via, &mut answers).await,
        };
        if let Err(error) = &result {
            let (id, profile) = answers.unzip();
            let step = Step::failed(if is_oauth { "C–E" } else { "7" }, "Callback refused", error);
            self.record_step(profile.as_ref(), &id.unwrap_or_else(random_id), step);
        }
        result
    }

    /// Stores the keys if the person says the account is theirs, and otherwise ends the sign-in.
    pub async fn confirm_sign_in(&self, confirmation: Confirmation, is_theirs: bool) -> Result<Profile> {
        if !is_theirs {
            return Err(self.abandon_sign_in(&confirmation.sign_in, Setback::Cancelled));
        }
        let Confirmation { sign_in, profile, account, entry, about } = confirmation;
        let _lock = self.lock_tokens(&profile).await;
        match self.0.store.read(|db| db.sign_in(&sign_in))?.filter(|row| row.status == SignInStatus::Claimed)
        {
            None => return Err(Setback::Cancelled.error(None)),
            Some(row) if has_expired(row.started) => {
                return Err(self.abandon_sign_in(&sign_in, Setback::TimedOut));
            }
            Some(_) => {}
        }
        let kept = self.0.vault.set(&user_entry(&profile.id), entry).await;
        self.0.store.write_durably(|db| {
            db.set_account(&profile.id, &account)?;
            db.finish_sign_in(&sign_in)
        })?;
        self.use_profile(&profile.id)?;
        let secrets = if profile.oauth().is_some() { "tokens" } else { "User ID and Key" };
        let detail = match kept {
            Ok(()) => format!("Signed in as {}. The {secrets} are in the keychain. {about}", account.name),
            Err(error) => format!("Signed in as {}, until the app quits. {error} {about}", account.name),
        };
        let step = Step::new(step_number(&profile, "8–11", "D–E"), "Signed in", detail.trim_end());
        self.record_step(Some(&profile), &sign_in, step);
        self.profile(Some(&profile.id))
    }

    /// `answers` is set to the sign-in that the callback is taken to be for, as soon as that is known.
    async fn check_callback(
        &self,
        text: &str,
        via: &Via,
        answers: &mut Option<(String, Profile)>,
    ) -> Result<Outcome> {
        let callback = Callback::parse(text).map_err(|error| Error::new(Code::Invalid, error.to_string()))?;
        let token = hex::encode(Sha256::digest(callback.user_id().as_str()));
        let waiting = waiting_for(self.0.store.read(|db| db.sign_ins())?, &callback, &token, via)?;
        let (id, profile, app, user) = self.verify(&callback, waiting, answers).await?;

        let mark = if callback.state().is_some() { WITH_STATE } else { "" };
        if !self.0.store.write(|db| db.claim_sign_in(&id, &(token + mark)))? {
            return Err(replayed());
        }
        self.record_step(Some(&profile), &id, arrival(&profile, &callback, via));

        let (auth, options) =
            (Auth::IdKey(app, Some(user.clone())), self.client_options(&profile, Some(&id))?);
        let account = match self.new_session(profile.clone(), auth, options).whoami().await {
            Ok(account) => account,
            Err(error) => {
                self.0.store.write(|db| db.release_sign_in(&id))?;
                return Err(match error.code {
                    Code::SignInNeeded => {
                        Error::new(Code::Forged, "The LMS does not accept the keys in that callback.")
                    }
                    _ => error,
                });
            }
        };
        let entry = write_user_entry(&user, &account);
        let confirmation = Confirmation::new(id, profile, account, entry, String::new());
        if callback.state().is_some() || matches!(via, Via::LoginWindow(_)) {
            self.confirm_sign_in(confirmation, true).await.map(|profile| Outcome::SignedIn(Box::new(profile)))
        } else {
            Ok(Outcome::Confirm(Box::new(confirmation)))
        }
    }

    /// The newest of the waiting sign-ins whose App Key signed the callback.
    async fn verify(
        &self,
        callback: &Callback,
        waiting: Vec<SignInRow>,
        answers: &mut Option<(String, Profile)>,
    ) -> Result<(String, Profile, AppCredentials, UserCredentials)> {
        let elsewhere =
            "That sign-in was started in a terminal with keys of its own. Paste the callback there.";
        let mut refusal = Error::new(Code::Unsolicited, elsewhere);
        for row in waiting {
            let Ok(profile) = self.reachable_profile(Some(&row.profile_id)).await else { continue };
            if profile.oauth().is_some() {
                refusal = no_sign_in_for(None, true);
                continue;
            }
            let app = self.app_credentials(&profile).await?;
            *answers = Some((row.id.clone(), profile.clone()));
            if let Some(user) = callback.verify(&app.key) {
                return Ok((row.id, profile, app, user));
            }
            let message =
                "The callback's signature is wrong, so it was forged or damaged on the way. It was ignored.";
            refusal = Error::new(Code::Forged, message);
        }
        Err(refusal)
    }
}

/// The sign-ins that a callback could answer, or the reason that there are none.
fn waiting_for(rows: Vec<SignInRow>, callback: &Callback, token: &str, via: &Via) -> Result<Vec<SignInRow>> {
    let any_waiting = rows.iter().any(is_waiting);
    let uses: Vec<_> = rows.iter().filter_map(|row| row.token.as_deref()?.strip_prefix(token)).collect();
    // A server may issue one token twice. But if it returned a state then, it would have now.
    if callback.state().is_none() && uses.contains(&WITH_STATE) && !matches!(via, Via::LoginWindow(_)) {
        return Err(replayed());
    }
    let seen = !uses.is_empty();
    let (waiting, ended): (Vec<_>, Vec<_>) = rows
        .into_iter()
        .filter(|row| callback.state().is_none_or(|state| state.as_bytes().ct_eq(row.id.as_bytes()).into()))
        .partition(|row| is_waiting(row) && via.may_answer(&row.id));
    if !waiting.is_empty() {
        return Ok(waiting);
    }
    if seen {
        return Err(replayed());
    }
    Err(no_sign_in_for(ended.first(), any_waiting))
}

/// Why a callback answers nothing. `ended` is the sign-in that it may have been meant for.
pub(super) fn no_sign_in_for(ended: Option<&SignInRow>, any_waiting: bool) -> Error {
    if ended.is_some_and(|row| row.status != SignInStatus::Done && has_expired(row.started)) {
        return Setback::TimedOut.error(None);
    }
    let message = if any_waiting {
        "That callback belongs to a different sign-in: its state is not the one that was sent. It was ignored."
    } else {
        "A sign-in callback arrived, but no sign-in was waiting for one. It was ignored."
    };
    Error::new(Code::Unsolicited, message)
}

pub(super) fn replayed() -> Error {
    Error::new(
        Code::Replayed,
        "That callback has already been used, so it was ignored. Each works only once.",
    )
}

fn arrival(profile: &Profile, callback: &Callback, via: &Via) -> Step {
    let route = via.route();
    let state = if callback.state().is_some() { "x_state matches" } else { "The server returned no x_state" };
    let detail =
        format!("It came {route}. Its signature is the App Key's, over the User ID and Key. {state}.");
    let address = format!("{}?{}", profile.callback, callback.query_without_key());
    Step::new("7", "Callback verified", &detail).at(&Secrets::default().hide(&address))
}
