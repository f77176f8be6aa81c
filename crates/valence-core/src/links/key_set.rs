//! Fetches the public keys that check an LTI 1.3 message. Only an address that a person gave is ever fetched.

use serde_json::Value;
use url::Url;
use valence_client::{Secrets, is_loopback};

use crate::{Code, Core, Error, Result};

/// The platform's and the tool's, for a few of each.
const MAX_ADDRESSES: usize = 8;

impl Core {
    /// The key sets at these addresses, which have white space between them, as one text for the field `jwks`.
    pub async fn fetch_key_sets(&self, addresses: &str) -> Result<String> {
        let addresses = addresses.split_whitespace().map(key_set_address).collect::<Result<Vec<_>>>()?;
        if !(1..=MAX_ADDRESSES).contains(&addresses.len()) {
            return Err(Error::new(
                Code::Invalid,
                format!("Give 1 to {MAX_ADDRESSES} addresses of key sets."),
            ));
        }
        let mut sets = Vec::new();
        for address in addresses {
            sets.push(self.fetch_key_set(address.as_str()).await?);
        }
        Ok(sets.join("\n"))
    }

    async fn fetch_key_set(&self, address: &str) -> Result<String> {
        // Keys from anywhere else would make another's signature look right.
        let page = self.browser(address, Secrets::default()).stay_on_origin().get(address).await?;
        let set = serde_json::from_str::<Value>(page.body.trim_start_matches('\u{feff}')).ok();
        let problem = match (page.next, page.status, set.filter(|set| set["keys"].is_array())) {
            (Some(next), ..) => format!("it redirects to {next}. Give that address if you trust it"),
            (None, 200, Some(set)) => return Ok(set.to_string()),
            (None, 200, None) => "its answer is not JSON with a list called keys".to_owned(),
            (None, status, _) => format!("it answered {status}"),
        };
        Err(Error::new(Code::Server, format!("There is no key set at {address}: {problem}.")))
    }
}

fn key_set_address(text: &str) -> Result<Url> {
    let is_secure = |url: &Url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
    Url::parse(text).ok().filter(is_secure).ok_or_else(|| {
        let message = "A key set's address must start with https://, or with http:// for this computer.";
        Error::new(Code::Invalid, message)
    })
}
