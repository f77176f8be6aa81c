//! A page that makes the system's browser post a form. It is served from memory, since it holds a credential.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use html_escape::encode_double_quoted_attribute as escape;

use super::Request;
use crate::support::{lock, random_id};
use crate::{Code, Error, Result};

/// How long the browser has to come for it.
const LIFE: Duration = Duration::from_secs(60);

/// Serves the page once, on loopback at an address that cannot be guessed, and returns that address.
pub(super) async fn serve(link: &Request) -> Result<String> {
    let failed =
        |cause| Error::new(Code::System, format!("Could not hand the form to the browser: {cause}."));
    let socket = tokio::net::TcpListener::bind(("127.0.0.1", 0)).await.map_err(failed)?;
    let path = format!("/{}", random_id());
    let address = format!("http://{}{path}", socket.local_addr().map_err(failed)?);
    let page = Arc::new(Mutex::new(Some(page(link))));
    let answer = move || async move {
        let headers = [(header::CACHE_CONTROL, "no-store"), (header::REFERRER_POLICY, "no-referrer")];
        let page = lock(&page).take();
        page.map_or(StatusCode::GONE.into_response(), |page| (headers, Html(page)).into_response())
    };
    let server = axum::serve(socket, Router::new().route(&path, get(answer)));
    tokio::spawn(server.with_graceful_shutdown(tokio::time::sleep(LIFE)).into_future());
    Ok(address)
}

fn page(link: &Request) -> String {
    let pairs = url::form_urlencoded::parse(link.body.as_deref().unwrap_or_default().as_bytes());
    let input = |(name, value)| {
        format!("<input type=hidden name=\"{}\" value=\"{}\">", escape(&name), escape(&value))
    };
    // A field called `submit` would hide the form's own method.
    format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=color-scheme content='light dark'>\
         <title>Sending the form</title><form method=post action=\"{}\">{}<button>Continue</button></form>\
         <script>HTMLFormElement.prototype.submit.call(document.forms[0])</script>",
        escape(&link.url),
        pairs.map(input).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use valence_client::{Browser, Secrets};

    use super::*;

    #[tokio::test]
    async fn the_page_is_served_once_with_its_values_as_text() {
        let body = Some("name=%22%3E%3Cscript%3E".to_owned());
        let link = Request { method: "POST".into(), url: "http://127.0.0.1/?a=1&b=\"".into(), body };
        let address = serve(&link).await.unwrap();
        let browser = Browser::new(Arc::new(|_| {}), Secrets::default());
        let page = browser.get(&address).await.unwrap().body;
        assert!(page.contains(r#"action="http://127.0.0.1/?a=1&amp;b=&quot;""#), "{page}");
        assert!(page.contains(r#"name="name" value="&quot;&gt;&lt;script&gt;""#), "{page}");
        assert_eq!(browser.get(&address).await.unwrap().status, 410);
    }
}
