//! The link tester's protocols, through their public interface.

mod autosignon;
mod building;
mod causes;
mod formats;
mod launch;
mod lti13;
mod mistakes;
mod pasting;
mod properties;
mod sender;
mod several;
mod sharing;
mod vectors;
mod verdicts;

use lms_signing::link::{self, Built, Examination, Inputs, LinkError, Moment, Paste, Report};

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

/// Every link of a paste, each with those of the fields that its protocol has.
#[track_caller]
fn examine(text: &str, fields: Fields, now: i64) -> Examination {
    let paste = Paste::read(text).unwrap();
    let inputs = |description: &link::Description| {
        let own = fields.iter().copied().filter(|(name, _)| description.field(name).is_some());
        Inputs::new(description.id, own).unwrap()
    };
    paste.examine(None, &paste.protocols(None).into_iter().map(inputs).collect::<Vec<_>>(), now).unwrap()
}

/// Each link's verdict and causes, such as `valid, invalid port line-ends`.
fn answers(examination: &Examination) -> String {
    let one = |link: &link::Examined| {
        format!("{:?} {}", link.report.verdict, link.causes.join(" ")).trim_end().to_lowercase()
    };
    examination.links.iter().map(one).collect::<Vec<_>>().join(", ")
}
