//! The mistakes peculiar to OAuth 1.0a and LTI 1.1.

use super::{ADDRESS, KEY, address, own_address};
use crate::link::Cause;
use crate::link::address::{Link, Place, header};
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::Reading;
use crate::link::protocols::signed_address;
use crate::link::recipe::{OTHER_ESCAPES, Order, PLUS_FOR_SPACE, Part, RFC_3986, Recipe};

/// What a library or a form adds for signing, and a sender may then fail to send.
const USUAL: [(&str, &str); 9] = [
    ("oauth_callback", "about:blank"),
    ("oauth_version", "1.0"),
    ("oauth_callback", "oob"),
    ("lti_version", "LTI-1p0"),
    ("lti_message_type", "basic-lti-launch-request"),
    ("ext_submit", "Press to launch this activity"),
    ("ext_submit", "Press to Launch"),
    ("basiclti_submit", "Launch Endpoint with BasicLTI Data"),
    // The hash of nothing.
    ("oauth_body_hash", "2jmj7l5rSw0yVb/vlWAYkK/YBwk="),
];

/// Parameters that may be signed while empty and then dropped. Two are tried at once from the first ten.
const OFTEN_EMPTY: [&str; 28] = [
    "resource_link_description",
    "context_label",
    "context_title",
    "resource_link_title",
    "lis_person_sourcedid",
    "lis_result_sourcedid",
    "lis_course_section_sourcedid",
    "lis_person_contact_email_primary",
    "lis_person_name_given",
    "lis_person_name_family",
    "oauth_token",
    "oauth_callback",
    "oauth_signature",
    "lis_person_name_full",
    "lis_course_offering_sourcedid",
    "lis_outcome_service_url",
    "user_id",
    "user_image",
    "roles",
    "context_id",
    "context_type",
    "launch_presentation_return_url",
    "launch_presentation_css_url",
    "launch_presentation_locale",
    "launch_presentation_width",
    "launch_presentation_height",
    "tool_consumer_instance_description",
    "tool_consumer_instance_contact_email",
];

pub(super) fn all<'r>(reading: &'r Reading) -> Vec<Mistake<'r>> {
    let (link, address) =
        (reading.link, address(reading.link, reading.inputs).ok().flatten().unwrap_or_default());
    let families = [
        signed_address::other_methods(&reading.method),
        addresses(link, &address),
        queries(link),
        escapes(),
        keys(link),
        not_sent(link),
    ];
    families.into_iter().flatten().collect()
}

fn addresses(link: &Link, address: &str) -> Vec<Mistake<'static>> {
    let signed = |fault: Fault, why: String, other: String| {
        Mistake::rewriting(fault, why, ADDRESS, move |_| other.clone())
    };
    let mut mistakes = vec![signed_address::other_slash(ADDRESS, address), signed_address::lowered(ADDRESS)];
    mistakes.extend(signed_address::other_origins(ADDRESS, address));
    if let Some(own) = own_address(link).filter(|own| own != address) {
        let why = format!("The sender signed the link's own address, {own}, and not the one given as url.");
        mistakes.push(signed(Fault::OtherAddress, why, own));
    }
    if let Some(public) = forwarded(link, address) {
        let why = format!(
            "The sender signed {public}, as the proxy's headers show, but the tool is reached as {address}."
        );
        mistakes.push(signed(Fault::Proxy, why, public));
    }
    let why =
        "The sender signed the address as typed. Scheme and host go in lower case, with no default port.";
    let cause = if link.base.eq_ignore_ascii_case(address) { Cause::PathCase } else { Cause::UrlScheme };
    mistakes.push(signed(cause.into(), why.to_owned(), link.base.clone()));
    mistakes
}

/// The address that a proxy says it was asked for.
fn forwarded(link: &Link, address: &str) -> Option<String> {
    let first = |name| header(&link.headers, name).and_then(|list| list.split(',').next()).map(str::trim);
    let mut url = url::Url::parse(address).ok()?;
    let (scheme, host) = (first("x-forwarded-proto"), first("x-forwarded-host"));
    scheme.or(host)?;
    let origin = format!("{}://{}", scheme.unwrap_or(url.scheme()), host.or(url.host_str())?);
    let path =
        format!("{}{}", first("x-forwarded-prefix").unwrap_or_default().trim_end_matches('/'), url.path());
    url = url::Url::parse(&origin).ok()?;
    if let Some(port) = first("x-forwarded-port") {
        url.set_port(port.parse().ok()).ok()?;
    }
    Some(url.origin().ascii_serialization() + &path)
}

