//! Events that repeat. The rules and their dates are the examples of RFC 5545, section 3.8.5.3.

use lms_coursework::deadlines::Dated;

use crate::support::*;

fn series(start: &str, lines: &str, more: &[String]) -> Vec<Dated> {
    let event = format!("UID:1-2@x\nSUMMARY:Class\nDTSTART;TZID=America/New_York:{start}T090000\n{lines}");
    read_at("1997-09-01", &calendar(&[&[event], more].concat()), None).unwrap().remove(0).1
}

fn days(start: &str, lines: &str) -> String {
    series(start, lines, &[]).iter().map(|it| show(it.due)[5..10].to_owned()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_examples_of_the_standard_give_their_dates() {
    for (start, rule, expected) in [
        ("19970902", "FREQ=DAILY;INTERVAL=10;COUNT=5", "09-02 09-12 09-22 10-02 10-12"),
        ("19970902", "FREQ=WEEKLY;COUNT=10", "09-02 09-09 09-16 09-23 09-30 10-07 10-14 10-21 10-28 11-04"),
        (
            "19970902",
            "FREQ=WEEKLY;UNTIL=19971007T000000Z;WKST=SU;BYDAY=TU,TH",
            "09-02 09-04 09-09 09-11 09-16 09-18 09-23 09-25 09-30 10-02",
        ),
        (
            "19970902",
            "FREQ=WEEKLY;INTERVAL=2;COUNT=8;WKST=SU;BYDAY=TU,TH",
            "09-02 09-04 09-16 09-18 09-30 10-02 10-14 10-16",
        ),
        ("19970805", "FREQ=WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=MO", "08-05 08-10 08-19 08-24"),
        ("19970805", "FREQ=WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=SU", "08-05 08-17 08-19 08-31"),
    ] {
        assert_eq!(days(start, &format!("RRULE:{rule}")), expected, "{rule}");
    }
}

#[test]
fn a_series_keeps_its_local_time_and_skips_days_that_do_not_exist() {
    let weekly = series("19971021", "RRULE:FREQ=WEEKLY;COUNT=2", &[]);
    assert_eq!([show(weekly[0].due), show(weekly[1].due)], ["1997-10-21T13:00", "1997-10-28T14:00"]);
    assert_ne!(weekly[0].identity, weekly[1].identity);
    assert_eq!(days("19970831", "RRULE:FREQ=MONTHLY;COUNT=3"), "08-31 10-31 12-31");
    assert_eq!(days("19000902", "RRULE:FREQ=YEARLY"), "09-02 09-02 09-02");
}

#[test]
fn a_date_can_be_skipped_or_moved() {
    let rule = "RRULE:FREQ=DAILY;COUNT=3";
    assert_eq!(days("19970902", &format!("{rule}\nEXDATE:19970903T130000Z")), "09-02 09-04");
    let moved = "UID:1-2@x\nSUMMARY:Class\nRECURRENCE-ID;TZID=America/New_York:19970904T090000\nDTSTART:19970906T150000Z";
    let (before, after) = (series("19970902", rule, &[]), series("19970902", rule, &[moved.to_owned()]));
    assert_eq!((after.len(), show(after[2].due)), (3, "1997-09-06T15:00".to_owned()));
    assert_eq!(after[2].identity, before[2].identity);
}

#[test]
fn a_rule_that_is_not_understood_gives_its_first_date_and_is_flagged() {
    for rule in ["FREQ=MONTHLY;COUNT=10;BYDAY=1FR", "FREQ=SECONDLY", "FREQ=DAILY;INTERVAL=0"] {
        let dates = series("19970905", &format!("RRULE:{rule}"), &[]);
        let found: Vec<_> = dates.iter().map(|it| (show(it.due), it.unclear)).collect();
        assert_eq!(found, [("-".to_owned(), true), ("1997-09-05T13:00".to_owned(), false)], "{rule}");
    }
}
