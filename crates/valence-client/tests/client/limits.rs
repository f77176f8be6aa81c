//! Keeping to the rate limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::{join_all, try_join_all};
use tokio::sync::Semaphore;
use valence_client::Reason;

use crate::support::*;

#[tokio::test]
async fn retry_after_is_waited_for_in_each_of_its_forms() {
    let dated = "Date: Sun, 06 Nov 1994 08:49:37 GMT\nRetry-After: Sun, 06 Nov 1994 08:49:38 GMT";
    let cases = [(429, "Retry-After: 1"), (429, "Retry-After: 0.9"), (429, dated), (503, "Retry-After: 1")];
    join_all(cases.map(async |(status, headers)| {
        let server = Server::script([reply(status, headers, ""), ok("1")]).await;
        assert_eq!(server.client().get_json("/a").await.unwrap(), 1);
        assert!(server.gaps()[0] >= SECOND, "{headers}");
    }))
    .await;
}

#[tokio::test]
async fn a_429_holds_back_other_calls_too_and_a_write_goes_again() {
    let server = Server::script([reply(429, "Retry-After: 1", ""), ok("1")]).await;
    let (client, trace) = server.traced();
    let request = write("POST", "/write");
    let (written, _) = tokio::join!(client.send(&request), async {
        until(|| !trace.exchanges().is_empty()).await;
        client.get_json("/read").await.unwrap()
    });
    assert_eq!(written.unwrap().status(), 200);
    assert!(server.gaps()[0] >= SECOND);
    assert!(trace.steps().contains(&(Reason::RateLimited, Some(200))));
}

#[tokio::test]
async fn a_long_wait_is_reported_and_endless_429s_end() {
    for seconds in ["3600", "99999999999"] {
        let server = Server::script([reply(429, &format!("Retry-After: {seconds}"), "")]).await;
        assert_says(server.client().get_json("/a").await, &format!("a wait of {seconds} s"));
        assert_eq!(server.seen().len(), 1);
    }
    let server = Server::script([reply(429, "Retry-After: 0", "")]).await;
    assert_says(server.client().get_json("/a").await, "used up its calls");
    assert_eq!(server.seen().len(), 9);
}

#[tokio::test]
async fn eight_calls_are_in_flight_and_each_answer_admits_one_more() {
    let gate = Arc::new(Semaphore::new(0));
    let server = Server::script([[vec![Step::Gate(gate.clone())], ok("1")].concat()]).await;
    let client = server.client();
    let (answers, ()) = tokio::join!(try_join_all((0..20).map(|_| client.get_json("/a"))), async {
        for sent in 8..=20 {
            until(|| server.seen().len() >= sent).await;
            assert_eq!(client.calls_sent(), sent as u64);
            gate.add_permits(1);
        }
        gate.add_permits(7);
    });
    assert_eq!(answers.unwrap().len(), 20);
}

#[tokio::test]
async fn calls_spread_out_as_the_credit_falls() {
    // What is left, at 10 a call, spread over the minute until the refill.
    for (remaining, gap) in [(5990, 100), (1990, 300)] {
        let headers =
            format!("X-Rate-Limit-Remaining: {remaining}\nX-Rate-Limit-Reset: 60\nX-Request-Cost: 10");
        let server = Server::script([reply(200, &headers, "1")]).await;
        let client = server.client();
        client.get_json("/a").await.unwrap();
        let began = Instant::now();
        try_join_all((0..4).map(|_| client.get_json("/a"))).await.unwrap();
        assert!(began.elapsed() >= Duration::from_millis(3 * gap), "{remaining}");
    }
}
