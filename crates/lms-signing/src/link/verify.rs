//! Verifying a link of any protocol.

use super::address::Link;
use super::diagnose::{self, Finding, MAX_DIAGNOSED};
use super::paste::{self, Pasted};
use super::protocol::{Reading, Resemblance};
use super::working::printable;
use super::{
    Check, Description, Diagnosis, Inputs, LinkError, MAX_INPUT, Outcome, Report, Request, Role, Verdict,
    protocols,
};

/// One way to read the pasted text, as given or with damage undone.
struct Candidate {
    given: Pasted,
    link: Link,
    damage: Option<diagnose::Damage>,
}

/// Readings as given come first. `form` is a body that was given apart from the text.
fn candidates(text: &str, form: Option<&str>) -> Result<Vec<Candidate>, LinkError> {
    if text.len() + form.map_or(0, str::len) > MAX_INPUT {
        return Err(LinkError::TooLong);
    }
    let parse = |pasted: &Pasted| {
        let mut link = Link::parse(&pasted.url)?;
        link.method = pasted.method.map(str::to_owned);
        link.add_encoded(pasted.body.as_deref().unwrap_or_default(), true).map(|()| link)
    };
    let (mut as_given, mut repaired) = (Vec::new(), Vec::new());
    for mut given in paste::readings(text) {
        given.body = given.body.or_else(|| form.map(paste::form));
        for (damage, pasted) in diagnose::repairs(&given) {
            repaired.extend(parse(&pasted).map(|link| Candidate {
                given: given.clone(),
                link,
                damage: Some(damage),
            }));
        }
        as_given.push(Candidate { link: parse(&given)?, given, damage: None });
    }
    as_given.append(&mut repaired);
    Ok(as_given)
}

/// The protocol that pasted text looks most like, if any.
pub fn detect(text: &str) -> Result<Option<&'static Description>, LinkError> {
    let mut best = (Resemblance::None, None);
    for candidate in candidates(text, None)? {
        for entry in protocols::all() {
            let resemblance = entry.protocol.resemblance(&candidate.link);
            if resemblance > best.0 {
                best = (resemblance, Some(&entry.description));
            }
        }
    }
    Ok(best.1)
}

/// The secrets that a link itself carries, such as a password: each name, with its value as written.
pub fn carried_secrets(request: &Request) -> Result<Vec<(String, String)>, LinkError> {
    let mut link = Link::parse(&request.url)?;
    link.add_encoded(request.body.as_deref().unwrap_or_default(), true)?;
    let mut found = Vec::new();
    for entry in protocols::all().iter().filter(|entry| entry.protocol.resemblance(&link) > Resemblance::None)
    {
        let inputs = Inputs::new(entry.description.id, [("", ""); 0])?;
        let marked = link.params.iter().zip(entry.protocol.read(&link, &inputs)?.marks);
        found.extend(marked.filter(|(_, mark)| mark.secret).map(|(it, _)| (it.name.clone(), it.raw.clone())));
    }
    Ok(found)
}

/// Checks pasted text as a link of the inputs' protocol at Unix time `now`, and diagnoses it if it fails.
pub fn verify(text: &str, inputs: &Inputs, now: i64) -> Result<Report, LinkError> {
    let candidates = candidates(text, inputs.given("body"))?;
    let mut readings = Vec::new();
    for candidate in &candidates {
        let reading = inputs.protocol().read(&candidate.link, inputs)?;
        if reading.is_signed_rightly() {
            let finding = candidate.damage.map(|damage| damage.finding(&reading));
            return Ok(report(candidate, &reading, finding, now));
        }
        readings.push((candidate, reading));
    }
    let diagnosable = text.len() + inputs.given("body").map_or(0, str::len) <= MAX_DIAGNOSED;
    for (candidate, reading) in
        readings.iter().filter(|(candidate, _)| diagnosable && candidate.damage.is_none())
    {
        if let Some(finding) = diagnose::find(reading) {
            return Ok(report(candidate, reading, Some(finding), now));
        }
    }
    // Nothing is proved, so show the reading that makes the most sense of the text.
    let gaps = |reading: &Reading| reading.absent.len() + reading.needs.len();
    let Some((candidate, reading)) = readings.iter().min_by_key(|(_, reading)| gaps(reading)) else {
        let message = "There is no link to check.".to_owned();
        return Ok(Report { protocol: Some(inputs.description().id), message, ..Report::unrecognised() });
    };
    let mut report = report(candidate, reading, None, now);
    if !diagnosable && report.verdict == Verdict::Invalid {
        report.message =
            "The signature is wrong. A link over 32 kB is not searched for the cause.".to_owned();
    }
    Ok(report)
}

fn report(candidate: &Candidate, reading: &Reading, mut finding: Option<Finding>, now: i64) -> Report {
    let time = reading.stamp.map(|stamp| stamp.check(reading.value(stamp.index), now));
    let (verdict, message) = conclude(reading, finding.as_ref(), time.as_ref());
    if verdict == Verdict::Expired {
        finding = diagnose::late(reading, now);
    }
    let mut checks = form_checks(candidate, reading);
    checks.extend(signature_checks(reading));
    checks.extend(time);
    checks.extend(reading.checks.iter().cloned());
    let given = &candidate.given;
    let needs = reading.needs.iter().map(|field| field.name);
    let mut report = Report {
        protocol: Some(reading.inputs.description().id),
        verdict,
        cause: finding.as_ref().and_then(|finding| finding.cause),
        message: printable(&message),
        kind: reading.kind,
        needs: needs.chain(finding.as_ref().and_then(|finding| finding.settled_by)).collect(),
        link: Some(Request {
            method: reading.method.clone(),
            url: given.url.clone(),
            body: given.body.clone(),
        }),
        checks,
        parameters: reading.parameters(),
        steps: reading.working(),
        diagnosis: finding.map(|Finding { explanation, corrected, steps, .. }| Diagnosis {
            explanation: printable(&explanation),
            corrected,
            steps,
        }),
    };
    let secrets = reading.secrets();
    if secrets.appear_in(&given.url) || given.body.as_ref().is_some_and(|body| secrets.appear_in(body)) {
        report.rewrite(|text| secrets.hide(text));
    }
    report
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
    if candidate.given.squeezed {
        checks.push(Check::new(Outcome::Warn, "Spaces", "The spaces in the link were taken for line wraps."));
    }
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
        if reading.holds(claim) {
            Check::new(Outcome::Pass, &name, format!("It is the {algorithm} of the signed values."))
        } else if given.chars().count() == length {
            Check::new(Outcome::Fail, &name, format!("It is not the {algorithm} of the signed values."))
        } else {
            let count = given.chars().count();
            Check::new(
                Outcome::Fail,
                &name,
                format!("It has {count} characters, where {algorithm} gives {length}."),
            )
        }
    };
    signatures.map(check).collect()
}
