//! Examples that the built-in sandbox accepts.

use lms_signing::link::{self, Challenge, Source};
use valence_client::Secrets;

use super::{describe, moment};
use crate::{Code, Core, Error, Result};

impl Core {
    /// Field names with values for a link to the built-in sandbox, which this starts. Its secrets are public.
    pub async fn link_example(&self, protocol: &str) -> Result<Vec<(&'static str, String)>> {
        let description = describe(protocol)?;
        let sandbox = self.sandbox_url().await?;
        let link::Example { mut values, challenge, without_user } =
            link::example(protocol, &sandbox, moment(None))?;
        if let Some(challenge) = challenge {
            values.push((challenge.field, self.ask_for(&challenge).await?));
        }
        // Absent if another process serves the sandbox; a call is then signed as the application alone.
        let info = self.0.sandbox.lock().await.as_ref().map(lms_sandbox::Sandbox::info);
        let user = info.as_ref().and_then(|info| info.users.first());
        if user.is_none() {
            values.extend(without_user.iter().map(|&(name, value)| (name, value.to_owned())));
        }
        for field in &description.fields {
            let value = match field.source {
                _ if values.iter().any(|(name, _)| *name == field.name) => None,
                Some(Source::Host) => Some(sandbox.clone()),
                Some(Source::Callback) => info.as_ref().map(|info| info.callback.clone()),
                Some(Source::AppId) => Some(lms_sandbox::APP_ID.to_owned()),
                Some(Source::AppKey) => Some(lms_sandbox::APP_KEY.to_owned()),
                Some(Source::UserId) => user.map(|user| user.user_id.clone()),
                Some(Source::UserKey) => user.map(|user| user.user_key.clone()),
                Some(Source::SharedSecret) | None => None,
            };
            values.extend(value.map(|value| (field.name, value)));
        }
        Ok(values)
    }

    /// An LTI 1.3 login, authorisation request and launch from the built-in sandbox, as text to verify, and the
    /// values that check it.
    pub async fn launch_example(&self) -> Result<(String, Vec<(&'static str, String)>)> {
        let mut values = self.link_example("lti13").await?;
        for (_, keys) in values.iter_mut().filter(|(name, _)| *name == "jwks") {
            *keys = self.fetch_key_sets(keys).await?;
        }
        let address = format!("{}/lti13/example", self.sandbox_url().await?);
        Ok((self.browser(&address, Secrets::default()).get(&address).await?.body, values))
    }

    async fn ask_for(&self, challenge: &Challenge) -> Result<String> {
        let page =
            self.browser(&challenge.url, Secrets::default()).stay_on_origin().get(&challenge.url).await?;
        let value = page.url.query_pairs().find(|(name, _)| name == challenge.field);
        value
            .map(|(_, value)| value.into_owned())
            .ok_or_else(|| Error::new(Code::Server, format!("The sandbox issued no {}.", challenge.field)))
    }
}
