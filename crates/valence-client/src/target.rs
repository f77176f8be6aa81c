//! Turning a typed path into a URL on the profile's origin.

use lms_signing::valence::CALL_PARAMETERS;
use url::{Host, Url};

use crate::{Error, Result};

/// The longest path and query accepted, in bytes.
const MAX_TARGET: usize = 16 * 1024;

/// Whether `url` names this computer, the one place where plain HTTP is allowed.
pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// The unsigned URL for `target`. It is always on `host`'s origin; old signatures are dropped.
pub(crate) fn resolve(host: &Url, target: &str) -> Result<Url> {
    let bad = |message: String| Err(Error::BadRequest(message));
    let target = target.trim();
    if target.is_empty() {
        return bad("The path is empty. Give one such as /d2l/api/versions/.".into());
    }
    if target.len() > MAX_TARGET {
        return bad(format!("The path and query are longer than the limit of {MAX_TARGET} bytes."));
    }
    if target.contains(char::is_control) {
        return bad("The path holds a line break or another control character.".into());
    }
    let (path, query) = target.split_once('?').map_or((target, None), |(path, query)| (path, Some(query)));
    if let Some(name) = path.split_once('{').and_then(|(_, rest)| Some(rest.split_once('}')?.0)) {
        return bad(format!("The path still holds the placeholder {{{name}}}. Put a value in its place."));
    }
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if !path.split('%').skip(1).all(is_escape) {
        return bad("The path holds a % that starts no escape. Write a percent sign as %25.".into());
    }

    let mut url = host.clone();
    let names_a_host = path.starts_with("//") || (!path.starts_with('/') && path.contains("://"));
    if names_a_host {
        match host.join(path) {
            Ok(full) if full.origin() == host.origin() => url.set_path(full.path()),
            _ => {
                let origin = host.origin().ascii_serialization();
                return bad(format!(
                    "Only addresses on {origin} are signed. Give a path such as /d2l/api/versions/."
                ));
            }
        }
    } else {
        url.set_path(path.split('#').next().unwrap_or_default());
    }
    url.set_query(query.and_then(|query| query.split('#').next()));
    Ok(without_signatures(url))
}

/// `url` less the five parameters of a signed call.
pub(crate) fn without_signatures(url: Url) -> Url {
    without(url, |name, _| CALL_PARAMETERS.iter().any(|ours| name.eq_ignore_ascii_case(ours)))
}

/// `url` less the query pairs that `unwanted` picks. The others keep their exact bytes.
pub(crate) fn without(mut url: Url, unwanted: impl Fn(&str, &str) -> bool) -> Url {
    let pairs = url.query().unwrap_or_default().split('&').filter(|pair| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        !pair.is_empty() && !unwanted(name, value)
    });
    let query = pairs.collect::<Vec<_>>().join("&");
    url.set_query(Some(query.as_str()).filter(|query| !query.is_empty()));
    url
}

/// `url` with one query parameter replaced.
pub(crate) fn with_parameter(url: Url, name: &str, value: &str) -> Url {
    let mut url = without(url, |other, _| other.eq_ignore_ascii_case(name));
    url.query_pairs_mut().append_pair(name, value);
    url
}

/// The host and port, for messages.
pub(crate) fn host_of(url: &Url) -> String {
    url[url::Position::BeforeHost..url::Position::AfterPort].to_owned()
}
