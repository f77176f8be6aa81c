//! The claims that each kind of message must have.

use serde_json::Value;

use super::Findings;
use super::envelope::given;
use super::token::Token;
use crate::link::address::Link;
use crate::link::{Inputs, Outcome};

pub(super) const DEPLOYMENT: &str = "Deployment ID (deployment_id)";
const TYPE: &str = "Message type (message_type)";
const VERSION: &str = "Version (version)";
const ROLES: &str = "Roles (roles)";
const USER: &str = "User (sub)";

/// The longest that an ID may be, in characters.
const MAX_ID: usize = 255;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    ResourceLink,
    DeepLinkingRequest,
    SubmissionReview,
    /// A launch whose type is missing, or is one of LTI's extensions.
    OtherLaunch,
    DeepLinkingResponse,
    Assertion,
}

impl Kind {
    pub fn of(token: &Token, link: &Link) -> Self {
        let is_own_subject =
            token.get("jti").is_some() && token.get("sub").is_some() && token.get("sub") == token.get("iss");
        match token.core("message_type").and_then(Value::as_str) {
            _ if link.has("client_assertion") || (is_own_subject && !token.has_lti_claims()) => {
                Self::Assertion
            }
            Some("LtiResourceLinkRequest") => Self::ResourceLink,
            Some("LtiDeepLinkingRequest") => Self::DeepLinkingRequest,
            Some("LtiSubmissionReviewRequest") => Self::SubmissionReview,
            Some("LtiDeepLinkingResponse") => Self::DeepLinkingResponse,
            _ if link.has("JWT") => Self::DeepLinkingResponse,
            _ => Self::OtherLaunch,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::ResourceLink => "Resource link launch",
            Self::DeepLinkingRequest => "Deep-linking request",
            Self::SubmissionReview => "Submission review launch",
            Self::OtherLaunch => "Launch",
            Self::DeepLinkingResponse => "Deep-linking response",
            Self::Assertion => "Service assertion",
        }
    }

    pub fn is_from_tool(self) -> bool {
        matches!(self, Self::DeepLinkingResponse | Self::Assertion)
    }
}

/// The claim's text. If it has none, that is a fault.
pub(super) fn required_text<'a>(
    findings: &mut Findings,
    name: &str,
    claim: Option<&'a Value>,
) -> Option<&'a str> {
    match claim {
        Some(Value::String(text)) if !text.is_empty() => return Some(text),
        Some(Value::String(_)) => findings.fail(name, "It is empty."),
        None | Some(Value::Null) => findings.fail(name, "It is missing."),
        Some(other) => findings.fail(name, format!("It must be a text in quotes, and is {other}.")),
    }
    None
}

fn required_id<'a>(findings: &mut Findings, name: &str, claim: Option<&'a Value>) -> Option<&'a str> {
    let id = required_text(findings, name, claim)?;
    if id.chars().count() > MAX_ID {
        findings.fail(name, format!("It is longer than {MAX_ID} characters."));
    }
    Some(id)
}

fn required_list<'a>(findings: &mut Findings, name: &str, claim: Option<&'a Value>) -> &'a [Value] {
    match claim {
        Some(Value::Array(list)) => return list,
        None | Some(Value::Null) => findings.fail(name, "It is missing."),
        Some(_) => findings.fail(name, "It must be a list."),
    }
    &[]
}

fn inside<'a>(claim: Option<&'a Value>, name: &str) -> Option<&'a Value> {
    claim?.get(name)
}

pub(super) fn check(findings: &mut Findings, token: &Token, kind: Kind, inputs: &Inputs) {
    let before = findings.checks.len();
    match kind {
        Kind::Assertion => assertion(findings, token),
        _ => message(findings, token, kind, inputs),
    }
    if findings.checks[before..].iter().all(|check| check.outcome != Outcome::Fail) {
        findings.add(Outcome::Pass, "Claims", "All that this kind of message requires are there.");
    }
}

fn assertion(findings: &mut Findings, token: &Token) {
    let subject = required_text(findings, "Subject (sub)", token.get("sub"));
    if let Some((subject, issuer)) =
        subject.zip(token.text("iss")).filter(|(subject, issuer)| subject != issuer)
    {
        findings.fail(
            "Subject (sub)",
            format!("It is {subject}, and iss is {issuer}. Both must be the client ID."),
        );
    }
    required_text(findings, "Token ID (jti)", token.get("jti"));
}

