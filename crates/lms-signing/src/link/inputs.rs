//! The values given for one protocol's fields.

use std::fmt;

use secrecy::zeroize::Zeroizing;

use super::protocol::Protocol;
use super::protocols::{self, Entry};
use super::{Description, Field, FieldKind, LinkError, MAX_INPUT, MAX_PARAMETERS, Source};

#[derive(Clone)]
struct Value {
    /// `None` for a parameter of the user's own.
    field: Option<&'static Field>,
    typed_name: String,
    text: Zeroizing<String>,
}

/// A protocol and values for its fields, secrets among them.
#[derive(Clone)]
pub struct Inputs {
    entry: &'static Entry,
    values: Vec<Value>,
}

impl fmt::Debug for Inputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inputs").field("protocol", &self.description().id).finish_non_exhaustive()
    }
}

impl Inputs {
    /// Matches names to the protocol's fields. Of two values for one field, the later counts.
    pub fn new(
        protocol: &str,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, LinkError> {
        let mut inputs = Self { entry: protocols::find(protocol)?, values: Vec::new() };
        for (name, value) in values {
            inputs.set(name.as_ref(), value.as_ref())?;
        }
        Ok(inputs)
    }

    /// The protocol that these values are for.
    pub fn description(&self) -> &'static Description {
        &self.entry.description
    }

    /// Gives one field a value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), LinkError> {
        let held: usize = self.values.iter().map(|value| value.typed_name.len() + value.text.len()).sum();
        if held + name.len() + text.len() > MAX_INPUT {
            return Err(LinkError::TooLong);
        }
        if self.values.len() >= MAX_PARAMETERS {
            return Err(LinkError::TooManyParameters);
        }
        let (description, name) = (self.description(), name.trim());
        let field = description.field(name);
        let text = match field {
            Some(field) => {
                let text = tidy(field, text)?;
                self.values.retain(|value| value.field.is_none_or(|held| held.name != field.name));
                text
            }
            None if description.sends(name) => text,
            None => return Err(LinkError::UnknownField { protocol: description.id, name: name.to_owned() }),
        };
        self.values.push(Value { field, typed_name: name.to_owned(), text: text.to_owned().into() });
        Ok(())
    }

    /// The value given for a field, unless it is empty.
    pub fn given(&self, name: &str) -> Option<&str> {
        self.raw(name).filter(|text| !text.is_empty())
    }

    /// All but the secrets, under the fields' own names and so that they mean the same when read back.
    pub fn public_values(&self) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for Value { field, typed_name, text } in &self.values {
            let unnamed = field.and_then(|field| field.named_by).filter(|name| self.raw(name).is_none());
            values.extend(unnamed.filter(|_| !text.is_empty()).map(|it| (it.to_owned(), typed_name.clone())));
            if field.is_none_or(|field| !field.is_secret()) {
                values.push((field.map_or(&**typed_name, |field| field.name).to_owned(), text.to_string()));
            }
        }
        values
    }

    /// `None` for LTI 1.3, which is signed with a private key and has no recipe.
    pub(super) fn protocol(&self) -> Option<&'static dyn Protocol> {
        self.entry.protocol
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|value| value.field.is_some_and(|field| field.name == name))
    }

    pub(super) fn field(&self, name: &str) -> &'static Field {
        self.description().field(name).expect("a protocol asks only for fields that it describes")
    }

    /// The value given for a field, even an empty one.
    pub(super) fn raw(&self, name: &str) -> Option<&str> {
        self.value(name).map(|value| value.text.as_str())
    }

    /// The spelling that a field's name was given in.
    pub(super) fn typed_name(&self, name: &str) -> Option<&str> {
        self.value(name).map(|value| value.typed_name.as_str())
    }

    /// The value given, or else the default, which may be empty.
    pub(super) fn get(&self, name: &str) -> &str {
        self.given(name).unwrap_or_else(|| self.field(name).default)
    }

    pub(super) fn require(&self, name: &str) -> Result<&str, LinkError> {
        Some(self.get(name))
            .filter(|text| !text.is_empty())
            .ok_or_else(|| LinkError::Missing(self.field(name)))
    }

    pub(super) fn bad(&self, name: &str, problem: impl Into<String>) -> LinkError {
        LinkError::BadValue { field: self.field(name), problem: problem.into() }
    }

    /// The names and values that are no field, in the order given.
    pub(super) fn extras(&self) -> impl Iterator<Item = (&str, &str)> {
        let extras = self.values.iter().filter(|value| value.field.is_none());
        extras.map(|value| (value.typed_name.as_str(), value.text.as_str()))
    }

    /// A field of `name=value` lines.
    pub(super) fn lines(&self, name: &str) -> Result<Vec<(&str, &str)>, LinkError> {
        let lines = self
            .get(name)
            .lines()
            .flat_map(|line| line.split('\r'))
            .enumerate()
            .filter(|(_, line)| !line.trim().is_empty());
        lines
            .map(|(index, line)| match line.split_once('=') {
                Some((key, value)) if !key.trim().is_empty() => Ok((key.trim(), value)),
                _ => Err(self.bad(name, format!("needs name=value on line {}", index + 1))),
            })
            .collect()
    }

    /// The signing secrets that have a value.
    pub(super) fn secrets(&self) -> Vec<&'static Field> {
        let fields = self.description().fields.iter();
        fields.filter(|field| field.kind == FieldKind::Secret && self.given(field.name).is_some()).collect()
    }
}

/// White space goes only where it cannot be meant: a signed value or a shared secret is kept exactly.
fn tidy<'a>(field: &'static Field, text: &'a str) -> Result<&'a str, LinkError> {
    let trimmed = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    match field.kind {
        FieldKind::Choice if trimmed.is_empty() => Ok(""),
        FieldKind::Choice => {
            let plain = |text: &str| text.replace(['-', '_', ' '], "").to_ascii_lowercase();
            let names =
                |&&(value, label): &&(&str, &str)| [value, label].map(plain).contains(&plain(trimmed));
            field.choices.iter().find(names).map(|choice| choice.0).ok_or_else(|| {
                let values = field.choices.iter().map(|choice| choice.0).filter(|value| !value.is_empty());
                let problem = format!("must be one of {}", values.collect::<Vec<_>>().join(", "));
                LinkError::BadValue { field, problem }
            })
        }
        FieldKind::Url => Ok(trimmed),
        _ if field.source.is_some_and(|source| source != Source::SharedSecret) => Ok(trimmed),
        _ => Ok(text),
    }
}
