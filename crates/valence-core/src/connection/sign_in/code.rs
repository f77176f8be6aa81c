//! The end of an OAuth 2 sign-in: the callback's check, and trading its code for tokens.

use std::sync::Arc;

use lms_signing::valence::{CallbackError, CallbackQuery};
use secrecy::SecretString;
use subtle::ConstantTimeEq;
use valence_client::{Auth, RefusalKind, TokenEndpoint};

use super::callback::{Confirmation, no_sign_in_for, replayed};
use super::{Outcome, Via, authorize, is_waiting};
use crate::connection::oauth::StoredTokens;
use crate::profile::{OAuthSettings, scopes_missing};
use crate::record::Step;
use crate::store::SignInStatus;
use crate::support::random_id;
use crate::{Code, Core, Error, Profile, Result};

impl Core {
    /// Whether a callback is to be read as OAuth 2's. One that looks like neither kind is taken to be meant
    /// for the sign-in that is waiting, so that its error speaks of the right parameters.
    pub(super) fn is_oauth_callback(&self, text: &str) -> Result<bool> {
        let query = CallbackQuery::parse(text).ok();
        let has = |name| query.as_ref().is_some_and(|query| query.optional(name) != Ok(None));
        if has("x_a") || has("code") || has("error") {
            return Ok(!has("x_a"));
        }
        let waiting = self.0.store.read(|db| db.sign_ins())?.into_iter().find(is_waiting);
        Ok(waiting
            .is_some_and(|row| self.profile(Some(&row.profile_id)).is_ok_and(|it| it.oauth().is_some())))
    }

    /// `answers` is set to the sign-in that the callback is for, as soon as that is known.
    pub(super) async fn check_code(
        &self,
        text: &str,
        via: &Via,
        answers: &mut Option<(String, Profile)>,
    ) -> Result<Outcome> {
        let damaged = |error: CallbackError| Error::new(Code::Invalid, error.to_string());
        let query = CallbackQuery::parse(text).map_err(damaged)?;
        let answer = match query.optional("error").map_err(damaged)? {
            Some(error) => Err(error),
            None => Ok(SecretString::from(query.required("code").map_err(damaged)?)),
        };
        let (id, profile, settings) =
            self.sign_in_with_state(&query.required("state").map_err(damaged)?, via)?;
        *answers = Some((id.clone(), profile.clone()));
        let code = answer.map_err(|error| {
            let description = query.optional("error_description").ok().flatten();
            authorize::refusal(&settings, &error, description.as_deref()).error(Some(&profile))
        })?;

        if !self.0.store.write(|db| db.claim_sign_in(&id, "code"))? {
            return Err(replayed());
        }
        let detail =
            format!("It came {}, with the state that was sent and a code that is good once.", via.route());
        let joint = if profile.callback.contains('?') { '&' } else { '?' };
        let address = format!("{}{joint}code=(hidden)&state={id}", profile.callback);
        self.record_step(Some(&profile), &id, Step::new("C", "Callback verified", &detail).at(&address));

        let tokens = match self.redeem(&id, &profile, &settings, &code).await {
            Ok(tokens) => tokens,
            Err(error) => {
                self.0.store.write(|db| db.release_sign_in(&id))?;
                return Err(error);
            }
        };
        let withheld = scopes_missing(tokens.access.scope.as_deref().unwrap_or_default(), &settings.scope);
        let mut about = tokens.describe();
        if !withheld.is_empty() {
            about += &format!(". These were asked for and not granted: {}", withheld.join(" "));
        }
        let confirmation = Confirmation::new(id, profile, tokens.account.clone(), tokens.entry(), about);
        self.confirm_sign_in(confirmation, true).await.map(|profile| Outcome::SignedIn(Box::new(profile)))
    }

    fn sign_in_with_state(&self, state: &str, via: &Via) -> Result<(String, Profile, OAuthSettings)> {
        let rows = self.0.store.read(|db| db.sign_ins())?;
        let any_waiting = rows.iter().any(is_waiting);
        let row = rows.into_iter().find(|row| state.as_bytes().ct_eq(row.id.as_bytes()).into());
        match &row {
            Some(row) if matches!(row.status, SignInStatus::Claimed | SignInStatus::Done) => {
                return Err(replayed());
            }
            Some(row) if is_waiting(row) && via.may_answer(&row.id) => {
                if let Ok(profile) = self.profile(Some(&row.profile_id))
                    && let Some(settings) = profile.oauth().cloned()
                {
                    return Ok((row.id.clone(), profile, settings));
                }
            }
            _ => {}
        }
        Err(no_sign_in_for(row.as_ref(), any_waiting))
    }

    /// Trades the code for tokens, and asks the LMS whose they are.
    async fn redeem(
        &self,
        id: &str,
        profile: &Profile,
        settings: &OAuthSettings,
        code: &SecretString,
    ) -> Result<StoredTokens> {
        let (secrets, options) =
            (self.client_secrets(profile).await?, self.client_options(profile, Some(id))?);
        let endpoint =
            TokenEndpoint::new(settings.token_url.clone(), &profile.app_id, &secrets.secret, options.clone());
        let issued = endpoint.redeem(id, code, &authorize::verifier(&secrets, id), &profile.callback).await;
        let mut issued = issued.map_err(|error| match error.needs_sign_in() {
            true => Error::new(
                Code::Forged,
                "The code in that callback was refused: it is damaged, used or too old. Log in again for a new one.",
            ),
            false => error.into(),
        })?;
        issued.access.scope.get_or_insert_with(|| settings.scope.clone());

        let session =
            self.new_session(profile.clone(), Auth::Bearer(Arc::new(issued.access.clone())), options);
        let account = session.whoami().await.map_err(|error| match error.code {
            Code::SignInNeeded => {
                let message = format!(
                    "A token was issued, but {} does not accept it. Check that the app was registered there.",
                    profile.origin()
                );
                Error::new(Code::AppNotAllowed, message)
            }
            _ => error,
        })?;
        Ok(StoredTokens { access: issued.access, refresh: issued.refresh, account })
    }

    /// Offers the token endpoint a refresh token that is nobody's. A server checks the client first, so
    /// its refusal shows whether it accepts the secret.
    pub(super) async fn try_client_secret(&self, profile: &Profile, settings: &OAuthSettings) -> Result<()> {
        let (secrets, options) = (self.client_secrets(profile).await?, self.client_options(profile, None)?);
        let endpoint =
            TokenEndpoint::new(settings.token_url.clone(), &profile.app_id, &secrets.secret, options);
        match endpoint.refresh(&random_id(), &random_id().into()).await {
            Err(valence_client::Error::Refused(refusal)) if refusal.kind == RefusalKind::Token => Ok(()),
            answer => Ok(answer.map(drop)?),
        }
    }
}
