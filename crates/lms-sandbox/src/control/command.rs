//! Reads a request to change the sandbox, and carries it out whole or not at all.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use url::form_urlencoded;

use super::courses;
use crate::lms::{Lms, World};
use crate::settings::Settings;
use crate::term::{Load, Term};
use crate::users::User;

type Fields = Map<String, Value>;

const NAMES: &str = "app_enabled, broken_next, clock_offset, drop_target, echo_state, edit_file, expire_tokens, fail, \
    latency_ms, le_minor, load, post_news, rate_limit, redirect_uri, reset, reset_counters, reset_links, \
    reset_password, revoke_tokens, token_seconds, trusted_url, withhold_scope";

/// The form fields that are text even when they look like a number.
const TEXT_FIELDS: [&str; 3] = ["fail.path", "post_news.title", "trusted_url"];

pub(super) fn from_json(body: &[u8]) -> Result<Fields, String> {
    serde_json::from_slice(body).map_err(|error| format!("The body must be a JSON object: {error}."))
}

/// `fail.status=500` becomes `{"fail": {"status": 500}}`. Blank fields are left out.
pub(super) fn from_form(body: &[u8]) -> Fields {
    let mut fields = Fields::new();
    for (name, text) in form_urlencoded::parse(body).filter(|(_, text)| !text.trim().is_empty()) {
        let text = text.trim();
        let typed = serde_json::from_str(text).ok().filter(|_| !TEXT_FIELDS.contains(&&*name));
        let value = typed.unwrap_or_else(|| Value::from(text));
        match name.split_once('.') {
            Some((outer, inner)) => {
                if let Value::Object(outer) = fields.entry(outer).or_insert(Fields::new().into()) {
                    outer.insert(inner.to_owned(), value);
                }
            }
            None => drop(fields.insert(name.into_owned(), value)),
        }
    }
    fields
}

pub(super) fn read<T: DeserializeOwned>(name: &str, value: Value) -> Result<T, String> {
    serde_json::from_value(value).map_err(|error| format!("{name}: {error}."))
}

/// Something to do once the whole request has been found valid.
pub(super) type Action = Box<dyn FnOnce(&mut World)>;

pub(super) fn run(lms: &Lms, mut fields: Fields) -> Result<(), String> {
    let world = &mut *lms.world();
    let reset = fields.shift_remove("reset").map_or(Ok(false), |value| read("reset", value))?;
    let mut settings = if reset { Settings::default() } else { world.settings.clone() };
    let mut actions: Vec<Action> = Vec::new();
    if reset {
        actions.push(Box::new(start_afresh));
    }
    let new_term =
        match fields.shift_remove("load").map(|value| read::<Option<Load>>("load", value)).transpose()? {
            Some(Some(load)) => Some(Term::generated(load.check()?)),
            Some(None) => Some(Term::usual(&lms.url)),
            None => reset.then(|| Term::usual(&lms.url)),
        };
    let term = new_term.as_ref().unwrap_or(&world.term);
    for (name, value) in fields {
        match name.as_str() {
            "app_enabled" => settings.app_enabled = read(&name, value)?,
            "clock_offset" => settings.clock_offset = read(&name, value)?,
            "drop_target" => settings.drop_target = read(&name, value)?,
            "echo_state" => settings.echo_state = read(&name, value)?,
            "fail" => settings.fail = read(&name, value)?,
            "latency_ms" => settings.latency_ms = read(&name, value)?,
            "broken_next" => settings.broken_next = read(&name, value)?,
            "le_minor" => settings.le_minor = read(&name, value)?,
            "redirect_uri" => settings.redirect_uri = read(&name, value)?,
            "token_seconds" => settings.token_seconds = read(&name, value)?,
            "withhold_scope" => settings.withhold_scope = read(&name, value)?,
            "reset_links" => settings.link_resets += u32::from(read::<bool>(&name, value)?),
            "trusted_url" => settings.trusted_url = read(&name, value)?,
            "edit_file" | "post_news" if value == false => {}
            "edit_file" => actions.push(courses::edit_file(term, value, lms.clock.now())?),
            "post_news" => actions.push(courses::post_news(term, value, lms.clock.now())?),
            "rate_limit" => {
                settings.rate_limit = read(&name, value)?;
                actions.push(Box::new(|world| world.traffic.refill_credits()));
            }
            _ => actions.extend(action(&name, value)?),
        }
    }
    settings.check()?;

    lms.clock.set_offset(settings.clock_offset);
    world.settings = settings;
    if let Some(term) = new_term {
        world.term = term;
    }
    actions.into_iter().for_each(|action| action(world));
    Ok(())
}

fn action(name: &str, value: Value) -> Result<Option<Action>, String> {
    let when_true =
        |value, action: fn(&mut World)| Ok(read::<bool>(name, value)?.then(|| Box::new(action) as Action));
    match name {
        "expire_tokens" => when_true(value, |world| world.grants.expire_all()),
        "revoke_tokens" => when_true(value, |world| world.grants.revoke_all()),
        "reset_counters" => when_true(value, |world| world.traffic.reset_counters()),
        "reset_password" => {
            let username: String = read(name, value)?;
            let user = User::named(&username).ok_or(format!("{name}: nobody is called {username:?}."))?;
            Ok(Some(Box::new(move |world| {
                world.grants.reset_password(user);
                world.sessions.retain(|_, owner| *owner != user);
            })))
        }
        _ => Err(format!("There is no control called {name:?}. The controls are: {NAMES}.")),
    }
}

fn start_afresh(world: &mut World) {
    world.grants = Default::default();
    world.sessions.clear();
    world.locales.clear();
    world.traffic.reset_counters();
    world.traffic.refill_credits();
}
