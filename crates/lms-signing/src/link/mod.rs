//! Sign-on links of every supported protocol, behind one interface.
//!
//! A protocol describes its own fields, so a caller needs to know none of them:
//!
//! ```
//! use lms_signing::link::{self, Inputs, Moment, Verdict};
//!
//! let inputs = Inputs::new("maestro", [("username", "jdoe"), ("secret", "s3cret")])?;
//! let built = link::build(&inputs, Moment { now: 1_800_000_000, random: [0; 16] })?;
//! let report = link::verify(&built.link.text(), &inputs, 1_800_000_060)?;
//! assert_eq!(report.verdict, Verdict::Valid);
//! # Ok::<(), link::LinkError>(())
//! ```

mod address;
mod build;
mod conclude;
mod contents;
mod diagnose;
mod examination;
mod fields;
mod inputs;
mod lti13;
mod mask;
mod mistake;
mod paste;
mod protocol;
mod protocols;
mod recipe;
mod report;
mod report_text;
mod time;
mod verify;
mod working;

pub use address::Request;
pub use build::{Built, build};
pub use contents::Paste;
pub use examination::{Examination, Examined};
pub use fields::{Description, Field, FieldKind, Source};
pub use inputs::Inputs;
pub use protocol::{Challenge, Example, Moment};
pub use report::{Cause, Check, Diagnosis, Outcome, Parameter, Report, Role, Verdict};
pub use verify::{carried_secrets, detect, verify};
pub use working::{Segment, SegmentKind, Step};

/// The most bytes that a link, or all its fields together, may have.
pub const MAX_INPUT: usize = 1_000_000;

/// The most bytes that a HAR file may have.
pub const MAX_HAR: usize = 100 << 20;

/// The most parameters that a link may have.
const MAX_PARAMETERS: usize = 1_000;

/// Why a link could not be built or examined. Never holds a secret.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    /// More than [`MAX_INPUT`] bytes.
    #[error("The input is over 1 MB, which no sign-on link is. Paste the link alone.")]
    TooLong,
    /// More parameters than any real link.
    #[error("The link has more than {MAX_PARAMETERS} parameters, which no sign-on link has.")]
    TooManyParameters,
    /// No protocol has this name.
    #[error("There is no protocol called {0:?}. The protocols are {all}.", all = protocols::names())]
    UnknownProtocol(String),
    /// The protocol has no field of this name.
    #[error("{protocol} has no field called {name:?}.")]
    UnknownField {
        /// The protocol's ID.
        protocol: &'static str,
        /// The name as typed.
        name: String,
    },
    /// A field that building needs is empty.
    #[error("{} ({}) is needed.", .0.label, .0.name)]
    Missing(&'static Field),
    /// A field's value cannot be used, and why.
    #[error("{label} ({name}) {problem}.", label = .field.label, name = .field.name)]
    BadValue {
        /// The field at fault.
        field: &'static Field,
        /// The rest of the sentence.
        problem: String,
    },
}

/// Every protocol that can be built, in the order they are offered.
pub fn descriptions() -> impl Iterator<Item = &'static Description> {
    protocols::all().iter().filter(|entry| entry.protocol.is_some()).map(|entry| &entry.description)
}

/// Every protocol that can be verified: those that can be built, and LTI 1.3.
pub fn verifiable() -> impl Iterator<Item = &'static Description> {
    protocols::all().iter().map(|entry| &entry.description)
}

/// The protocol with this ID, in any letter case.
pub fn describe(protocol: &str) -> Result<&'static Description, LinkError> {
    protocols::find(protocol).map(|entry| &entry.description)
}

/// Values that make a link which the sandbox at `sandbox` (an origin) accepts.
pub fn example(protocol: &str, sandbox: &str, moment: Moment) -> Result<Example, LinkError> {
    let sandbox = sandbox.trim_end_matches('/');
    let protocol = protocols::find(protocol)?.protocol;
    Ok(protocol.map_or_else(|| lti13::example(sandbox), |protocol| protocol.example(sandbox, moment)))
}

/// Verifies any text as every protocol, with made-up secrets: the entry point for fuzzing.
///
/// A whole search for mistakes takes as long as a hundred other inputs, so about one text in a hundred gets it.
pub fn verify_as_every_protocol(text: &str, now: i64) -> Vec<Result<Report, LinkError>> {
    let is_searched = text.bytes().map(usize::from).sum::<usize>() % 101 == 0;
    let paste = Paste::read(text);
    let examine = |description: &'static Description| {
        let needed = description.fields.iter().filter(|field| field.verify && field.required);
        let made_up = |field: &Field| if field.name == "jwks" { lti13::MADE_UP_KEYS } else { "c2VjcmV0" };
        let inputs = Inputs::new(description.id, needed.map(|field| (field.name, made_up(field))))?;
        let budget = diagnose::Budget(if is_searched { 5_000_000 } else { 0 });
        let paste = paste.as_ref().map_err(LinkError::clone)?;
        let mut examination = paste.examine_within(budget, Some(description), &[inputs], now)?;
        Ok(examination.links.swap_remove(examination.foremost()).report)
    };
    verifiable().map(examine).collect()
}