fn queries(link: &Link) -> Vec<Mistake<'_>> {
    let in_query = |index: usize| link.params[index].place == Place::Query;
    let own = || link.params.iter().filter(|param| param.place == Place::Query);
    let query = own().map(|param| format!("{}={}", param.name, param.raw)).collect::<Vec<_>>().join("&");
    if query.is_empty() || link.params.iter().all(|param| param.place == Place::Query) {
        return Vec::new();
    }
    let keep_query =
        move |recipe: &mut Recipe| recipe.rewrite(ADDRESS, |address| format!("{address}?{query}"));
    let kept = "The sender left the query on the signed address. Its parameters belong among the others.";
    let is_in_both =
        own().all(|param| link.params.iter().any(|it| it.place == Place::Form && it.name == param.name));
    let left_out = match is_in_both {
        true => {
            "The address's parameters are also in the form. The sender signed them once, but both copies count."
        }
        false => "The sender signed the form but not the parameters in the address.",
    };
    let twice = "The sender signed the address's parameters twice, as if they were also in the form.";
    vec![
        Mistake::new(Cause::QuerySigned, kept, keep_query.clone()).rare(),
        Mistake::new(Cause::QuerySigned, kept, move |recipe| {
            keep_query(recipe);
            recipe.leave_out(in_query);
        }),
        Mistake::new(Fault::QueryNotSigned, left_out, move |recipe| recipe.leave_out(in_query)),
        Mistake::new(Fault::SignedNotSent, twice, move |recipe| {
            recipe.list.extend(own().map(|param| Part::text(&param.name, &param.value)));
        })
        .rare(),
        Mistake::new(Cause::FieldOrder, "The sender did not sort the parameters by name.", move |recipe| {
            recipe.order = Order::Unsorted;
            recipe.list.sort_by_key(|part| (part.param().is_some_and(in_query), part.param()));
        })
        .rare(),
    ]
}

fn escapes() -> Vec<Mistake<'static>> {
    let plus = "The sender encoded spaces as + when signing. OAuth requires %20.";
    let mut mistakes =
        vec![Mistake::new(Cause::PlusAsSpace, plus, |recipe| recipe.escapes[0] = &PLUS_FOR_SPACE)];
    for (inner, outer, words) in [
        (true, true, "everything"),
        (true, false, "each name and value"),
        (false, true, "the base string's parts"),
    ] {
        for escape in &OTHER_ESCAPES {
            let why =
                format!("The sender escaped {words} with {}. OAuth requires {}.", escape.name, RFC_3986.name);
            let change = move |recipe: &mut Recipe| {
                recipe.escapes = [inner, outer].map(|is_used| if is_used { escape } else { &RFC_3986 });
                recipe.key_escape = Some(if inner && outer { escape } else { &RFC_3986 });
            };
            mistakes.push(Mistake::new(Fault::EscapeFunction, why, change).common_if(inner && outer));
        }
    }
    let why = "The sender signed the parameters' names in lower case.";
    mistakes.push(Mistake::new(Fault::LetterCase, why, |recipe| {
        for part in recipe.list.iter_mut().filter(|part| part.label().contains(char::is_uppercase)) {
            *part = part.labelled(&part.label().to_lowercase());
        }
    }));
    mistakes
}

fn keys(link: &Link) -> Vec<Mistake<'static>> {
    let consumer = Part::secret(KEY, link.get("oauth_consumer_key").unwrap_or_default());
    let swapped = "The sender signed with the consumer key instead of the secret.";
    let no_ampersand = "The sender left out the & that follows the secret in the key.";
    let unescaped = "The sender did not URL-encode the secret in the key.";
    let padded_token = "The sender's token secret differs from yours by the white space around it.";
    let mut mistakes = vec![
        Mistake::new(Cause::KeysSwapped, swapped, move |recipe| recipe.key = Some(consumer.clone())),
        Mistake::new(Fault::KeyFormat, no_ampersand, |recipe| recipe.token_secret = None),
        Mistake::new(Fault::KeyFormat, unescaped, |recipe| recipe.key_escape = None),
        Mistake::new(Fault::KeyFormat, format!("{no_ampersand} {unescaped}"), |recipe| {
            (recipe.token_secret, recipe.key_escape) = (None, None);
        }),
    ];
    mistakes.extend(["", "\n", "\r\n", " "].map(|after| {
        let change = move |recipe: &mut Recipe| {
            recipe.token_secret =
                recipe.token_secret.take().map(|token| format!("{}{after}", token.trim()).into());
        };
        Mistake::new(Cause::SecretWhitespace, padded_token, change).rare()
    }));
    mistakes
}

/// What is not in the link can be proved only by guessing its name and value.
fn not_sent(link: &Link) -> Vec<Mistake<'static>> {
    let signed = |fault: Fault, why: String, parts: Vec<Part>| {
        Mistake::new(fault, why, move |recipe| recipe.list.extend_from_slice(&parts))
    };
    let mut mistakes = Vec::new();
    for (rank, (name, value)) in USUAL.into_iter().enumerate().filter(|(_, (name, _))| !link.has(name)) {
        let why = format!("The sender signed {name}={value}, which is not in the link.");
        mistakes.push(signed(Fault::SignedNotSent, why, vec![Part::text(name, value)]).common_if(rank < 2));
    }
    let absent: Vec<_> =
        OFTEN_EMPTY.into_iter().filter(|name| !link.has(name) || *name == "oauth_signature").collect();
    let likeliest = &absent[..absent.iter().filter(|name| OFTEN_EMPTY[..10].contains(name)).count()];
    let pairs = (0..likeliest.len())
        .flat_map(|second| (0..second).map(move |first| vec![likeliest[first], likeliest[second]]));
    for names in absent.iter().map(|name| vec![*name]).chain(pairs) {
        let why = format!(
            "The sender signed an empty {}, which the link leaves out.",
            names.join(" and an empty ")
        );
        mistakes.push(
            signed(Fault::EmptyValues, why, names.iter().map(|name| Part::text(name, "")).collect()).rare(),
        );
    }
    mistakes
}
