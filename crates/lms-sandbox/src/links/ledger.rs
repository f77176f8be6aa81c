//! What the sandbox remembers between links.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Refusal, ensure};

/// How many entries are kept, so that memory stays bounded.
const CAPACITY: usize = 4096;

/// How long a salt or nonce can be answered, in seconds.
const CHALLENGE_LIFE: u64 = 600;

/// The newest entries, by key.
#[derive(Default)]
pub(super) struct Recent<T>(Mutex<VecDeque<(String, T)>>);

impl<T: Clone> Recent<T> {
    fn entries(&self) -> MutexGuard<'_, VecDeque<(String, T)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// False if the key is already there.
    pub fn insert(&self, key: String, value: T) -> bool {
        let mut entries = self.entries();
        let is_new = entries.iter().all(|entry| entry.0 != key);
        if is_new {
            entries.truncate(CAPACITY - 1);
            entries.push_front((key, value));
        }
        is_new
    }

    pub fn find(&self, wanted: impl Fn(&str) -> bool) -> Option<(String, T)> {
        self.entries().iter().find(|entry| wanted(&entry.0)).cloned()
    }

    pub fn remove(&self, key: &str) {
        self.entries().retain(|entry| entry.0 != key);
    }
}

/// Salts or nonces that were handed out.
///
/// A real server keeps each in one browser's session. These belong to nobody, so that a link can be built in
/// one program and opened in another.
#[derive(Default)]
pub(super) struct Challenges {
    issued: Recent<i64>,
    answered: Recent<()>,
}

impl Challenges {
    pub fn issue(&self, challenge: &str, now: i64) {
        self.issued.insert(challenge.to_owned(), now);
    }

    /// Uses up the challenge that `answers` accepts. `noun` is what the protocol calls one.
    pub fn redeem(&self, noun: &str, now: i64, answers: impl Fn(&str) -> bool) -> Result<(), Refusal> {
        let found = self.issued.find(answers);
        ensure(
            found.is_some(),
            &format!("The signature does not match any {noun} that this server issued."),
        )?;
        let (challenge, issued) = found.unwrap_or_default();
        ensure(
            now.abs_diff(issued) <= CHALLENGE_LIFE,
            &format!("The {noun} has expired: one lasts 10 minutes."),
        )?;
        ensure(self.answered.insert(challenge, ()), &format!("The {noun} has already been used."))
    }
}
