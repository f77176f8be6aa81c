//! Valence ID/Key signing, against published signatures and on generated input.

mod callbacks;
mod properties;
mod vectors;

use lms_signing::valence::{AppCredentials, AppId, AppKey, UserCredentials, UserId, UserKey};

/// What the specification's rule gives for user `baz`, key `quux` and App Key `bar`.
const TOKEN_SIGNATURE: &str = "IDUt8_Wmo-_NYWcJHA_Az5cup4UO6EiS09hxnX1_WJE";

fn app(id: &str, key: &str) -> AppCredentials {
    AppCredentials { id: AppId::parse(id).unwrap(), key: AppKey::parse(key).unwrap() }
}

fn user(id: &str, key: &str) -> UserCredentials {
    UserCredentials { id: UserId::parse(id).unwrap(), key: UserKey::parse(key).unwrap() }
}
