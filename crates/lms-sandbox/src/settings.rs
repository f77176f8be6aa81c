//! What a developer can change about the sandbox's behaviour.

use serde::{Deserialize, Serialize};

use crate::oauth::{DEFAULT_REDIRECT_URI, scopes};

/// The newest minor versions of the Learning Platform and Learning Environment products.
pub(crate) const LATEST_LP: u32 = 63;
pub(crate) const LATEST_LE: u32 = 100;

/// Twenty years, in seconds.
const MAX_CLOCK_OFFSET: i64 = 20 * 365 * 86_400;
const MAX_LATENCY_MS: u64 = 600_000;
/// The most seconds that D2L lets an access token live.
pub(crate) const LONGEST_TOKEN_LIFE: i64 = 72_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub clock_offset: i64,
    pub app_enabled: bool,
    /// Stands in for the configured callback.
    pub trusted_url: Option<String>,
    pub echo_state: bool,
    /// How often the feeds' links have been reset. Their tokens follow from it.
    pub link_resets: u32,
    pub drop_target: bool,
    pub latency_ms: u64,
    /// Ends with the process, so that a forgotten fault does not greet the next run.
    #[serde(skip_deserializing)]
    pub fail: Option<Failure>,
    /// `None` is an exempt application, which gets no rate-limit headers.
    pub rate_limit: Option<RateLimit>,
    /// The newest LE version on offer is 1 and this.
    pub le_minor: u32,
    /// Every `Next` link is not an address, the last page's too.
    pub broken_next: bool,
    /// Stands in for the OAuth 2 client's usual redirect URI.
    pub redirect_uri: Option<String>,
    /// How long an access token lives.
    pub token_seconds: i64,
    /// A scope that no token has, whatever was asked for.
    pub withhold_scope: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            clock_offset: 0,
            app_enabled: true,
            trusted_url: None,
            echo_state: true,
            link_resets: 0,
            drop_target: false,
            latency_ms: 0,
            fail: None,
            rate_limit: Some(RateLimit { credits: 50_000, window_seconds: 60 }),
            le_minor: LATEST_LE,
            broken_next: false,
            redirect_uri: None,
            token_seconds: 3600,
            withhold_scope: None,
        }
    }
}

/// An error to answer API calls with.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Failure {
    pub status: u16,
    /// How many more calls fail; all of them if absent.
    pub count: Option<u64>,
    /// Only calls whose path contains this.
    pub path: Option<String>,
    pub retry_after: Option<u64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RateLimit {
    pub credits: u64,
    pub window_seconds: u64,
}

impl Settings {
    pub(crate) fn redirect_uri(&self) -> &str {
        self.redirect_uri.as_deref().unwrap_or(DEFAULT_REDIRECT_URI)
    }

    /// Names the first value that is out of range.
    pub(crate) fn check(&self) -> Result<(), String> {
        if !(-MAX_CLOCK_OFFSET..=MAX_CLOCK_OFFSET).contains(&self.clock_offset) {
            return Err(format!(
                "clock_offset must be within {MAX_CLOCK_OFFSET} seconds (20 years) of zero."
            ));
        }
        if self.latency_ms > MAX_LATENCY_MS {
            return Err(format!("latency_ms must be at most {MAX_LATENCY_MS}."));
        }
        if self.fail.as_ref().is_some_and(|fail| !(400..=599).contains(&fail.status)) {
            return Err("fail.status must be from 400 to 599.".to_owned());
        }
        if self.rate_limit.is_some_and(|limit| !(1..=86_400).contains(&limit.window_seconds)) {
            return Err("rate_limit.window_seconds must be from 1 to 86400.".to_owned());
        }
        if self.le_minor > LATEST_LE {
            return Err(format!("le_minor must be at most {LATEST_LE}."));
        }
        if !(1..=LONGEST_TOKEN_LIFE).contains(&self.token_seconds) {
            return Err(format!("token_seconds must be from 1 to {LONGEST_TOKEN_LIFE}."));
        }
        if self.withhold_scope.as_ref().is_some_and(|one| one.contains(' ') || !scopes::are_well_formed(one))
        {
            return Err("withhold_scope must be one scope, such as grades:own_grades:read.".to_owned());
        }
        if check_trusted_url(self.redirect_uri()).is_err() || self.redirect_uri().starts_with("http:") {
            return Err("redirect_uri must be a whole URL. As on Brightspace, http:// is refused.".to_owned());
        }
        self.trusted_url.as_deref().map_or(Ok(()), check_trusted_url)
    }
}

pub(crate) fn check_trusted_url(url: &str) -> Result<(), String> {
    if url.contains(|c: char| c.is_control() || c.is_whitespace()) || url::Url::parse(url).is_err() {
        return Err(format!("The Trusted URL must be a whole URL with no spaces, and {url:?} is not."));
    }
    Ok(())
}
