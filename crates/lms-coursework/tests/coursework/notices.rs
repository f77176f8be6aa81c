//! When reminders come, whatever the clock does, and how they are worded. Own tasks stand in for deadlines.

use std::collections::BTreeSet;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use lms_coursework::notices::{Given, Notice, Preferences, SignInNeeded, messages};
use lms_coursework::plan::{Plan, Task};
use lms_coursework::today::{Agenda, Overview};
use proptest::prelude::*;

use crate::support::seeded;

/// Each task is its title and its date.
fn agenda(tasks: &[(&str, &str)], now: &ZonedDateTime) -> Agenda {
    let mut plan = Plan::default();
    let task =
        |(title, due): &(&str, &str)| Task::new(format!("task-{title}"), title, due, None, &TimeZone::UTC);
    plan.tasks = tasks.iter().map(task).collect::<Result<_, _>>().unwrap();
    Overview::default().at(now, plan, &BTreeSet::new(), None)
}

fn take(given: &mut Given, tasks: &[(&str, &str)], now: &str) -> Vec<Notice> {
    let now = now.parse().unwrap();
    given.take(&agenda(tasks, &now), None, &Preferences::default(), &now)
}

/// What is said of one task at each of `times`.
fn said(due: &str, times: &[&str]) -> Vec<String> {
    let mut given = Given::default();
    let at = |now: &&str| take(&mut given, &[("Essay", due)], now).into_iter().map(|it| it.detail).collect();
    times.iter().map(at).collect()
}

#[test]
fn reminders_come_24_hours_and_2_hours_before_and_never_after() {
    let times = ["04T16:59", "04T17:00", "05T14:59", "05T15:00", "05T16:00", "05T17:01"];
    let times = times.map(|time| format!("2027-03-{time}[UTC]"));
    assert_eq!(
        said("2027-03-05 17:00", &times.each_ref().map(String::as_str)),
        ["", "Due tomorrow, Fri 5 Mar at 17:00", "", "Due today at 17:00", "", ""]
    );
}

#[test]
fn after_sleep_only_the_latest_comes_and_a_clock_set_back_brings_no_earlier_one() {
    let times = ["2027-03-05T16:00[UTC]", "2027-03-04T18:00[UTC]", "2027-03-05T16:30[UTC]"];
    assert_eq!(said("2027-03-05 17:00", &times), ["Due today at 17:00", "", ""]);
    assert_eq!(said("2027-03-05 17:00", &["2027-03-05T17:00[UTC]"]), [""]);
}

#[test]
fn a_new_time_zone_repeats_nothing_and_sets_the_end_of_a_whole_day() {
    let times = [
        "2027-03-05T03:00[Asia/Tokyo]",
        "2027-03-04T14:00[America/Toronto]",
        "2027-03-05T10:00[America/Toronto]",
    ];
    assert_eq!(
        said("2027-03-05 17:00", &times),
        ["Due tomorrow, Sat 6 Mar at 02:00", "", "Due today at 12:00"]
    );
    assert_eq!(
        said("2027-03-05", &[times[0], times[2], "2027-03-05T22:30[America/Toronto]"]),
        ["Due today", "", "Due today"]
    );
}

#[test]
fn a_new_date_has_reminders_of_its_own_and_one_that_was_not_shown_is_still_owed() {
    let (mut given, now) = (Given::default(), "2027-03-05T12:00[UTC]");
    let first = take(&mut given, &[("Essay", "2027-03-05 17:00")], now);
    given.put_back(&first);
    assert_eq!((first.len(), take(&mut given, &[("Essay", "2027-03-05 17:00")], now)), (1, first));
    assert_eq!(take(&mut given, &[("Essay", "2027-03-05 18:00")], now)[0].detail, "Due today at 18:00");
}

#[test]
fn more_than_three_become_one_and_a_request_to_sign_in_stands_alone() {
    let now = "2027-03-05T12:00[UTC]".parse().unwrap();
    let tasks = ["A", "B", "C", "D", "E", "F"].map(|title| (title, "2027-03-05 17:00"));
    let sign_in = SignInNeeded { profile: "Campus".into(), which: "1".into(), is_link: false };
    let shown = |count: usize| {
        messages(Given::default().take(
            &agenda(&tasks[..count], &now),
            Some(&sign_in),
            &Preferences::default(),
            &now,
        ))
    };
    assert_eq!(shown(3).iter().map(|it| &it.title).collect::<Vec<_>>(), ["Sign in to Campus", "A", "B", "C"]);
    let [_, summary] = &shown(6)[..] else { panic!("there should be two messages") };
    assert_eq!((summary.title.as_str(), summary.notices.len()), ("6 deadlines", 6));
    assert!(summary.body.ends_with("D · Due today at 17:00\nand 2 more"), "{}", summary.body);
}

proptest! {
    #![proptest_config(seeded())]

    /// The clock and the zone jump about, and the record is stored and read again between any two looks.
    #[test]
    fn a_reminder_comes_exactly_when_a_later_time_than_any_before_has_been_reached(
        minutes_before in prop::collection::vec(1..3000_u32, 0..5),
        looks in prop::collection::vec((-500..4000_i64, -12..=14_i8), 1..30),
    ) {
        let due = "2027-03-05T17:00:00Z";
        let (mut preferences, mut stored) = (Preferences::default(), "{}".to_owned());
        preferences.minutes_before.clone_from(&minutes_before);
        let mut most_reached = 0;
        for (left, offset) in looks {
            let now = due.parse::<Timestamp>().unwrap() - SignedDuration::from_mins(left);
            let now = now.to_zoned_datetime(TimeZone::fixed(jiff::tz::offset(offset)));
            let mut given: Given = serde_json::from_str(&stored).unwrap();
            let notices = given.take(&agenda(&[("Essay", due)], &now), None, &preferences, &now);
            stored = serde_json::to_string(&given).unwrap();
            let reached = minutes_before.iter().filter(|before| (1..=i64::from(**before)).contains(&left)).count();
            prop_assert_eq!(notices.len(), usize::from(reached > most_reached));
            most_reached = most_reached.max(reached);
        }
    }

    #[test]
    fn every_notice_is_in_one_short_message(titles in prop::collection::btree_set("[a-z]\\PC{0,150}", 0..12)) {
        let tasks: Vec<_> = titles.iter().map(|title| (title.as_str(), "2027-03-05 17:00")).collect();
        let shown = messages(take(&mut Given::default(), &tasks, "2027-03-05T12:00[UTC]"));
        prop_assert_eq!(shown.iter().map(|it| it.notices.len()).sum::<usize>(), titles.len());
        prop_assert!(shown.len() <= 3 && shown.iter().all(|it| it.body.lines().count() <= 5));
    }
}
