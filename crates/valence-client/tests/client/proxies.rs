//! A proxy of the client's own. The server's name goes only to the proxy, and is never looked up.

use valence_client::{Browser, Client, Secrets};

use crate::support::*;

const LMS: &str = "https://lms.invalid";

fn client(host: &str, proxy: &Server) -> Client {
    let mut config = config(&host.parse().unwrap());
    config.proxy = Some(proxy.url.clone());
    Client::new(config)
}

#[tokio::test]
async fn a_proxy_that_fails_is_named_and_sees_no_signature() {
    let answers = [
        (reply(407, "", ""), "it asks for a user name and password"),
        (reply(403, "", ""), "it would not connect there"),
        (vec![Step::Close], "it does not answer as a proxy"),
    ];
    for (answer, cause) in answers {
        let proxy = Server::script([answer]).await;
        let error = client(LMS, &proxy).get_json("/a").await.unwrap_err();
        let expected = format!(
            "Could not reach lms.invalid through the proxy {} ({cause}). Check the proxy in the profile.",
            proxy.url.authority()
        );
        assert_eq!((error.to_string(), error.is_offline()), (expected.clone(), true));
        let browser =
            Browser::new(Trace::default().observer(), Secrets::default()).proxy(Some(proxy.url.clone()));
        assert_says(browser.get(LMS).await, &expected);
        assert!(proxy.seen().iter().all(|seen| seen.method == "CONNECT" && seen.target == "lms.invalid:443"));
    }
}

#[tokio::test]
async fn this_computer_is_reached_directly() {
    let (proxy, server) = (Server::script([ok("1")]).await, Server::script([ok("2")]).await);
    assert_eq!(client(server.url.as_str(), &proxy).get_json("/a").await.unwrap(), 2);
    assert!(proxy.seen().is_empty());
}
