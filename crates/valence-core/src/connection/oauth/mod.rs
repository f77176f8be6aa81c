//! The secrets of an OAuth 2 profile, and keeping its access token fresh.

mod lock;
mod renewal;
mod stored;

use std::sync::Arc;

use valence_client::{Auth, Options, TokenEndpoint};

use self::lock::TokenLock;
use self::renewal::Renewal;
pub(crate) use self::stored::StoredTokens;
use crate::log::OrLog;
use crate::profile::{ClientSecrets, OAuthSettings};
use crate::vault::app_key_entry;
use crate::{Code, Core, Error, Profile, Result};

impl Core {
    pub(super) async fn client_secrets(&self, profile: &Profile) -> Result<ClientSecrets> {
        let entry = self.0.vault.get(&app_key_entry(&profile.id)).await?;
        entry.as_ref().and_then(ClientSecrets::read).ok_or_else(|| {
            let message = format!(
                "The client secret of “{}” is not in the keychain. Enter it again, or open the institution file again.",
                profile.name
            );
            Error::new(Code::AppKeyMissing, message)
        })
    }

    /// The tokens of whoever is signed in, if the profile keeps any.
    pub(crate) async fn stored_tokens(&self, profile: &Profile) -> Result<Option<StoredTokens>> {
        if profile.oauth().is_none() {
            return Ok(None);
        }
        Ok(self.user_entry_of(profile).await?.as_ref().and_then(StoredTokens::read))
    }

    /// What the profile's calls are made with, and the options that its client shares with its refreshes.
    pub(super) async fn oauth(
        &self,
        profile: &mut Profile,
        settings: &OAuthSettings,
    ) -> Result<(Auth, Options)> {
        let Some(tokens) = self.stored_tokens(profile).await? else {
            return Ok((Auth::Nobody, self.client_options(profile, None)?));
        };
        self.adopt_account(profile, &tokens.account)?;
        let (secrets, options) = (self.client_secrets(profile).await?, self.client_options(profile, None)?);
        let endpoint =
            TokenEndpoint::new(settings.token_url.clone(), &profile.app_id, &secrets.secret, options.clone());
        let renewal = Renewal::new(self, profile, endpoint, options.secrets.clone(), tokens);
        Ok((Auth::Bearer(Arc::new(renewal)), options))
    }

    /// Keeps a refresh from writing its tokens over a sign-in or a sign-out. Those go ahead even if the
    /// lock cannot be had.
    pub(super) async fn lock_tokens(&self, profile: &Profile) -> Option<TokenLock> {
        profile.oauth()?;
        TokenLock::take(self.home()).await.or_log("lock the tokens")
    }

    /// Waits a few seconds for any refresh that is under way. A program calls this before it ends, as a
    /// refresh token that was spent and not replaced ends the sign-in.
    pub async fn finish_refreshes() {
        renewal::finish().await;
    }
}
