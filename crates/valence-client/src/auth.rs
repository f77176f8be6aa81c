//! How a call proves who makes it: with ID/Key's signatures, or with an OAuth 2 bearer token.

use std::sync::Arc;

use lms_signing::valence::{AppCredentials, BaseString, CallSignature, ExposeSecret, UserCredentials};
use url::Url;

use crate::{AccessToken, Error, Identity, Request, Result, Secrets, Signing, Tamper, TokenSource};

/// A 401 may be met with a token that another process stored, and that too may have ended.
const MAX_RENEWALS: u8 = 2;

/// What a client's calls are made with.
#[derive(Clone)]
#[non_exhaustive]
pub enum Auth {
    /// Nothing: only anonymous calls can be made.
    Nobody,
    /// Signatures by the application's key, and by the person's once someone has signed in.
    IdKey(AppCredentials, Option<UserCredentials>),
    /// An OAuth 2 access token.
    Bearer(Arc<dyn TokenSource>),
}

impl Auth {
    pub(crate) fn add_keys_to(&self, secrets: &Secrets) {
        if let Self::IdKey(app, user) = self {
            user.iter().for_each(|user| secrets.add(user.key.expose_secret()));
            secrets.add(app.key.expose_secret());
        }
    }

    /// The least that is more than anonymous.
    pub(crate) fn least_identity(&self) -> Identity {
        if matches!(self, Self::IdKey(..)) { Identity::App } else { Identity::User }
    }

    /// Adds ID/Key's parameters to `url`, if the call is to have them.
    pub(crate) fn sign(
        &self,
        request: &Request,
        url: &mut Url,
        clock_offset: i64,
        secrets: &Secrets,
    ) -> Result<Option<Signing>> {
        let (app, user) = match (self, request.identity) {
            (_, Identity::Anonymous) | (Self::Bearer(_), _) => return Ok(None),
            (Self::Nobody, _) | (Self::IdKey(_, None), Identity::User) => return Err(Error::SignedOut),
            (Self::IdKey(app, user), Identity::User) => (app, user.as_ref()),
            (Self::IdKey(app, _), Identity::App) => (app, None),
        };
        let staleness = if request.tamper == Some(Tamper::StaleTime) { 3600 } else { 0 };
        let time = jiff::Timestamp::now().as_second() + clock_offset - staleness;
        let base = BaseString::new(request.method.as_str(), url.path(), time);
        let mut parameters = CallSignature::new(&base, app, user).parameters;
        match &request.tamper {
            Some(Tamper::LeaveOut { parameter }) => parameters.retain(|(name, _)| name != parameter),
            Some(Tamper::WrongSignature { parameter }) => {
                for (_, value) in parameters.iter_mut().filter(|(name, _)| name == parameter) {
                    value.replace_range(..1, if value.starts_with('A') { "B" } else { "A" });
                }
            }
            _ => {}
        }
        url.query_pairs_mut().extend_pairs(parameters);
        // A key typed into the path would be in lower case here, where no later search would find it.
        let base = BaseString::new(&base.method, &secrets.hide_known(url.path()), time);
        let tamper = request.tamper.clone();
        Ok(Some(Signing { base, identity: request.identity, clock_offset, tamper }))
    }
}

/// The access token of one call, across its round trips.
pub(crate) struct CallToken<'a> {
    auth: &'a Auth,
    pub call: &'a str,
    /// Unix milliseconds.
    began: i64,
    renewals: u8,
    /// Absent when the next round trip carries none.
    pub token: Option<AccessToken>,
    /// Whether `token` has just replaced one that was refused.
    pub renewed: bool,
}

impl<'a> CallToken<'a> {
    pub fn new(auth: &'a Auth, call: &'a str) -> Self {
        let began = jiff::Timestamp::now().as_millisecond();
        Self { auth, call, began, renewals: 0, token: None, renewed: false }
    }

    /// Finds the token for the next round trip of `request`.
    pub async fn prepare(&mut self, request: &Request) -> Result<()> {
        let Auth::Bearer(source) = self.auth else { return Ok(()) };
        let bad = |message: &str| Err(Error::BadRequest(message.to_owned()));
        match (request.identity, &request.tamper) {
            (Identity::App, _) => {
                return bad("With OAuth 2 every call is made as a person, never as the app alone.");
            }
            (_, Some(Tamper::StaleTime)) => {
                return bad("A call with an OAuth 2 token has no time to make stale.");
            }
            (Identity::Anonymous, _) | (_, Some(Tamper::LeaveOut { .. })) => self.token = None,
            _ if self.renewed => {}
            _ => self.token = Some(source.token(self.call, None).await?),
        }
        Ok(())
    }

    /// After a 401: whether there is another token to try. A token that was fetched for this call is its last.
    pub async fn renew(&mut self) -> Result<bool> {
        let (Auth::Bearer(source), Some(refused)) = (self.auth, &self.token) else { return Ok(false) };
        if self.renewals == MAX_RENEWALS || (self.renewals > 0 && refused.received >= self.began) {
            return Ok(false);
        }
        let token = source.token(self.call, Some(refused)).await?;
        self.renewals += 1;
        self.renewed = !token.is(refused);
        self.token = Some(token);
        Ok(self.renewed)
    }
}
