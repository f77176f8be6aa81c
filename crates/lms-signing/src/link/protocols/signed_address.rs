//! Mistakes open to any protocol that signs an address or an HTTP method.

use crate::link::mistake::{Fault, Mistake};
use crate::link::{Cause, Inputs, LinkError};

/// The method from its field, else from the pasted text, else `default`.
pub(super) fn method(inputs: &Inputs, pasted: Option<&str>, default: &str) -> Result<String, LinkError> {
    let method = inputs.given("method").or(pasted).unwrap_or(default).trim().to_ascii_uppercase();
    let is_word = !method.is_empty() && method.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_word { Ok(method) } else { Err(inputs.bad("method", "must be an HTTP method such as GET")) }
}

pub(super) fn other_methods(method: &str) -> Vec<Mistake<'static>> {
    let others = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"].map(str::to_owned);
    let others = others.into_iter().chain([method.to_ascii_lowercase()]).filter(|other| other != method);
    let mistake = |other: String| {
        let why = format!("The sender signed the method as {other}, but it is checked as {method}.");
        let is_common = matches!(other.as_str(), "GET" | "POST");
        Mistake::rewriting(Cause::WrongMethod, why, "method", move |_| other.clone()).common_if(is_common)
    };
    others.map(mistake).collect()
}

// In each of these, `label` names the part that holds the address.

pub(super) fn other_slash(label: &'static str, address: &str) -> Mistake<'static> {
    fn split(address: &str) -> (&str, &str) {
        address.split_at(address.find('?').unwrap_or(address.len()))
    }
    let has_slash = split(address).0.ends_with('/');
    let words = if has_slash { "without its final /" } else { "with a final / that the link lacks" };
    Mistake::rewriting(
        Cause::TrailingSlash,
        format!("The sender signed the address {words}."),
        label,
        |address| {
            let (path, query) = split(address);
            path.strip_suffix('/').map_or_else(|| format!("{path}/{query}"), |bare| format!("{bare}{query}"))
        },
    )
}

pub(super) fn lowered(label: &'static str) -> Mistake<'static> {
    let why = "The sender put the address in lower case before signing. Here its case must be kept.";
    Mistake::rewriting(Cause::PathCase, why, label, str::to_lowercase)
}

/// An address cut into its scheme, its host, its port with the colon, and the rest.
fn pieces(address: &str) -> Option<[&str; 4]> {
    let (scheme, rest) = address.split_once("://")?;
    let (authority, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let colon = authority.rfind(':').filter(|&at| !authority[at..].contains(']'));
    let (host, port) = authority.split_at(colon.unwrap_or(authority.len()));
    Some([scheme, host, port, path])
}

/// The other scheme, another port, and both at once as a proxy changes them.
pub(super) fn other_origins(label: &'static str, address: &str) -> Vec<Mistake<'static>> {
    /// What applications listen on behind a proxy.
    const USUAL_PORTS: [&str; 9] = ["", ":443", ":80", ":8080", ":8443", ":3000", ":8000", ":5000", ":9000"];
    let Some([scheme, host, port, _]) = pieces(address) else { return Vec::new() };
    let other_scheme = if scheme.eq_ignore_ascii_case("http") { "https" } else { "http" };
    let ports = [port].into_iter().chain(USUAL_PORTS.into_iter().filter(|other| *other != port));
    let origins = ports.flat_map(|signed_port| [(other_scheme, signed_port), (scheme, signed_port)]);
    let mistake = |(signed_scheme, signed_port): (&str, &str)| {
        let (signed, given) =
            (format!("{signed_scheme}://{host}{signed_port}"), format!("{scheme}://{host}{port}"));
        let is_default = matches!((signed_scheme, signed_port), ("https", ":443") | ("http", ":80"));
        let (fault, advice) = match (signed_scheme == scheme, signed_port == port) {
            (true, true) => return None,
            (false, true) => (Cause::UrlScheme.into(), "A proxy that ends TLS often causes this."),
            (true, false) if is_default => (Fault::Port, "A scheme's default port is left out."),
            (true, false) => (Fault::Port, "The port is part of what is signed."),
            (false, false) => {
                (Fault::Proxy, "A proxy that ends TLS and passes requests to another port causes this.")
            }
        };
        let why = format!("The sender signed the address with {signed}, but the link has {given}. {advice}");
        let change = move |address: &str| {
            pieces(address).map_or(address.to_owned(), |[.., path]| format!("{signed}{path}"))
        };
        let is_common = signed_port == port || signed_port.is_empty() || is_default;
        Some(Mistake::rewriting(fault, why, label, change).common_if(is_common))
    };
    origins.filter_map(mistake).collect()
}
