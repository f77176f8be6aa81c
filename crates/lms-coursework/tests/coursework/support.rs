//! Short ways to write a feed and a gradebook.

use std::sync::LazyLock;

use jiff::ZonedDateTime;
use lms_coursework::deadlines::Dated;
use lms_coursework::feed::{FeedError, FeedReader};
use lms_coursework::model::Course;
use lms_coursework::read::Reader;
use lms_coursework::standing::{Entered, Gradebook, Inputs, Standing};
use lms_coursework::when::When;
use serde_json::{Value, json};
use url::Url;

pub const SITE: &str = "https://learn.example.edu";
pub const TOKEN: &str = "a1b2c3d4e5f6g7h8i9j0k";
static HOST: LazyLock<Url> = LazyLock::new(|| SITE.parse().unwrap());

pub fn feed_reader() -> FeedReader<'static> {
    FeedReader::new(&HOST, vec![TOKEN])
}

pub fn read_at(now: &str, text: &str, only: Option<&str>) -> Result<Vec<(Course, Vec<Dated>)>, FeedError> {
    let now: ZonedDateTime = format!("{now}T12:00[Europe/Brussels]").parse().unwrap();
    feed_reader().calendar(text, only, &now)
}

/// Each event is its lines, without `BEGIN` and `END`.
pub fn calendar(events: &[String]) -> String {
    let events: String = events.iter().map(|lines| format!("BEGIN:VEVENT\n{lines}\nEND:VEVENT\n")).collect();
    format!("BEGIN:VCALENDAR\nX-WR-CALNAME:All Courses - Example University\n{events}END:VCALENDAR\n")
        .replace('\n', "\r\n")
}

pub fn show(when: Option<When>) -> String {
    when.map_or("-".to_owned(), |when| json!(when).as_str().unwrap().replace(":00Z", ""))
}

/// A gradebook as its routes would give it, and what the learner types.
#[derive(Default, Clone)]
pub struct Book {
    pub setup: Value,
    pub items: Vec<Value>,
    pub categories: Vec<Value>,
    pub values: Vec<Value>,
    pub refused: bool,
    pub own_weights: Entered,
    pub supposed: Entered,
}

fn joined(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    base
}

impl Book {
    pub fn new(system: &str) -> Self {
        Self { setup: json!({ "GradingSystem": system, "IsNullGradeZero": false }), ..Self::default() }
    }

    pub fn category(mut self, id: u32, rules: Value) -> Self {
        self.categories
            .push(joined(json!({ "Id": id, "Name": format!("Category {id}"), "Grades": [] }), rules));
        self
    }

    /// Items are numbered from 1. `points` is its mark, if it has one.
    pub fn item(mut self, points: impl Into<Option<f64>>, out_of: f64, rules: Value) -> Self {
        let id = self.items.len() + 1;
        let item = json!({ "Id": id, "Name": format!("Item {id}"), "GradeType": "Numeric", "MaxPoints": out_of, "CategoryId": 0 });
        self.items.push(joined(item, rules));
        match points.into() {
            Some(points) => self.value(id, json!({ "PointsNumerator": points, "PointsDenominator": out_of })),
            None => self,
        }
    }

    pub fn value(mut self, id: usize, fields: Value) -> Self {
        let value = json!({ "GradeObjectIdentifier": id.to_string(), "GradeObjectName": format!("Item {id}"), "GradeObjectType": 1 });
        self.values.push(joined(value, fields));
        self
    }

    /// Brightspace's own total.
    pub fn total(self, displayed: &str) -> Self {
        self.value(999, json!({ "GradeObjectType": 7, "DisplayedGrade": displayed }))
    }

    pub fn standing(&self, target: impl Into<Option<f64>>) -> Standing {
        let rules = Gradebook::read(&self.setup, &self.items, &self.categories);
        Standing::of(&Inputs {
            rules: if self.refused { Err("It was refused.") } else { Ok(&rules) },
            grades: &Reader::new(&HOST).grades("7", &self.values),
            grades_known: true,
            own_weights: &self.own_weights,
            supposed: &self.supposed,
            target: target.into(),
        })
    }

    pub fn percent(&self) -> Option<f64> {
        self.standing(None).percent
    }
}

pub fn entered(pairs: &[(u32, f64)]) -> Entered {
    pairs.iter().map(|(id, number)| (id.to_string(), *number)).collect()
}

/// The same proptest cases on every run.
pub fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
