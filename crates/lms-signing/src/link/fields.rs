//! How a protocol describes itself and its fields to a form or a command line.

use serde::Serialize;
use ts_rs::TS;

/// A protocol, as a person choosing one needs to know it.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "link-fields.ts")]
pub struct Description {
    /// The name used on the command line.
    pub id: &'static str,
    /// The name shown.
    pub title: &'static str,
    /// What is signed, and how.
    pub summary: &'static str,
    /// What the signature does not protect against.
    pub weaknesses: &'static str,
    /// What no specification or published value settles.
    pub unconfirmed: &'static str,
    /// The fields, in the order of a form.
    pub fields: Vec<Field>,
    /// A name that is no field but starts with one of these is sent as a parameter.
    #[serde(skip)]
    pub extra_prefixes: &'static [&'static str],
}

impl Description {
    /// The field with this name or alias. Letter case is ignored, and so are `-`, `.` and `_` inside it.
    pub fn field(&self, name: &str) -> Option<&Field> {
        let exact = self.fields.iter().find(|field| field.name == name);
        exact.or_else(|| {
            let wanted = fold(name);
            let named = |field: &&Field| fold(field.name) == wanted;
            let aliased = |field: &&Field| field.aliases.iter().any(|alias| fold(alias) == wanted);
            self.fields.iter().find(named).or_else(|| self.fields.iter().find(aliased))
        })
    }

    /// Whether a name that is no field is taken all the same, as a parameter of the user's own.
    pub fn sends(&self, name: &str) -> bool {
        let name = name.trim();
        name.starts_with(char::is_alphanumeric) && self.extra_prefixes.iter().any(|it| name.starts_with(it))
    }
}

/// A leading underscore stays, since it tells a login2 setting from its value.
fn fold(name: &str) -> String {
    let kept = name.trim().char_indices().filter(|&(at, c)| at == 0 || !matches!(c, '-' | '_' | '.'));
    kept.map(|(_, c)| c.to_ascii_lowercase()).collect()
}

/// What a field holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "link-fields.ts")]
pub enum FieldKind {
    /// One short value.
    Text,
    /// An address.
    Url,
    /// Several lines.
    Lines,
    /// One of the field's choices.
    Choice,
    /// A secret that signs and is never sent.
    Secret,
    /// A secret that the link itself carries, so a stored one must never be put here.
    CarriedSecret,
}

/// Where a value comes from when it is not typed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "link-fields.ts")]
pub enum Source {
    /// The one secret that both ends share.
    SharedSecret,
    /// A Valence profile's host.
    Host,
    /// A Valence profile's callback.
    Callback,
    /// A Valence profile's App ID.
    AppId,
    /// A Valence profile's App Key.
    AppKey,
    /// A Valence profile's User ID.
    UserId,
    /// A Valence profile's User Key.
    UserKey,
}

/// One input of a protocol.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "link-fields.ts")]
pub struct Field {
    /// The specification's name for it.
    pub name: &'static str,
    /// Other names that are accepted.
    #[serde(skip)]
    pub aliases: &'static [&'static str],
    /// The name shown.
    pub label: String,
    /// A sentence on what to enter; may be empty.
    pub help: &'static str,
    /// What it holds.
    pub kind: FieldKind,
    /// For a choice: each value with its label.
    pub choices: &'static [(&'static str, &'static str)],
    /// The value when none is given; may be empty.
    pub default: &'static str,
    /// Whether the link cannot be signed or checked without it.
    pub required: bool,
    /// Whether building reads it.
    pub build: bool,
    /// Whether verifying reads it.
    pub verify: bool,
    /// The values of the field `step` for which building reads it; empty means all.
    pub steps: &'static [&'static str],
    /// The heading that it is folded under, if it is seldom needed.
    pub group: Option<&'static str>,
    /// Where its value comes from when it is not typed.
    pub source: Option<Source>,
    /// The field, just before this one, that names the parameter in which this value is sent.
    pub named_by: Option<&'static str>,
}

impl Field {
    /// Whether the value must be kept out of files, arguments and reports.
    pub fn is_secret(&self) -> bool {
        matches!(self.kind, FieldKind::Secret | FieldKind::CarriedSecret)
    }

    /// An optional line of text that only building reads.
    pub(super) fn new(name: &'static str, label: impl Into<String>) -> Self {
        Self {
            name,
            aliases: &[],
            label: label.into(),
            help: "",
            kind: FieldKind::Text,
            choices: &[],
            default: "",
            required: false,
            build: true,
            verify: false,
            steps: &[],
            group: None,
            source: None,
            named_by: None,
        }
    }

    /// The secret that both ends share.
    pub(super) fn shared_secret(name: &'static str, label: &str) -> Self {
        let aliases = &["secret", "key", "secret_key", "shared_secret", "shared_key"];
        Self::new(name, label).kind(FieldKind::Secret).aliases(aliases).source(Source::SharedSecret).both()
    }

    /// The address that the link starts with.
    pub(super) fn url(label: &str) -> Self {
        let aliases = &["base", "base_url", "host", "site", "server", "endpoint", "launch_url"];
        Self::new("url", label).kind(FieldKind::Url).aliases(aliases)
    }

    /// Which link of a protocol that has several is built.
    pub(super) fn step(choices: &'static [(&'static str, &'static str)]) -> Self {
        Self::new("step", "Link").aliases(&["mode", "kind", "stage", "leg"]).choices(choices)
    }

    /// How far a link's time may be from the clock.
    pub(super) fn window() -> Self {
        Self::new("window", "Time window").help("Seconds either way.").default("300").verify_only()
    }

    pub(super) fn kind(self, kind: FieldKind) -> Self {
        Self { kind, ..self }
    }

    pub(super) fn choices(self, choices: &'static [(&'static str, &'static str)]) -> Self {
        Self { kind: FieldKind::Choice, choices, ..self }
    }

    pub(super) fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) fn default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    pub(super) fn required(self) -> Self {
        Self { required: true, ..self }
    }

    pub(super) fn both(self) -> Self {
        Self { verify: true, ..self }
    }

    pub(super) fn verify_only(self) -> Self {
        Self { build: false, verify: true, ..self }
    }

    pub(super) fn steps(self, steps: &'static [&'static str]) -> Self {
        Self { steps, ..self }
    }

    pub(super) fn group(self, group: &'static str) -> Self {
        Self { group: Some(group), ..self }
    }

    pub(super) fn named_by(self, field: &'static str) -> Self {
        Self { named_by: Some(field), ..self }
    }

    pub(super) fn source(self, source: Source) -> Self {
        Self { source: Some(source), ..self }
    }
}
