//! What the sandbox's receivers take and refuse, beyond each protocol's example.

use valence_core::links::Request;

use crate::{assert_answer, browser, tester};

#[tokio::test]
async fn two_people_with_one_plain_mac_both_get_in_once() {
    let tester = tester();
    let now = jiff::Timestamp::now().as_second().to_string();
    for (user, status, words) in
        [("pupil14", 200, "pupil14"), ("pupil23", 200, "pupil23"), ("pupil14", 403, "already")]
    {
        assert_answer(
            &tester.send_example("login2", &[("UserID", user), ("timestamp", &now)]).await,
            status,
            words,
        );
    }
}

#[tokio::test]
async fn a_time_that_cannot_be_read_is_not_called_late() {
    let tester = tester();
    let without_zone = jiff::Timestamp::now().strftime("%FT%T").to_string();
    assert_answer(
        &tester.send_example("maestro", &[("timestamp", &without_zone)]).await,
        403,
        "cannot be read",
    );
    assert_answer(
        &tester.send_example("autosignon", &[("timestamp", "1268769454017")]).await,
        403,
        "within a minute",
    );
}

#[tokio::test]
async fn the_lti_1_3_tool_takes_a_right_launch_once() {
    let tester = tester();
    let sandbox = tester.core.sandbox_url().await.unwrap();
    let launch = async |kind: &str| {
        let text = browser().get(&format!("{sandbox}/lti13/example?kind={kind}")).await.unwrap().body;
        let [.., url, body] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
        Request { method: "POST".to_owned(), url: url.to_owned(), body: Some(body.to_owned()) }
    };
    let right = launch("launch").await;
    let changed =
        Request { body: right.body.as_ref().map(|body| body.replacen(".eyJ", ".eyK", 1)), ..right.clone() };
    for (link, status, words) in [
        (&changed, 403, "does not match"),
        (&launch("faulty-launch").await, 403, "nonce"),
        (&right, 200, "for Zoë Sample"),
        (&right, 403, "already been used"),
    ] {
        assert_answer(&tester.core.send_link(link).await.unwrap(), status, words);
    }
}
