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
pub use sign_in::{Callback, CallbackError, SIGN_IN_PATH, sign_in_url};

/// HMAC-SHA256 as base64url without padding: the form of every Valence signature.
pub(crate) fn signature(key: &[u8], base: &[u8]) -> String {
    let mut mac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
    mac.update(base);
    URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes())
}
