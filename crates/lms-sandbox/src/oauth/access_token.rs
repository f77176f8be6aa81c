//! Access tokens: JWTs with the claims that D2L's have. Nothing is stored for one.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use super::CLIENT_ID;
use crate::tokens::{Token, is_signed, sign};

const SIGNING_KEY: &str = "sandbox access token";

pub(crate) struct AccessToken {
    /// Whose it is and when it was issued, so that the controls end it as they end an ID/Key token.
    pub grant: Token,
    pub scope: String,
}

impl AccessToken {
    /// The token as the client gets it, good for `life` seconds from `now`.
    pub(super) fn write(&self, now: i64, life: i64) -> String {
        let claims = json!({
            "iss": "https://api.brightspace.com/auth",
            "aud": "https://api.brightspace.com/auth/token",
            "sub": self.grant.user.id.to_string(),
            "tenantid": "5a4db0c5-0000-4000-8000-000000000000",
            "azp": CLIENT_ID,
            "scope": self.scope,
            "jti": self.grant.id,
            "nbf": now,
            "exp": now + life,
        });
        let parts = [json!({ "alg": "HS256", "typ": "JWT" }), claims];
        let signed = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        format!("{signed}.{}", sign(SIGNING_KEY, &signed))
    }

    /// The token and when it expires, if a sandbox issued it.
    pub(crate) fn read(text: &str) -> Option<(Self, i64)> {
        let (signed, _) =
            text.rsplit_once('.').filter(|(signed, signature)| is_signed(SIGNING_KEY, signed, signature))?;
        let claims: Value =
            serde_json::from_slice(&URL_SAFE_NO_PAD.decode(signed.split_once('.')?.1).ok()?).ok()?;
        let token = Self {
            grant: Token::find(claims["jti"].as_str()?)?,
            scope: claims["scope"].as_str()?.to_owned(),
        };
        Some((token, claims["exp"].as_i64()?))
    }
}
