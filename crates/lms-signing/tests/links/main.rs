//! The link tester's protocols, through their public interface.

mod building;
mod causes;
mod pasting;
mod properties;
mod sender;
mod sharing;
mod vectors;
mod verdicts;

use lms_signing::link::{self, Built, Inputs, LinkError, Moment, Report};

type Fields<'a> = &'a [(&'a str, &'a str)];

const NOW: i64 = 1_800_000_000;

fn try_build(protocol: &str, fields: Fields) -> Result<Built, LinkError> {
    link::build(&Inputs::new(protocol, fields.iter().copied())?, Moment { now: NOW, random: [7; 16] })
}

#[track_caller]
fn build(protocol: &str, fields: Fields) -> String {
    try_build(protocol, fields).unwrap().link.text()
}

#[track_caller]
fn verify(protocol: &str, text: &str, fields: Fields, now: i64) -> Report {
    link::verify(text, &Inputs::new(protocol, fields.iter().copied()).unwrap(), now).unwrap()
}

/// The verdict and cause as a script sees them, such as `invalid charset`.
fn answer(report: &Report) -> String {
    let json = serde_json::to_value(report).unwrap();
    [&json["verdict"], &json["cause"]].iter().filter_map(|word| word.as_str()).collect::<Vec<_>>().join(" ")
}

fn detected(text: &str) -> Option<&'static str> {
    link::detect(text).unwrap().map(|description| description.id)
}
