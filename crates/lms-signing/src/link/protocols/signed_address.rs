//! Mistakes open to any protocol that signs an address or an HTTP method.

use crate::link::{Cause, Inputs, LinkError};

/// Something else that a sender may have signed: the cause, the explanation and the text.
pub(super) type Variant = (Cause, String, String);

/// The method from its field, else from the pasted text, else `default`.
pub(super) fn method(inputs: &Inputs, pasted: Option<&str>, default: &str) -> Result<String, LinkError> {
    let method = inputs.given("method").or(pasted).unwrap_or(default).trim().to_ascii_uppercase();
    let is_word = !method.is_empty() && method.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_word { Ok(method) } else { Err(inputs.bad("method", "must be an HTTP method such as GET")) }
}

pub(super) fn other_methods(method: &str) -> Vec<Variant> {
    let others = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"].map(str::to_owned);
    let others = others.into_iter().chain([method.to_ascii_lowercase()]).filter(|other| other != method);
    let explain =
        |other: &str| format!("The sender signed the method as {other}, but it is checked as {method}.");
    others.map(|other| (Cause::WrongMethod, explain(&other), other)).collect()
}

pub(super) fn other_slash(address: &str) -> Variant {
    let (path, query) = address.split_at(address.find('?').unwrap_or(address.len()));
    let (words, signed) = match path.strip_suffix('/') {
        Some(bare) => ("without its final /", format!("{bare}{query}")),
        None => ("with a final / that the link lacks", format!("{path}/{query}")),
    };
    (Cause::TrailingSlash, format!("The sender signed the address {words}."), signed)
}

pub(super) fn other_scheme(address: &str) -> Option<Variant> {
    let (scheme, rest) = address.split_once("://")?;
    let other = if scheme.eq_ignore_ascii_case("http") { "https" } else { "http" };
    let explanation = format!(
        "The sender signed the address with {other}://, but the link has {scheme}://. A proxy that ends TLS \
         often causes this."
    );
    Some((Cause::UrlScheme, explanation, format!("{other}://{rest}")))
}

pub(super) fn lowered(address: &str) -> Variant {
    let explanation = "The sender put the address in lower case before signing. Here its case must be kept.";
    (Cause::PathCase, explanation.to_owned(), address.to_lowercase())
}
