//! An LTI 1.1 tool.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::State;
use axum::routing::post;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha1::Sha1;
use sha2::Sha256;

use super::{Answer, Links, Params, Shared, Visit, accepted, ensure, same};

pub(super) const SECRET: &str = "sandbox-lti-secret";
const CONSUMER_KEY: &str = "sandbox";
const PATH: &str = "/lti/launch";

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new().route(PATH, post(launch))
}

/// RFC 5849, section 3.6.
fn escape(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}

fn sign<M: Mac + KeyInit>(base: &str) -> String {
    let mac = M::new_from_slice(format!("{SECRET}&").as_bytes()).expect("HMAC takes a key of any length");
    STANDARD.encode(mac.chain_update(base).finalize().into_bytes())
}

async fn launch(State(links): Shared, visit: Visit, body: Bytes) -> Answer {
    let all = Params([visit.query.0, Params::parse(&body).0].concat());
    ensure(all.require("oauth_consumer_key")? == CONSUMER_KEY, "There is no consumer with that key.")?;
    let signed = all.0.iter().filter(|pair| pair.0 != "oauth_signature");
    let mut pairs: Vec<_> = signed.map(|(name, value)| (escape(name), escape(value))).collect();
    pairs.sort();
    let pairs: Vec<_> = pairs.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let base = format!("POST&{}&{}", escape(&format!("{}{PATH}", visit.origin)), escape(&pairs.join("&")));
    let expected = match all.require("oauth_signature_method")? {
        "HMAC-SHA1" => sign::<Hmac<Sha1>>(&base),
        "HMAC-SHA256" => sign::<Hmac<Sha256>>(&base),
        _ => String::new(),
    };
    ensure(!expected.is_empty(), "The signature method must be HMAC-SHA1 or HMAC-SHA256.")?;
    ensure(same(&expected, all.require("oauth_signature")?), "The signature does not match.")?;
    links.ensure_timely(all.require("oauth_timestamp")?.parse().ok(), "Unix seconds")?;
    links.spend("lti", all.require("oauth_nonce")?)?;
    let is_launch = all.require("lti_message_type")? == "basic-lti-launch-request";
    ensure(is_launch && all.require("lti_version")? == "LTI-1p0", "That is not a basic LTI 1.1 launch.")?;
    let who = all.get("lis_person_name_full").or(all.get("user_id")).unwrap_or("a guest");
    Ok(accepted(&format!("Launched {} for {who}.", all.require("resource_link_id")?)))
}
