//! What EKP's two kinds of authentication have in common.

use crate::link::address::{Link, web_address};
use crate::link::{Field, Inputs, LinkError};

/// The key that the sandbox's EKP and its portal share.
pub(super) const SANDBOX_KEY: &str = "mysecretkey";

pub(super) fn key_field() -> Field {
    Field::shared_secret("authentication.key", "Secret key").required()
}

pub(super) fn user_field() -> Field {
    Field::new("userId", "User ID").aliases(&["user", "username", "uid"])
}

pub(super) fn site_field() -> Field {
    Field::url("EKP site").help("Such as https://lms.example.edu/ekp/. Empty gives a link without a host.")
}

/// A link to `servlet/ekp` and then `page`, on the site in the field `url`, which may already name a page.
pub(super) fn servlet(inputs: &Inputs, page: &str) -> Result<Link, LinkError> {
    let site = web_address(inputs, "url")?;
    let origin = site.as_ref().map(|url| url.origin().ascii_serialization()).unwrap_or_default();
    let context = match site.as_ref().map_or("/", |url| url.path()) {
        "/" => "/ekp",
        path => path.split("/servlet/ekp").next().unwrap_or(path).trim_end_matches('/'),
    };
    Ok(Link::at(format!("{origin}{context}/servlet/ekp{page}")))
}
