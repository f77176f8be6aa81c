//! The pieces of what is hashed. They are shared between copies of a recipe, since a diagnosis makes thousands.

use std::cell::RefCell;
use std::ptr;
use std::rc::Rc;

use super::{Charset, Escape};
use crate::link::address::Link;

#[derive(Clone)]
pub(in crate::link) enum Content {
    Text(String),
    Secret(String),
    Bytes(Vec<u8>),
    /// Stands for the recipe's list of parameters.
    List,
}

/// One labelled piece of what is hashed.
#[derive(Clone)]
pub(in crate::link) struct Part(Rc<Shared>);

struct Shared {
    label: String,
    content: Content,
    /// The place in the link of the parameter whose value this is.
    param: Option<usize>,
    escaped: RefCell<Vec<Rc<EscapedPair>>>,
}

/// A label and its text as OAuth writes them.
pub(super) struct EscapedPair {
    escapes: [&'static Escape; 2],
    charset: Charset,
    name_length: usize,
    /// `name=value`, each escaped.
    pub once: String,
    /// That, escaped again.
    pub twice: String,
}

impl EscapedPair {
    pub fn name_and_value(&self) -> (&[u8], &[u8]) {
        self.once.as_bytes().split_at(self.name_length)
    }
}

impl Part {
    fn new(label: &str, content: Content, param: Option<usize>) -> Self {
        Self(Rc::new(Shared { label: label.to_owned(), content, param, escaped: RefCell::default() }))
    }

    pub fn text(label: &str, text: impl Into<String>) -> Self {
        Self::new(label, Content::Text(text.into()), None)
    }

    pub fn secret(label: &str, text: impl Into<String>) -> Self {
        Self::new(label, Content::Secret(text.into()), None)
    }

    pub fn bytes(label: &str, bytes: Vec<u8>) -> Self {
        Self::new(label, Content::Bytes(bytes), None)
    }

    pub fn list(label: &str) -> Self {
        Self::new(label, Content::List, None)
    }

    /// A parameter's value, under its own name.
    pub fn parameter(link: &Link, index: usize) -> Self {
        let param = &link.params[index];
        Self::new(&param.name, Content::Text(param.value.clone()), Some(index))
    }

    pub fn labelled(&self, label: &str) -> Self {
        Self::new(label, self.0.content.clone(), self.0.param)
    }

    pub fn concealed(&self) -> Self {
        Self::new(self.label(), Content::Secret(self.value().to_owned()), self.0.param)
    }

    /// The same part with other text.
    pub fn holding(&self, text: String) -> Self {
        let content = if self.is_secret() { Content::Secret(text) } else { Content::Text(text) };
        Self::new(self.label(), content, self.0.param)
    }

    pub fn label(&self) -> &str {
        &self.0.label
    }

    pub fn content(&self) -> &Content {
        &self.0.content
    }

    pub fn param(&self) -> Option<usize> {
        self.0.param
    }

    /// Its text; empty if it holds none.
    pub fn value(&self) -> &str {
        match &self.0.content {
            Content::Text(text) | Content::Secret(text) => text,
            Content::Bytes(_) | Content::List => "",
        }
    }

    pub fn is_secret(&self) -> bool {
        matches!(self.0.content, Content::Secret(_))
    }

    /// Whether it is a secret that the sender keeps, as opposed to one that the link carries.
    pub fn is_signing_secret(&self) -> bool {
        self.is_secret() && self.0.param.is_none()
    }

    pub(super) fn escaped(&self, escapes: [&'static Escape; 2], charset: Charset) -> Rc<EscapedPair> {
        let mut known = self.0.escaped.borrow_mut();
        let is_wanted = |pair: &&Rc<EscapedPair>| {
            ptr::eq(pair.escapes[0], escapes[0])
                && ptr::eq(pair.escapes[1], escapes[1])
                && pair.charset == charset
        };
        if let Some(pair) = known.iter().find(is_wanted) {
            return Rc::clone(pair);
        }
        let name = escapes[0].apply(self.label(), charset);
        let once = [&name, "=", &escapes[0].apply(self.value(), charset)].concat();
        let twice = escapes[1].apply(&once, Charset::Utf8);
        let pair = Rc::new(EscapedPair { escapes, charset, name_length: name.len(), once, twice });
        known.push(Rc::clone(&pair));
        pair
    }
}
