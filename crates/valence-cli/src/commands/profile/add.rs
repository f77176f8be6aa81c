//! `valence profile add`.

use valence_core::{Code, Core, Error, LinksForm, OAuthForm, Profile, ProfileForm, Result};

use crate::terminal;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("kind").required(true))]
pub struct Arguments {
    /// What to call it
    name: String,
    /// The LMS: a bare host, or the address of any of its pages
    #[arg(long, value_name = "H", required_unless_present = "feed")]
    host: Option<String>,
    /// For links alone, from VALENCE_FEED_URL and VALENCE_NEWS_URL or hidden prompts; also renews a profile's links
    #[arg(long, group = "kind", conflicts_with_all = ["host", "callback", "scope", "auth_url", "token_url"])]
    feed: bool,
    /// For ID/Key: the App ID that the administrator registered
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "kind")]
    app_id: Option<String>,
    /// For OAuth 2: the client ID that the administrator registered
    #[arg(long, value_name = "ID", allow_hyphen_values = true, group = "kind", requires = "callback")]
    client_id: Option<String>,
    /// The app's redirect URI, or its Trusted URL [default for ID/Key: valence-desktop://auth/callback]
    #[arg(long, value_name = "URL")]
    callback: Option<String>,
    /// The scopes to ask for, with spaces between them [default: those that the learner's pages need]
    #[arg(long, value_name = "S", conflicts_with = "app_id")]
    scope: Vec<String>,
    /// The authorization endpoint [default: D2L's]
    #[arg(long, value_name = "U", requires = "token_url", conflicts_with = "app_id")]
    auth_url: Option<String>,
    /// The token endpoint [default: D2L's]
    #[arg(long, value_name = "U", requires = "auth_url", conflicts_with = "app_id")]
    token_url: Option<String>,
}

pub async fn run(core: &Core, arguments: Arguments) -> Result<Profile> {
    let Arguments { name, host, callback, .. } = arguments;
    let Some(host) = host else { return add_links(core, name).await };
    let callback = callback.unwrap_or_default();
    let Some(client_id) = arguments.client_id else {
        let (app_id, app_key) =
            (arguments.app_id.unwrap_or_default(), secret("VALENCE_APP_KEY", "App Key").await?);
        return core.add_profile(&ProfileForm { name, host, app_id, app_key, callback }).await;
    };
    let mut form = OAuthForm::default();
    (form.name, form.host, form.client_id, form.callback) = (name, host, client_id, callback);
    form.client_secret = secret("VALENCE_CLIENT_SECRET", "client secret").await?;
    form.scope = arguments.scope.join(" ");
    form.auth_url = arguments.auth_url.unwrap_or_default();
    form.token_url = arguments.token_url.unwrap_or_default();
    core.add_oauth_profile(&form).await
}

async fn add_links(core: &Core, name: String) -> Result<Profile> {
    let old = core.profile(Some(&name)).ok().filter(|old| !old.has_api());
    let given = |variable| std::env::var_os(variable).map(|value| value.to_string_lossy().into_owned());
    let mut form = LinksForm::default();
    form.name = old.as_ref().map_or(name, |old| old.name.clone());
    (form.calendar, form.news) = match (given("VALENCE_FEED_URL"), given("VALENCE_NEWS_URL")) {
        (None, None) => (
            secret("VALENCE_FEED_URL", "calendar link").await?,
            secret("VALENCE_NEWS_URL", "announcements link (or Enter for none)").await?,
        ),
        (calendar, news) => (calendar.unwrap_or_default(), news.unwrap_or_default()),
    };
    let (profile, doubt) = core.save_links(old.as_ref().map(|old| old.id.as_str()), &form).await?;
    doubt.into_iter().for_each(|doubt| terminal::note(format!("warning: {doubt}")));
    Ok(profile)
}

/// The value of `variable`, or else what is typed at a hidden prompt.
async fn secret(variable: &str, label: &str) -> Result<String> {
    let missing = || Error::new(Code::Invalid, format!("No {label} was given. Put it in {variable}."));
    match std::env::var_os(variable) {
        Some(value) => Ok(value.to_string_lossy().into_owned()),
        None if terminal::is_interactive() => {
            let prompt = format!("{}{}: ", label[..1].to_uppercase(), &label[1..]);
            let typed = tokio::task::spawn_blocking(|| rpassword::prompt_password(prompt)).await;
            typed.ok().and_then(|typed| typed.ok()).ok_or_else(missing)
        }
        None => Err(missing()),
    }
}
