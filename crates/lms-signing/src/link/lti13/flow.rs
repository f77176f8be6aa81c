//! Follows a launch through a paste: login, authorisation request, launch, and any deep-linking response.

use serde_json::Value;
use url::Url;

use super::claims::{DEPLOYMENT, Kind};
use super::envelope::{Expected, given};
use super::token::Token;
use super::{Findings, carrier};
use crate::link::address::{Link, Place};
use crate::link::{Inputs, Outcome};

const LOGIN: &str = "the login";
const AUTHORISATION: &str = "the authorisation request";
const REQUEST: &str = "the deep-linking request";

pub(super) fn is_login(link: &Link) -> bool {
    link.has("iss") && (link.has("login_hint") || link.has("target_link_uri")) && !link.has("redirect_uri")
}

/// Other OpenID sign-ins ask for a code.
pub(super) fn is_authorisation(link: &Link) -> bool {
    let asks_for_token = link.get("response_type") == Some("id_token") && link.has("login_hint");
    link.has("redirect_uri") && (asks_for_token || link.has("lti_message_hint"))
}

/// What a platform posts in place of a launch.
pub(super) fn is_refusal(link: &Link) -> bool {
    link.has("state") && link.position("error").is_some_and(|index| link.params[index].place == Place::Form)
}

/// What led to a message, as far as the paste shows it.
pub(super) struct Flow<'a> {
    login: Option<&'a Link>,
    authorisation: Option<&'a Link>,
    /// The earlier messages, nearest first.
    messages: Vec<(&'a Link, Token)>,
}

impl<'a> Flow<'a> {
    pub fn leading_to(link: &Link, token: &Token, kind: Kind, earlier: &[&'a Link]) -> Self {
        let message =
            |link: &&'a Link| Some((*link, Token::decode(&link.params[carrier(link)?].value).ok()?));
        let (login, authorisation) =
            legs(link, token.text("nonce").filter(|_| !kind.is_from_tool()), earlier);
        Self { login, authorisation, messages: earlier.iter().filter_map(message).collect() }
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.messages.iter().map(|(_, token)| token)
    }

    /// The nearest deep-linking request, which a response answers.
    fn deep_linking_request(&self) -> Option<&Token> {
        self.messages
            .iter()
            .find(|(link, token)| Kind::of(token, link) == Kind::DeepLinkingRequest)
            .map(|it| &it.1)
    }

    pub fn issuer(&self) -> Expected<'_> {
        let of_request = || Some((self.deep_linking_request()?.text("iss")?, REQUEST));
        self.login.and_then(|login| Some((login.get("iss")?, LOGIN))).or_else(of_request)
    }

