//! Replacing an access token that has ended.
//!
//! A refresh token is good once. So one process at a time takes the lock, reads the keychain in case
//! another has just refreshed, spends the token only if none has, and stores the new pair before any use.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use secrecy::ExposeSecret;
use tokio::sync::{Mutex, RwLock};
use valence_client::{AccessToken, Error, Result, Secrets, TokenEndpoint, TokenFuture, TokenSource};

use super::{StoredTokens, TokenLock};
use crate::app::StepWriter;
use crate::record::Step;
use crate::vault::{Vault, user_entry};
use crate::{Core, Profile};

/// For how long a failure also answers the calls that come after it, so that they do not each wait in turn.
const SHARE_FAILURE: Duration = Duration::from_secs(1);
/// How long a program that is ending waits for a refresh.
const FINISH: Duration = Duration::from_secs(10);

/// Read-locked from when a refresh token is sent until its successor is stored.
static SPENDING: RwLock<()> = RwLock::const_new(());

pub(super) async fn finish() {
    if tokio::time::timeout(FINISH, SPENDING.write()).await.is_err() {
        tracing::warn!("ended during a refresh");
    }
}

/// One person's access token. It does not hold the [`Core`], whose sessions hold it.
pub(super) struct Renewal(Arc<Mutex<State>>);

struct State {
    tokens: StoredTokens,
    failure: Option<(Instant, Arc<Error>)>,
    home: PathBuf,
    vault: Arc<Vault>,
    entry: String,
    endpoint: TokenEndpoint,
    secrets: Secrets,
    record: StepWriter,
}

impl Renewal {
    pub fn new(
        core: &Core,
        profile: &Profile,
        endpoint: TokenEndpoint,
        secrets: Secrets,
        tokens: StoredTokens,
    ) -> Self {
        let state = State {
            tokens,
            failure: None,
            home: core.home().to_owned(),
            vault: core.0.vault.clone(),
            entry: user_entry(&profile.id),
            endpoint,
            secrets,
            record: core.step_writer(profile),
        };
        state.hide_tokens();
        Self(Arc::new(Mutex::new(state)))
    }
}

impl TokenSource for Renewal {
    fn token<'a>(&'a self, call: &'a str, refused: Option<&'a AccessToken>) -> TokenFuture<'a> {
        Box::pin(async move {
            let mut state = self.0.clone().lock_owned().await;
            if state.tokens.is_usable(refused) {
                return Ok(state.tokens.access.clone());
            }
            if let Some((_, cause)) =
                state.failure.as_ref().filter(|(time, _)| time.elapsed() < SHARE_FAILURE)
            {
                return Err(Error::NoToken(cause.clone()));
            }
            let (call, refused) = (call.to_owned(), refused.cloned());
            // Its own task, so that cancelling the call does not lose the answer.
            let renewing = tokio::spawn(async move {
                let renewed = state.renew(&call, refused.as_ref()).await.map_err(Arc::new);
                state.failure = renewed.as_ref().err().map(|cause| (Instant::now(), cause.clone()));
                renewed.map(|()| state.tokens.access.clone()).map_err(Error::NoToken)
            });
            renewing
                .await
                .map_err(|stopped| Error::TokenStore(format!("The refresh was stopped: {stopped}.")))?
        })
    }
}

impl State {
    async fn renew(&mut self, call: &str, refused: Option<&AccessToken>) -> Result<()> {
        let unusable = |error: crate::Error| Error::TokenStore(error.message);
        let _lock = TokenLock::take(&self.home).await.map_err(unusable)?;
        let entry = self.vault.get(&self.entry).await.map_err(unusable)?;
        // Meanwhile the person may have signed out, or someone else in.
        let is_theirs = |stored: &StoredTokens| stored.account.identifier == self.tokens.account.identifier;
        self.tokens =
            entry.as_ref().and_then(StoredTokens::read).filter(is_theirs).ok_or(Error::SignedOut)?;
        self.hide_tokens();
        let Some(refresh) = self.tokens.refresh.clone().filter(|_| !self.tokens.is_usable(refused)) else {
            return Ok(());
        };

        // A kill between spending the token and storing the next costs a sign-in, so that time is kept short.
        self.vault.prepare_to_set(&self.entry).await;
        let _spending = SPENDING.read().await;
        self.tokens.update(self.endpoint.refresh(call, &refresh).await?);
        let why = if refused.is_some() {
            "The LMS refused the access token"
        } else {
            "The access token had expired"
        };
        let place = match self.vault.set(&self.entry, self.tokens.entry()).await {
            Ok(()) => "The new tokens are in the keychain.".to_owned(),
            Err(error) => format!("The new tokens last only until the app quits. {error}"),
        };
        let detail = format!("{why}, so the refresh token was spent. {place} {}", self.tokens.describe());
        (self.record)(call, Step::new("G–H", "Token refreshed", &detail));
        Ok(())
    }

    /// Even a token that is typed into a request by mistake stays out of the history.
    fn hide_tokens(&self) {
        self.secrets.add_passing(self.tokens.access.expose_secret());
        self.tokens.refresh.iter().for_each(|token| self.secrets.add_passing(token.expose_secret()));
    }
}
