//! Lays out login2's three links from its settings.

use super::settings::{LISTED, SECRETS, changeable, setting};
use crate::link::address::{Link, link_to};
use crate::link::time::Format;
use crate::link::{Inputs, LinkError, Moment};

pub(super) fn draft(inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
    let implied = match (inputs.given("ac_returnurl"), inputs.given("_URL")) {
        (Some(_), None) => "return",
        (Some(_), Some(_)) => "configure",
        (None, _) => "sign-on",
    };
    let step = inputs.given("step").unwrap_or(implied);
    if step == "return" {
        return return_link(inputs);
    }
    let mut link = link_to(inputs, "_URL")?;
    if step == "configure" {
        let guid = inputs.given("guid").map_or_else(|| format!("{}000", moment.now), str::to_owned);
        link = link
            .with("ac_guidparam", inputs.get("ac_guidparam"))
            .with(inputs.get("ac_guidparam"), &guid)
            .with("ac_userid", inputs.require("ac_userid")?)
            .with("ac_returnurl", inputs.require("ac_returnurl")?);
    }
    let mut extras: Vec<_> = inputs.extras().collect();
    for (listed, ..) in LISTED {
        let Some(name) = parameter_name(inputs, listed, &listed[1..]) else { continue };
        // The value may also be given under the name just chosen for it.
        let under_name = extras.iter().position(|extra| extra.0 == name).map(|at| extras.remove(at).1);
        link = link.with(name, &under_name.map_or_else(|| value(inputs, &listed[1..]), str::to_owned));
    }
    for (name, value) in extras {
        link = link.with(name, value);
    }
    let pairs = setting(inputs, "_UserDefined").unwrap_or_default().split([';', '\n', '\r']);
    for pair in pairs.filter(|pair| !pair.trim().is_empty()) {
        let named = pair.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, value) =
            named.ok_or_else(|| inputs.bad("_UserDefined", "needs name=value between semicolons"))?;
        link = link.with(name.trim(), &substitute(value, inputs)?);
    }
    let time_name = parameter_name(inputs, "_Timestamp", "timestamp");
    let time_name =
        time_name.or_else(|| inputs.raw("_Timestamp").is_none().then(|| inputs.get("_Timestamp")));
    if let Some(name) = time_name.filter(|name| !link.has(name)) {
        link = link.with(name, &Format::UnixSeconds.of_field(inputs, "timestamp", moment.now)?);
    }
    match inputs.raw("_MAC").map_or(Some("mac"), |_| setting(inputs, "_MAC")).map(str::trim) {
        Some(name) if link.has(name) => Err(inputs.bad("_MAC", "is also the name of another parameter")),
        Some(name) => Ok(link.with_signature(name)),
        None => Ok(link),
    }
}

/// The name that a setting gives its parameter. A value given without its setting keeps the name it came under.
fn parameter_name<'a>(inputs: &'a Inputs, name: &str, value_field: &str) -> Option<&'a str> {
    match inputs.raw(name) {
        Some(_) => setting(inputs, name).map(str::trim),
        None => inputs.given(value_field).and(inputs.typed_name(value_field)),
    }
}

/// A parameter's value: as given, or else put together from others as WebCT does.
fn value(inputs: &Inputs, field: &str) -> String {
    let join = |fields: &[&str], separator| {
        fields.iter().filter_map(|field| inputs.given(field)).collect::<Vec<_>>().join(separator)
    };
    let has_role = |roles: &[&str]| roles.iter().any(|role| inputs.get("UserRoles").contains(role));
    match (inputs.given(field), field) {
        (Some(value), _) => value.to_owned(),
        (None, "SectionFulltitle") => join(&["CourseTitle", "SectionTitle"], " - "),
        (None, "UserName") => join(&["UserFirstname", "UserLastname"], " "),
        (None, "UserFullname") => {
            join(&["UserPrefix", "UserFirstname", "UserOthername", "UserLastname", "UserSuffix"], " ")
        }
        (None, "UserStatus") if has_role(&["SDES", "SINS"]) => "D".to_owned(),
        (None, "UserStatus") if has_role(&["STEA"]) => "TA".to_owned(),
        (None, "UserStatus") if has_role(&["SSTU", "SAUD"]) => "S".to_owned(),
        (None, _) => String::new(),
    }
}

/// Replaces each `%x` and `%{name}`. Any other `%` is itself.
fn substitute(mut rest: &str, inputs: &Inputs) -> Result<String, LinkError> {
    let mut variables = inputs.lines("variables")?;
    variables.extend(inputs.given("UserEmail").map(|address| ("h", address)));
    let mut result = String::new();
    while let Some((before, after)) = rest.split_once('%') {
        result.push_str(before);
        let braced = after.strip_prefix('{').and_then(|inner| inner.split_once('}'));
        let letter = after.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| after.split_at(1));
        let Some((name, following)) = braced.or(letter) else {
            result.push('%');
            rest = after;
            continue;
        };
        let value = variables.iter().find(|variable| variable.0 == name);
        result.push_str(value.ok_or_else(|| inputs.bad("variables", format!("needs a line {name}=…")))?.1);
        if result.len() > crate::link::MAX_INPUT {
            return Err(LinkError::TooLong);
        }
        rest = following;
    }
    Ok(result + rest)
}

fn return_link(inputs: &Inputs) -> Result<Link, LinkError> {
    let mut link = link_to(inputs, "ac_returnurl")?
        .with(inputs.get("ac_guidparam"), inputs.require("guid")?)
        .with("ac_userid", inputs.require("ac_userid")?);
    // The secrets are for signing other links, and are never among these.
    let lines = inputs.lines("settings")?;
    let as_fields = changeable().filter(|name| lines.iter().all(|line| line.0 != *name));
    let as_fields: Vec<_> = as_fields.filter_map(|name| Some((name, inputs.raw(name)?))).collect();
    for (name, value) in as_fields.into_iter().chain(lines) {
        if SECRETS.iter().any(|secret| secret.0.eq_ignore_ascii_case(name)) {
            return Err(
                inputs.bad("settings", format!("cannot hold {name}: a return link never changes a secret"))
            );
        }
        link = link.with(name, value);
    }
    Ok(link)
}
