//! Many calls, and a server that answers few of them or none.

use futures_util::future::join_all;
use valence_client::Error;

use crate::support::*;

#[tokio::test]
async fn calls_wait_for_a_silent_server_together_and_it_is_asked_again_soon() {
    let server =
        Server::start(|seen, _| if seen.unsigned() == "/back" { ok("1") } else { vec![Step::Stall] }).await;
    let client = server.impatient();
    // Each falls back on a second call, as a refresh does.
    let call = async |_| (client.get_json("/a").await, client.get_json("/b").await);
    for outcome in join_all((0..80).map(call)).await {
        assert!(matches!(outcome, (Err(Error::Timeout { .. }), Err(Error::Timeout { .. }))), "{outcome:?}");
    }
    assert!(client.calls_sent() <= 24, "{} were sent", client.calls_sent());
    tokio::time::sleep(SECOND).await;
    assert_eq!(client.get_json("/back").await.unwrap(), 1);
}

#[tokio::test]
async fn routes_that_stall_in_every_place_cost_no_other_call() {
    let server =
        Server::start(|seen, _| if seen.unsigned() == "/slow" { vec![Step::Stall] } else { ok("1") }).await;
    let mut config = config(&server.url);
    config.timeout = 4 * SECOND;
    let client = valence_client::Client::new(config);
    let outcomes = join_all((0..20).map(|n| client.get_json(if n < 8 { "/slow" } else { "/quick" }))).await;
    assert!(outcomes.iter().map(Result::is_ok).eq((0..20).map(|n| n >= 8)), "{outcomes:?}");
    assert_eq!(client.get_json("/quick").await.unwrap(), 1);
}

#[tokio::test]
async fn a_silent_file_host_is_named_and_costs_the_home_server_nothing() {
    let files = Server::script([vec![Step::Stall]]).await;
    let away = files.url.clone();
    let server =
        Server::start(move |seen, _| if seen.unsigned() == "/file" { redirect(302, &away) } else { ok("1") })
            .await;
    let client = server.impatient();
    for _ in 0..2 {
        for outcome in join_all((0..4).map(|_| client.get_json("/file"))).await {
            assert_eq!(outcome.unwrap_err().unreached_host(), Some(files.url.authority()));
        }
    }
    assert_eq!(files.seen().len(), 4);
    assert_eq!(client.get_json("/a").await.unwrap(), 1);
    assert!(client.is_reachable().await);
    assert!(!files.impatient().is_reachable().await);
}
