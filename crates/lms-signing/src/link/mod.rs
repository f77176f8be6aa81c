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
mod diagnose;
mod fields;
mod inputs;
mod mask;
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
pub use fields::{Description, Field, FieldKind, Source};
pub use inputs::Inputs;
pub use protocol::{Challenge, Example, Moment};
pub use report::{Cause, Check, Diagnosis, Outcome, Parameter, Report, Role, Verdict};
pub use verify::{carried_secrets, detect, verify};
pub use working::{Segment, SegmentKind, Step};

/// The most bytes that a link, or all its fields together, may have.
pub const MAX_INPUT: usize = 1_000_000;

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

/// Every protocol, in the order they are offered.
pub fn descriptions() -> impl Iterator<Item = &'static Description> {
    protocols::all().iter().map(|entry| &entry.description)
}

/// The protocol with this ID, in any letter case.
pub fn describe(protocol: &str) -> Result<&'static Description, LinkError> {
    protocols::find(protocol).map(|entry| &entry.description)
}

/// Values that make a link which the sandbox at `sandbox` (an origin) accepts.
pub fn example(protocol: &str, sandbox: &str, moment: Moment) -> Result<Example, LinkError> {
    Ok(protocols::find(protocol)?.protocol.example(sandbox.trim_end_matches('/'), moment))
}

/// Verifies any text as every protocol, with made-up secrets: the entry point for fuzzing.
pub fn verify_as_every_protocol(text: &str, now: i64) -> Vec<Result<Report, LinkError>> {
    let examine = |description: &'static Description| {
        let needed = description.fields.iter().filter(|field| field.verify && field.required);
        let inputs = Inputs::new(description.id, needed.map(|field| (field.name, "c2VjcmV0")))?;
        verify(text, &inputs, now)
    };
    let _ = detect(text);
    descriptions().map(examine).collect()
}
