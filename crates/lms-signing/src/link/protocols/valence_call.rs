//! A signed Valence API call.

use super::{signed_address, valence};
use crate::link::address::{Link, encode, unescape};
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::Part;
use crate::link::time::{Format, Stamp};
use crate::link::{Cause, Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Role, Source};
use crate::valence::{BaseString, CALL_PARAMETERS};

pub(super) struct ValenceCall;

impl Protocol for ValenceCall {
    fn describe(&self) -> Description {
        Description {
            id: "valence-call",
            title: "Valence API call",
            summary: "The App Key and the User Key each sign the method, the path in lower case and the time.",
            weaknesses: "Host, query and body are not signed and there is no nonce, so within its window the URL \
                         can be used again with any of them changed.",
            unconfirmed: "The width of the time window, and how escapes in a path are signed, on which D2L's SDKs \
                          disagree. This follows the .NET one.",
            fields: vec![
                valence::host_field(),
                Field::new("path", "Path")
                    .kind(FieldKind::Url)
                    .aliases(&["route", "url", "uri"])
                    .help("With its query, if it has one.")
                    .required(),
                Field::new("method", "Method").aliases(&["verb", "http_method"]).help("GET if empty.").both(),
                Field::new("x_t", "Time").aliases(&["timestamp", "time"]).help("Unix seconds. Now if empty."),
                valence::app_id_field(),
                valence::app_key_field(),
                Field::new("user_id", "User ID").aliases(&["x_b", "token_id"]).source(Source::UserId).both(),
                valence::user_key_field().required().both(),
                Field::new("as", "Sign as")
                    .choices(&[("user", "The user"), ("app", "The application alone")]),
                Field::window(),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, _sandbox: &str, _moment: Moment) -> Example {
        let without_user = &[("path", "/d2l/api/versions/"), ("as", "app")];
        Example { without_user, ..Example::of(&[("path", "/d2l/api/lp/1.50/users/whoami")]) }
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let is_api = link.base.to_ascii_lowercase().contains("/d2l/api/");
        let ours = link.has("x_t") || link.has("x_d");
        // With x_b and neither of those it is a callback, whatever its path, and x_b is a key.
        let is_callback = !ours && link.has("x_b");
        let faint = !is_callback && (is_api || (link.has("x_a") && link.has("x_c")));
        Resemblance::of(is_api && (ours || (link.has("x_a") && !is_callback)), ours, faint)
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let mut link = Link::parse(inputs.require("path")?)?;
        let origin = valence::origin(inputs)?;
        let (typed_origin, path) = link.base.split_at(link.base.len() - link.path().len());
        let elsewhere =
            || url::Url::parse(typed_origin).is_ok_and(|url| url.origin().ascii_serialization() != origin);
        if !origin.is_empty() && elsewhere() {
            return Err(inputs.bad("path", format!("is on another host than {origin}")));
        }
        // Escaped as a client would send it, so that the link is one unbroken word.
        let mut sent = url::Url::parse("http://host/").expect("a well-formed address");
        sent.set_path(path);
        link.base = format!("{}{}", if origin.is_empty() { typed_origin } else { &origin }, sent.path());
        link.params.retain(|param| !CALL_PARAMETERS.iter().any(|name| param.name.eq_ignore_ascii_case(name)));
        let user = match inputs.get("as") {
            "app" => None,
            "user" => Some(inputs.require("user_id")?),
            _ => inputs.given("user_id"),
        };
        link = link.with("x_a", inputs.require("app_id")?).with_optional("x_b", user).with_signature("x_c");
        if user.is_some() {
            link = link.with_signature("x_d");
        }
        Ok(link.with("x_t", &Format::UnixSeconds.of_field(inputs, "x_t", moment.now)?))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let as_user = link.get("x_b").is_some_and(|id| !id.is_empty());
        let mut reading =
            Reading::new(link, inputs, if as_user { "Call as a user" } else { "Call as the application" });
        reading.method = signed_address::method(inputs, link.method.as_deref(), "GET")?;
        valence::identity(&mut reading, "x_a", "app_id", "The App ID");
        let mut signers =
            vec![(reading.required("x_c", Role::Signature, "The App Key's signature"), "app_key")];
        if as_user {
            valence::identity(&mut reading, "x_b", "user_id", "The User ID");
            signers.push((reading.required("x_d", Role::Signature, "The User Key's signature"), "user_key"));
        } else if !link.has("x_b") && link.get("x_d").is_some_and(|signature| !signature.is_empty()) {
            reading.absent.push("x_b".to_owned());
        }
        if link.path().is_empty() {
            reading.absent.push("path".to_owned());
        }
        let Some(time) = reading.required("x_t", Role::Signed, "The time, in Unix seconds") else {
            return Ok(reading);
        };
        reading.stamp = Some(Stamp::new(time, Format::UnixSeconds, inputs)?);
        let parts = vec![
            Part::text("method", &reading.method),
            Part::text("path", signed_path(link.path())),
            reading.part(time),
        ];
        for (signature, field) in signers {
            if let Some((signature, key)) = signature.zip(reading.need(field)) {
                valence::claim(&mut reading, signature, &inputs.field(field).label, key, parts.clone());
            }
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        let mut mistakes = other_paths(reading.link);
        mistakes.extend(signed_address::other_methods(&reading.method));

        let base = reading.link.base.replace("%25", "%");
        let path = signed_path(Link::at(&base).path());
        let twice =
            Mistake::rewriting(Cause::DoubleEncoded, "The path was URL-encoded twice.", "path", move |_| {
                path.clone()
            });
        mistakes.push(twice.repaired_by(move |link| link.base.clone_from(&base)));

        let inputs = reading.inputs;
        if let Some((app_key, user_key)) = inputs.given("app_key").zip(inputs.given("user_key")) {
            let why = "The sender mixed up the keys: the App Key must make x_c and the User Key x_d.";
            mistakes.push(Mistake::new(Cause::KeysSwapped, why, move |recipe| {
                let by_app = recipe.key.as_ref().is_some_and(|key| key.label() == "App Key");
                let (name, key) = if by_app { ("User Key", user_key) } else { ("App Key", app_key) };
                recipe.key = Some(Part::secret(name, key));
            }));
        }
        mistakes.extend(valence::signed_with("App ID", reading.link.get("x_a")));
        mistakes
    }
}

fn signed_path(path: &str) -> String {
    BaseString::new("", &format!("{}{path}", if path.starts_with('/') { "" } else { "/" }), 0).path
}

/// What else a sender may have put in the path's place.
fn other_paths(link: &Link) -> Vec<Mistake<'static>> {
    let (path, right) = (link.path(), signed_path(link.path()));
    let kept_case = "The sender signed the path with its capitals. It must be put in lower case first.";
    let lowered_early = "The sender lowered the path before decoding it, as D2L's Python and PHP SDKs do.";
    let escaped = "The sender signed the path with its escapes. It must be decoded first.";
    let with_host = "The sender signed the whole address, scheme and host included. Only the path is signed.";
    let mut paths = vec![
        (Cause::PathCase, kept_case, unescape(&path.replace('+', " "))),
        (Cause::PathCase, lowered_early, unescape(&path.to_lowercase().replace('+', " "))),
        (
            Cause::PlusAsSpace,
            "The sender signed a + in the path, which a server reads as a space.",
            unescape(path).to_lowercase(),
        ),
        (Cause::EncodedBeforeHashing, escaped, path.to_lowercase()),
        (Cause::EncodedBeforeHashing, escaped, encode(&right).replace("%2F", "/")),
        (Cause::EncodedBeforeHashing, escaped, encode(&right)),
        (Cause::PathCase, kept_case, path.to_owned()),
        (Cause::UrlScheme, with_host, link.base.to_lowercase()),
        (Cause::UrlScheme, with_host, unescape(&link.base).to_lowercase()),
    ];
    let own = link.params.iter().filter(|param| !CALL_PARAMETERS.contains(&param.name.as_str()));
    let query = own.map(|param| format!("{}={}", param.name, param.raw)).collect::<Vec<_>>().join("&");
    let with_query = "The sender signed the query along with the path. Only the path is signed.";
    for query in [query.to_lowercase(), signed_path(&query)[1..].to_owned(), query] {
        paths.push((Cause::QuerySigned, with_query, format!("{right}?{query}")));
    }
    let signed = |(cause, why, text): (Cause, &str, String)| {
        Mistake::rewriting(cause, why, "path", move |_| text.clone())
    };
    paths.into_iter().map(signed).chain([signed_address::other_slash("path", &right)]).collect()
}
