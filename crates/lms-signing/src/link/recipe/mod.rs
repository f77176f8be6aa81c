//! How a signature is made, as data, so that it can be computed, shown and varied.

mod digest;
mod part;
mod steps;
mod text;

use std::rc::Rc;

use subtle::ConstantTimeEq;

pub(super) use digest::{Hash, Notation};
use part::EscapedPair;
pub(super) use part::{Content, Part};
pub(super) use text::{Charset, Escape, OTHER_ESCAPES, PLUS_FOR_SPACE, RFC_3986};

use super::working::Step;

/// How a list of parameters becomes text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joining {
    /// Their values, one after another.
    Values,
    /// The sum of their values' character codes.
    Total(Codes),
    /// As RFC 5849 joins names and values. Every other part is escaped too.
    OAuth,
}

/// What is added up for a total.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codes {
    Utf16Units,
    CodePoints,
    Bytes(Charset),
}

impl Codes {
    fn add_up(self, text: &str) -> u64 {
        match self {
            Self::Utf16Units => text.encode_utf16().map(u64::from).sum(),
            Self::CodePoints => text.chars().map(u64::from).sum(),
            Self::Bytes(charset) => charset.encode(text).into_iter().map(u64::from).sum(),
        }
    }
}

/// How a list of parameters is sorted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    ByName,
    ByNameIgnoringCase,
    /// As `name=value`, which puts `a2` before `a`.
    AfterJoining,
    Unsorted,
}

#[derive(Clone)]
pub(super) struct Recipe {
    /// The working that led to the parts, if they are not simply values of the link.
    pub preparation: Option<Rc<Step>>,
    pub parts: Vec<Part>,
    pub separator: &'static str,
    pub separates_secret: bool,
    /// What follows the last part.
    pub ending: &'static str,
    /// The parameters that a part of [`Content::List`] stands for.
    pub list: Vec<Part>,
    pub joining: Joining,
    pub order: Order,
    /// For OAuth: what escapes each name and value, then each part, and the secret unless nothing does.
    pub escapes: [&'static Escape; 2],
    pub key_escape: Option<&'static Escape>,
    /// For OAuth: what follows the secret and `&` in the key. `None` leaves out the `&` too.
    pub token_secret: Option<Rc<str>>,
    /// With a key the hash is an HMAC.
    pub key: Option<Part>,
    /// Whether the HMAC takes the key for its message, and the message for its key.
    pub swaps_key: bool,
    pub hash: Hash,
    pub notation: Notation,
    pub charset: Charset,
}

impl Recipe {
    /// A plain hash of parts with nothing between them.
    pub fn digest(hash: Hash, parts: Vec<Part>, notation: Notation) -> Self {
        Self {
            preparation: None,
            parts,
            separator: "",
            separates_secret: true,
            ending: "",
            list: Vec::new(),
            joining: Joining::Values,
            order: Order::ByName,
            escapes: [&RFC_3986; 2],
            key_escape: None,
            token_secret: None,
            key: None,
            swaps_key: false,
            hash,
            notation,
            charset: Charset::Utf8,
        }
    }

    /// An HMAC of parts joined by `&`.
    pub fn hmac(hash: Hash, key: Part, parts: Vec<Part>, notation: Notation) -> Self {
        Self { separator: "&", key: Some(key), ..Self::digest(hash, parts, notation) }
    }

    /// Gives the list. It is kept in order, so that sorting it again after a change takes little time.
    pub fn listing(mut self, joining: Joining, mut list: Vec<Part>) -> Self {
        if !matches!(joining, Joining::Total(_)) {
            list.sort_by(|a, b| a.label().cmp(b.label()));
        }
        (self.joining, self.list) = (joining, list);
        self
    }

    /// Puts another part in the place of the one with this label.
    pub fn replace(&mut self, label: &str, part: Part) {
        self.parts.iter_mut().filter(|held| held.label() == label).for_each(|held| *held = part.clone());
    }

    /// Changes the text of the part with this label.
    pub fn rewrite(&mut self, label: &str, change: impl Fn(&str) -> String) {
        for part in self.parts.iter_mut().filter(|part| part.label() == label) {
            *part = part.holding(change(part.value()));
        }
    }

    /// Every part, the key and the list included.
    pub fn all_parts(&mut self) -> impl Iterator<Item = &mut Part> {
        self.parts.iter_mut().chain(&mut self.list).chain(&mut self.key)
    }

    pub fn signing_secret(&self) -> Option<&Part> {
        self.key.iter().chain(&self.parts).find(|part| part.is_signing_secret())
    }

    /// Leaves out the values of the parameters that `is_left_out` picks by their place in the link.
    pub fn leave_out(&mut self, is_left_out: impl Fn(usize) -> bool) {
        for parts in [&mut self.parts, &mut self.list] {
            parts.retain(|part| !part.param().is_some_and(&is_left_out));
        }
    }

    pub fn has_list(&self) -> bool {
        self.parts.iter().any(|part| matches!(part.content(), Content::List))
    }

    /// Turns an HMAC into a plain hash that ends in the secret, or a plain hash into an HMAC.
    pub fn switch_keying(&mut self) {
        match self.key.take() {
            Some(key) => self.parts.push(key),
            None => self.key = self.parts.iter().position(Part::is_secret).map(|at| self.parts.remove(at)),
        }
    }

