//! What examining a whole paste finds.

use serde::Serialize;
use ts_rs::TS;

use super::mistake::Fault;
use super::report_text::wire_name;
use super::{Report, Verdict};

/// One link of a paste, with all that was found out about it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "link-report.ts", rename = "ExaminedLink")]
#[non_exhaustive]
pub struct Examined {
    /// Its verdict, checks and working.
    pub report: Report,
    /// The name of each mistake that was proved. [`Report::cause`] can hold only one, and only the older names.
    pub causes: Vec<String>,
    /// Its method and address without the query, to tell it from the others.
    pub label: String,
    /// The format that it was read from, such as `cURL for bash`.
    pub format: String,
    /// When the paste says that the request was made, in Unix seconds.
    pub sent_at: Option<i64>,
    /// Whether it was inside its time window then.
    pub in_time_when_sent: Option<bool>,
    /// Whether the search for a mistake stopped before it had tried them all.
    pub stopped_early: bool,
}

/// All the links of a paste.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Examination {
    /// In the paste's order. There is always one, even if it only says that none was found.
    pub links: Vec<Examined>,
    /// How many other addresses the paste has, which sign nothing.
    pub passed_over: usize,
}

impl Examined {
    pub(super) fn new(mut report: Report, faults: &[Fault]) -> Self {
        report.cause = faults.first().and_then(|fault| fault.listed());
        Self {
            report,
            causes: faults.iter().map(|fault| fault.name()).collect(),
            label: String::new(),
            format: String::new(),
            sent_at: None,
            in_time_when_sent: None,
            stopped_early: false,
        }
    }

    fn details(&self) -> Vec<String> {
        let causes = (!self.causes.is_empty()).then(|| format!("Cause: {}", self.causes.join(" and ")));
        causes
            .into_iter()
            .chain((!self.format.is_empty()).then(|| format!("Read as: {}", self.format)))
            .collect()
    }
}

impl Examination {
    /// The place of the first link that is not valid, or else of the first.
    pub fn foremost(&self) -> usize {
        self.links.iter().position(|link| link.report.verdict != Verdict::Valid).unwrap_or_default()
    }

    /// What the paste held, in a sentence; empty if that is one link and nothing else.
    pub fn summary(&self) -> String {
        let count = |verdict| self.links.iter().filter(|link| link.report.verdict == verdict).count();
        let verdicts = [Verdict::Valid, Verdict::Expired, Verdict::Invalid, Verdict::Incomplete].into_iter();
        let counts: Vec<_> = verdicts
            .filter(|&it| count(it) > 0)
            .map(|it| format!("{} {}", count(it), wire_name(&it)))
            .collect();
        let links =
            (self.links.len() > 1).then(|| format!("{} links: {}.", self.links.len(), counts.join(", ")));
        let others = match self.passed_over {
            0 => None,
            1 => Some("1 address that signs nothing was passed over.".to_owned()),
            count => Some(format!("{count} addresses that sign nothing were passed over.")),
        };
        links.into_iter().chain(others).collect::<Vec<_>>().join(" ")
    }

    /// As text, with corrected links and without the working. Of several links, the valid ones are only listed.
    pub fn text(&self) -> String {
        self.joined(|link| link.report.text_with(&link.details()))
    }

    /// As text to pass on: no secret, no link, and too little of any signature to use.
    pub fn shareable_text(&self) -> String {
        self.joined(|link| link.report.shareable_text_with(&link.details()))
    }

    fn joined(&self, text: impl Fn(&Examined) -> String) -> String {
        if let [link] = &self.links[..] {
            return format!("{}\n\n{}", text(link), self.summary()).trim_end().to_owned();
        }
        let numbered = || (1..).zip(&self.links);
        let mut all = self.summary();
        for (number, Examined { report, label, causes, in_time_when_sent, .. }) in numbered() {
            let (verdict, protocol) = (wire_name(&report.verdict), report.protocol.unwrap_or("unknown"));
            let was_in_time = (report.verdict == Verdict::Expired && *in_time_when_sent == Some(true))
                .then(|| "in time when sent".to_owned());
            let remarks: String =
                causes.iter().cloned().chain(was_in_time).map(|it| format!(" ({it})")).collect();
            all += &format!("\n{number:>3}. {verdict:<10} {protocol:<16} {label}{remarks}");
        }
        for (number, link) in numbered().filter(|(_, link)| link.report.verdict != Verdict::Valid) {
            all += &format!("\n\n== Link {number} ==\n{}", text(link));
        }
        all
    }
}
