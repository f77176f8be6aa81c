//! When an app that nobody is looking at refreshes, and how much, given that all users of an App Key share
//! one rate limit.
//!
//! An idle round has three steps. Its first call shows how much of the shared credit is left, and the round
//! goes on only if [`Schedule::admits`] that. It then takes a glance at every course, for grades and news. Last
//! it reads one course in full, if [`Schedule::affords`] that.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

/// The most calls that idle rounds make in any hour.
pub const CALLS_AN_HOUR: u32 = 120;
const HOUR: SignedDuration = SignedDuration::from_hours(1);
const ROUNDS_AN_HOUR: u32 = 4;
const USUAL_WAIT: SignedDuration = SignedDuration::from_mins(15);
const OFFLINE_WAIT: SignedDuration = SignedDuration::from_mins(5);
/// How many times the wait is doubled while rounds come to nothing.
const MOST_DOUBLINGS: u32 = 2;

/// The calls that must be left of Brightspace's 5,000 a minute for a round to go on. The figure falls from the
/// first to the second as the data ages, so that scarce credit goes to those who have waited longest.
const CREDIT_NEEDED: (f64, f64) = (3000.0, 1250.0);
const CREDIT_FALLS_OVER: SignedDuration = SignedDuration::from_hours(6);
/// After this long a round goes on whatever is left, since the whole limit may be lower than the documented one.
const LONGEST_PUT_OFF: SignedDuration = SignedDuration::from_hours(24);

/// A round that has been told "too many requests" is given up, unless the learner asked for it and it
/// is younger than this.
pub const PATIENCE: SignedDuration = SignedDuration::from_mins(2);

/// How a round ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// It fetched everything. Its calls are not idle ones.
    Everything,
    /// It took its glance, and read a course in full with this many of its calls.
    WithCourse(u32),
    /// It took its glance, but could not afford a course that needs this many calls.
    WithoutCourse(u32),
    /// It stopped because credit was scarce, or failed.
    PutOff,
    /// It could not reach the server.
    Offline,
}

/// What is remembered from one round to the next.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Schedule {
    /// When the next round was planned, and for when.
    planned: Option<(Timestamp, Timestamp)>,
    /// When a round last brought anything, or else when the first was tried.
    waiting_since: Option<Timestamp>,
    /// Rises with each round that comes to nothing, and falls with each that does not.
    doublings: u32,
    /// The idle rounds of the last hour, oldest first.
    spent: Vec<Spent>,
    /// The calls of the last glance.
    glance: u32,
    /// How many rounds in a row could not afford a course.
    without_course: u32,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Spent {
    at: Timestamp,
    calls: u32,
    on_course: u32,
}

/// The wait after a round of `calls` calls that, by itself, keeps to [`CALLS_AN_HOUR`]. `chance`, from 0 to 1,
/// adds up to a quarter, so that apps opened at the start of one lecture do not keep calling in step.
pub fn wait_after(calls: u32, chance: f64) -> SignedDuration {
    (HOUR.mul_f64(f64::from(calls) / f64::from(CALLS_AN_HOUR))).max(USUAL_WAIT).mul_f64(1.0 + chance / 4.0)
}

impl Schedule {
    /// How long it is until the next idle round. After the clock has been set back, that is due at once.
    pub fn wait(&self, now: Timestamp) -> SignedDuration {
        let planned = self.planned.filter(|(made, _)| *made <= now);
        planned.map_or(SignedDuration::ZERO, |(_, next)| next.duration_since(now).max(SignedDuration::ZERO))
    }

    /// Takes the round that begins `now`, unless the hour's calls are used up. Should it never be recorded, as
    /// when its process is killed, the next is due after the usual wait.
    pub fn begin(&mut self, now: Timestamp) -> bool {
        let free = self.first_room_for(self.glance, now);
        let next = if free > now { free.max(now + self.wait(now)) } else { now + USUAL_WAIT };
        self.planned = Some((now, next));
        free <= now
    }