    pub fn algorithm(&self) -> String {
        format!("{}{}", if self.key.is_some() { "HMAC-" } else { "" }, self.hash.name())
    }

    fn sorted_values(&self) -> Vec<&Part> {
        let mut values: Vec<_> = self.list.iter().collect();
        match self.order {
            Order::ByName => values.sort_by(|a, b| a.label().encode_utf16().cmp(b.label().encode_utf16())),
            Order::ByNameIgnoringCase => values.sort_by_cached_key(|part| part.label().to_lowercase()),
            Order::AfterJoining => {
                values.sort_by_cached_key(|part| [part.label(), "=", part.value()].concat())
            }
            Order::Unsorted => {}
        }
        values
    }

    fn sorted_pairs(&self) -> Vec<Rc<EscapedPair>> {
        // Escapes are of bytes, which UTF-16 is not taken for.
        let is_wide = matches!(self.charset, Charset::Utf16 | Charset::Utf16Be);
        let charset = if is_wide { Charset::Utf8 } else { self.charset };
        let mut pairs: Vec<_> = self.list.iter().map(|part| part.escaped(self.escapes, charset)).collect();
        match self.order {
            Order::ByName => pairs.sort_by(|a, b| a.name_and_value().cmp(&b.name_and_value())),
            Order::ByNameIgnoringCase => pairs.sort_by(|a, b| {
                let [a, b] = [a, b].map(|pair| pair.name_and_value().0.iter().map(u8::to_ascii_lowercase));
                a.cmp(b)
            }),
            Order::AfterJoining => pairs.sort_by(|a, b| a.once.cmp(&b.once)),
            Order::Unsorted => {}
        }
        pairs
    }

    /// Adds a part to `out` as the text that is hashed.
    fn write(&self, part: &Part, out: &mut String) {
        match (part.content(), self.joining) {
            (Content::List, Joining::Values) => {
                let values: Vec<_> = self.sorted_values().into_iter().map(Part::value).collect();
                out.push_str(&values.join(self.separator));
            }
            (Content::List, Joining::Total(codes)) => {
                out.push_str(
                    &self.list.iter().map(|part| codes.add_up(part.value())).sum::<u64>().to_string(),
                );
            }
            (Content::List, Joining::OAuth) => {
                let (pairs, joint) = (self.sorted_pairs(), self.escapes[1].apply("&", Charset::Utf8));
                out.reserve(pairs.iter().map(|pair| pair.twice.len() + joint.len()).sum());
                for (index, pair) in pairs.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { &joint });
                    out.push_str(&pair.twice);
                }
            }
            (Content::Secret(secret), Joining::OAuth) => {
                let escape = |text: &str| match self.key_escape {
                    Some(escape) => escape.apply(text, Charset::Utf8),
                    None => text.to_owned(),
                };
                out.push_str(&escape(secret));
                out.extend(self.token_secret.iter().flat_map(|token| ["&".to_owned(), escape(token)]));
            }
            (_, Joining::OAuth) => out.push_str(&self.escapes[1].apply(part.value(), Charset::Utf8)),
            _ => out.push_str(part.value()),
        }
    }

    fn bytes_of(&self, parts: &[Part], ending: &str) -> Vec<u8> {
        let (mut bytes, mut text) = (Vec::new(), String::new());
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && (self.separates_secret || !part.is_secret()) {
                text.push_str(self.separator);
            }
            match part.content() {
                Content::Bytes(raw) => {
                    bytes.extend(self.charset.encode(&std::mem::take(&mut text)));
                    bytes.extend(raw);
                }
                _ => self.write(part, &mut text),
            }
        }
        text.push_str(ending);
        if bytes.is_empty() && self.charset == Charset::Utf8 {
            return text.into_bytes();
        }
        bytes.extend(self.charset.encode(&text));
        bytes
    }

    pub fn message(&self) -> Vec<u8> {
        self.bytes_of(&self.parts, self.ending)
    }

    /// The signature before it is written as text.
    pub fn compute(&self) -> Vec<u8> {
        let key = self.key.as_ref().map(|key| self.bytes_of(std::slice::from_ref(key), ""));
        match (key, self.message()) {
            (Some(key), message) if self.swaps_key => self.hash.of(Some(&message), &key),
            (key, message) => self.hash.of(key.as_deref(), &message),
        }
    }

    pub fn sign(&self) -> String {
        self.notation.write(&self.compute())
    }

    /// A signature without the line break that some Base64 encoders end it with, where receivers allow that.
    pub fn trim<'a>(&self, signature: &'a str) -> &'a str {
        let is_allowed = self.notation == Notation::Base64 && self.key.is_none();
        if is_allowed { signature.trim_end_matches(['\r', '\n']) } else { signature }
    }

    /// Hex matches in either case.
    pub fn produces(&self, signature: &str) -> bool {
        let given = match self.notation {
            Notation::Hex => signature.to_ascii_lowercase(),
            Notation::UpperHex => signature.to_ascii_uppercase(),
            _ => self.trim(signature).to_owned(),
        };
        self.sign().as_bytes().ct_eq(given.as_bytes()).into()
    }
}
