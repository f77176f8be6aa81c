//! Building a link of any protocol.

use serde::Serialize;
use ts_rs::TS;

use super::address::{PLACEHOLDER, Param, Place};
use super::diagnose::line_ends;
use super::{Check, Inputs, LinkError, MAX_PARAMETERS, Moment, Outcome, Parameter, Request, Step};

/// A finished link with its working.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "links.ts", rename = "BuiltLink")]
pub struct Built {
    /// Which of its protocol's links this is.
    pub kind: &'static str,
    /// The link.
    pub link: Request,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// How its signature was made.
    pub steps: Vec<Step>,
    /// What a server may object to, and why there is no signature if there is none.
    pub notes: Vec<Check>,
}

/// Builds and signs the link that `inputs` describe.
pub fn build(inputs: &Inputs, moment: Moment) -> Result<Built, LinkError> {
    let why = "is signed with a private key, so LTI 1.3 can be verified but not built";
    let protocol = inputs.protocol().ok_or_else(|| inputs.bad("body", why))?;
    let draft = protocol.draft(inputs, moment)?;
    if draft.params.len() > MAX_PARAMETERS {
        return Err(LinkError::TooManyParameters);
    }
    let mut unsigned = protocol.read(&draft, inputs)?;
    unsigned.claims.retain(|claim| draft.params[claim.index].value == PLACEHOLDER);
    if let Some(field) = unsigned.needs.first() {
        return Err(LinkError::Missing(field));
    }
    let link = unsigned.signed();
    let reading = protocol.read(&link, inputs)?;
    let mut notes: Vec<_> =
        reading.checks.iter().filter(|check| check.outcome != Outcome::Pass).cloned().collect();
    notes.extend(reading.unprovable.iter().map(|why| Check::new(Outcome::Warn, "Signature", why)));
    if !reading.absent.is_empty() {
        notes.push(Check::new(
            Outcome::Warn,
            "Parameters",
            format!("It has no {}.", reading.absent.join(" or ")),
        ));
    }
    let has_bare_line_end = |it: &&Param| it.place == Place::Form && line_ends(&it.value, "\r\n") != it.value;
    for param in link.params.iter().filter(has_bare_line_end).filter(|_| !reading.claims.is_empty()) {
        let detail = "It has a line end that is not CRLF. A browser posts every one as CRLF, which breaks the signature.";
        notes.push(Check::new(Outcome::Warn, &param.name, detail));
    }
    for field in inputs.secrets() {
        if inputs.given(field.name).is_some_and(|secret| secret != secret.trim()) {
            let detail = "It has white space around it, which is signed as part of it.";
            notes.push(Check::new(Outcome::Warn, &field.label, detail));
        }
    }
    Ok(Built {
        kind: reading.kind,
        link: link.request(&reading.method),
        parameters: reading.parameters(),
        steps: reading.working(),
        notes,
    })
}
