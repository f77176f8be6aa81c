//! The control page. Its forms post the same names that the JSON controls have.

use axum::response::Html;
use maud::{Markup, html};

use crate::lms::{Lms, World};
use crate::settings::Settings;
use crate::users::{PASSWORD, USERS};
use crate::{APP_ID, APP_KEY, OAuthInfo, clock, feeds, page};

/// How many of the latest calls are listed.
const LISTED_CALLS: usize = 10;

/// `outcome` is that of the change just asked for, if any.
pub(super) fn render(lms: &Lms, outcome: Option<Result<(), String>>) -> Html<String> {
    let world = lms.world();
    let body = html! {
        @match outcome {
            Some(Ok(())) => p.success role="status" { "Done." },
            Some(Err(why)) => p.error role="alert" { (why) },
            None => {},
        }
        div.grid {
            (card("Connect", connection(lms, &world)))
            (card("Application", application(lms, &world)))
            (card("OAuth 2", oauth(lms, &world)))
            (card("Clock", time(lms, &world.settings)))
            (card("Tokens", tokens()))
            (card("Calendar and announcements links", feed_links(lms, &world)))
            (card("Latency and errors", faults(&world.settings)))
            (card("Rate limit", rate_limit(&world.settings)))
            (card("Courses", courses()))
            (card("Calls", calls(&world)))
        }
        (form(html! { (button("reset", "true", "Reset everything")) }))
    };
    page::frame("Controls", body)
}

fn card(title: &str, body: Markup) -> Markup {
    html! { section.card { h2 { (title) } (body) } }
}

fn form(body: Markup) -> Markup {
    html! { form.row method="post" action="/sandbox/control" { (body) } }
}

fn button(name: &str, value: &str, label: &str) -> Markup {
    html! { button name=(name) value=(value) { (label) } }
}

/// A button that flips a setting, labelled with what it will do.
fn toggle(name: &str, on: bool, turn_off: &str, turn_on: &str) -> Markup {
    if on { button(name, "false", turn_off) } else { button(name, "true", turn_on) }
}

fn number(label: &str, name: &str, value: Option<impl ToString>) -> Markup {
    html! { label { (label) input type="number" name=(name) value=[value.map(|value| value.to_string())]; } }
}

fn connection(lms: &Lms, world: &World) -> Markup {
    let usernames = USERS.each_ref().map(|user| user.username).join(", ");
    let trusted_url = lms.trusted_url(world);
    let facts = [
        ("Host", lms.url.as_str()),
        ("App ID", APP_ID),
        ("App Key", APP_KEY),
        ("Callback", &trusted_url),
        ("Usernames", &usernames),
        ("Password", PASSWORD),
    ];
    html! {
        table { @for (name, value) in facts { tr { th scope="row" { (name) } td { code { (value) } } } } }
        p {
            a href="/d2l/home" { "Open the LMS" } " · " a href="/links" { "Sign-on links" } " · "
            a href="/sandbox/state" { "State as JSON" }
        }
    }
}

fn application(lms: &Lms, world: &World) -> Markup {
    let settings = &world.settings;
    html! {
        p.muted {
            "The application is " (if settings.app_enabled { "enabled" } else { "disabled" }) ". "
            "A callback " (if settings.echo_state { "returns" } else { "leaves out" }) " x_state. "
            "Logging in " (if settings.drop_target { "ends on the home page" } else { "continues to consent" }) "."
        }
        (form(html! {
            label { "Trusted URL" input name="trusted_url" value=(lms.trusted_url(world)) required; }
            button { "Set URL" }
        }))
        (form(html! {
            (toggle("app_enabled", settings.app_enabled, "Disable the app", "Enable the app"))
            (toggle("echo_state", settings.echo_state, "Leave out x_state", "Return x_state"))
            (toggle("drop_target", settings.drop_target, "Continue after login", "End login on the home page"))
        }))
    }
}

fn oauth(lms: &Lms, world: &World) -> Markup {
    let (info, settings) = (OAuthInfo::new(lms, world), &world.settings);
    let facts = [
        ("Client ID", &info.client_id),
        ("Client secret", &info.client_secret),
        ("Authorization", &info.auth_url),
        ("Token", &info.token_url),
    ];
    html! {
        table { @for (name, value) in facts { tr { th scope="row" { (name) } td { code { (value) } } } } }
        (form(html! {
            label { "Redirect URI" input name="redirect_uri" value=(info.callback) required; }
            button { "Set URI" }
        }))
        (form(html! {
            (number("Seconds that a token lives", "token_seconds", Some(settings.token_seconds)))
            button { "Set life" }
        }))
        (form(html! {
            label { "Scope" input name="withhold_scope" value="grades:own_grades:read" required; }
            button { "Withhold" }
        }))
        @if let Some(scope) = &settings.withhold_scope {
            (form(button("withhold_scope", "null", &format!("Stop withholding {scope}"))))
        }
    }
}

