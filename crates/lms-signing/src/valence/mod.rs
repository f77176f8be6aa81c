//! Valence ID/Key authentication: the sign-in URL, the callback and the signed call.

mod call;
mod credentials;
mod sign_in;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

pub use call::{BaseString, CALL_PARAMETERS, CallSignature};
pub use credentials::{AppCredentials, AppId, AppKey, CredentialError, UserCredentials, UserId, UserKey};
pub use secrecy::ExposeSecret;
pub use sign_in::{Callback, CallbackError, CallbackQuery, SIGN_IN_PATH, sign_in_url};

/// HMAC-SHA256 as base64url without padding: the form of every Valence signature.
///
/// It takes in its key once, since that is half the work of signing a short text.
#[derive(Clone)]
struct Signer(Hmac<Sha256>);

impl Signer {
    fn new(key: &[u8]) -> Self {
        Self(Hmac::new_from_slice(key).expect("HMAC takes a key of any length"))
    }

    fn sign(&self, base: &[u8]) -> String {
        URL_SAFE_NO_PAD.encode(self.0.clone().chain_update(base).finalize().into_bytes())
    }
}

impl std::fmt::Debug for Signer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Signer")
    }
}
