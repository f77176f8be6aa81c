//! What a record holds, and what it must not.

use valence_client::Request;

use crate::support::*;

#[tokio::test]
async fn a_record_has_what_was_sent_and_a_base_string_that_gives_its_signatures() {
    let server = Server::script([reply(201, "X-Request-Cost: 10", "[2]")]).await;
    let (client, trace) = server.traced();
    client.send(&write("POST", "/A?b=1").json("[1]").unwrap()).await.unwrap().bytes().await.unwrap();
    let (record, seen) = (trace.last(), &server.seen()[0]);
    assert_eq!(record.url, server.url.join(&seen.target).unwrap().as_str());
    assert!(seen.target.ends_with(&signatures(seen, "POST&/a")));
    assert_eq!(record.signing.unwrap().base.to_string(), format!("POST&/a&{}", seen.query("x_t").unwrap()));
    assert_eq!([record.request_body.unwrap(), record.response_body.unwrap()], ["[1]", "[2]"]);
    assert_eq!((record.status, record.size, record.problem), (Some(201), 3, None));
    assert!(record.response_headers.contains(&("x-request-cost".into(), "10".into())));
}

#[tokio::test]
async fn a_record_keeps_the_start_of_long_text_and_nothing_of_a_binary() {
    let server = Server::script([ok("数".repeat(100_000)), reply(200, "", [b'a', 0, 0xff])]).await;
    let (client, trace) = server.traced();
    for _ in 0..2 {
        client.send(&Request::get("/a")).await.unwrap().bytes().await.unwrap();
    }
    let kept: Vec<_> =
        trace.exchanges().into_iter().map(|record| (record.size, record.response_body)).collect();
    assert!(kept == [(300_000, Some("数".repeat(32 * 1024 / 3))), (3, None)]);
}

#[tokio::test]
async fn an_empty_reply_is_whole_unread_and_holds_no_place() {
    let server = Server::script([vec![head(204, "")]]).await;
    let (client, trace) = server.traced();
    let request = write("DELETE", "/a");
    drop(futures_util::future::try_join_all((0..9).map(|_| client.send(&request))).await.unwrap());
    assert_eq!(trace.exchanges().iter().filter(|record| record.problem.is_none()).count(), 9);
}

#[tokio::test]
async fn no_part_of_a_key_is_in_a_record_or_an_error_wherever_it_turns_up() {
    let answers = [
        reply(400, &format!("X-Echo: {APP_KEY}"), format!(r#"{{"detail":"{USER_KEY}"}}"#)),
        // These lie across the end of what a message quotes, and of what a record keeps.
        reply(400, "", format!("{}{USER_KEY}", "-".repeat(288))),
        ok(format!("{}{APP_KEY}", " ".repeat(32 * 1024 - 12))),
        ok(format!("\"{APP_KEY}\"")),
        redirect(301, format!("/{USER_KEY}")),
        vec![Step::Close],
    ];
    for answer in answers {
        let server = Server::script([answer]).await;
        let (client, trace) = server.traced();
        let request =
            write("PUT", &format!("/{APP_KEY}?k={USER_KEY}")).json(&format!("\"{APP_KEY}\"")).unwrap();
        let error =
            async { client.send(&request).await?.success().await?.json::<u8>().await }.await.unwrap_err();
        let shown =
            format!("{error} {error:?} {:?} {:?}", trace.exchanges(), client.secrets()).to_lowercase();
        for key in [APP_KEY, USER_KEY] {
            assert!(!shown.contains(&key[..10].to_lowercase()), "{shown}");
        }
    }
}

#[tokio::test]
async fn an_error_page_that_echoes_the_url_puts_no_signature_in_the_message() {
    let server = Server::start(|seen, _| reply(404, "", format!("No {}", seen.target))).await;
    assert_says(server.client().get_json("/a").await, "x_c=(hidden)&x_d=(hidden)&");
}
