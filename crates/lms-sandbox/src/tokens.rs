//! Signatures, and the tokens that people grant to the application.
//!
//! A token's ID says whose it is and when it was issued, and its key is derived from the ID. So nothing is
//! stored for each token, and tokens outlive the process. Revoking moves a cut-off time.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;
use subtle::ConstantTimeEq;

use crate::oauth::Unspent;
use crate::users::User;

/// The bytes of a token's ID that carry facts: the user (1), the time (6) and a nonce (3). A seal follows.
const FACTS: usize = 10;
/// The bytes in an ID or key, which make 22 characters.
const SIZE: usize = 16;

fn mac(key: &str, message: &[u8]) -> [u8; 32] {
    let mut mac = Hmac::<Sha256>::new_from_slice(key.as_bytes()).expect("HMAC takes a key of any length");
    mac.update(message);
    mac.finalize().into_bytes().into()
}

pub(crate) fn sign(key: &str, base: &str) -> String {
    URL_SAFE_NO_PAD.encode(mac(key, base.as_bytes()))
}

pub(crate) fn is_signed(key: &str, base: &str, signature: &str) -> bool {
    sign(key, base).as_bytes().ct_eq(signature.as_bytes()).into()
}

pub(crate) struct Token {
    pub id: String,
    pub key: String,
    pub user: &'static User,
    /// Unix milliseconds by the system clock.
    issued: i64,
}

impl Token {
    fn from_facts(facts: [u8; FACTS]) -> Option<Self> {
        let mut issued = [0; 8];
        issued[2..].copy_from_slice(&facts[1..7]);
        let seal = mac("sandbox token seal", &facts);
        Some(Self {
            // The seal goes first so that IDs look as unlike each other as real ones do.
            id: URL_SAFE_NO_PAD.encode([&seal[..SIZE - FACTS], &facts].concat()),
            key: URL_SAFE_NO_PAD.encode(&mac("sandbox token key", &facts)[..SIZE]),
            user: User::with_id(facts[0].into())?,
            issued: i64::from_be_bytes(issued),
        })
    }

    fn new(user: &User, issued: i64, nonce: [u8; 3]) -> Self {
        let mut facts = [0; FACTS];
        facts[0] = user.id as u8;
        facts[1..7].copy_from_slice(&issued.to_be_bytes()[2..]);
        facts[7..].copy_from_slice(&nonce);
        Self::from_facts(facts).expect("every user's ID fits a byte")
    }

    /// The token with this ID, if a sandbox issued it.
    pub(crate) fn find(id: &str) -> Option<Self> {
        let bytes = URL_SAFE_NO_PAD.decode(id).ok()?;
        Self::from_facts(bytes.get(SIZE - FACTS..)?.try_into().ok()?).filter(|token| token.id == id)
    }
}

/// What has become of tokens. Each time is in Unix milliseconds, and covers tokens issued up to then.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Grants {
    revoked: i64,
    expired: i64,
    password_reset: BTreeMap<i64, i64>,
    /// The users who asked not to be asked for consent again.
    pub remembered: BTreeSet<i64>,
    pub unspent: Unspent,
}

impl Grants {
    fn after_cut_offs(&self) -> i64 {
        self.password_reset.values().fold(self.revoked.max(self.expired), |a, b| a.max(*b)).saturating_add(1)
    }

    /// The time, but never on or before a cut-off, however quickly things happen.
    fn tick(&self) -> i64 {
        jiff::Timestamp::now().as_millisecond().max(self.after_cut_offs())
    }

    pub(crate) fn issue(&self, user: &User) -> Token {
        Token::new(user, self.tick(), rand::random())
    }

    /// A valid token that stays the same until something is revoked.
    pub(crate) fn standing_token(&self, user: &User) -> Token {
        Token::new(user, self.after_cut_offs(), *b"lms")
    }

    pub(crate) fn is_revoked(&self, token: &Token) -> bool {
        token.issued <= self.revoked
            || self.password_reset.get(&token.user.id).is_some_and(|reset| token.issued <= *reset)
    }

    pub(crate) fn is_expired(&self, token: &Token) -> bool {
        token.issued <= self.expired
    }

    pub(crate) fn revoke_all(&mut self) {
        self.revoked = self.tick();
        self.remembered.clear();
        self.unspent = Unspent::default();
    }

    pub(crate) fn expire_all(&mut self) {
        self.expired = self.tick();
    }

    pub(crate) fn reset_password(&mut self, user: &User) {
        self.password_reset.insert(user.id, self.tick());
        self.unspent.revoke_for(user);
    }
}

#[cfg(test)]
mod tests {
    use super::sign;

    #[test]
    fn signs_as_the_tests_of_the_official_sdks_expect() {
        let whoami = "GET&/d2l/api/lp/1.0/users/whoami&1397958932";
        assert_eq!(sign("bar", "foobar"), "8MWnO0rB4dhvQbYdde_vEx3dbLS3RgumO-9WT90kQnQ");
        assert_eq!(sign("bar", whoami), "eInA7Qr4HYQn8b8x6RoMPioxftBYbRsa3oiIFCZFTgU");
        assert_eq!(sign("quux", whoami), "fkpwBDGOppT6DrsjJNxcsxFIaGo-RS3q3kmeJBwemc0");
        assert_eq!(sign("TestAppKey", "http://univ.edu/"), "Yxu5Irp07ZXavNvU5UbuPrxrggWnvaOczXtCPeAKmY8");
    }
}
