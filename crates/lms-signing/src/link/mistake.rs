//! Things that a sender may have done wrong, each as a change to the right recipe.

use super::Cause;
use super::address::Link;
use super::recipe::Recipe;
use super::report_text::wire_name;

/// The name of a mistake. [`Cause`] cannot grow without breaking those who match on it, so this holds the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    Listed(Cause),
    LineEnds,
    Trimmed,
    EmptyValues,
    SentNotSigned,
    SignedNotSent,
    ExtraSigned,
    LetterCase,
    Delimiter,
    UnescapedAmpersand,
    Port,
    Proxy,
    OtherAddress,
    QueryNotSigned,
    EscapeFunction,
    LeadingZero,
    KeyFormat,
    KeyAsMessage,
    ClockReadTwice,
    Punctuation,
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self::Listed(cause)
    }
}

impl Fault {
    pub fn name(self) -> String {
        self.listed().map_or_else(|| wire_name(&self), |cause| wire_name(&cause))
    }

    pub fn listed(self) -> Option<Cause> {
        if let Self::Listed(cause) = self { Some(cause) } else { None }
    }
}

type Change<'a, T> = Box<dyn Fn(&mut T) + 'a>;

pub(super) struct Mistake<'a> {
    pub fault: Fault,
    pub explanation: String,
    /// Turns the right recipe into the sender's. It may follow another mistake's change.
    pub change: Change<'a, Recipe>,
    /// Turns the link into the one that was meant, if it was the link that went wrong.
    pub repair: Option<Change<'a, Link>>,
    /// A field that would show this to be no mistake at all.
    pub settled_by: Option<&'static str>,
    /// Whether it is also tried together with another.
    pub is_common: bool,
    /// Whether it changes the values that are signed.
    pub is_of_values: bool,
}

impl<'a> Mistake<'a> {
    pub fn new(
        fault: impl Into<Fault>,
        explanation: impl Into<String>,
        change: impl Fn(&mut Recipe) + 'a,
    ) -> Self {
        Self {
            fault: fault.into(),
            explanation: explanation.into(),
            change: Box::new(change),
            repair: None,
            settled_by: None,
            is_common: true,
            is_of_values: false,
        }
    }

    /// That other text was signed for the part with this label.
    pub fn rewriting(
        fault: impl Into<Fault>,
        explanation: impl Into<String>,
        label: &'static str,
        change: impl Fn(&str) -> String + 'a,
    ) -> Self {
        Self::new(fault, explanation, move |recipe| recipe.rewrite(label, &change))
    }

    pub fn repaired_by(self, repair: impl Fn(&mut Link) + 'a) -> Self {
        Self { repair: Some(Box::new(repair)), ..self }
    }

    pub fn common_if(self, is_common: bool) -> Self {
        Self { is_common, ..self }
    }

    pub fn rare(self) -> Self {
        self.common_if(false)
    }

    pub fn of_values(self) -> Self {
        Self { is_of_values: true, ..self }
    }
}
