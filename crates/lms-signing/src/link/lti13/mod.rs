//! LTI 1.3: launches, deep-linking messages and service assertions. Each is a JSON Web Token signed with a private
//! key, so none can be built, and there is no recipe to vary. Every fault is named, not only the first.

mod claims;
mod envelope;
mod flow;
mod keys;
mod meanings;
mod token;

use token::Token;

use super::address::{Link, Place};
use super::mistake::Fault;
use super::paste::is_token;
use super::protocol::Resemblance;
use super::verify::{Candidate, Context};
use super::working::printable;
use super::{
    Check, Description, Diagnosis, Examined, Example, Field, FieldKind, Inputs, LinkError, Outcome, Report,
    Verdict,
};

/// The parameters that carry a token.
const CARRIERS: [&str; 3] = ["id_token", "JWT", "client_assertion"];

/// A key set that signs nothing.
pub(super) const MADE_UP_KEYS: &str = r#"{"keys":[{"kty":"RSA","kid":"1","n":"AQAB","e":"AQAB"}]}"#;

pub(super) fn describe() -> Description {
    const MORE: &str = "More to compare";
    let fields = [
        Field::new("jwks", "Key set")
            .kind(FieldKind::Lines)
            .aliases(&["keys", "key_set", "jwks_url", "public_key"])
            .help("The signer's public keys, as JSON or PEM, or the address to fetch them from.")
            .required(),
        Field::new("issuer", "Issuer").aliases(&["iss"]).help("The platform, as the tool has it registered."),
        Field::new("client_id", "Client ID").help("The tool, as the platform has it registered."),
        Field::new("deployment_id", "Deployment ID").group(MORE),
        Field::new("nonce", "Nonce")
            .help("From the authorisation request, unless the paste has it.")
            .group(MORE),
        Field::new("state", "State").help("From the same request.").group(MORE),
        Field::new("audience", "Assertion's audience")
            .help("What the platform expects of a service assertion.")
            .group(MORE),
        Field::new("body", "Message")
            .kind(FieldKind::Lines)
            .aliases(&["form", "data", "id_token", "token"])
            .help("The form or the token, unless the paste has it.")
            .group(MORE),
        Field::window().default("60").help("Seconds by which the signer's clock may be ahead.").group(MORE),
    ];
    Description {
        id: "lti13",
        title: "LTI 1.3 message",
        summary: "A JSON Web Token signed with RS256: by the platform for a launch, and by the tool for a \
                  deep-linking response or a service assertion.",
        weaknesses: "A right signature shows only that the key set's owner signed, so the key set must be the one \
                     that is registered. The state and the nonce's single use depend on the tool's own session.",
        unconfirmed: "The rules follow open-source libraries and the certification's payloads, not the standards' \
                      text. A cookie that is blocked in a frame does not show in the token.",
        fields: fields.map(Field::verify_only).into(),
        extra_prefixes: &[],
    }
}

/// What checks the messages of the sandbox's platform. `jwks` is left as an address.
pub(super) fn example(sandbox: &str) -> Example {
    Example::of(&[
        ("jwks", &format!("{sandbox}/lti13/jwks")),
        ("issuer", sandbox),
        ("client_id", "sandbox-tool"),
    ])
}

fn carrier(link: &Link) -> Option<usize> {
    link.params.iter().position(|param| CARRIERS.contains(&param.name.as_str()))
}

pub(super) fn resemblance(link: &Link) -> Resemblance {
    let Some(param) = carrier(link).map(|index| &link.params[index]) else {
        let is_leg = flow::is_login(link) || flow::is_authorisation(link);
        return Resemblance::of(false, is_leg || flow::is_refusal(link), false);
    };
    // Other sign-ins post an id_token too, with none of LTI's claims.
    let is_lti =
        param.name == "client_assertion" || Token::decode(&param.value).is_ok_and(|it| it.has_lti_claims());
    Resemblance::of(is_lti, false, is_token(&param.value) || param.name == "id_token")
}

pub(super) fn is_leg(link: &Link) -> bool {
    carrier(link).is_none() && !flow::is_refusal(link)
}

/// The checks of one message, as they are made.
#[derive(Default)]
struct Findings {
    checks: Vec<Check>,
    /// Why it cannot be called valid, though nothing is wrong with it.
    gap: Option<String>,
    needs: Vec<&'static str>,
    proved: Vec<(Fault, String)>,
}

impl Findings {
    fn add(&mut self, outcome: Outcome, name: &str, detail: impl AsRef<str>) {
        self.checks.push(Check::new(outcome, name, detail));
    }

    fn fail(&mut self, name: &str, detail: impl AsRef<str>) {
        self.add(Outcome::Fail, name, detail);
    }

    /// That a value is the one which `source` has, such as "the login".
    fn compare(&mut self, name: &str, found: Option<&str>, wanted: &str, source: &str) {
        let near = |found: &str| match () {
            () if found.trim_end_matches('/') == wanted.trim_end_matches('/') => {
                " They differ only by a final /."
            }
            () if found.eq_ignore_ascii_case(wanted) => " They differ only in letter case.",
            () if found.split_once("://").is_some_and(|it| wanted.ends_with(&format!("://{}", it.1))) => {
                " They differ only in the scheme."
            }
            () => "",
        };
        match found {
            Some(found) if found == wanted => {
                self.add(Outcome::Pass, name, format!("It is the same as in {source}."))
            }
            Some(found) => {
                self.fail(name, format!("It is {found}, but in {source} it is {wanted}.{}", near(found)))
            }
            None => self.fail(name, format!("It is missing, but in {source} it is {wanted}.")),
        }
    }
}

