//! What verifying a link finds.

use serde::Serialize;
use ts_rs::TS;

use super::working::printable;
use super::{Request, Step};

/// The answer in one word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(export_to = "link-report.ts")]
pub enum Verdict {
    /// As given, the link has the right signature and is inside its time window.
    Valid,
    /// The signature is right and the time is outside the window.
    Expired,
    /// The signature is wrong as given, even if a repair would make it right.
    Invalid,
    /// Something needed is missing.
    Incomplete,
}

/// A mistake that reproduces a link's signature exactly, or explains its time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(export_to = "link-report.ts")]
pub enum Cause {
    /// A `+` and a space were confused.
    PlusAsSpace,
    /// A value was URL-encoded twice.
    DoubleEncoded,
    /// The link or a value was escaped or unescaped as HTML.
    HtmlEntities,
    /// Values were hashed in their URL-encoded form.
    EncodedBeforeHashing,
    /// One side's secret has white space around it.
    SecretWhitespace,
    /// Text became bytes in another way than UTF-8.
    Charset,
    /// Another hash, or another way of applying or writing it.
    WrongAlgorithm,
    /// The right values in another order.
    FieldOrder,
    /// The salt was hashed without being decoded.
    SaltAsText,
    /// The address was signed in another letter case.
    PathCase,
    /// A query that should be left out was signed.
    QuerySigned,
    /// The address was signed with a final `/` added or removed.
    TrailingSlash,
    /// Another HTTP method was signed.
    WrongMethod,
    /// Another key, or a key's ID, did the signing.
    KeysSwapped,
    /// The address was signed with another scheme.
    UrlScheme,
    /// The time is in milliseconds.
    Milliseconds,
    /// The time is a local one.
    TimeZone,
}

/// How one check came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "links.ts")]
pub enum Outcome {
    /// As it should be.
    Pass,
    /// A reason to refuse the link.
    Fail,
    /// Allowed, but some servers may object.
    Warn,
    /// Could not be checked.
    Unknown,
}

/// One thing that a server would check.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "links.ts", rename = "LinkCheck")]
pub struct Check {
    /// What is checked.
    pub name: String,
    /// How it came out.
    pub outcome: Outcome,
    /// Why, in a sentence or two.
    pub detail: String,
}

impl Check {
    pub(super) fn new(outcome: Outcome, name: &str, detail: impl AsRef<str>) -> Self {
        Self { name: printable(name), outcome, detail: printable(detail.as_ref()) }
    }
}

/// What the signature has to do with a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "links.ts", rename = "ParameterRole")]
pub enum Role {
    /// The signature covers it.
    Signed,
    /// It can be changed without breaking the signature.
    Unsigned,
    /// It is a signature.
    Signature,
}

/// One parameter of a link.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "links.ts", rename = "LinkParameter")]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its decoded value with invisible characters spelled out, or a mask if it is a secret.
    pub value: String,
    /// What the signature has to do with it.
    pub role: Role,
    /// What it is for; empty if the protocol does not know it.
    pub meaning: &'static str,
}

/// A proven account of what went wrong.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "link-report.ts")]
pub struct Diagnosis {
    /// What the sender did.
    pub explanation: String,
    /// The link as it should have been, if every key is at hand to sign it.
    pub corrected: Option<Request>,
    /// The sender's working, which ends in the link's own signature.
    pub steps: Vec<Step>,
}

/// Everything found out about a link. It holds no signing secret.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "link-report.ts", rename = "LinkReport")]
pub struct Report {
    /// The protocol's ID, unless none was recognised.
    pub protocol: Option<&'static str>,
    /// The answer.
    pub verdict: Verdict,
    /// The proven mistake, if it is one of the named ones.
    pub cause: Option<Cause>,
    /// The answer in a sentence.
    pub message: String,
    /// Which of its protocol's links this is.
    pub kind: &'static str,
    /// The fields that would have to be given to finish checking.
    pub needs: Vec<&'static str>,
    /// The link as given, less its wraps and quotes. It may itself carry a secret.
    pub link: Option<Request>,
    /// Each check, passed or not.
    pub checks: Vec<Check>,
    /// The link taken apart.
    pub parameters: Vec<Parameter>,
    /// The working of the right signature.
    pub steps: Vec<Step>,
    /// What went wrong, if that could be proved. There may be one without a named cause.
    pub diagnosis: Option<Diagnosis>,
}

impl Report {
    /// A report on text in which no protocol was recognised.
    pub fn unrecognised() -> Self {
        Self {
            protocol: None,
            verdict: Verdict::Incomplete,
            cause: None,
            message: "This has the parameters of no known protocol. Check that the whole link was copied, \
                      or name the protocol."
                .to_owned(),
            kind: "",
            needs: Vec::new(),
            link: None,
            checks: Vec::new(),
            parameters: Vec::new(),
            steps: Vec::new(),
            diagnosis: None,
        }
    }
}
