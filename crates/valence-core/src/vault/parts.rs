//! Secrets that are too long for one keychain entry. Windows keeps 2,560 bytes in each, as UTF-16, and an
//! OAuth 2 token can be longer. Every system gets the same treatment, so that it is tested on all.
//!
//! The parts go under `NAME/a/1`, `NAME/a/2` and so on, and then the entry `NAME` is pointed at them. The
//! next secret uses the side `b`, so a process that is killed while writing leaves the old one whole.

use keyring_core::{Entry, Error, Result};
use sha2::{Digest, Sha256};

use crate::platform::Keychain;

/// The `service` attribute of every entry.
const SERVICE: &str = "valence-desktop";
/// The UTF-16 units in one entry.
const ROOM: usize = 1280;
/// Starts an entry that points at parts. Their side, their number and the secret's SHA-256 follow.
const POINTER: &str = "valence-desktop parts ";
const SIDES: [&str; 2] = ["a", "b"];

/// One secret in the keychain.
pub(super) struct Secret<'a> {
    pub keychain: &'a Keychain,
    pub name: &'a str,
}

impl Secret<'_> {
    pub fn read(&self) -> Result<String> {
        // Another process may replace the parts while they are read.
        for _ in 0..3 {
            let text = self.keychain.read(SERVICE, self.name)?;
            let Some((side, count, digest)) = read_pointer(&text) else { return Ok(text) };
            match (1..=count)
                .map(|number| self.keychain.read(SERVICE, &self.part_name(side, number)))
                .collect::<Result<String>>()
            {
                Ok(secret) if hex::encode(Sha256::digest(&secret)) == digest => return Ok(secret),
                Ok(_) | Err(Error::NoEntry) => {}
                Err(error) => return Err(error),
            }
        }
        Err(Error::NoEntry)
    }

    pub fn write(&self, secret: &str) -> Result<()> {
        let old = match self.entry()?.get_password() {
            Err(Error::NoEntry | Error::BadEncoding(_)) => String::new(),
            found => found?,
        };
        let old_side = read_pointer(&old).map(|(side, ..)| side);
        let parts = split(secret);
        if parts.len() <= 1 && !secret.starts_with(POINTER) {
            self.entry()?.set_password(secret)?;
        } else {
            let side = SIDES[usize::from(old_side == Some(SIDES[0]))];
            (1..).zip(&parts).try_for_each(|(number, part)| self.part(side, number)?.set_password(part))?;
            let digest = hex::encode(Sha256::digest(secret));
            self.entry()?.set_password(&format!("{POINTER}{side} {} {digest}", parts.len()))?;
        }
        // The new secret is stored. Old parts that will not go now are tried again when it is removed.
        old_side.into_iter().for_each(|side| drop(self.remove_parts(side)));
        Ok(())
    }

    /// Deletes the secret, then looks for it again: some keychains report a deletion that they refused.
    /// So [`Error::NoEntry`] is what success gives.
    pub fn remove(&self) -> Result<()> {
        SIDES.iter().try_for_each(|side| self.remove_parts(side))?;
        let entry = self.entry()?;
        entry.delete_credential().and_then(|()| entry.get_secret()).map(drop)
    }

    /// The last goes first, so that what an interruption leaves can still be found by counting.
    fn remove_parts(&self, side: &str) -> Result<()> {
        let mut found = Vec::new();
        loop {
            let part = self.part(side, found.len() + 1)?;
            match part.get_secret() {
                Ok(_) => found.push(part),
                Err(Error::NoEntry) => return found.iter().rev().try_for_each(Entry::delete_credential),
                Err(error) => return Err(error),
            }
        }
    }

    pub fn entry(&self) -> Result<Entry> {
        self.keychain.entry(SERVICE, self.name)
    }

    fn part(&self, side: &str, number: usize) -> Result<Entry> {
        self.keychain.entry(SERVICE, &self.part_name(side, number))
    }

    fn part_name(&self, side: &str, number: usize) -> String {
        format!("{}/{side}/{number}", self.name)
    }
}

fn read_pointer(text: &str) -> Option<(&str, usize, &str)> {
    let mut words = text.strip_prefix(POINTER)?.split(' ');
    Some((words.next()?, words.next()?.parse().ok()?, words.next()?))
}

fn split(secret: &str) -> Vec<String> {
    let (mut parts, mut room) = (Vec::<String>::new(), 0);
    for c in secret.chars() {
        if room < c.len_utf16() {
            parts.push(String::new());
            room = ROOM;
        }
        room -= c.len_utf16();
        parts.last_mut().into_iter().for_each(|part| part.push(c));
    }
    parts
}
