//! A link's time, against its window.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::{Cause, Check, Inputs, LinkError, Outcome};

/// The offsets from UTC in use that are not whole hours, in minutes.
const ODD_ZONES: [i64; 13] = [-570, -210, -150, 210, 270, 330, 345, 390, 525, 570, 630, 765, 825];

/// However wide the window, a time further than this from a zone's offset is not put down to that zone.
const ZONE_TOLERANCE: u64 = 300;
/// Less for a time in the past, which is far more often a link that is simply old.
const PAST_ZONE_TOLERANCE: u64 = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    UnixSeconds,
    /// Read as seconds if it is too short to be milliseconds.
    UnixMilliseconds,
    Iso8601,
}

impl Format {
    pub fn write(self, seconds: i64) -> String {
        match (self, Timestamp::from_second(seconds)) {
            (Self::Iso8601, Ok(time)) => time.to_string(),
            (Self::UnixMilliseconds, _) => seconds.saturating_mul(1000).to_string(),
            _ => seconds.to_string(),
        }
    }

    pub fn read(self, text: &str) -> Option<i64> {
        let without_zone = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        match self {
            Self::UnixSeconds => text.parse().ok(),
            Self::UnixMilliseconds => milliseconds_as_seconds(text).or_else(|| text.parse().ok()),
            Self::Iso8601 if !text.contains(':') => None,
            Self::Iso8601 => text.parse::<Timestamp>().ok().or_else(without_zone).map(Timestamp::as_second),
        }
    }

    /// The times that the clock could have given just before or after this one, likeliest first.
    pub fn neighbours(self, text: &str) -> Vec<String> {
        let (time, format, reach) = match self {
            Self::UnixMilliseconds => (text.parse().ok(), Self::UnixSeconds, 20),
            _ => (self.read(text), self, 2),
        };
        let steps = (1..=reach).flat_map(|step| [-step, step]);
        steps.filter_map(|step| Some(format.write(time?.checked_add(step)?))).collect()
    }

    /// The time to build with: the field's, in either format, or else now.
    pub fn of_field(self, inputs: &Inputs, field: &str, now: i64) -> Result<String, LinkError> {
        let other = if self == Self::Iso8601 { Self::UnixSeconds } else { Self::Iso8601 };
        match inputs.get(field).trim() {
            "" => Ok(self.write(now)),
            text if self.read(text).is_some() => Ok(text.to_owned()),
            text => other.read(text).map(|seconds| self.write(seconds)).ok_or_else(|| {
                inputs.bad(field, "is neither Unix seconds nor a time like 2010-02-12T21:28:15Z")
            }),
        }
    }
}

/// Which parameter holds the time, and how far from the clock it may be.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub index: usize,
    pub format: Format,
    window: u64,
}

/// Why a time is outside its window, and the time that was meant.
pub(super) struct Slip {
    pub cause: Cause,
    pub explanation: String,
    pub meant: i64,
}

impl Stamp {
    /// The window comes from the field of that name.
    pub fn new(index: usize, format: Format, inputs: &Inputs) -> Result<Self, LinkError> {
        let window = inputs.get("window").trim().parse();
        Ok(Self {
            index,
            format,
            window: window.map_err(|_| inputs.bad("window", "must be a number of seconds"))?,
        })
    }

    pub fn check(&self, text: &str, now: i64) -> Check {
        let (outcome, detail) = match self.format.read(text) {
            _ if self.as_milliseconds(text, now).is_some() => {
                (Outcome::Fail, "It is a count of milliseconds.".to_owned())
            }
            Some(time) => {
                let gap = time.abs_diff(now);
                let side = if time > now { "ahead of" } else { "behind" };
                let written = Format::Iso8601.write(time);
                let window = span(self.window);
                let detail =
                    format!("{written} is {} {side} the clock; {window} either way is allowed.", span(gap));
                (if gap <= self.window { Outcome::Pass } else { Outcome::Fail }, detail)
            }
            None if self.format == Format::Iso8601 => (
                Outcome::Unknown,
                "The time cannot be read: it should be like 2010-02-12T21:28:15Z.".to_owned(),
            ),
            None => (Outcome::Unknown, "The time cannot be read: it should be Unix seconds.".to_owned()),
        };
        Check::new(outcome, "Time", detail)
    }

    /// The time in seconds, if it is wrongly a count of milliseconds.
    fn as_milliseconds(&self, text: &str, now: i64) -> Option<i64> {
        let is_wrong = self.format != Format::UnixMilliseconds
            && self.format.read(text).is_none_or(|time| time.abs_diff(now) > self.window);
        milliseconds_as_seconds(text).filter(|_| is_wrong)
    }

    /// A mistake that explains why the time is outside the window.
    pub fn slip(&self, text: &str, now: i64) -> Option<Slip> {
        if let Some(meant) = self.as_milliseconds(text, now) {
            let then = match meant.abs_diff(now) {
                gap if gap <= self.window => "inside the window".to_owned(),
                gap => format!("{}, which is {} from the clock", Format::Iso8601.write(meant), span(gap)),
            };
            let explanation =
                format!("The sender wrote the time in milliseconds. Read that way, it is {then}.");
            return Some(Slip { cause: Cause::Milliseconds, explanation, meant });
        }
        let time = self.format.read(text)?;
        let zones = (-12..=14).filter(|&hours| hours != 0).map(|hours| hours * 60).chain(ODD_ZONES);
        let mut shifted = zones.map(|minutes| (minutes, time.saturating_sub(minutes * 60)));
        let tolerance = if time < now { PAST_ZONE_TOLERANCE } else { ZONE_TOLERANCE };
        let (minutes, meant) =
            shifted.find(|(_, meant)| meant.abs_diff(now) <= self.window.min(tolerance))?;
        let (sign, size) = if minutes < 0 { ('-', -minutes) } else { ('+', minutes) };
        let caveat = if minutes < 0 { " A link that is simply that old would look the same." } else { "" };
        let explanation = format!(
            "The time is inside the window if the sender wrote local time at UTC{sign}{:02}:{:02} as if it were \
             UTC.{caveat}",
            size / 60,
            size % 60
        );
        Some(Slip { cause: Cause::TimeZone, explanation, meant })
    }
}

/// In seconds, a count of milliseconds that falls between 1973 and 2286.
pub(super) fn milliseconds_as_seconds(text: &str) -> Option<i64> {
    let count =
        text.parse::<i64>().ok().filter(|count| (100_000_000_000..10_000_000_000_000).contains(count));
    count.map(|milliseconds| milliseconds / 1000)
}

/// A length of time in its two largest units.
pub(super) fn span(seconds: u64) -> String {
    let units = [
        (seconds / 31_557_600, "y"),
        (seconds % 31_557_600 / 86_400, "d"),
        (seconds / 3600 % 24, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let largest = units.iter().skip_while(|unit| unit.0 == 0).take(2).filter(|unit| unit.0 > 0);
    let words: Vec<_> = largest.map(|(count, unit)| format!("{count} {unit}")).collect();
    if words.is_empty() { "0 s".to_owned() } else { words.join(" ") }
}
