//! The working behind a signature, in a form that is safe to show.

use std::fmt;

use serde::Serialize;
use ts_rs::TS;

/// What stands in for a secret, whatever its length.
pub(super) const MASK: &str = "••••••••";

/// One thing done on the way to a signature.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "links.ts")]
pub struct Step {
    /// What is done.
    pub title: String,
    /// What it is done to, or what comes of it.
    pub segments: Vec<Segment>,
}

/// A labelled value in a step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "links.ts")]
pub struct Segment {
    /// Its name.
    pub label: String,
    /// Its text, with invisible characters spelled out.
    pub text: String,
    /// The exact bytes hashed, in hex. Never given for a secret.
    pub bytes: Option<String>,
    /// What it is.
    pub kind: SegmentKind,
}

/// What a segment holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "links.ts")]
pub enum SegmentKind {
    /// A value anyone with the link knows.
    Value,
    /// A secret, masked but for any white space around it.
    Secret,
    /// A signature.
    Signature,
}

impl Step {
    pub(super) fn new(title: impl Into<String>, segments: impl IntoIterator<Item = Segment>) -> Self {
        Self { title: title.into(), segments: segments.into_iter().collect() }
    }
}

/// The title, then a line for each segment.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.title)?;
        for segment in &self.segments {
            write!(f, "\n     {}: {}", segment.label, segment.text)?;
            if let Some(bytes) = &segment.bytes {
                write!(f, "\n       bytes: {bytes}")?;
            }
        }
        Ok(())
    }
}

impl Segment {
    /// Words of ours, shown as they are.
    pub(super) fn prose(label: &str, text: String) -> Self {
        Self { label: printable(label), text, bytes: None, kind: SegmentKind::Value }
    }

    pub(super) fn text(label: &str, text: &str) -> Self {
        Self::prose(label, visible(text))
    }

    pub(super) fn secret(label: &str, secret: &str) -> Self {
        let blank = |c: char| c.is_whitespace() || is_invisible(c);
        let rest = secret.trim_start_matches(blank);
        let (before, after) =
            (&secret[..secret.len() - rest.len()], &rest[rest.trim_end_matches(blank).len()..]);
        Self {
            kind: SegmentKind::Secret,
            ..Self::prose(label, [&visible(before), MASK, &visible(after)].concat())
        }
    }

    pub(super) fn signature(label: &str, signature: String) -> Self {
        Self { kind: SegmentKind::Signature, ..Self::prose(label, signature) }
    }

    pub(super) fn with_bytes(self, bytes: &[u8]) -> Self {
        let digits = hex::encode(bytes);
        let pairs: Vec<_> = (0..bytes.len()).map(|at| &digits[at * 2..at * 2 + 2]).collect();
        Self { bytes: Some(pairs.join(" ")), ..self }
    }
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e01ef}')
}

/// Spells out what cannot be seen, which also keeps a link's control codes away from a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' => shown.push_str("⟨LF⟩"),
            '\r' => shown.push_str("⟨CR⟩"),
            '\t' => shown.push_str("⟨TAB⟩"),
            c if is_invisible(c) => shown.push_str(&format!("⟨U+{:04X}⟩", u32::from(c))),
            c => shown.push(c),
        }
    }
    shown
}

/// As [`printable`], with spaces shown too.
pub(super) fn visible(text: &str) -> String {
    printable(text).replace(' ', "␣")
}