fn message(findings: &mut Findings, token: &Token, kind: Kind, inputs: &Inputs) {
    required_text(findings, "Nonce (nonce)", token.get("nonce"));
    match (required_text(findings, TYPE, token.core("message_type")), kind) {
        (Some(other), Kind::OtherLaunch) if other.starts_with("Lti") => {
            findings.add(
                Outcome::Unknown,
                TYPE,
                format!("It is {other}, whose own claims are not known here."),
            );
            findings.gap.get_or_insert_with(|| {
                format!("Only the claims common to all launches were checked: {other} is not a known type.")
            });
        }
        (Some(other), Kind::OtherLaunch | Kind::DeepLinkingResponse) if other != "LtiDeepLinkingResponse" => {
            findings.fail(TYPE, format!("It is {other}, which is no type of LTI 1.3 for this message."));
        }
        _ => {}
    }
    if let Some(version) = required_text(findings, VERSION, token.core("version")).filter(|it| *it != "1.3.0")
    {
        findings.fail(VERSION, format!("It is {version}, and must be 1.3.0."));
    }
    if let Some((found, (wanted, source))) =
        required_id(findings, DEPLOYMENT, token.core("deployment_id")).zip(given(inputs, "deployment_id"))
    {
        findings.compare(DEPLOYMENT, Some(found), wanted, source);
    }
    if kind == Kind::DeepLinkingResponse {
        return content_items(findings, token);
    }
    launch(findings, token);
    let resource_link = |findings: &mut Findings| {
        required_id(
            findings,
            "Resource link ID (resource_link.id)",
            inside(token.core("resource_link"), "id"),
        );
    };
    match kind {
        Kind::ResourceLink => {
            resource_link(findings);
            required_text(findings, "Target (target_link_uri)", token.core("target_link_uri"));
        }
        Kind::SubmissionReview => {
            resource_link(findings);
            required_text(
                findings,
                "Whose work (for_user.user_id)",
                inside(token.core("for_user"), "user_id"),
            );
        }
        Kind::DeepLinkingRequest => match token.deep_linking("deep_linking_settings") {
            None => findings.fail("Settings (deep_linking_settings)", "They are missing."),
            settings => {
                required_text(
                    findings,
                    "Return address (deep_link_return_url)",
                    inside(settings, "deep_link_return_url"),
                );
                required_list(findings, "Accepted types (accept_types)", inside(settings, "accept_types"));
                let targets = "accept_presentation_document_targets";
                required_list(findings, &format!("Accepted targets ({targets})"), inside(settings, targets));
            }
        },
        _ => {}
    }
}

/// What every launch has.
fn launch(findings: &mut Findings, token: &Token) {
    match token.get("sub") {
        None => findings.fail(
            USER,
            "It is missing. Only an anonymous launch may omit it, and certified tools refuse those.",
        ),
        user => drop(required_id(findings, USER, user)),
    }
    let roles = required_list(findings, ROLES, token.core("roles"));
    if roles.iter().any(|role| !role.is_string()) {
        findings.fail(ROLES, "Each role must be a text.");
    } else if !roles.is_empty()
        && !roles.iter().filter_map(Value::as_str).any(|role| role.contains("purl.imsglobal.org/vocab/"))
    {
        findings.add(
            Outcome::Warn,
            ROLES,
            "None is a full name from LTI's vocabulary. A tool must still accept the launch.",
        );
    }
    if token.core("context").is_some() {
        required_id(findings, "Context ID (context.id)", inside(token.core("context"), "id"));
    }
    for (name, value) in token.core("custom").and_then(Value::as_object).into_iter().flatten() {
        let remark = match value.as_str() {
            None => "It is not a text, which strict tools refuse.",
            Some(text)
                if text.strip_prefix('$').is_some_and(|rest| rest.starts_with(char::is_alphabetic)) =>
            {
                "It is a variable that the platform did not expand."
            }
            Some(_) => continue,
        };
        findings.add(Outcome::Warn, &format!("custom.{name}"), remark);
    }
}

/// A response with no items is how a tool says that nothing was chosen.
fn content_items(findings: &mut Findings, token: &Token) {
    const ITEMS: &str = "Content items (content_items)";
    let Some(claim) = token.deep_linking("content_items") else {
        return findings.add(
            Outcome::Warn,
            ITEMS,
            "There are none, so nothing is added. Some platforms need an empty list.",
        );
    };
    for (number, item) in (1..).zip(required_list(findings, ITEMS, Some(claim))) {
        let needed = match required_text(findings, &format!("Type of item {number}"), item.get("type")) {
            Some("link" | "file" | "image") => "url",
            Some("html") => "html",
            _ => continue,
        };
        required_text(findings, &format!("The {needed} of item {number}"), item.get(needed));
    }
}
