//! The claims that say who sent a token, to whom, and when.

use serde_json::Value;

use super::Findings;
use super::claims::{Kind, required_text};
use super::flow::Flow;
use super::token::Token;
use crate::link::address::Link;
use crate::link::mistake::Fault;
use crate::link::time::{Format, milliseconds_as_seconds, span};
use crate::link::{Cause, Check, Inputs, Outcome};

const ISSUER: &str = "Issuer (iss)";
const AUDIENCE: &str = "Audience (aud)";
const PARTY: &str = "Authorised party (azp)";

/// Brightspace's token address, and the different audience that it expects.
const BRIGHTSPACE: (&str, &str) =
    ("https://auth.brightspace.com/core/connect/token", "https://api.brightspace.com/auth/token");

/// A value that a claim must have, and where it comes from.
pub(super) type Expected<'a> = Option<(&'a str, &'static str)>;

pub(super) fn given<'a>(inputs: &'a Inputs, field: &str) -> Expected<'a> {
    inputs.given(field).map(|value| (value.trim(), "the fields"))
}

pub(super) fn check(
    findings: &mut Findings,
    token: &Token,
    kind: Kind,
    inputs: &Inputs,
    flow: &Flow,
    link: &Link,
) {
    let (platform, tool) =
        (given(inputs, "issuer").or(flow.issuer()), given(inputs, "client_id").or(flow.client_id()));
    let (sender, receiver) = if kind.is_from_tool() { (tool, platform) } else { (platform, tool) };
    let (sender_field, receiver_field) =
        if kind.is_from_tool() { ("client_id", "issuer") } else { ("issuer", "client_id") };
    match (required_text(findings, ISSUER, token.get("iss")), sender) {
        (Some(found), Some((wanted, source))) => findings.compare(ISSUER, Some(found), wanted, source),
        (Some(found), None) => findings.add(
            Outcome::Unknown,
            ISSUER,
            format!("It is {found}. Give {sender_field} to compare it."),
        ),
        (None, _) => {}
    }
    let audiences = token.audiences();
    if audiences.is_empty() {
        findings.fail(AUDIENCE, "It is missing, or is neither a text nor a list of texts.");
    } else if kind == Kind::Assertion {
        assertion_audience(findings, &audiences, inputs, link);
    } else {
        audience(findings, &audiences, receiver, receiver_field);
        authorised_party(findings, token, receiver.filter(|_| !kind.is_from_tool()));
    }
    for (name, title, is_required) in
        [("iat", "Issued at (iat)", true), ("exp", "Expiry (exp)", true), ("nbf", "Not before (nbf)", false)]
    {
        match token.get(name) {
            None if is_required => findings.fail(title, "It is missing."),
            None | Some(Value::Number(_)) => {}
            Some(_) => findings.fail(title, "It must be a number of Unix seconds, not in quotes."),
        }
    }
    if token.time("iat").zip(token.time("exp")).is_some_and(|(issued, expiry)| expiry <= issued)
        && in_milliseconds(token).is_none()
    {
        findings.fail("Expiry (exp)", "It is not after iat, so the token was never in time.");
    }
    if let Some(seconds) = token.time("exp").and_then(|time| milliseconds_as_seconds(&time.to_string())) {
        let detail = format!(
            "It looks like milliseconds for {}. As seconds it never expires.",
            Format::Iso8601.write(seconds)
        );
        findings.add(Outcome::Warn, "Expiry (exp)", detail);
    }
}

fn audience(findings: &mut Findings, audiences: &[&str], expected: Expected, field: &str) {
    let listed = audiences.join(", ");
    match expected {
        Some((wanted, source)) if audiences.contains(&wanted) => {
            findings.compare(AUDIENCE, Some(wanted), wanted, source);
            if audiences[0] != wanted {
                findings.add(
                    Outcome::Warn,
                    AUDIENCE,
                    "The receiver is not first in the list, and some libraries read only the first.",
                );
            }
        }
        Some((wanted, source)) => findings.compare(AUDIENCE, Some(&listed), wanted, source),
        None => {
            findings.add(Outcome::Unknown, AUDIENCE, format!("It is {listed}. Give {field} to compare it."))
        }
    }
}

fn authorised_party(findings: &mut Findings, token: &Token, client: Expected) {
    match (token.get("azp").map(Value::as_str), client) {
        (None, _) if token.audiences().len() > 1 => {
            findings.fail(PARTY, "It is missing, and a token with several audiences needs it.")
        }
        (Some(party), Some((wanted, source))) => findings.compare(PARTY, party, wanted, source),
        (Some(party), None)
            if party != token.text("iss") && party.is_none_or(|it| !token.audiences().contains(&it)) =>
        {
            findings.fail(PARTY, "It is not among the audiences.");
        }
        _ => {}
    }
}

/// Most platforms expect their token address, but each may name another.
fn assertion_audience(findings: &mut Findings, audiences: &[&str], inputs: &Inputs, link: &Link) {
    let is_for_brightspace = link.base == BRIGHTSPACE.0 || audiences.contains(&BRIGHTSPACE.0);
    let of_brightspace = is_for_brightspace.then_some((BRIGHTSPACE.1, "what Brightspace requires"));
    let posted_to = audiences
        .contains(&link.base.as_str())
        .then_some((link.base.as_str(), "the address that it was posted to"));
    audience(findings, audiences, given(inputs, "audience").or(of_brightspace).or(posted_to), "audience");
}

/// Whether the token is in time at `now`. `window` is how far the signer's clock may be ahead.
pub(super) fn time(token: &Token, now: i64, window: u64) -> Option<Check> {
    let starts = ["iat", "nbf"].into_iter().filter_map(|name| Some((token.time(name)?, name)));
    let (start, expiry) = (starts.max(), token.time("exp"));
    let from_clock = |time: i64| (Format::Iso8601.write(time), span(time.abs_diff(now)));
    let (outcome, detail) = match (start.filter(|(start, _)| *start > now), expiry) {
        (_, Some(expiry)) if expiry <= now => {
            let (written, gap) = from_clock(expiry);
            (Outcome::Fail, format!("It expired at {written}, {gap} before the clock."))
        }
        (Some((start, name)), _) => {
            let ((written, gap), is_near) = (from_clock(start), start.abs_diff(now) <= window);
            let remark = if is_near {
                "A tool that allows no leeway refuses it.".to_owned()
            } else {
                format!("{} is allowed.", span(window))
            };
            (
                if is_near { Outcome::Warn } else { Outcome::Fail },
                format!("Its {name} is {written}, {gap} ahead of the clock. {remark}"),
            )
        }
        (None, expiry) => {
            let (written, gap) = from_clock(expiry?);
            (Outcome::Pass, format!("It expires at {written}, {gap} after the clock."))
        }
    };
    Some(Check::new(outcome, "Time", detail))
}

pub(super) fn in_milliseconds(token: &Token) -> Option<(Fault, String)> {
    let seconds = ["iat", "nbf"]
        .into_iter()
        .find_map(|name| milliseconds_as_seconds(&token.time(name)?.to_string()))?;
    let why = format!(
        "The sender wrote the time in milliseconds. Read that way, it is {}.",
        Format::Iso8601.write(seconds)
    );
    Some((Cause::Milliseconds.into(), why))
}
