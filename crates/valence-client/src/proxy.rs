//! Which proxy a connection goes through, and what to say when that is at fault.

use hyper_util::client::proxy::matcher::Matcher;
use reqwest::{ClientBuilder, Proxy};
use url::Url;

use crate::target::host_of;
use crate::{Error, is_loopback};

/// The variables that can set the proxy for HTTPS, in the order in which they are read.
const VARIABLES: [&str; 4] = ["HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"];

fn variable_in_use() -> Option<&'static str> {
    VARIABLES.into_iter().find(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()))
}

/// The proxy that the variables or the system's settings give for `url`, without its password.
fn system_proxy(matcher: &Matcher, url: &Url) -> Option<Url> {
    let address = matcher.intercept(&url.as_str().parse().ok()?)?.uri().to_string();
    // Windows's `https=host:port` means a plain proxy for HTTPS, but is read as one that speaks TLS.
    let is_misread = cfg!(windows) && variable_in_use().is_none();
    if is_misread { address.replacen("https:", "http:", 1) } else { address }.parse().ok()
}

/// Sends connections through `own`, or else through the system's proxy.
pub(crate) fn apply(builder: ClientBuilder, own: Option<&Url>) -> ClientBuilder {
    match own.cloned() {
        Some(own) => builder.proxy(Proxy::custom(move |_| Some(own.clone()))),
        None if cfg!(windows) && variable_in_use().is_none() => {
            let matcher = Matcher::from_system();
            builder.proxy(Proxy::custom(move |url| system_proxy(&matcher, url)))
        }
        None => builder,
    }
}

/// Adds the proxy to a failure to connect to `url`, if the connection went through one.
pub(crate) fn blame(error: Error, url: &Url, own: Option<&Url>) -> Error {
    let used = own.cloned().or_else(|| system_proxy(&Matcher::from_system(), url));
    let Some(used) = used.filter(|_| !is_loopback(url)) else { return error };
    let proxy = host_of(&used);
    match error {
        Error::Certificate { host, cause } => {
            Error::Certificate { host, cause: format!("{cause}; it came through the proxy {proxy}") }
        }
        Error::Unreachable { host, cause } => {
            let cause = match cause.strip_prefix("tunnel error: ") {
                _ if used.scheme().starts_with("socks") => "only HTTP proxies can be used, not SOCKS",
                Some("proxy authorization required") => "it asks for a user name and password",
                Some("unsuccessful") => "it would not connect there",
                Some(_) => "it does not answer as a proxy",
                None => &cause,
            };
            let setting = match own {
                Some(_) => "the profile",
                None => variable_in_use().unwrap_or("the system's settings"),
            };
            Error::Proxy { host, proxy, setting, cause: cause.to_owned() }
        }
        other => other,
    }
}
