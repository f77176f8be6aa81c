//! Checks everything that a sign-in depends on, and names the fix for what is wrong.

mod links;

use serde::Serialize;
use ts_rs::TS;
use valence_client::{Auth, Identity, Request};

use crate::profile::scopes_missing;
use crate::support::{now, random_id};
use crate::{Code, Core, Error, OAuthForm, Profile, Result, platform};

/// Below this many seconds, a difference between the clocks is not worth a word.
const CLOCK_TOLERANCE: i64 = 60;
const FROM_VARIABLES: &str = "Not needed: the keys come from environment variables.";

/// How a check came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "core.ts")]
pub enum Health {
    /// Nothing to do.
    Ok,
    /// The app works, but something is worth fixing.
    Warning,
    /// The app cannot work until this is fixed.
    Failed,
    /// An earlier failure kept it from being made.
    NotChecked,
}

/// One check.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "core.ts", rename = "HealthCheck")]
pub struct Check {
    /// What was checked.
    pub name: &'static str,
    /// How it came out.
    pub health: Health,
    /// What was found and, if something is wrong, what to do.
    pub detail: String,
    /// The kind of failure.
    pub code: Option<Code>,
}

fn check(name: &'static str, health: Health, detail: impl Into<String>) -> Check {
    Check { name, health, detail: detail.into(), code: None }
}

fn failed(name: &'static str, error: Error) -> Check {
    Check { code: Some(error.code), ..check(name, Health::Failed, error.message) }
}

fn not_checked(name: &'static str) -> Check {
    check(name, Health::NotChecked, "Fix the failure above first.")
}

impl Core {
    /// Checks the host, TLS, clock, keychain, scheme registration, login and token, in that order, and then
    /// the scopes of an OAuth 2 token. For a profile of links alone, its links follow the keychain.
    pub async fn doctor(&self, profile: Option<&str>) -> Result<Vec<Check>> {
        let profile = match self.reachable_profile(profile).await {
            Err(error) if error.code == Code::NoProfile => {
                let (keychain, scheme) =
                    (self.check_keychain(None).await, check_scheme(crate::DEFAULT_CALLBACK));
                return Ok(vec![
                    failed("Host", error),
                    not_checked("TLS"),
                    not_checked("Clock"),
                    keychain,
                    scheme,
                    not_checked("Login"),
                    not_checked("Token"),
                ]);
            }
            found => found?,
        };
        let mut checks = Vec::from(self.check_server(&profile).await?);
        checks.push(self.check_keychain(Some(&profile)).await);
        let can_call = checks.iter().all(|check| check.health != Health::Failed);
        if !profile.has_api() {
            checks.extend(if can_call {
                self.check_links(&profile).await
            } else {
                links::NAMES.map(not_checked)
            });
            return Ok(checks);
        }
        checks.push(check_scheme(&profile.callback));
        if can_call {
            let token = self.check_token(&profile).await;
            checks.extend([self.check_login(&profile, token.health).await, token]);
            checks.extend(self.check_scopes(&profile).await);
        } else {
            checks.extend(["Login", "Token"].map(not_checked));
        }
        Ok(checks)
    }

    /// These need no key, so a keychain that is out of order does not hold them up.
    async fn check_server(&self, profile: &Profile) -> Result<[Check; 3]> {
        let session = self.new_session(profile.clone(), Auth::Nobody, self.client_options(profile, None)?);
        let request = Request::get("/d2l/api/versions/").identity(Identity::Anonymous);
        let answers = || check("Host", Health::Ok, format!("{} answers.", profile.origin()));
        let mut reply = match session.client().send(&request).await.map_err(Error::from) {
            Ok(reply) => reply,
            Err(error) if error.code == Code::Certificate => {
                return Ok([answers(), failed("TLS", error), not_checked("Clock")]);
            }
            Err(error) => return Ok([failed("Host", error), not_checked("TLS"), not_checked("Clock")]),
        };
        let clock = check_clock(reply.header("date"), profile.signs_calls());
        let read = reply.read_into(&mut Vec::new()).await;
        let wants_keys = matches!(reply.status(), 401 | 403);
        drop(reply);
        let host = match read {
            Err(error) => failed("Host", error.into()),
            Ok(()) if wants_keys || !profile.has_api() => answers(),
            Ok(()) => match session.client().negotiate().await {
                Ok(found) => check(
                    "Host",
                    Health::Ok,
                    format!("{} answers, with LP {} and LE {}.", profile.origin(), found.lp, found.le),
                ),
                Err(error) => failed("Host", error.into()),
            },
        };
        let tls = if profile.host.scheme() == "https" {
            "The certificate is trusted."
        } else {
            "Not needed: the server is on this computer."
        };
        Ok([host, check("TLS", Health::Ok, tls), clock])
    }

