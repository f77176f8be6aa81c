//! Takes off the addresses that mail filters put around a link.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::Pasted;
use crate::link::address::{Link, unescape};

/// A forwarded mail may pass through several filters.
const MAX_LAYERS: usize = 4;

pub(super) fn unwrap(pasted: &mut Pasted) {
    for _ in 0..MAX_LAYERS {
        let Some((wrapper, url)) = unwrapped(&pasted.url) else { return };
        (pasted.wrapper, pasted.url) = (pasted.wrapper.or(Some(wrapper)), url);
    }
}

fn unwrapped(url: &str) -> Option<(&'static str, String)> {
    let (host, rest) = url.split_once("://")?.1.split_once(['/', '?'])?;
    let host = host.to_ascii_lowercase();
    let parameter = |name: &str| {
        let link = Link::parse(&url.replace("&amp;", "&")).ok()?;
        link.position(name).map(|index| link.params[index].raw.clone())
    };
    if host.contains(".safelinks.protection.") || rest.contains("/safelinks/") {
        return Some(("SafeLinks", unescape(&parameter("url")?)));
    }
    host.strip_prefix("urldefense.")?;
    let wrapped = match rest.split_once('/')? {
        ("v1", _) => unescape(&parameter("u")?),
        ("v2", _) => unescape(&parameter("u")?.replace('-', "%").replace('_', "/")),
        ("v3", rest) => return Some(("Proofpoint", proofpoint_v3(rest)?)),
        _ => return None,
    };
    Some(("Proofpoint", wrapped.replace("&amp;", "&")))
}

/// `__address__;taken!…`, where each `*` in the address stands for a character that is kept in Base64 as `taken`.
/// `**` and one Base64 digit stand for two or more.
fn proofpoint_v3(text: &str) -> Option<String> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let (address, rest) = text.strip_prefix("__")?.split_once("__;")?;
    let taken = URL_SAFE_NO_PAD.decode(rest.split(['!', '$']).next()?.trim_end_matches('=')).ok()?;
    let (mut taken, mut marks, mut restored) = (taken.as_slice(), address.chars().peekable(), Vec::new());
    while let Some(mark) = marks.next() {
        let length = match mark {
            '*' if marks.next_if_eq(&'*').is_some() => DIGITS.find(marks.next()?)? + 2,
            '*' => taken.utf8_chunks().next()?.valid().chars().next()?.len_utf8(),
            _ => {
                restored.extend(mark.encode_utf8(&mut [0; 4]).bytes());
                continue;
            }
        };
        restored.extend(taken.split_off(..length)?);
    }
    let restored = String::from_utf8(restored).ok()?;
    // It may write the scheme with one slash.
    Some(match restored.split_once(":/") {
        Some((scheme, rest)) if !rest.starts_with('/') => format!("{scheme}://{rest}"),
        _ => restored,
    })
}
