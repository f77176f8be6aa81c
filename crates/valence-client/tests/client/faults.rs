//! Networks and servers that fail, and callers that give up.

use std::time::Duration;

use tokio::net::TcpSocket;
use valence_client::{Error, MAX_BODY, Reason, Request};

use crate::support::*;

#[tokio::test]
async fn a_read_is_tried_again_after_growing_pauses() {
    let server = Server::script([reply(503, "", ""), vec![Step::Close], reply(502, "", ""), ok("1")]).await;
    let (client, trace) = server.traced();
    assert_eq!(client.get_json("/a").await.unwrap(), 1);
    let again = Reason::PassingFault;
    assert_eq!(
        trace.steps(),
        [(Reason::First, Some(503)), (again, None), (again, Some(502)), (again, Some(200))]
    );
    let gaps = server.gaps();
    assert!(gaps.iter().zip([125, 250, 500]).all(|(gap, least)| gap.as_millis() >= least), "{gaps:?}");
}

#[tokio::test]
async fn a_lasting_fault_is_given_up_on() {
    for (status, tries) in [(504, 4), (500, 2), (501, 1)] {
        let server = Server::script([reply(status, "", "")]).await;
        assert_eq!(server.client().get_json("/a").await.unwrap_err().status(), Some(status));
        assert_eq!(server.seen().len(), tries, "{status}");
    }
}

#[tokio::test]
async fn a_write_is_never_repeated_and_the_error_says_to_check() {
    let answers = [
        ("POST", reply(503, "Retry-After: 0", "")),
        ("PUT", reply(500, "", "")),
        ("DELETE", vec![Step::Close]),
        ("PATCH", vec![Step::Stall]),
        ("POST", unfinished(Step::Close)),
    ];
    for (method, answer) in answers {
        let stalls = matches!(answer[0], Step::Stall);
        // The first call leaves a connection open, since HTTP libraries like to retry on a reused one.
        let server = Server::script([ok("1"), answer]).await;
        let client = if stalls { server.impatient() } else { server.client() };
        client.get_json("/a").await.unwrap();
        let outcome = async { client.send(&write(method, "/a")).await?.success().await?.bytes().await }.await;
        assert_says(outcome, "have been made");
        assert_eq!(server.seen().len(), 2, "{method}");
    }
}

#[tokio::test]
async fn a_port_where_nobody_listens_is_offline() {
    let reserved = TcpSocket::new_v4().unwrap();
    reserved.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = reserved.local_addr().unwrap();
    let (client, trace) = traced(config(&format!("http://{address}").parse().unwrap()));
    let error = client.send(&write("POST", "/a")).await.unwrap_err();
    assert!(error.is_offline() && error.to_string().starts_with(&format!("Could not reach {address} (")));
    assert_eq!(trace.last().problem, Some(error.to_string()));
}

#[tokio::test]
async fn silence_before_or_within_the_body_times_out() {
    for answer in [vec![Step::Stall], unfinished(Step::Stall)] {
        let server = Server::script([answer]).await;
        let client = server.impatient();
        let error = client.get_json("/a").await.unwrap_err();
        assert!(matches!(error, Error::Timeout { seconds: 1, .. }) && error.is_offline(), "{error}");
        assert_eq!(client.calls_sent(), 1);
    }
}

#[tokio::test]
async fn a_cut_off_body_is_an_error_that_keeps_what_came() {
    let chunked =
        vec![head(200, "Transfer-Encoding: chunked"), Step::Send(b"6\r\n[1,2,3\r\n".into()), Step::Close];
    for answer in [unfinished(Step::Close), chunked] {
        let server = Server::script([answer]).await;
        let mut reply = server.client().send(&Request::get("/a")).await.unwrap();
        let mut body = Vec::new();
        assert!(matches!(reply.read_into(&mut body).await, Err(Error::CutOff { received: 6, .. })));
        assert_eq!(body, b"[1,2,3");
    }
}

fn endless(status: u16, piece: usize, pause: u64) -> Reply {
    vec![head(status, ""), Step::Repeat(vec![b' '; piece], Duration::from_millis(pause))]
}

#[tokio::test]
async fn a_body_past_the_limit_is_refused_whether_it_says_so_or_just_never_ends() {
    let announced = vec![head(200, &format!("Content-Length: {}", MAX_BODY + 1)), Step::Stall];
    for answer in [announced, endless(200, 4 << 20, 0)] {
        assert_says(Server::script([answer]).await.client().get_json("/a").await, "limit of 128 MB");
    }
    let server = Server::script([endless(404, 1 << 20, 0)]).await;
    assert_eq!(server.client().get_json("/a").await.unwrap_err().status(), Some(404));
}

#[tokio::test]
async fn a_body_that_drips_for_ever_is_given_up_on() {
    let server = Server::script([endless(200, 1, 10)]).await;
    assert_says(server.impatient().get_json("/a").await, "had not ended after 4 seconds");
}

#[tokio::test]
async fn dropping_calls_hangs_up_is_recorded_and_frees_their_places() {
    let server = Server::start(|_, before| if before < 8 { vec![Step::Stall] } else { ok("1") }).await;
    let (client, trace) = server.traced();
    tokio::select! {
        _ = futures_util::future::join_all((0..8).map(|_| client.get_json("/a"))) => panic!("nothing was answered"),
        () = until(|| server.seen().len() == 8) => {}
    }
    until(|| server.log.lock().unwrap().closed == 8).await;
    let cancelled = trace.exchanges().into_iter().filter_map(|exchange| exchange.problem);
    assert_eq!(cancelled.filter(|problem| problem.starts_with("Cancelled")).count(), 8);
    assert_eq!(client.get_json("/a").await.unwrap(), 1);
}
