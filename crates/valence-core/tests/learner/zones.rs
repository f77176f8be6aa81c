//! Deadlines across time zones, changes of the clocks and whole days. Offsets are the IANA database's.

use serde_json::json;
use valence_core::learner::Period;

use crate::mock::{Mock, at};

async fn with_quiz(due: &str) -> Mock {
    let mock = Mock::start().await;
    mock.page("/1/quizzes/", json!([{"QuizId": 1, "Name": "Quiz", "DueDate": due}]));
    mock.today().await;
    mock
}

async fn with_all_day_event(first: &str, last: &str) -> Mock {
    let mock = Mock::start().await;
    mock.page(
        "/calendar/events/myEvents/",
        json!([{
            "CalendarEventId": 1, "OrgUnitId": 1, "Title": "Field trip", "IsAllDayEvent": true,
            "StartDateTime": null, "EndDateTime": null, "StartDay": first, "EndDay": last,
        }]),
    );
    mock.today().await;
    mock
}

fn placed(mock: &Mock, now: &str) -> (String, Period) {
    let item = mock.learner.today(&at(now)).unwrap().items.remove(0);
    (item.due.to_string(), item.period)
}

#[tokio::test]
async fn one_instant_falls_on_different_days_around_the_world() {
    let mock = with_quiz("2027-03-02T04:59:00.000Z").await;
    for (now, period) in [
        ("2027-03-01T07:00[America/Toronto]", Period::Today),
        ("2027-03-01T12:00[Europe/London]", Period::Week),
        ("2027-03-02T01:00[Pacific/Auckland]", Period::Today),
        ("2027-03-02T10:28[Asia/Kolkata]", Period::Today),
        ("2027-03-02T10:30[Asia/Kolkata]", Period::Overdue),
    ] {
        assert_eq!(placed(&mock, now), ("2027-03-02T04:59:00Z".into(), period), "{now}");
    }
}

#[tokio::test]
async fn a_day_has_23_or_25_hours_when_the_clocks_change() {
    // 00:30 on 15 March in New York: under 24 hours after the short day began, yet tomorrow.
    let spring = with_quiz("2027-03-15T04:30:00Z").await;
    assert_eq!(placed(&spring, "2027-03-14T00:00[America/New_York]").1, Period::Week);
    assert_eq!(placed(&spring, "2027-03-08T00:00[America/New_York]").1, Period::Week);
    assert_eq!(placed(&spring, "2027-03-07T23:59[America/New_York]").1, Period::Later);
    // 23:30 on 7 November: over 24 hours after the long day began, yet today.
    let autumn = with_quiz("2027-11-08T04:30:00Z").await;
    assert_eq!(placed(&autumn, "2027-11-07T00:00[America/New_York]").1, Period::Today);
}

#[tokio::test]
async fn an_all_day_event_lasts_through_its_final_day_wherever_the_learner_is() {
    // `EndDay` is the day after the last.
    for last in ["2027-03-15", "2027-03-15T00:00:00.000", "2027-03-15T00:00:00.000Z"] {
        let mock = with_all_day_event("2027-03-12T00:00:00.000", last).await;
        for (now, due) in [
            ("2027-03-14T23:00[America/New_York]", "2027-03-15T03:59:59Z"),
            ("2027-03-14T00:00[Pacific/Honolulu]", "2027-03-15T09:59:59Z"),
            ("2027-03-14T12:00[Pacific/Kiritimati]", "2027-03-14T09:59:59Z"),
        ] {
            assert_eq!(placed(&mock, now), (due.into(), Period::Today), "{last} {now}");
        }
    }
}

#[tokio::test]
async fn a_day_whose_last_hour_repeats_ends_after_the_repeat() {
    // Chile goes back from midnight to 23:00 as 6 April 2024 ends.
    let mock = with_all_day_event("2024-04-06", "2024-04-06").await;
    assert_eq!(placed(&mock, "2024-04-06T12:00[America/Santiago]").0, "2024-04-07T03:59:59Z");
}

#[tokio::test]
async fn every_spelling_of_an_instant_is_read_alike() {
    let mock = Mock::start().await;
    let spellings = [
        json!("2027-03-05T17:00:00.000Z"),
        json!("2027-03-05T17:00:00Z"),
        json!(" 2027-03-05T17:00:00.0000000Z "),
        json!("2027-03-05T12:00:00-05:00"),
        json!("2027-03-05T17:00:00"),
        json!(1_804_266_000),
        json!("1804266000000"),
    ];
    let quizzes: Vec<_> =
        (1..).zip(&spellings).map(|(id, due)| json!({"QuizId": id, "DueDate": due})).collect();
    mock.page("/1/quizzes/", json!(quizzes));
    let dues: Vec<_> = mock.today().await.items.iter().map(|item| item.due.to_string()).collect();
    assert_eq!(dues, ["2027-03-05T17:00:00Z"; 7]);
}
