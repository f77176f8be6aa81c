//! Following redirects by hand, so that each hop is checked and recorded.

use reqwest::Method;
use url::Url;

use crate::{Error, Response, Result};

const MAX_HOPS: usize = 10;

/// Where a reply points.
pub(crate) struct Hop {
    pub url: Url,
    pub status: u16,
    /// Whether the method and body go along; otherwise the next request is a bare GET.
    pub repeats: bool,
}

/// Counts the hops of one call.
#[derive(Default)]
pub(crate) struct Redirects(usize);

impl Redirects {
    /// The next hop, if `reply` is a redirect. Its body is read so that the connection can be reused.
    pub async fn next(&mut self, reply: &mut Response, method: &Method) -> Result<Option<Hop>> {
        let status = reply.status();
        let location = reply.header("location").filter(|_| matches!(status, 301..=303 | 307 | 308));
        let Some(url) = location.map(|location| reply.url().join(location)) else { return Ok(None) };
        reply.read_ahead().await;
        self.0 += 1;
        let problem = match url {
            Ok(url) if self.0 <= MAX_HOPS => {
                return Ok(Some(Hop { url, status, repeats: status >= 307 || method == Method::HEAD }));
            }
            Ok(_) => format!("The server redirects in a loop: stopped after {MAX_HOPS} redirects."),
            Err(error) => format!("The server redirects to something that is not an address: {error}."),
        };
        Err(reply.recorder.fail(Error::BadReply(problem)))
    }
}
