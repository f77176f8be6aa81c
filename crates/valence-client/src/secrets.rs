//! Keeping keys, tokens and codes out of records and messages.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use secrecy::{ExposeSecret, SecretString};

/// What stands in a record in place of a secret.
pub(crate) const HIDDEN: &str = "(hidden)";
/// Text shorter than this is left alone: hiding it would shred ordinary words.
const SHORTEST: usize = 8;
/// How many of the secrets that are replaced from time to time are remembered.
const PASSING: usize = 32;

/// The secrets to keep out of a record. Clones share them.
#[derive(Debug, Clone, Default)]
pub struct Secrets(Arc<Mutex<Known>>);

#[derive(Debug, Default)]
struct Known {
    lasting: Vec<SecretString>,
    /// The newest last.
    passing: VecDeque<SecretString>,
}

impl Secrets {
    /// Text shorter than 8 bytes is left alone.
    pub fn new<'a>(secrets: impl IntoIterator<Item = &'a str>) -> Self {
        let all = Self::default();
        secrets.into_iter().for_each(|secret| all.add(secret));
        all
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a key.
    pub(crate) fn add(&self, secret: &str) {
        let lasting = &mut self.known().lasting;
        if secret.len() >= SHORTEST && !lasting.iter().any(|known| known.expose_secret() == secret) {
            lasting.push(secret.into());
        }
    }

    /// Adds a token, as it is and as a URL would spell it. The oldest tokens are forgotten.
    pub fn add_passing(&self, token: &str) {
        let encoded: String = url::form_urlencoded::byte_serialize(token.as_bytes()).collect();
        let passing = &mut self.known().passing;
        for spelling in [token, &encoded].into_iter().filter(|_| token.len() >= SHORTEST) {
            passing.retain(|known| known.expose_secret() != spelling);
            passing.push_back(spelling.into());
        }
        passing.drain(..passing.len().saturating_sub(PASSING));
    }

    /// `text` without these secrets, and without the user key or code of any sign-in callback in it.
    pub fn hide(&self, text: &str) -> String {
        // `x_b` is a key in a callback, which has neither the `x_t` of a call nor the `x_target` of a sign-in.
        let text =
            hide_after("x_b=", text, |address| !address.contains("x_t=") && !address.contains("x_target="));
        let is_oauth_callback =
            |address: &str| ["?state=", "&state=", ";state="].iter().any(|it| address.contains(it));
        let text = ["?code=", "&code=", "&amp;code="]
            .iter()
            .fold(text, |text, name| hide_after(name, &text, is_oauth_callback));
        self.hide_known(&text)
    }

    /// `text` without these secrets.
    pub fn hide_known(&self, text: &str) -> String {
        let mut text = text.to_owned();
        let known = self.known();
        for secret in known.lasting.iter().chain(&known.passing).map(ExposeSecret::expose_secret) {
            if text.contains(secret) {
                text = text.replace(secret, HIDDEN);
            }
        }
        text
    }
}

/// Hides the value that follows `name`, in each address in `text` that `is_callback`.
fn hide_after(name: &str, text: &str, is_callback: impl Fn(&str) -> bool) -> String {
    if !text.contains(name) {
        return text.to_owned();
    }
    let ends_address = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '<' | '>');
    let hide_in = |word: &str| {
        if !is_callback(word) {
            return word.to_owned();
        }
        let mut parts = word.split(name);
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |done, part| {
            let rest = part.trim_start_matches(|c: char| c != '&' && !ends_address(c));
            done + name + HIDDEN + rest
        })
    };
    text.split_inclusive(ends_address).map(hide_in).collect()
}
