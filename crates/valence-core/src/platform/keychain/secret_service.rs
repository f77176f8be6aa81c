//! Reads unlocked entries of the Secret Service, which is all that most commands do. The keyring crate does the
//! same, but its key exchange alone takes as long as the rest of a command. The session is the encrypted one of
//! the specification: <https://specifications.freedesktop.org/secret-service/latest/transfer-secrets.html>.

use std::collections::HashMap;

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockModeDecrypt, KeyIvInit};
use num_bigint::BigUint;
use zbus::blocking::Connection;
use zbus::zvariant::{DynamicType, OwnedObjectPath, OwnedValue, Type, Value};

const NAME: &str = "org.freedesktop.secrets";
const PATH: &str = "/org/freedesktop/secrets";
const ALGORITHM: &str = "dh-ietf1024-sha256-aes128-cbc-pkcs7";
/// The Second Oakley Group of RFC 2409, whose generator is 2.
const PRIME: &[u8] = b"FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74\
                       020BBEA63B139B22514A08798E3404DDEF9519B3CD3A431B302B0A6DF25F1437\
                       4FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6F406B7ED\
                       EE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF";
const PRIME_BYTES: usize = 128;

/// An open session. A method gives `None` for whatever it cannot do, which the keyring crate then does or explains.
pub(super) struct Reader {
    bus: Connection,
    session: OwnedObjectPath,
    key: [u8; 16],
}

impl Reader {
    pub fn connect() -> Option<Self> {
        let bus = Connection::session().ok()?;
        let prime = BigUint::parse_bytes(PRIME, 16)?;
        // 256 bits are more than twice the group's strength, as RFC 3526 asks of an exponent.
        let private = BigUint::from_bytes_be(&rand::random::<[u8; 32]>());
        let ours = Value::from(BigUint::from(2_u8).modpow(&private, &prime).to_bytes_be());
        let (theirs, session): (OwnedValue, _) =
            call(&bus, PATH, "Service", "OpenSession", &(ALGORITHM, ours))?;
        let shared =
            BigUint::from_bytes_be(&Vec::try_from(theirs).ok()?).modpow(&private, &prime).to_bytes_be();
        let padded = [vec![0; PRIME_BYTES - shared.len()], shared].concat();
        let mut key = [0; 16];
        hkdf::Hkdf::<sha2::Sha256>::new(None, &padded).expand(&[], &mut key).ok()?;
        Some(Self { bus, session, key })
    }

    /// The text of the entry with these attributes, if there is just one and it is unlocked.
    pub fn read(&self, service: &str, name: &str) -> Option<String> {
        let attributes = HashMap::from([("service", service), ("username", name)]);
        let (unlocked, locked): (Vec<OwnedObjectPath>, Vec<OwnedObjectPath>) =
            call(&self.bus, PATH, "Service", "SearchItems", &attributes)?;
        let ([item], []) = (&unlocked[..], &locked[..]) else { return None };
        let (_session, vector, mut secret, _media_type): (OwnedObjectPath, Vec<u8>, Vec<u8>, String) =
            call(&self.bus, item, "Item", "GetSecret", &self.session)?;
        let cipher = cbc::Decryptor::<aes::Aes128>::new_from_slices(&self.key, &vector).ok()?;
        String::from_utf8(cipher.decrypt_padded::<Pkcs7>(&mut secret).ok()?.to_vec()).ok()
    }
}

fn call<Reply: serde::de::DeserializeOwned + Type>(
    bus: &Connection,
    path: &str,
    interface: &str,
    method: &str,
    arguments: &(impl serde::Serialize + DynamicType),
) -> Option<Reply> {
    let interface = format!("org.freedesktop.Secret.{interface}");
    bus.call_method(Some(NAME), path, Some(&*interface), method, arguments).ok()?.body().deserialize().ok()
}
