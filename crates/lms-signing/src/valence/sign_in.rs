//! The two ends of sign-in: the URL that starts it and the callback that ends it.

use subtle::ConstantTimeEq;
use url::{Url, form_urlencoded};

use super::{AppCredentials, AppKey, CredentialError, ExposeSecret, UserCredentials, UserId, UserKey};

/// The route that starts a sign-in.
pub const SIGN_IN_PATH: &str = "/d2l/auth/api/token";

/// The longest callback that is read, in bytes. A real one has about 200.
const MAX_CALLBACK: usize = 8192;

/// The URL that asks `host` to sign someone in and send them to `callback`, which is signed as given.
pub fn sign_in_url(host: &Url, app: &AppCredentials, callback: &str, state: Option<&str>) -> Url {
    let mut url = host.clone();
    url.set_path(SIGN_IN_PATH);
    url.set_fragment(None);
    url.query_pairs_mut()
        .clear()
        .append_pair("x_target", callback)
        .append_pair("x_a", app.id.as_str())
        .append_pair("x_b", &app.key.sign(callback))
        .extend_pairs(state.map(|state| ("x_state", state)));
    url
}

/// Why some text is not a callback. Never holds the text, which may hold a key.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CallbackError {
    /// Far longer than a callback.
    #[error("That is longer than {MAX_CALLBACK} bytes, so it is not a sign-in callback.")]
    TooLong,
    /// A required parameter is absent.
    #[error("That is not a whole sign-in callback: it has no {0}. Copy the full address.")]
    Missing(&'static str),
    /// A parameter has two values.
    #[error("The callback gives two different values for {0}.")]
    Repeated(&'static str),
    /// The ID or key is malformed.
    #[error("The callback is damaged. {0}")]
    Credential(#[from] CredentialError),
}

/// The parameters of any sign-in's callback. It may hold a secret, so it cannot be printed.
pub struct CallbackQuery(String);

impl CallbackQuery {
    /// Reads an address or its query, even one that was wrapped over lines, quoted or copied from HTML.
    pub fn parse(text: &str) -> Result<Self, CallbackError> {
        if text.len() > MAX_CALLBACK {
            return Err(CallbackError::TooLong);
        }
        let unseen = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{ad}');
        let text = text.replace(unseen, "").replace("&amp;", "&");
        let text = text.trim_matches(['"', '\'', '`', '<', '>', '“', '”', '‘', '’']);
        let text = text.split('#').next().unwrap_or_default();
        Ok(Self(text.split_once('?').map_or(text, |(_, query)| query).to_owned()))
    }

    /// A parameter's value. An empty one counts as absent.
    pub fn optional(&self, name: &'static str) -> Result<Option<String>, CallbackError> {
        let mut values = form_urlencoded::parse(self.0.as_bytes())
            .filter(|(key, value)| key == name && !value.is_empty())
            .map(|(_, value)| value.into_owned());
        match values.next() {
            Some(first) if values.any(|other| other != first) => Err(CallbackError::Repeated(name)),
            first => Ok(first),
        }
    }

    /// The value of a parameter that must be there.
    pub fn required(&self, name: &'static str) -> Result<String, CallbackError> {
        self.optional(name)?.ok_or(CallbackError::Missing(name))
    }
}

/// A callback that has been read but not yet believed.
#[derive(Debug, Clone)]
pub struct Callback {
    user: UserCredentials,
    signature: String,
    state: Option<String>,
}

impl Callback {
    /// Reads a callback address, even one that was wrapped over lines, quoted or copied from HTML.
    pub fn parse(text: &str) -> Result<Self, CallbackError> {
        let query = CallbackQuery::parse(text)?;
        Ok(Self {
            user: UserCredentials {
                id: UserId::parse(&query.required("x_a")?)?,
                key: UserKey::parse(&query.required("x_b")?)?,
            },
            signature: query.required("x_c")?,
            state: query.optional("x_state")?,
        })
    }

    /// The `x_state` that came back, if the server returned one.
    pub fn state(&self) -> Option<&str> {
        self.state.as_deref()
    }

    /// The token ID, which is not secret.
    pub fn user_id(&self) -> &UserId {
        &self.user.id
    }

    /// The callback's query with `x_b` left blank, which is safe to show.
    pub fn query_without_key(&self) -> String {
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs([("x_a", self.user.id.as_str()), ("x_b", ""), ("x_c", &self.signature)])
            .extend_pairs(self.state().map(|state| ("x_state", state)))
            .finish()
    }

    /// The credentials, if `app_key` signed them. The comparison takes constant time.
    pub fn verify(&self, app_key: &AppKey) -> Option<UserCredentials> {
        let base =
            secrecy::zeroize::Zeroizing::new(format!("{}&{}", self.user.id, self.user.key.expose_secret()));
        let genuine: bool = app_key.sign(&base).as_bytes().ct_eq(self.signature.as_bytes()).into();
        genuine.then(|| self.user.clone())
    }
}
