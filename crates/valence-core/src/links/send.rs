//! Using a link, which may use it up: nothing here happens unless it is asked for.

use std::collections::HashSet;

use serde::Serialize;
use ts_rs::TS;
use url::Url;
use valence_client::Secrets;

use super::{MAX_INPUT, Request, form_page};
use crate::app::SANDBOX_PORT;
use crate::history::Summary;
use crate::{Code, Core, Error, Result, open_in_browser};

/// How much of the last page is kept, in characters.
const EXCERPT: usize = 400;

/// What a server made of a link.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "link-tester.ts", rename = "SentLink")]
pub struct Sent {
    /// The last status.
    pub status: u16,
    /// The start of the last page, as plain text.
    pub text: String,
    /// Each exchange, as the history lists it.
    pub hops: Vec<Summary>,
    /// A last redirect that leaves the web, and so was not followed.
    pub next: Option<String>,
}

impl Core {
    /// Sends a link as a browser with no cookies would, recording each redirect in the history.
    pub async fn send_link(&self, link: &Request) -> Result<Sent> {
        self.prepare_for(link).await?;
        let secrets = carried_secrets(link)?;
        let browser = self.browser(&link.url, secrets.clone());
        let page = match link.method.as_str() {
            "GET" => browser.get(&link.url).await?,
            _ => browser.post_form(&link.url, link.body.as_deref().unwrap_or_default()).await?,
        };
        Ok(Sent {
            status: page.status,
            text: secrets.hide(&plain_text(&page.body)),
            hops: self.history_of_call(&page.call)?,
            next: page.next.map(|next| secrets.hide(next.as_str())),
        })
    }

    /// Opens a link in the system's browser. A form gets there by way of a page that posts it.
    pub async fn open_link(&self, link: &Request) -> Result<()> {
        self.prepare_for(link).await?;
        match link.method.as_str() {
            "GET" => open_in_browser(&link.url),
            _ => open_in_browser(&form_page::serve(link).await?),
        }
    }

    /// Refuses what a browser could not follow, and starts the built-in sandbox if the link is to it.
    async fn prepare_for(&self, link: &Request) -> Result<()> {
        let invalid = |message: String| Err(Error::new(Code::Invalid, message));
        if link.text().len() > MAX_INPUT {
            return Err(lms_signing::link::LinkError::TooLong.into());
        }
        // A call that changes data belongs in the console, which asks first and can give it a body.
        if !matches!((link.method.as_str(), &link.body), ("GET", _) | ("POST", Some(_))) {
            let method = &link.method;
            return invalid(format!(
                "A browser follows a GET or posts a form. Use the console for a {method} call."
            ));
        }
        let Some(url) = Url::parse(&link.url).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
        else {
            return invalid(
                "Only a link that starts with https:// or http:// and a host can be followed.".into(),
            );
        };
        let sandbox_port = self.saved_get::<u16>(SANDBOX_PORT.0, SANDBOX_PORT.1)?;
        if url.host_str() == Some("127.0.0.1") && sandbox_port.is_some() && url.port() == sandbox_port {
            self.sandbox_url().await?;
        }
        Ok(())
    }
}

/// What must stay out of the history. A value too short to hide everywhere is hidden along with its name.
fn carried_secrets(link: &Request) -> Result<Secrets> {
    let forms = |(name, written): (String, String)| {
        let decoded = url::form_urlencoded::parse(written.as_bytes()).next().unwrap_or_default().0;
        [decoded.into_owned(), written.clone(), format!("{name}={written}")]
    };
    let found = lms_signing::link::carried_secrets(link)?.into_iter().filter(|(_, value)| !value.is_empty());
    let texts: Vec<_> = found.flat_map(forms).collect();
    Ok(Secrets::new(texts.iter().map(String::as_str)))
}

/// What a page says, from its `<main>` if it has one.
fn plain_text(page: &str) -> String {
    let spaced = page[page.find("<main").unwrap_or(0)..].replace("</h1>", ":</h1>").replace('<', " <");
    let mut cleaner = ammonia::Builder::empty();
    let escaped = cleaner.clean_content_tags(HashSet::from(["script", "style"])).clean(&spaced).to_string();
    let text = html_escape::decode_html_entities(&escaped);
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let text = words.collect::<Vec<_>>().join(" ").trim_end_matches(':').to_owned();
    match text.char_indices().nth(EXCERPT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::plain_text;

    #[test]
    fn a_page_is_reduced_to_its_words() {
        let page = "<style>p {}</style><h1>No</h1><p>Tom &amp; Jo\u{1b}</p><script>alert(1)</script>";
        assert_eq!(plain_text(page), "No: Tom & Jo");
        assert_eq!(plain_text(&"é".repeat(500)), "é".repeat(400) + "…");
    }
}
