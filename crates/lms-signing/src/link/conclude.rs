//! From one reading of a link to its verdict and its checks.

use super::diagnose::{self, Finding, Reach};
use super::protocol::Reading;
use super::verify::{Candidate, Context};
use super::working::printable;
use super::{Check, Diagnosis, Examined, Outcome, Report, Role, Verdict};

/// `search` is what came of looking for a mistake.
pub(super) fn report(
    candidate: &Candidate,
    reading: &Reading,
    search: Result<Option<Finding>, Reach>,
    context: &Context,
) -> Examined {
    let (reach, mut finding) = (search.as_ref().err().copied(), search.ok().flatten());
    let time_at = |time| reading.stamp.map(|stamp| stamp.check(reading.value(stamp.index), time));
    let (time, then) = (time_at(context.now), context.sent_at.and_then(time_at));
    let (verdict, mut message) = conclude(reading, finding.as_ref(), time.as_ref());
    if let Some(reach) = reach {
        message = stopped_early(reach);
    }
    let was_in_time =
        then.as_ref().filter(|then| then.outcome != Outcome::Unknown).map(|it| it.outcome == Outcome::Pass);
    if verdict == Verdict::Expired && was_in_time != Some(true) {
        finding = diagnose::late(reading, context.sent_at.unwrap_or(context.now));
    } else if verdict == Verdict::Invalid && finding.is_none() {
        finding = reading.proved.map(|(fault, why)| Finding::new(fault, why));
    }
    let mut checks = form_checks(candidate, reading);
    checks.extend(signature_checks(reading));
    checks.extend(time);
    checks.extend(reading.checks.iter().cloned());
    let (needs, settled_by) =
        (reading.needs.iter().map(|field| field.name), finding.as_ref().and_then(|it| it.settled_by));
    let faults = finding.as_ref().map(|finding| finding.faults.clone()).unwrap_or_default();
    let report = Report {
        protocol: Some(reading.inputs.description().id),
        verdict,
        cause: None,
        message: printable(&message),
        kind: reading.kind,
        needs: needs.chain(settled_by).collect(),
        link: candidate.request(&reading.method),
        checks,
        parameters: reading.parameters(),
        steps: reading.working(),
        diagnosis: finding.map(|Finding { explanation, corrected, steps, .. }| Diagnosis {
            explanation: printable(&explanation),
            corrected,
            steps,
        }),
    };
    let mut examined = Examined { stopped_early: reach.is_some(), ..Examined::new(report, &faults) };
    context.add_time_when_sent(&mut examined, then);
    let (secrets, given) = (reading.secrets(), &candidate.given);
    let headers = given.headers.iter().map(|header| &header.1);
    if [&given.url].into_iter().chain(&given.body).chain(headers).any(|text| secrets.appear_in(text)) {
        examined.report.rewrite(|text| secrets.hide(text));
    }
    examined
}

fn stopped_early(reach: Reach) -> String {
    let tried = match reach {
        Reach::SomeSingles => "not every mistake was tried",
        Reach::SomePairs => "every single mistake was tried, but not every pair",
    };
    format!(
        "The signature is wrong. The search for the cause stopped early because of the paste's size: {tried}. \
         The secret may differ, or the cause may be one that was not reached."
    )
}

fn conclude(reading: &Reading, finding: Option<&Finding>, time: Option<&Check>) -> (Verdict, String) {
    let name = |field: &super::Field| format!("{} ({})", field.label, field.name);
    if !reading.absent.is_empty() {
        return (Verdict::Incomplete, format!("The link has no {}.", reading.absent.join(" and no ")));
    }
    if let Some(why) = &reading.unprovable {
        return (Verdict::Incomplete, why.clone());
    }
    if let Some(field) = finding.and_then(|finding| finding.settled_by) {
        return (Verdict::Incomplete, format!("Checking needs {}.", name(reading.inputs.field(field))));
    }
    if finding.is_some() {
        return (Verdict::Invalid, "The signature is wrong as given, and the reason was found.".to_owned());
    }
    if let Some(check) = reading.checks.iter().find(|check| check.outcome == Outcome::Fail) {
        return (Verdict::Invalid, format!("{}: {}", check.name, check.detail));
    }
    if !reading.claims.iter().all(|claim| reading.holds(claim)) {
        let message = "The signature is wrong, and no known mistake reproduces it. Either the secret differs \
                       or a signed value was changed.";
        return (Verdict::Invalid, message.to_owned());
    }
    if !reading.needs.is_empty() {
        let needs: Vec<_> = reading.needs.iter().map(|field| name(field)).collect();
        return (Verdict::Incomplete, format!("Checking the signature needs {}.", needs.join(" and ")));
    }
    if reading.claims.is_empty() {
        return (Verdict::Incomplete, "The link has no signature that can be checked.".to_owned());
    }
    match time.map(|check| (check.outcome, &check.detail)) {
        Some((Outcome::Fail, _)) => {
            (Verdict::Expired, "The signature is right, but the time is outside the window.".to_owned())
        }
        Some((Outcome::Unknown, detail)) => {
            (Verdict::Incomplete, format!("The signature is right. {detail}"))
        }
        Some(_) => (Verdict::Valid, "The signature is right and the time is inside the window.".to_owned()),
        None => (Verdict::Valid, "The signature is right. The link has no time to check.".to_owned()),
    }
}

/// Whether the link arrived whole.
fn form_checks(candidate: &Candidate, reading: &Reading) -> Vec<Check> {
    let mut checks = Vec::new();
    if let Some(damage) = candidate.damage {
        let detail = format!("{} The checks below are of the link with that undone.", damage.explanation);
        checks.push(Check::new(Outcome::Fail, "Link as given", detail));
    } else if reading.link.params.iter().any(|param| param.name.starts_with("amp;")) {
        checks.push(Check::new(Outcome::Warn, "Link as given", "It has &amp; for &, which spoils a name."));
    }
    checks.extend(candidate.given.note.map(|(name, detail)| Check::new(Outcome::Warn, name, detail)));
    checks.push(match reading.absent.as_slice() {
        [] => Check::new(Outcome::Pass, "Parameters", "All that the protocol requires are there."),
        absent => {
            Check::new(Outcome::Fail, "Parameters", format!("Missing or empty: {}.", absent.join(", ")))
        }
    });
    checks
}

fn signature_checks(reading: &Reading) -> Vec<Check> {
    let signatures = (0..reading.marks.len()).filter(|&index| reading.marks[index].role == Role::Signature);
    let check = |index: usize| {
        let (name, given) = (format!("Signature {}", reading.link.params[index].name), reading.value(index));
        let Some(claim) = reading.claims.iter().find(|claim| claim.index == index) else {
            return Check::new(Outcome::Unknown, &name, "It cannot be worked out from what was given.");
        };
        let (algorithm, length) = (claim.recipe.algorithm(), claim.recipe.sign().len());
        let (outcome, detail) = match given.chars().count() {
            _ if reading.holds(claim) => {
                (Outcome::Pass, format!("It is the {algorithm} of the signed values."))
            }
            count if count == length => {
                (Outcome::Fail, format!("It is not the {algorithm} of the signed values."))
            }
            count => (Outcome::Fail, format!("It has {count} characters, where {algorithm} gives {length}.")),
        };
        let hint = claim.hint.as_deref().filter(|_| outcome == Outcome::Fail).unwrap_or_default();
        Check::new(outcome, &name, format!("{detail} {hint}").trim_end())
    };
    signatures.map(check).collect()
}
