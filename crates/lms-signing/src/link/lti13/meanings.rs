//! A message's parameters and claims, each with what it is for.

use serde_json::Value;

use super::CARRIERS;
use super::token::{ANY_LTI, Token};
use crate::link::address::Link;
use crate::link::mask::shorten;
use crate::link::time::Format;
use crate::link::working::printable;
use crate::link::{Parameter, Role};

/// LTI's claims are listed by the last word of their names.
const MEANINGS: &[(&str, &str)] = &[
    ("id_token", "The launch, signed by the platform"),
    ("JWT", "The response, signed by the tool"),
    ("client_assertion", "The tool's proof of who it is"),
    ("state", "The tool's own value, by which it finds its session"),
    ("login_hint", "The platform's name for the user, to be sent back unchanged"),
    ("lti_message_hint", "The platform's name for the launch, to be sent back unchanged"),
    ("lti_storage_target", "The frame that keeps the tool's state when cookies are blocked"),
    ("redirect_uri", "Where the launch is to be posted; it must be registered exactly"),
    ("client_id", "The tool's ID at the platform"),
    ("scope", "What is asked for"),
    ("header.alg", "How the token is signed"),
    ("header.kid", "Which key of the set signed"),
    ("header.typ", "That this is a JSON Web Token"),
    ("iss", "Who sent it: the platform, or the tool by its client ID"),
    ("aud", "Who it is for"),
    ("azp", "Which of the audiences it was issued to"),
    ("sub", "The user, or in an assertion the tool"),
    ("iat", "When it was issued"),
    ("exp", "When it expires"),
    ("nbf", "When it starts to count"),
    ("nonce", "A value that is accepted once"),
    ("jti", "An ID that is accepted once"),
    ("name", "The user's full name"),
    ("given_name", "The user's given name"),
    ("middle_name", "The user's middle name"),
    ("family_name", "The user's family name"),
    ("email", "The user's e-mail address"),
    ("picture", "The user's picture"),
    ("locale", "The user's language"),
    ("message_type", "Which kind of message this is"),
    ("version", "The version of LTI"),
    ("deployment_id", "Which installation of the tool, under one client ID"),
    ("target_link_uri", "The tool's page to end up on"),
    ("roles", "The user's roles in the course, the institution and the system"),
    ("role_scope_mentor", "The users whom this one mentors"),
    ("resource_link", "The link in the course that was followed"),
    ("resource_link.id", "The link's lasting ID"),
    ("context", "The course or group"),
    ("context.id", "The course's lasting ID"),
    ("tool_platform", "The platform's product and installation"),
    ("launch_presentation", "How the tool is shown, and where to return"),
    ("custom", "A value set up for this tool or link"),
    ("lis", "An ID from the student information system"),
    ("for_user", "The user whose work is reviewed"),
    ("lti1p1", "What this launch was called under LTI 1.1"),
    ("lti11_legacy_user_id", "The user's ID under LTI 1.1"),
    ("endpoint", "The grade service, and what the tool may do there"),
    ("namesroleservice", "The class list service"),
    ("groupsservice", "The groups service"),
    ("basicoutcome", "LTI 1.1's grade service"),
    ("deep_linking_settings", "What the platform accepts in return"),
    ("deep_linking_settings.deep_link_return_url", "Where the response is to be posted"),
    ("deep_linking_settings.data", "A value that the response must send back"),
    ("content_items", "What was chosen"),
    ("data", "The request's value, sent back"),
    ("msg", "A message for the user"),
    ("log", "A message for the platform's log"),
    ("errormsg", "An error for the user"),
    ("errorlog", "An error for the platform's log"),
    ("http://www.brightspace.com", "Brightspace's own IDs"),
];

pub(super) fn parameters(link: &Link, token: Option<&Token>) -> Vec<Parameter> {
    let mut rows = Vec::new();
    for param in &link.params {
        let role = if CARRIERS.contains(&param.name.as_str()) { Role::Signature } else { Role::Unsigned };
        // Of a token, only the start of its signature is shown. The rest is listed below, decoded.
        let is_decoded = role == Role::Signature && token.is_some();
        let value = if is_decoded {
            shorten(param.value.rsplit('.').next().unwrap_or_default())
        } else {
            param.value.clone()
        };
        rows.push(row(&param.name, &param.name, &value, role));
    }
    let Some(token) = token else { return rows };
    for (name, value) in &token.header {
        rows.push(row(&format!("header.{name}"), "", &shown(value), Role::Signed));
    }
    for (name, value) in &token.claims {
        let name = name.strip_prefix(ANY_LTI).and_then(|rest| rest.rsplit('/').next()).unwrap_or(name);
        match (value, token.time(name).filter(|_| ["iat", "exp", "nbf"].contains(&name))) {
            (Value::Object(members), _) if !members.is_empty() => {
                rows.extend(
                    members
                        .iter()
                        .map(|(member, it)| row(&format!("{name}.{member}"), name, &shown(it), Role::Signed)),
                );
            }
            (_, Some(time)) => rows.push(row(
                name,
                name,
                &format!("{value} ({})", Format::Iso8601.write(time)),
                Role::Signed,
            )),
            (_, None) => rows.push(row(name, name, &shown(value), Role::Signed)),
        }
    }
    rows
}

/// A member with no meaning of its own has that of its `claim`.
fn row(name: &str, claim: &str, value: &str, role: Role) -> Parameter {
    let meaning = [name, claim].into_iter().find_map(|name| MEANINGS.iter().find(|known| known.0 == name));
    Parameter {
        name: printable(name),
        value: printable(value),
        role,
        meaning: meaning.map_or("", |known| known.1),
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(list) if !list.is_empty() && list.iter().all(Value::is_string) => {
            list.iter().map(shown).collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}
