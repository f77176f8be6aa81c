//! The key pairs of the platform and the tool. They were made for the sandbox, and protect nothing.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ring::rand::SystemRandom;
use ring::signature::{RSA_PKCS1_2048_8192_SHA256, RSA_PKCS1_SHA256, RsaKeyPair, RsaPublicKeyComponents};
use serde_json::{Value, json};

pub(super) struct Signer {
    id: &'static str,
    pkcs8: &'static [u8],
}

pub(super) const PLATFORM: Signer = Signer { id: "sandbox-platform", pkcs8: include_bytes!("platform.der") };
pub(super) const TOOL: Signer = Signer { id: "sandbox-tool", pkcs8: include_bytes!("tool.der") };

impl Signer {
    fn pair(&self) -> RsaKeyPair {
        RsaKeyPair::from_pkcs8(self.pkcs8).expect("the built-in key is RSA in PKCS #8")
    }

    fn public(&self) -> RsaPublicKeyComponents<Vec<u8>> {
        self.pair().public().into()
    }

    pub fn key_set(&self) -> Value {
        let RsaPublicKeyComponents { n, e } = self.public();
        let [n, e] = [n, e].map(|number| URL_SAFE_NO_PAD.encode(number));
        json!({ "keys": [{ "kty": "RSA", "use": "sig", "alg": "RS256", "kid": self.id, "n": n, "e": e }] })
    }

    pub fn sign(&self, claims: &Value) -> String {
        let header = json!({ "typ": "JWT", "alg": "RS256", "kid": self.id });
        let text = [&header, claims].map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let pair = self.pair();
        let mut signature = vec![0; pair.public().modulus_len()];
        pair.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), text.as_bytes(), &mut signature)
            .expect("the buffer has the signature's length");
        format!("{text}.{}", URL_SAFE_NO_PAD.encode(signature))
    }

    /// The claims of a token, if this key signed it.
    pub fn claims_of(&self, token: &str) -> Option<Value> {
        let (text, signature) = token.rsplit_once('.')?;
        let signature = URL_SAFE_NO_PAD.decode(signature).ok()?;
        self.public().verify(&RSA_PKCS1_2048_8192_SHA256, text.as_bytes(), &signature).ok()?;
        serde_json::from_slice(&URL_SAFE_NO_PAD.decode(text.split_once('.')?.1).ok()?).ok()
    }
}
