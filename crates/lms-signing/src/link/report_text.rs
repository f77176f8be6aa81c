//! A report as text, for its reader or to pass on.

use super::mask::{self, Known};
use super::working::MASK;
use super::{Check, Parameter, Report, Role, SegmentKind};

impl Report {
    /// The report as text, with the corrected link and without the working.
    pub fn text(&self) -> String {
        self.text_with(&self.cause_line())
    }

    /// The report as text to pass on: no secret, no link, and too little of any signature to use.
    pub fn shareable_text(&self) -> String {
        self.shareable_text_with(&self.cause_line())
    }

    fn cause_line(&self) -> Vec<String> {
        self.cause.iter().map(|cause| format!("Cause: {}", wire_name(cause))).collect()
    }

    /// `details` are lines of our own words, which follow the protocol's.
    pub(super) fn text_with(&self, details: &[String]) -> String {
        let corrected = self.diagnosis.as_ref().and_then(|diagnosis| diagnosis.corrected.as_ref());
        let corrected = corrected.map(|link| format!("\n\nCorrected link\n{}", link.text()));
        self.findings(details) + &corrected.unwrap_or_default()
    }

    pub(super) fn shareable_text_with(&self, details: &[String]) -> String {
        let masked = self.masked();
        let steps = masked.steps.iter().enumerate().map(|(index, step)| format!("{}. {step}", index + 1));
        masked.findings(details) + &section("Working", steps)
    }

    /// A copy in which nothing is left that could sign anyone in.
    fn masked(&self) -> Self {
        let is_signature = |it: &Parameter| it.role == Role::Signature || mask::names_signature(&it.name);
        let is_secret = |it: &Parameter| it.role != Role::Signature && mask::names_secret(&it.name);
        let credentials = self.parameters.iter().filter(|it| is_signature(it) || is_secret(it));
        let known = Known::new(credentials.map(|parameter| parameter.value.as_str()));

        let mut masked = self.clone();
        masked.rewrite(|text| known.hide_all_credentials(text));
        for (shown, given) in masked.parameters.iter_mut().zip(&self.parameters) {
            if given.value == MASK || (is_secret(given) && !given.value.is_empty()) {
                shown.value = MASK.to_owned();
            } else if is_signature(given) && !given.value.is_empty() {
                shown.value = mask::shorten(&given.value);
            }
        }
        let given_segments = self.steps.iter().flat_map(|step| &step.segments);
        for (shown, given) in masked.steps.iter_mut().flat_map(|step| &mut step.segments).zip(given_segments)
        {
            shown.bytes = shown.bytes.take().filter(|_| !given.text.is_ascii());
            if given.kind == SegmentKind::Signature {
                shown.text = mask::shorten(&given.text);
            }
        }
        masked
    }

    /// Passes every text that may quote the link through `change`. The link and its correction stay whole.
    pub(super) fn rewrite(&mut self, change: impl Fn(&str) -> String) {
        let Self { message, checks, parameters, steps, diagnosis, .. } = self;
        let mut texts = vec![message];
        texts.extend(checks.iter_mut().flat_map(|check| [&mut check.name, &mut check.detail]));
        texts.extend(parameters.iter_mut().flat_map(|it| [&mut it.name, &mut it.value]));
        let mut all_steps: Vec<_> = steps.iter_mut().collect();
        if let Some(diagnosis) = diagnosis {
            texts.push(&mut diagnosis.explanation);
            all_steps.extend(&mut diagnosis.steps);
        }
        texts.into_iter().for_each(|text| *text = change(text));
        for segment in all_steps.into_iter().flat_map(|step| &mut step.segments) {
            let text = change(&segment.text);
            segment.bytes = segment.bytes.take().filter(|_| text == segment.text);
            (segment.label, segment.text) = (change(&segment.label), text);
        }
    }

    fn findings(&self, details: &[String]) -> String {
        let mut lines = vec![format!("{}: {}", wire_name(&self.verdict), self.message)];
        lines.extend(self.protocol.map(|protocol| match self.kind {
            "" => format!("Protocol: {protocol}"),
            kind => format!("Protocol: {protocol} ({kind})"),
        }));
        lines.extend_from_slice(details);
        lines.extend(self.diagnosis.iter().map(|diagnosis| diagnosis.explanation.clone()));
        let check =
            |check: &Check| format!("{:<8} {}: {}", wire_name(&check.outcome), check.name, check.detail);
        let parameter = |Parameter { name, value, role, .. }: &Parameter| {
            format!("{:<10} {name} = {value}", wire_name(role))
        };
        lines.join("\n")
            + &section("Checks", self.checks.iter().map(check))
            + &section("Parameters", self.parameters.iter().map(parameter))
    }
}

/// A heading with its items indented, or nothing if there are none.
fn section(title: &str, items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("\n  {item}")).collect();
    if items.is_empty() { items } else { format!("\n\n{title}{items}") }
}

/// A variant's name as it is serialised: `PlusAsSpace` is `plus-as-space`.
pub(super) fn wire_name(variant: &impl std::fmt::Debug) -> String {
    let mut name = String::new();
    for c in format!("{variant:?}").chars() {
        if c.is_ascii_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(c.to_ascii_lowercase());
    }
    name
}