    pub fn client_id(&self) -> Expected<'_> {
        let of = |link: Option<&'a Link>, source| Some((link?.get("client_id")?, source));
        let of_request = || {
            let request = self.deep_linking_request()?;
            Some((request.text("azp").or(request.audiences().first().copied())?, REQUEST))
        };
        of(self.authorisation, AUTHORISATION).or(of(self.login, LOGIN)).or_else(of_request)
    }

    pub fn check(&self, findings: &mut Findings, link: &Link, token: &Token, kind: Kind, inputs: &Inputs) {
        if carrier(link).is_some_and(|index| link.params[index].place == Place::Query)
            && !link.base.is_empty()
        {
            findings.fail("Method", "The token is in the address. It must be posted in a form.");
        }
        let is_passed_on = self.check_single_use(findings, link, token, kind);
        match kind {
            Kind::Assertion => check_token_request(findings, link),
            Kind::DeepLinkingResponse => self.check_response(findings, link, token),
            _ => self.check_launch(findings, link, token, inputs, is_passed_on),
        }
    }

    /// Says whether the tool is passing on a token that it has already received.
    fn check_single_use(&self, findings: &mut Findings, link: &Link, token: &Token, kind: Kind) -> bool {
        let claim = if kind == Kind::Assertion { "jti" } else { "nonce" };
        let is_same = |other: &Token| {
            token.get(claim).is_some() && [claim, "iss"].iter().all(|it| other.get(it) == token.get(it))
        };
        let uses: Vec<_> = self.messages.iter().filter(|(_, other)| is_same(other)).collect();
        let is_passed_on = |(first, other): &&(&Link, Token)| {
            other.signed_text == token.signed_text
                && (first.base != link.base || first.params.len() != link.params.len())
        };
        if !uses.iter().all(is_passed_on) {
            findings.fail(
                "Replay",
                format!("An earlier message in the paste has the same {claim}, which can be used only once."),
            );
        } else if !uses.is_empty() {
            findings.add(
                Outcome::Warn,
                "Replay",
                "The token was posted before, in another way. A tool must not check its nonce twice.",
            );
        }
        !uses.is_empty()
    }

    fn check_launch(
        &self,
        findings: &mut Findings,
        link: &Link,
        token: &Token,
        inputs: &Inputs,
        is_passed_on: bool,
    ) {
        let asked = |name| Some((self.authorisation?.get(name)?, AUTHORISATION));
        let is_bare_token = link.params.len() == 1 && link.base.is_empty();
        for (name, title, found) in
            [("state", "State", link.get("state")), ("nonce", "Nonce (nonce)", token.text("nonce"))]
        {
            match (found, given(inputs, name).or(asked(name))) {
                (None, _) if name == "nonce" => {}
                (None, _) if is_bare_token => {
                    findings.add(Outcome::Unknown, title, "Only the token was given, without its form.")
                }
                (found, Some((wanted, source))) => findings.compare(title, found, wanted, source),
                (None, None) => findings.add(
                    Outcome::Warn,
                    title,
                    "The form has none. Most tools refuse a launch without it.",
                ),
                (Some(_), None) => findings.add(
                    Outcome::Unknown,
                    title,
                    "It can be judged only beside the authorisation request.",
                ),
            }
        }
        if let Some((wanted, source)) = asked("redirect_uri").filter(|_| !is_passed_on) {
            same_address(findings, "Redirect address", link, wanted, source);
        }
        if let Some(authorisation) = self.authorisation {
            check_authorisation(findings, authorisation, self.login);
        }
        let Some(login) = self.login else { return };
        check_login(findings, login);
        let claim = |name| token.core(name).and_then(Value::as_str);
        if let Some((found, wanted)) = claim("target_link_uri").zip(login.get("target_link_uri")) {
            findings.compare("Target (target_link_uri)", Some(found), wanted, LOGIN);
        }
        if let Some((found, wanted)) =
            claim("deployment_id").zip(login.get("lti_deployment_id").or(login.get("deployment_id")))
        {
            findings.compare(DEPLOYMENT, Some(found), wanted, LOGIN);
        }
    }

    fn check_response(&self, findings: &mut Findings, link: &Link, token: &Token) {
        let is_bare_token = link.params.len() == 1 && link.base.is_empty();
        if !is_bare_token && link.params.iter().all(|param| param.name != "JWT") {
            findings.fail("Parameter", "A deep-linking response must be posted as JWT.");
        }
        let Some(request) = self.deep_linking_request() else {
            return findings.add(
                Outcome::Unknown,
                "Data (data)",
                "It can be judged only beside the deep-linking request.",
            );
        };
        let settings = request.deep_linking("deep_linking_settings").unwrap_or(&Value::Null);
        if let Some(wanted) = settings["data"].as_str() {
            findings.compare(
                "Data (data)",
                token.deep_linking("data").and_then(Value::as_str),
                wanted,
                REQUEST,
            );
        }
        if let Some(wanted) = settings["deep_link_return_url"].as_str() {
            same_address(findings, "Return address", link, wanted, REQUEST);
        }
        if let [Some(found), Some(wanted)] =
            [token, request].map(|it| it.core("deployment_id").and_then(Value::as_str))
        {
            findings.compare(DEPLOYMENT, Some(found), wanted, REQUEST);
        }
        let items =
            token.deep_linking("content_items").and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
        let is_accepted =
            |kind: &&Value| settings["accept_types"].as_array().is_none_or(|types| types.contains(kind));
        for kind in items.iter().filter_map(|item| item.get("type")).filter(|kind| !is_accepted(kind)) {
            findings.fail(
                "Accepted types (accept_types)",
                format!("An item is of the type {kind}, which the request does not accept."),
            );
        }
        if items.len() > 1 && settings["accept_multiple"] == false {
            findings.fail(
                "Number of items (accept_multiple)",
                format!("There are {}, and the request accepts one.", items.len()),
            );
        }
    }
}