pub(super) fn examine(
    candidates: &[Candidate],
    inputs: &Inputs,
    context: &Context,
) -> Result<Examined, LinkError> {
    let keys = keys::KeySet::of(inputs)?;
    let token_of = |candidate: &Candidate| {
        carrier(&candidate.link).map(|at| Token::decode(&candidate.link.params[at].value))
    };
    let rank = |candidate: &&Candidate| match token_of(candidate) {
        Some(Ok(token)) if keys.as_ref().is_some_and(|keys| keys.has_signer(&token)) => 0,
        Some(Ok(_)) => 1,
        Some(Err(_)) => 2,
        None => 3 + usize::from(resemblance(&candidate.link) == Resemblance::None),
    };
    let candidate =
        candidates.iter().filter(|it| it.damage.is_none()).min_by_key(rank).unwrap_or(&candidates[0]);
    let (link, mut findings) = (&candidate.link, Findings::default());
    findings
        .checks
        .extend(candidate.given.note.map(|(name, detail)| Check::new(Outcome::Warn, name, detail)));
    let (mut time, mut then) = (None, None);
    let token = token_of(candidate).transpose();
    let kind = match &token {
        Ok(Some(token)) => {
            let kind = claims::Kind::of(token, link);
            let flow = flow::Flow::leading_to(link, token, kind, &context.earlier);
            keys::check(&mut findings, token, keys.as_ref(), kind, &flow);
            envelope::check(&mut findings, token, kind, inputs, &flow, link);
            claims::check(&mut findings, token, kind, inputs);
            flow.check(&mut findings, link, token, kind, inputs);
            let window = inputs
                .get("window")
                .trim()
                .parse()
                .map_err(|_| inputs.bad("window", "must be a number of seconds"))?;
            time = envelope::time(token, context.now, window);
            then = context.sent_at.and_then(|sent_at| envelope::time(token, sent_at, window));
            kind.title()
        }
        Ok(None) => flow::check_leg(&mut findings, link, &context.earlier),
        Err(problem) => {
            findings.fail("Token", problem);
            "Message"
        }
    };
    let token = token.ok().flatten();
    let (verdict, message) = conclude(&findings, time.as_ref());
    if verdict == Verdict::Expired {
        findings.proved.extend(token.as_ref().and_then(envelope::in_milliseconds));
    }
    let Findings { mut checks, needs, proved, .. } = findings;
    checks.extend(time);
    let explanation = proved.iter().map(|(_, why)| why.as_str()).collect::<Vec<_>>().join(" ");
    let report = Report {
        protocol: Some("lti13"),
        verdict,
        cause: None,
        message: printable(&message),
        kind,
        needs,
        link: candidate.request(if link.has_any_in(Place::Form) { "POST" } else { "GET" }),
        checks,
        parameters: meanings::parameters(link, token.as_ref()),
        steps: Vec::new(),
        diagnosis: (!proved.is_empty()).then(|| Diagnosis {
            explanation: printable(&explanation),
            corrected: None,
            steps: Vec::new(),
        }),
    };
    let mut examined = Examined::new(report, &proved.iter().map(|(fault, _)| *fault).collect::<Vec<_>>());
    // A warning that the signer's clock is a little ahead is still in time.
    let then = then.map(|it| Check {
        outcome: if it.outcome == Outcome::Warn { Outcome::Pass } else { it.outcome },
        ..it
    });
    context.add_time_when_sent(&mut examined, then);
    Ok(examined)
}

fn conclude(findings: &Findings, time: Option<&Check>) -> (Verdict, String) {
    let with = |outcome| findings.checks.iter().filter(move |check| check.outcome == outcome);
    let failed: Vec<_> = with(Outcome::Fail).collect();
    let names =
        |checks: &[&Check]| checks.iter().map(|check| check.name.as_str()).collect::<Vec<_>>().join(", ");
    match (&failed[..], &findings.gap) {
        ([check], _) => (Verdict::Invalid, format!("{}: {}", check.name, check.detail)),
        ([_, _, ..], _) => (Verdict::Invalid, format!("It has {} faults: {}.", failed.len(), names(&failed))),
        ([], Some(gap)) => (Verdict::Incomplete, gap.clone()),
        _ if time.is_some_and(|time| time.outcome == Outcome::Fail) => (
            Verdict::Expired,
            "The signature and the claims are right, but the token is outside its time.".to_owned(),
        ),
        _ => {
            let unknown: Vec<_> = with(Outcome::Unknown).collect();
            let but = if unknown.is_empty() {
                String::new()
            } else {
                format!(" There was nothing to compare these with: {}.", names(&unknown))
            };
            (
                Verdict::Valid,
                format!("The signature and the claims are right, and the token is in time.{but}"),
            )
        }
    }
}
