//! Sending a recorded request again, ourselves or through curl.

use valence_client::{Exchange, Identity, Request, Tamper};

use super::{Record, Summary};
use crate::log::OrLog;
use crate::platform::curl_for_shell;
use crate::{Code, Core, Error, Result, Session};

impl Core {
    /// Sends an API call again, freshly authorised and perhaps broken on purpose. Returns the new entries.
    pub async fn resend(&self, id: i64, tamper: Option<Tamper>) -> Result<Vec<Summary>> {
        let (exchange, profile_id) = self.whole_exchange(id)?;
        let (session, mut request) = self.rebuild(&exchange, profile_id).await?;
        if let Some(tamper) = tamper {
            request = request.tamper(tamper);
        }
        let mut reply = session.client().send(&request).await?;
        // How the body ended is in the entry, which is what the caller shows.
        reply.read_into(&mut Vec::new()).await.or_log("read the reply to a repeated request");
        let call = reply.call().to_owned();
        drop(reply);
        self.history_of_call(&call)
    }

    /// An entry as a curl command. A signed one is signed anew, so it works for the next few minutes.
    /// One with a bearer token takes that from a variable, since a stored token is never handed out.
    pub async fn curl_command(&self, id: i64) -> Result<String> {
        let (exchange, profile_id) = self.whole_exchange(id)?;
        if exchange.signing.is_none() {
            return Ok(curl_for_shell(&exchange, &exchange.url));
        }
        let (session, request) = self.rebuild(&exchange, profile_id).await?;
        let command = curl_for_shell(&exchange, session.client().signed_url(&request)?.as_str());
        Ok(command)
    }

    fn whole_exchange(&self, id: i64) -> Result<(Box<Exchange>, Option<String>)> {
        match self.stored_entry(id)? {
            (.., Record::Exchange(exchange)) if held_a_key(&exchange) => Err(Error::new(
                Code::Invalid,
                "This request held a key, which was not kept, so it cannot be repeated.",
            )),
            (profile_id, _, Record::Exchange(exchange)) if !exchange.request_shortened => {
                Ok((exchange, profile_id))
            }
            (.., Record::Exchange(_)) => Err(Error::new(
                Code::Invalid,
                "Only the first 256 KB of this request's body was kept, so it cannot be repeated.",
            )),
            (.., Record::Step(_)) => {
                Err(Error::new(Code::Invalid, "A sign-in step is not a request that can be repeated."))
            }
        }
    }

    async fn rebuild(&self, exchange: &Exchange, profile_id: Option<String>) -> Result<(Session, Request)> {
        let signed_as = exchange.signing.as_ref().map(|signing| signing.identity);
        let identity = signed_as.or(exchange.bearer().map(|_| Identity::User));
        let (Some(identity), Some(profile_id)) = (identity, profile_id) else {
            return Err(Error::new(
                Code::Invalid,
                "Only a signed API call, or one with a token, can be sent again from here.",
            ));
        };
        if self.profile(Some(&profile_id)).is_err() {
            return Err(Error::new(Code::NotFound, "The keys that signed this call are not in any profile."));
        }
        let session = match identity {
            Identity::User => self.session(Some(&profile_id)).await?,
            _ => self.app_session(Some(&profile_id)).await?,
        };
        // Only the path and query, since the built-in sandbox may have moved to another port.
        let url =
            url::Url::parse(&exchange.url).map_err(|error| Error::new(Code::Invalid, error.to_string()))?;
        let mut request =
            Request::new(&exchange.method, &url[url::Position::BeforePath..])?.identity(identity);
        if let Some(body) = &exchange.request_body {
            request = request.json(body)?;
        }
        if let Some(file) = &exchange.attachment {
            request = request.attach(file);
        }
        Ok((session, request))
    }
}

/// Sent again, it would carry the word that the history puts in a key's place.
fn held_a_key(exchange: &Exchange) -> bool {
    // A call sent without its `x_t` looks like a callback, so its `x_b` is hidden too. That is signed anew.
    let url = if exchange.signing.is_some() {
        exchange.url.replace("x_b=(hidden)", "")
    } else {
        exchange.url.clone()
    };
    exchange.request_body.iter().chain([&url]).any(|text| text.contains("(hidden)"))
}