    async fn check_keychain(&self, profile: Option<&Profile>) -> Check {
        if profile.is_some_and(|profile| self.user_is_given(profile)) {
            return check("Keychain", Health::Ok, FROM_VARIABLES);
        }
        if let Some(profile) = profile
            && let Err(error) = self.find_app_secret(profile).await
        {
            return failed("Keychain", error);
        }
        let probe = format!("probe/{}", random_id());
        let stored = self.0.vault.set(&probe, "probe".into()).await;
        match stored.and(self.0.vault.remove(&probe).await) {
            Ok(()) => check("Keychain", Health::Ok, "A test entry was stored and removed."),
            Err(error) => check(
                "Keychain",
                Health::Warning,
                format!("{error} Until then a sign-in ends when the app quits."),
            ),
        }
    }

    /// While the token works, a login that would not is only a warning. So is a page that may be
    /// for browsers alone.
    async fn check_login(&self, profile: &Profile, token: Health) -> Check {
        if self.user_is_given(profile) {
            return check("Login", Health::Ok, FROM_VARIABLES);
        }
        match self.rehearse_sign_in(profile).await {
            Ok(()) => check("Login", Health::Ok, "The LMS does not refuse the app or its callback."),
            Err(error) if token != Health::Failed || error.code == Code::NotPermitted => {
                check("Login", Health::Warning, error.message)
            }
            Err(error) => failed("Login", error),
        }
    }

    async fn check_token(&self, profile: &Profile) -> Check {
        let account = match async { self.session(Some(&profile.id)).await?.whoami().await }.await {
            Ok(account) => account,
            Err(error) => return failed("Token", error),
        };
        let who = format!("Signed in as {}.", account.name);
        match self.stored_tokens(profile).await {
            Ok(None) => check("Token", Health::Ok, who),
            Ok(Some(tokens)) if tokens.refresh.is_some() => {
                check("Token", Health::Ok, format!("{who} {}", tokens.describe_life()))
            }
            Ok(Some(tokens)) => {
                let fix = "Ask your administrator to enable refresh tokens for the app.";
                check("Token", Health::Warning, format!("{who} {} {fix}", tokens.describe_life()))
            }
            Err(error) => failed("Token", error),
        }
    }

    /// `None` unless there is an OAuth 2 token to look at.
    async fn check_scopes(&self, profile: &Profile) -> Option<Check> {
        let session = self.session(Some(&profile.id)).await.ok()?;
        let Auth::Bearer(source) = &session.auth else { return None };
        let Some(granted) = source.token(&random_id(), None).await.ok()?.scope else {
            return Some(check("Scopes", Health::NotChecked, "The token does not say which it has."));
        };
        Some(match &scopes_missing(&granted, OAuthForm::suggestions().1)[..] {
            [] => check("Scopes", Health::Ok, "The token has all that the learner's pages need."),
            missing => {
                let detail = format!(
                    "The learner's pages may leave out what needs {}. Ask your administrator to add that to the app in \
                     Brightspace and to the profile's scopes, then sign in again.",
                    missing.join(" ")
                );
                check("Scopes", Health::Warning, detail)
            }
        })
    }
}

fn check_clock(date: Option<&str>, is_signed: bool) -> Check {
    let Some(time) = date.and_then(|date| jiff::fmt::rfc2822::parse(date).ok()) else {
        return check(
            "Clock",
            Health::Warning,
            "The server did not give its time. A wrong clock is corrected on the first call.",
        );
    };
    let offset = time.timestamp().as_second() - now();
    if offset.abs() < CLOCK_TOLERANCE {
        return check("Clock", Health::Ok, "This computer's clock agrees with the server's.");
    }
    let way = if offset > 0 { "behind" } else { "ahead of" };
    let effect = if is_signed { "Calls are corrected for it" } else { "Calls do not depend on it" };
    let detail = format!(
        "This computer's clock is {} s {way} the server's. {effect}, but turn on automatic time in the system settings.",
        offset.abs()
    );
    check("Clock", Health::Warning, detail)
}

fn check_scheme(callback: &str) -> Check {
    use platform::Handler;

    if callback.is_empty() {
        return check("Scheme", Health::Ok, FROM_VARIABLES);
    }
    let Some(scheme) = platform::custom_scheme(callback) else {
        return check("Scheme", Health::Ok, "Not needed: the callback is a web address.");
    };
    if platform::SCHEME_COMES_WITH_THE_APP {
        return check(
            "Scheme",
            Health::NotChecked,
            "macOS registers it when the app is put in Applications.",
        );
    }
    let fix = "Start the Valence Desktop window once to register it, or paste the callback by hand.";
    match platform::scheme_handler(&scheme) {
        Ok(Handler::Ours(handler)) => check("Scheme", Health::Ok, format!("{scheme}: opens {handler}.")),
        Ok(Handler::Another(other)) => check(
            "Scheme",
            Health::Warning,
            format!(
                "{scheme}: opens another application, {other}. Sign in with the login window, or paste the callback by hand."
            ),
        ),
        Ok(Handler::Nobody) => {
            check("Scheme", Health::Warning, format!("Nothing opens {scheme}: links. {fix}"))
        }
        Err(error) => check("Scheme", Health::Warning, format!("{error} {fix}")),
    }
}
