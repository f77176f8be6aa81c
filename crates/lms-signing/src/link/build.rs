//! Building a link of any protocol.

use serde::Serialize;
use ts_rs::TS;

use super::address::PLACEHOLDER;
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
    let protocol = inputs.protocol();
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
