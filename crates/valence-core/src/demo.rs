//! The whole native flow against a sandbox of its own, with this program playing the person too.

use std::sync::Arc;

use lms_sandbox::{Config, Sandbox};
use url::form_urlencoded;
use valence_client::{Browser, Secrets};

use crate::sign_in::Via;
use crate::{Code, Core, Error, ProfileForm, Result};

/// Runs the demonstration and tells `say` each step. No data folder or keychain is touched.
pub async fn run(say: impl Fn(&str) + Send + Sync + 'static) -> Result<()> {
    let say = Arc::new(say);
    let surprise = |what: &str| Error::new(Code::Server, format!("The demonstration went wrong: {what}."));
    let sandbox = Sandbox::start(Config::default()).await.map_err(|cause| surprise(&cause.to_string()))?;
    let info = sandbox.info();
    let person = info.users.first().ok_or_else(|| surprise("the sandbox has no accounts"))?;
    say(&format!("A sandbox LMS is running at {}. It checks signatures with code of its own.\n", info.url));

    let core = Core::in_memory()?;
    let watcher = say.clone();
    core.watch_history(move |record| watcher(&record.to_string()));
    let (host, app_id, app_key) = (info.url.clone(), info.app_id.clone(), info.app_key.clone());
    core.add_profile(&ProfileForm { host, app_id, app_key, ..ProfileForm::default() }).await?;

    say("== Signing in\n");
    let sign_in = core.begin_sign_in(None).await?;
    let browser = Browser::new(Arc::new(|_| {}), Secrets::default());
    let login = browser.get(sign_in.url().as_str()).await?;
    let form = form_urlencoded::Serializer::new(String::new())
        .extend_pairs([("username", &person.username), ("password", &person.password)])
        .finish();
    let consent = browser.post_form(login.url.as_str(), &form).await?;
    let allowed = browser.post_form(consent.url.as_str(), "decision=allow").await?;
    let callback = allowed.next.ok_or_else(|| surprise("no callback came"))?;
    say(&format!(
        "Step 3–6: The LMS asks who you are\n  “{}” logs in at {} and allows the app, which never sees the \
         password.\n  The LMS then redirects to {}.\n",
        person.username,
        login.url.path(),
        info.callback
    ));
    core.receive_callback(callback.as_str(), Via::LoginWindow(sign_in.id().to_owned())).await?;

    say("== The same callback a second time\n");
    if core.receive_callback(callback.as_str(), Via::Pasted).await.is_ok() {
        return Err(surprise("a replayed callback was accepted"));
    }

    say("== A signed call, with the server's clock set an hour ahead\n");
    browser.post_form(&format!("{}/sandbox/control", info.url), "clock_offset=3600").await?;
    let account = core.session(None).await?.whoami().await?;
    say(&format!("Done: signed in as {} ({}).", account.name, account.username));
    Ok(())
}