    /// Whether a round goes on, given the calls left in this minute's credit. A server with no limit tells none.
    pub fn admits(&self, calls_left: Option<u32>, now: Timestamp) -> bool {
        let waited = self.waiting_since.map_or(SignedDuration::ZERO, |since| now.duration_since(since).abs());
        let (fresh, stale) = CREDIT_NEEDED;
        let needed = fresh + (stale - fresh) * waited.div_duration_f64(CREDIT_FALLS_OVER).min(1.0);
        waited >= LONGEST_PUT_OFF || calls_left.is_none_or(|left| f64::from(left) >= needed)
    }

    /// Whether a round whose glance took `glance` calls may read a course that needs `course` more.
    ///
    /// Courses get what an hour's glances leave. One that needs more than that is read once it has been passed
    /// over for an hour, and the glances then wait.
    pub fn affords(&self, glance: u32, course: u32, now: Timestamp) -> bool {
        let on_courses: u32 = self.last_hour(now).map(|spent| spent.on_course).sum();
        let is_its_turn = self.without_course >= ROUNDS_AN_HOUR;
        (is_its_turn || ROUNDS_AN_HOUR * glance + on_courses + course <= CALLS_AN_HOUR)
            && self.first_room_for(glance + course, now) <= now
    }

    /// Takes in a round that made `calls` idle calls and ended `now`, and plans the next. `chance` is from 0 to 1.
    pub fn record(&mut self, ending: Ending, calls: u32, now: Timestamp, chance: f64) {
        let on_course = if let Ending::WithCourse(calls) = ending { calls } else { 0 };
        self.spent = self.last_hour(now).collect();
        self.spent.extend((calls > 0).then_some(Spent { at: now, calls, on_course }));
        self.waiting_since.get_or_insert(now);
        match ending {
            Ending::Offline => {}
            Ending::PutOff => self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS),
            _ => (self.waiting_since, self.doublings) = (Some(now), self.doublings.saturating_sub(1)),
        }
        let mut needed = self.glance;
        match ending {
            Ending::WithCourse(_) => {
                (self.glance, self.without_course) = (calls.saturating_sub(on_course), 0);
                needed = self.glance;
            }
            Ending::WithoutCourse(course) => {
                (self.glance, self.without_course) = (calls, self.without_course + 1);
                needed = calls + if self.without_course >= ROUNDS_AN_HOUR { course } else { 0 };
            }
            Ending::Everything | Ending::PutOff | Ending::Offline => {}
        }
        let wait = match (ending, self.doublings) {
            (Ending::Offline, _) => OFFLINE_WAIT.mul_f64(1.0 + chance),
            // A round that outgrew the hour is paid for in full.
            _ if calls > CALLS_AN_HOUR => wait_after(calls, chance),
            (_, 0) => wait_after(0, chance),
            (_, doublings) => {
                USUAL_WAIT.mul_f64(f64::from(1 << doublings.min(MOST_DOUBLINGS)) * (0.5 + chance))
            }
        };
        self.planned = Some((now, self.first_room_for(needed, now + wait)));
    }

    /// Rounds that seem to lie ahead, since the clock was set back, no longer count.
    fn last_hour(&self, now: Timestamp) -> impl Iterator<Item = Spent> {
        self.spent.iter().copied().filter(move |spent| spent.at <= now && now < spent.at + HOUR)
    }

    /// The first moment from `from` on at which the hour before has room for `calls` more, or else is empty.
    fn first_room_for(&self, calls: u32, from: Timestamp) -> Timestamp {
        let mut total = calls + self.last_hour(from).map(|spent| spent.calls).sum::<u32>();
        let mut moment = from;
        for spent in self.last_hour(from) {
            if total > CALLS_AN_HOUR {
                (total, moment) = (total - spent.calls, spent.at + HOUR);
            }
        }
        moment
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn at(minute: i64) -> Timestamp {
        Timestamp::from_second(1_800_000_000 + minute * 60).unwrap()
    }

    /// Two days of rounds with credit to spare, as their times, calls, and whether they read a course.
    fn rounds(glance: u32, courses: &[u32], chances: &[f64]) -> Vec<(Timestamp, u32, bool)> {
        let (mut schedule, mut now, mut rounds) = (Schedule::default(), at(0), Vec::new());
        let (mut courses, mut chances) = (courses.iter().cycle().peekable(), chances.iter().cycle());
        while now < at(48 * 60) {
            assert!(schedule.begin(now));
            let course = **courses.peek().unwrap();
            let reads = schedule.affords(glance, course, now) && courses.next().is_some();
            let (ending, calls) = if reads {
                (Ending::WithCourse(course), glance + course)
            } else {
                (Ending::WithoutCourse(course), glance)
            };
            schedule.record(ending, calls, now, *chances.next().unwrap());
            rounds.push((now, calls, reads));
            now += schedule.wait(now);
        }
        rounds
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: proptest::test_runner::RngSeed::Fixed(12),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_hour_holds_more_than_120_calls_and_every_course_gets_its_turn(
            glance in 4..60_u32,
            courses in prop::collection::vec(4..60_u32, 1..9),
            chances in prop::collection::vec(0.0..1.0, 1..20),
        ) {
            let rounds = rounds(glance, &courses, &chances);
            for (start, ..) in &rounds {
                let inside = rounds.iter().filter(|(at, ..)| (*start..*start + HOUR).contains(at));
                prop_assert!(inside.map(|round| round.1).sum::<u32>() <= 120);
            }
            prop_assert!(rounds.iter().filter(|round| round.2).count() >= courses.len());
        }

        #[test]
        fn with_eight_courses_of_any_usual_size_glances_are_under_20_minutes_apart(
            courses in prop::collection::vec(4..=36_u32, 8),
            chances in prop::collection::vec(0.0..1.0, 1..20),
        ) {
            for pair in rounds(21, &courses, &chances).windows(2) {
                prop_assert!(pair[1].0.duration_since(pair[0].0) < SignedDuration::from_mins(20));
            }
        }
    }

    #[test]
    fn a_course_larger_than_the_hour_is_read_and_paid_for() {
        let rounds = rounds(10, &[300], &[0.0]);
        assert!(rounds.iter().any(|round| round.2));
        for pair in rounds.windows(2) {
            assert!(pair[1].0.duration_since(pair[0].0).as_secs() >= i64::from(pair[0].1) * 30);
        }
    }

    #[test]
    fn scarce_credit_goes_to_the_oldest_data() {
        let mut schedule = Schedule::default();
        schedule.record(Ending::Everything, 0, at(0), 0.0);
        let admits = |left, hours: i64| schedule.admits(left, at(hours * 60));
        assert!(admits(None, 0) && admits(Some(4000), 0));
        assert_eq!([0, 6].map(|hours| admits(Some(2000), hours)), [false, true]);
        assert_eq!([23, 24].map(|hours| admits(Some(100), hours)), [false, true]);
    }

    #[test]
    fn the_wait_grows_while_rounds_are_put_off_and_shrinks_again() {
        let mut schedule = Schedule::default();
        let endings = [[Ending::PutOff; 3], [Ending::WithCourse(0); 3]].concat();
        let waits = endings.into_iter().map(|ending| {
            schedule.record(ending, 1, at(0), 0.5);
            schedule.wait(at(0)).as_mins()
        });
        assert_eq!(waits.collect::<Vec<_>>(), [30, 60, 60, 30, 16, 16]);
    }

    #[test]
    fn a_clock_that_is_set_back_does_not_stop_the_rounds() {
        let mut schedule = Schedule::default();
        schedule.record(Ending::WithCourse(100), 120, at(600), 0.0);
        assert!(!schedule.clone().begin(at(601)));
        assert!(schedule.wait(at(0)).is_zero() && schedule.begin(at(0)));
    }
}
