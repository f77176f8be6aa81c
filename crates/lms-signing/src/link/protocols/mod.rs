//! The protocols. To add one, write its module and list it in [`PROTOCOLS`].

mod autosignon;
mod ekp;
mod ekp_delegated;
mod ekp_external;
mod login2;
mod lti11;
mod maestro;
mod signed_address;
mod valence;
mod valence_call;
mod valence_callback;
mod valence_login;

use std::sync::LazyLock;

use super::address::Link;
use super::protocol::{Protocol, Resemblance};
use super::{Description, LinkError, lti13};

/// Of two that a link resembles equally, the earlier is chosen.
const PROTOCOLS: &[&dyn Protocol] = &[
    &valence_login::ValenceLogin,
    &valence_callback::ValenceCallback,
    &valence_call::ValenceCall,
    &ekp_external::EkpExternal,
    &ekp_delegated::EkpDelegated,
    &maestro::Maestro,
    &login2::Login2,
    &lti11::Lti11,
    &autosignon::AutoSignon,
];

pub(super) struct Entry {
    /// `None` for LTI 1.3.
    pub protocol: Option<&'static dyn Protocol>,
    pub description: Description,
}

impl Entry {
    pub fn resemblance(&self, link: &Link) -> Resemblance {
        self.protocol.map_or_else(|| lti13::resemblance(link), |protocol| protocol.resemblance(link))
    }
}

pub(super) fn all() -> &'static [Entry] {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let hashed = PROTOCOLS.iter().map(|&it| Entry { protocol: Some(it), description: it.describe() });
        hashed.chain([Entry { protocol: None, description: lti13::describe() }]).collect()
    });
    &ALL
}

pub(super) fn find(id: &str) -> Result<&'static Entry, LinkError> {
    let wanted = id.trim().replace('_', "-");
    let found = all().iter().find(|entry| entry.description.id.eq_ignore_ascii_case(&wanted));
    found.ok_or_else(|| LinkError::UnknownProtocol(id.chars().take(40).collect()))
}

pub(super) fn names() -> String {
    all().iter().map(|entry| entry.description.id).collect::<Vec<_>>().join(", ")
}