/// The login and the authorisation request that a reply answers. Several launches may be under way at once.
fn legs<'a>(reply: &Link, nonce: Option<&str>, earlier: &[&'a Link]) -> (Option<&'a Link>, Option<&'a Link>) {
    let shares = |link: &Link, name, value: Option<&str>| value.is_some() && link.get(name) == value;
    let requests = || earlier.iter().enumerate().filter(|(_, link)| is_authorisation(link));
    let answered = requests()
        .find(|(_, link)| shares(link, "state", reply.get("state")) || shares(link, "nonce", nonce));
    let (age, authorisation) =
        answered.or_else(|| requests().next()).map_or((0, None), |(age, link)| (age, Some(*link)));
    let logins = || earlier[age..].iter().copied().filter(|link| is_login(link));
    let hint = authorisation.and_then(|link| link.get("lti_message_hint"));
    (
        logins().find(|login| shares(login, "lti_message_hint", hint)).or_else(|| logins().next()),
        authorisation,
    )
}

/// That a message went to an address. A browser tidies one first, which is no difference.
fn same_address(findings: &mut Findings, name: &str, link: &Link, wanted: &str, source: &str) {
    let tidy = |text: &str| {
        let link = Link::parse(Url::parse(text).as_ref().map_or(text, Url::as_str)).unwrap_or_default();
        link.request("POST").url.split('#').next().unwrap_or_default().to_owned()
    };
    match tidy(&link.request("POST").url) {
        _ if !link.base.contains("://") => {
            findings.add(Outcome::Unknown, name, "The paste does not show where the form was posted.")
        }
        found if found == tidy(wanted) => findings.compare(name, Some(wanted), wanted, source),
        found => findings.compare(name, Some(&found), wanted, source),
    }
}

fn check_login(findings: &mut Findings, login: &Link) {
    for name in ["iss", "login_hint", "target_link_uri"]
        .into_iter()
        .filter(|name| login.get(name).is_none_or(str::is_empty))
    {
        findings.fail(&format!("Login's {name}"), "It is missing.");
    }
}

fn check_authorisation(findings: &mut Findings, request: &Link, login: Option<&Link>) {
    let title = |name| format!("Authorisation request's {name}");
    let fixed = [
        ("scope", "openid"),
        ("response_type", "id_token"),
        ("response_mode", "form_post"),
        ("prompt", "none"),
    ];
    for (name, wanted) in fixed.into_iter().filter(|(name, wanted)| request.get(name) != Some(wanted)) {
        findings.compare(&title(name), request.get(name), wanted, "the standard");
    }
    for name in ["client_id", "redirect_uri", "nonce"]
        .into_iter()
        .filter(|name| request.get(name).is_none_or(str::is_empty))
    {
        findings.fail(&title(name), "It is missing.");
    }
    for name in ["login_hint", "lti_message_hint", "client_id"] {
        if let Some(wanted) =
            login.and_then(|login| login.get(name)).filter(|wanted| request.get(name) != Some(wanted))
        {
            findings.compare(&title(name), request.get(name), wanted, LOGIN);
        }
    }
}

fn check_token_request(findings: &mut Findings, link: &Link) {
    if link.params.len() == 1 {
        return;
    }
    let bearer = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
    for (name, wanted) in [("grant_type", "client_credentials"), ("client_assertion_type", bearer)] {
        findings.compare(name, link.get(name), wanted, "the standard");
    }
    if link.get("scope").is_none_or(str::is_empty) {
        findings.fail("scope", "It is missing, so the request asks for no service.");
    }
}

/// Checks a request that has no token, and says which it is.
pub(super) fn check_leg(findings: &mut Findings, link: &Link, earlier: &[&Link]) -> &'static str {
    let (login, authorisation) = legs(link, None, earlier);
    if is_refusal(link) {
        let why =
            [link.get("error"), link.get("error_description")].into_iter().flatten().collect::<Vec<_>>();
        findings.fail(
            "Platform's answer",
            format!("It refused the launch with {}.", why.join(": ").trim_end_matches('.')),
        );
        authorisation.into_iter().for_each(|request| check_authorisation(findings, request, login));
        return "Refusal";
    }
    let (kind, gap) = if is_authorisation(link) {
        check_authorisation(findings, link, earlier.iter().copied().find(|link| is_login(link)));
        (
            "Authorisation request",
            "This is the tool's authorisation request, which signs nothing. No launch follows it in the paste.",
        )
    } else if is_login(link) {
        check_login(findings, link);
        (
            "Login",
            "This is the platform's login request, which signs nothing. No launch follows it in the paste.",
        )
    } else {
        findings.needs.push("body");
        ("Message", "There is no id_token, JWT or client_assertion to check.")
    };
    findings.gap = Some(gap.to_owned());
    kind
}
