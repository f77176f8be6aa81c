//! One learner's app. It takes the steps of `valence-core`'s rounds, and leaves every decision to the [`Schedule`].

use jiff::Timestamp;
use lms_coursework::schedule::{Ending, PATIENCE, Schedule};

use crate::{Chance, HOUR, MINUTE, Server};

/// The client keeps this many calls in flight, and each takes this many milliseconds.
const AT_ONCE: u32 = 8;
const ROUND_TRIP: i64 = 100;

#[derive(Clone, Copy)]
pub struct Course {
    /// What reading it in full takes, beyond the glance.
    calls: u32,
    pub read: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Waiting,
    /// The full refresh with which the window opens.
    Launch,
    FirstCall,
    Glance,
    Course,
    /// An idle round of an app that has yet to fetch everything.
    Everything,
}

pub struct App {
    schedule: Schedule,
    on_a_timer: bool,
    courses: Vec<Course>,
    has_everything: bool,
    step: Step,
    /// The calls that the step has yet to make, and that the round has made.
    to_make: u32,
    made: u32,
    round_began: i64,
    was_refused: bool,
    /// When each idle round of the last hour ended, and its calls.
    idle_calls: Vec<(i64, u32)>,
    pub started: i64,
    pub glanced: i64,
    pub longest_gap: i64,
    pub most_idle_calls_an_hour: u32,
}

fn clock(now: i64) -> Timestamp {
    Timestamp::from_millisecond(1_800_000_000_000 + now).expect("a day is in range")
}

impl App {
    /// It opens within ten minutes of the start, with nothing stored, and has 4 to 8 courses.
    pub fn new(on_a_timer: bool, chance: &mut Chance) -> Self {
        let started = (chance.next() * (10 * MINUTE) as f64) as i64;
        let count = chance.between(4, 8);
        let mut app = Self {
            schedule: Schedule::default(),
            on_a_timer,
            courses: (0..count).map(|_| Course { calls: chance.between(5, 25), read: started }).collect(),
            has_everything: false,
            step: Step::Launch,
            to_make: 0,
            made: 0,
            round_began: started,
            was_refused: false,
            idle_calls: Vec::new(),
            started,
            glanced: started,
            longest_gap: 0,
            most_idle_calls_an_hour: 0,
        };
        app.to_make = app.everything();
        app
    }

    /// Enrollments, three cross-course routes, the institution's news, and each course's grades and news.
    fn glance(&self) -> u32 {
        5 + 2 * self.courses.len() as u32
    }

    fn everything(&self) -> u32 {
        self.glance() + self.courses.iter().map(|course| course.calls).sum::<u32>()
    }

    pub fn stalest_course(&self) -> Course {
        *self.courses.iter().min_by_key(|course| course.read).expect("there are courses")
    }

    /// Does what is due `now`, and says when there is more to do.
    pub fn step(&mut self, server: &mut Server, now: i64, chance: &mut Chance) -> i64 {
        let out_of_patience = now - self.round_began >= PATIENCE.as_millis() as i64;
        if self.step == Step::Waiting {
            if !self.on_a_timer && !self.schedule.begin(clock(now)) {
                return self.next_round(now);
            }
            (self.step, self.to_make, self.made, self.was_refused) = (Step::FirstCall, 1, 0, false);
        } else if self.was_refused && out_of_patience {
            return self.end(Ending::PutOff, now, chance);
        }
        let sent = self.to_make.min(AT_ONCE);
        let answered = server.answer(sent, now);
        (self.made, self.to_make) = (self.made + sent, self.to_make - answered);
        self.was_refused |= answered < sent;
        match (answered < sent, self.to_make) {
            // As Retry-After asks.
            (true, _) if self.step == Step::Launch => {
                (now / MINUTE + 1) * MINUTE + i64::from(chance.between(62, 125))
            }
            (true, _) => self.end(Ending::PutOff, now, chance),
            (false, 0) => self.next_step(server.calls_left(), now, chance),
            (false, _) => now + ROUND_TRIP,
        }
    }

    fn next_step(&mut self, calls_left: u32, now: i64, chance: &mut Chance) -> i64 {
        let course = self.stalest_course().calls;
        (self.step, self.to_make) = match self.step {
            Step::FirstCall if !self.on_a_timer && !self.schedule.admits(Some(calls_left), clock(now)) => {
                return self.end(Ending::PutOff, now, chance);
            }
            Step::FirstCall if self.has_everything => (Step::Glance, self.glance() - 1),
            Step::FirstCall => (Step::Everything, self.everything()),
            Step::Glance if self.on_a_timer || self.schedule.affords(self.made, course, clock(now)) => {
                (Step::Course, course)
            }
            Step::Glance => return self.end(Ending::WithoutCourse(course), now, chance),
            Step::Course => {
                self.courses.iter_mut().min_by_key(|course| course.read).expect("there are courses").read =
                    now;
                return self.end(Ending::WithCourse(course), now, chance);
            }
            Step::Launch | Step::Everything | Step::Waiting => {
                self.courses.iter_mut().for_each(|course| course.read = now);
                self.has_everything = true;
                return self.end(Ending::Everything, now, chance);
            }
        };
        now + ROUND_TRIP
    }

    fn end(&mut self, ending: Ending, now: i64, chance: &mut Chance) -> i64 {
        let calls = if matches!(self.step, Step::Launch | Step::Everything) { 0 } else { self.made };
        self.schedule.record(ending, calls, clock(now), chance.next());
        self.idle_calls.retain(|(at, _)| now - at < HOUR);
        self.idle_calls.push((now, calls));
        let in_the_hour = self.idle_calls.iter().map(|(_, calls)| calls).sum();
        self.most_idle_calls_an_hour = self.most_idle_calls_an_hour.max(in_the_hour);
        if ending != Ending::PutOff {
            self.longest_gap = self.longest_gap.max(now - self.glanced.max(HOUR));
            self.glanced = now;
        }
        self.step = Step::Waiting;
        self.next_round(now)
    }

    fn next_round(&self, now: i64) -> i64 {
        now + if self.on_a_timer {
            15 * MINUTE
        } else {
            self.schedule.wait(clock(now)).as_millis() as i64 + 1
        }
    }
}
