//! Agreeing on API versions with the server.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Client, Error, Identity, Request, Result};

pub(crate) const ROUTE: &str = "/d2l/api/versions/";
/// The newest contracts whose shapes this client was written for.
const KNOWN: Versions = Versions { lp: Version(1, 63), le: Version(1, 100) };

/// An API contract's version. It orders as two integers, so 1.100 is later than 1.99.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Version(u32, u32);

impl Version {
    fn parse(value: &Value) -> Option<Self> {
        let (major, minor) = value.as_str()?.trim().split_once('.')?;
        Some(Self(major.parse().ok()?, minor.parse().ok()?))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// The versions to put in paths.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Versions {
    /// Learning Platform.
    pub lp: Version,
    /// Learning Environment.
    pub le: Version,
}

impl Client {
    /// Picks the newest versions that both sides know, or else the oldest that the server still has.
    pub async fn negotiate(&self) -> Result<Versions> {
        let mut reply = self.send(&Request::get(ROUTE).identity(Identity::Anonymous)).await?;
        if matches!(reply.status(), 401 | 403) {
            drop(reply);
            reply = self.send(&Request::get(ROUTE).identity(self.auth().least_identity())).await?;
        }
        let not_brightspace = || {
            Error::BadReply(
                "That address does not answer like Brightspace: it lists no API versions. Use the address \
                 you see once you are logged in."
                    .into(),
            )
        };
        if reply.status() == 404 {
            return Err(not_brightspace());
        }
        let products: Value = reply.success().await?.json().await?;
        let pick = |code: &str, known: Version| {
            let is_wanted = |product: &&Value| {
                product["ProductCode"].as_str().is_some_and(|c| c.eq_ignore_ascii_case(code))
            };
            let product = products.as_array()?.iter().find(is_wanted)?;
            let listed = product["SupportedVersions"].as_array().into_iter().flatten();
            let offered = listed.chain([&product["LatestVersion"]]).filter_map(Version::parse);
            offered.clone().filter(|version| *version <= known).max().or(offered.min())
        };
        let both = pick("lp", KNOWN.lp).zip(pick("le", KNOWN.le));
        both.map(|(lp, le)| Versions { lp, le }).ok_or_else(not_brightspace)
    }
}