fn time(lms: &Lms, settings: &Settings) -> Markup {
    html! {
        p.muted {
            "It is " (clock::instant(lms.clock.now()).strftime("%H:%M:%S UTC on %-d %B %Y"))
            " here. A call more than 300 seconds from that is refused."
        }
        (form(html! {
            (number("Offset in seconds", "clock_offset", Some(settings.clock_offset)))
            button { "Set clock" }
        }))
        (form(html! {
            (button("clock_offset", "-3600", "An hour slow"))
            (button("clock_offset", "0", "On time"))
            (button("clock_offset", "3600", "An hour fast"))
        }))
    }
}

fn tokens() -> Markup {
    html! {
        p.muted {
            "Each of these ends existing sign-ins, but OAuth 2 can refresh a token that has only expired. "
            "A password that is reset stays the same."
         }
        (form(html! {
            label { "Account" select name="reset_password" { @for user in &USERS { option { (user.username) } } } }
            button { "Reset password" }
        }))
        (form(html! {
            (button("revoke_tokens", "true", "Revoke all tokens"))
            (button("expire_tokens", "true", "Expire all tokens"))
        }))
    }
}

fn feed_links(lms: &Lms, world: &World) -> Markup {
    let links = feeds::links(lms, world, &USERS[0]);
    html! {
        p.muted { "These are the links of " (USERS[0].username) ". A reset ends everyone's, and makes new ones." }
        label { "Calendar link" input readonly value=(links.calendar); }
        label { "Announcements link" input readonly value=(links.news); }
        (form(button("reset_links", "true", "Reset the links")))
    }
}

fn faults(settings: &Settings) -> Markup {
    let fail = settings.fail.as_ref();
    html! {
        (form(html! {
            (number("Milliseconds added to each call", "latency_ms", Some(settings.latency_ms)))
            button { "Set latency" }
        }))
        (form(html! {
            (number("Status", "fail.status", Some(fail.map_or(503, |fail| fail.status))))
            (number("Times (or all)", "fail.count", fail.and_then(|fail| fail.count)))
            label { "Path contains" input name="fail.path" value=[fail.and_then(|fail| fail.path.as_ref())]; }
            button { "Fail calls" }
        }))
        @if let Some(fail) = fail {
            (form(button("fail", "null", &format!("Stop failing with {}", fail.status))))
        }
    }
}

fn rate_limit(settings: &Settings) -> Markup {
    let limit = settings.rate_limit;
    html! {
        p.muted { (if limit.is_some() { "A call costs 10 credits." } else { "The application is exempt." }) }
        (form(html! {
            (number("Credits", "rate_limit.credits", limit.map(|limit| limit.credits)))
            (number("Seconds", "rate_limit.window_seconds", limit.map(|limit| limit.window_seconds)))
            button { "Set limit" }
        }))
        @if limit.is_some() { (form(button("rate_limit", "null", "Remove the limit"))) }
    }
}

fn courses() -> Markup {
    html! {
        (form(html! {
            (button("post_news", "true", "Post an announcement"))
            (button("edit_file", "true", "Change a file"))
        }))
        (form(html! {
            (number("Courses", "load.courses", Some(8)))
            (number("Items in each", "load.items", Some(100)))
            button { "Generate a term" }
        }))
        (form(button("load", "null", "Restore the usual term")))
    }
}

fn calls(world: &World) -> Markup {
    let traffic = &world.traffic;
    html! {
        p.muted { (traffic.calls) " so far, at most " (traffic.peak_in_flight) " at once." }
        @if !traffic.recent.is_empty() {
            table {
                tr { th scope="col" { "Status" } th scope="col" { "Latest calls" } }
                @for call in traffic.recent.iter().rev().take(LISTED_CALLS) {
                    tr { td { (call.status) } td { code { (call.method) " " (call.path) } } }
                }
            }
        }
        (form(button("reset_counters", "true", "Reset the counters")))
    }
}
