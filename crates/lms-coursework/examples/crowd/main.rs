//! A day of many learners sharing one App Key, each app following the real [`Schedule`].
//!
//! `crowd LEARNERS [timer]` prints what happened as JSON. With `timer` the apps instead refresh every 15 minutes
//! whatever credit is left, which is the peer. docs/benchmarks.md describes the model.

mod app;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::Serialize;

use self::app::App;

/// Times are in milliseconds from the start.
const MINUTE: i64 = 60_000;
const HOUR: i64 = 60 * MINUTE;

/// A seeded source of numbers from 0 to 1.
struct Chance(u64);

impl Chance {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn between(&mut self, least: u32, most: u32) -> u32 {
        least + (self.next() * f64::from(most - least + 1)) as u32
    }
}

/// Brightspace's documented limit: 50,000 credits, given anew each minute, at 10 a call.
#[derive(Default)]
struct Server {
    minute: i64,
    used: u32,
    /// Both are counted after the first hour.
    calls: u64,
    refused: u64,
}

impl Server {
    const CALLS_A_MINUTE: u32 = 50_000 / 10;

    /// How many of `calls` are answered. The rest get a 429.
    fn answer(&mut self, calls: u32, now: i64) -> u32 {
        if now / MINUTE != self.minute {
            (self.minute, self.used) = (now / MINUTE, 0);
        }
        let answered = calls.min(self.calls_left());
        self.used += answered;
        if now >= HOUR {
            self.calls += u64::from(calls);
            self.refused += u64::from(calls - answered);
        }
        answered
    }

    fn calls_left(&self) -> u32 {
        Self::CALLS_A_MINUTE - self.used
    }
}

/// Minutes.
#[derive(Debug, Serialize)]
struct Ages {
    median: f64,
    oldest: f64,
}

impl Ages {
    fn of(mut ages: Vec<i64>) -> Self {
        ages.sort_unstable();
        let minutes = |index: usize| ages[index] as f64 / MINUTE as f64;
        Self { median: minutes(ages.len() / 2), oldest: minutes(ages.len() - 1) }
    }
}

/// All but `most_idle_calls_an_hour` leave out the first hour.
#[derive(Debug, Serialize)]
struct Report {
    calls: u64,
    refused: u64,
    most_idle_calls_an_hour: u32,
    /// The longest that any grade could go unnoticed, in minutes.
    longest_gap: f64,
    /// The age of each learner's grades and news, taken every hour. With none yet, the time since they started.
    grades: Ages,
    /// The same for the course that was read in full longest ago.
    stalest_course: Ages,
}

fn simulate(learners: usize, on_a_timer: bool, hours: i64) -> Report {
    let (mut chance, mut server) = (Chance(12), Server::default());
    let mut apps: Vec<_> = (0..learners).map(|_| App::new(on_a_timer, &mut chance)).collect();
    let mut queue: BinaryHeap<_> =
        apps.iter().enumerate().map(|(index, app)| Reverse((app.started, index))).collect();
    let (mut grades, mut courses) = (Vec::new(), Vec::new());
    for end in (1..=hours).map(|hour| hour * HOUR) {
        while let Some(mut first) = queue.peek_mut().filter(|first| first.0.0 < end) {
            let Reverse((now, index)) = *first;
            *first = Reverse((apps[index].step(&mut server, now, &mut chance), index));
        }
        if end > HOUR {
            grades.extend(apps.iter().map(|app| end - app.glanced));
            courses.extend(apps.iter().map(|app| end - app.stalest_course().read));
        }
    }
    let gaps = apps.iter().map(|app| app.longest_gap.max(hours * HOUR - app.glanced));
    Report {
        calls: server.calls,
        refused: server.refused,
        most_idle_calls_an_hour: apps.iter().map(|app| app.most_idle_calls_an_hour).max().unwrap_or(0),
        longest_gap: Ages::of(gaps.collect()).oldest,
        grades: Ages::of(grades),
        stalest_course: Ages::of(courses),
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let learners = arguments.first().and_then(|count| count.parse().ok()).filter(|count| *count > 0);
    let report = simulate(learners.expect("usage: crowd LEARNERS [timer]"), arguments.len() > 1, 24);
    println!("{}", serde_json::to_string(&report).expect("the report is plain data"));
}

#[test]
fn among_500_learners_a_grade_is_noticed_within_20_minutes() {
    let report = simulate(500, false, 8);
    assert!(report.longest_gap <= 20.0 && report.most_idle_calls_an_hour <= 120, "{report:?}");
}

#[test]
fn among_20_000_fewer_than_1_call_in_1000_is_refused_unlike_on_a_timer() {
    let (ours, timer) = (simulate(20_000, false, 4), simulate(20_000, true, 2));
    assert!(ours.refused * 1000 < ours.calls && ours.most_idle_calls_an_hour <= 120, "{ours:?}");
    assert!(timer.refused * 1000 > timer.calls, "{timer:?}");
}
