//! Idle rounds against a server, with the calls counted there.

use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use valence_core::learner::{ChangeKind, Round};

use crate::mock::{Mock, Reply, at};

const ENROLLMENTS: &str = "/enrollments/myenrollments/";

/// Does the round that is due at `now`, moves that on to the next, and gives the routes that were called.
async fn round(mock: &Mock, round: Round, now: &mut Timestamp) -> Vec<String> {
    mock.calls();
    let outcome = mock.learner.run_round(round, *now).await;
    assert_eq!(outcome.failure, None);
    *now += SignedDuration::from_millis(outcome.next_in.unwrap().try_into().unwrap())
        + SignedDuration::from_secs(5);
    mock.calls()
}

#[tokio::test]
async fn with_eight_courses_every_grade_is_read_within_20_minutes_at_120_calls_an_hour() {
    let mock = Mock::start().await;
    mock.enroll(&(1..=8).map(|id| (id, "Course")).collect::<Vec<_>>());
    for course in 1..=8 {
        mock.json(&format!("/{course}/dropbox/folders/"), (1..=10).map(|id| json!({"Id": id})).collect());
    }
    let (mut now, mut rounds) = (Timestamp::now(), Vec::new());
    round(&mock, Round::Full, &mut now).await;
    mock.json(
        "/8/grades/values/myGradeValues/",
        json!([{"GradeObjectIdentifier": 1, "DisplayedGrade": "A"}]),
    );
    for _ in 0..24 {
        let began = now;
        let calls = round(&mock, Round::Idle, &mut now).await;
        assert_eq!(calls.iter().filter(|route| route.ends_with("/grades/values/myGradeValues/")).count(), 8);
        assert!(now.duration_since(began) < SignedDuration::from_mins(20));
        rounds.push((began, calls));
    }
    assert_eq!(mock.learner.today(&at("2027-03-01T12:00[UTC]")).unwrap().changes[0].kind, ChangeKind::Grade);
    for (start, _) in &rounds {
        let hour = *start..*start + SignedDuration::from_hours(1);
        let calls: usize =
            rounds.iter().filter(|(at, _)| hour.contains(at)).map(|(_, calls)| calls.len()).sum();
        assert!(calls <= 120, "{calls}");
    }
    for course in 1..=8 {
        assert!(rounds.iter().any(|(_, calls)| calls.contains(&format!("/{course}/quizzes/"))), "{course}");
    }
}

#[tokio::test]
async fn an_idle_round_that_is_told_too_many_requests_stops_and_is_no_failure() {
    let (mock, mut now) = (Mock::start().await, Timestamp::now());
    round(&mock, Round::Full, &mut now).await;
    mock.reply(ENROLLMENTS, Reply::Status(429, ""));
    assert_eq!(round(&mock, Round::Idle, &mut now).await, [ENROLLMENTS]);
}
