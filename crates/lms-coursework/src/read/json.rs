//! Reading fields that may be null, missing, or of another type than documented.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde_json::Value;

use crate::when::When;

/// Accessors that take a value for what it evidently means, and give `None` when it means nothing.
pub trait Lenient {
    /// The field of that name in any letter case, or null.
    fn field(&self, name: &str) -> &Value;
    /// The first of these fields that is not null.
    fn any_field(&self, names: &[&str]) -> &Value;
    /// The objects of a list. A lone object is a list of one.
    fn objects(&self) -> impl Iterator<Item = &Value>;
    /// Text on one line, free of control characters.
    fn line(&self) -> Option<String>;
    /// Decimal digits only, so it is safe in a route.
    fn id(&self) -> Option<String>;
    /// A finite number, or text that spells one.
    fn number(&self) -> Option<f64>;
    /// A whole number.
    fn code(&self) -> Option<i64>;
    /// A boolean, or a word or number that stands for one.
    fn flag(&self) -> Option<bool>;
    /// Whether it is a flag that is set.
    fn is_true(&self) -> bool;
    /// Null, empty, or the first or last date that .NET has, which stand for none.
    fn is_blank(&self) -> bool;
    /// A time without an offset is UTC, as the API's conventions say.
    fn when(&self) -> Option<When>;
    /// A time; a date alone is noon in UTC.
    fn instant(&self) -> Option<Timestamp>;
    /// The date as written, whatever time or offset follows it.
    fn day(&self) -> Option<Date>;
}

impl Lenient for Value {
    fn field(&self, name: &str) -> &Value {
        let any_case = || self.as_object()?.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        self.get(name).or_else(|| Some(any_case()?.1)).unwrap_or(&Value::Null)
    }

    fn any_field(&self, names: &[&str]) -> &Value {
        names.iter().map(|name| self.field(name)).find(|value| !value.is_null()).unwrap_or(&Value::Null)
    }

    fn objects(&self) -> impl Iterator<Item = &Value> {
        let items = self.as_array().map_or(std::slice::from_ref(self), Vec::as_slice);
        items.iter().filter(|item| item.is_object())
    }

    fn line(&self) -> Option<String> {
        let line = match self {
            Value::String(text) => one_line(text),
            Value::Number(_) | Value::Bool(_) => self.to_string(),
            Value::Object(_) => self.any_field(&["Text", "Content", "Name"]).line()?,
            Value::Array(items) => items.first()?.line()?,
            Value::Null => return None,
        };
        (!line.is_empty()).then_some(line)
    }

    fn id(&self) -> Option<String> {
        let exact = self.as_u64().or_else(|| self.as_str()?.trim().parse().ok());
        exact.or_else(|| self.code()?.try_into().ok()).map(|id: u64| id.to_string())
    }

    fn number(&self) -> Option<f64> {
        self.as_f64().or_else(|| self.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
    }

    fn code(&self) -> Option<i64> {
        self.number().filter(|number| number.fract() == 0.0).map(|number| number as i64)
    }

    fn flag(&self) -> Option<bool> {
        let spelt = || self.as_str()?.trim().to_ascii_lowercase().parse().ok();
        self.as_bool().or_else(spelt).or_else(|| Some(self.code()? != 0))
    }

    fn is_true(&self) -> bool {
        self.flag() == Some(true)
    }

    fn is_blank(&self) -> bool {
        match self {
            Value::String(text) => {
                matches!(text.trim().get(..5).unwrap_or(text.trim()), "" | "0001-" | "9999-")
            }
            Value::Array(items) => items.is_empty(),
            Value::Object(fields) => fields.is_empty(),
            other => other.is_null(),
        }
    }

    fn when(&self) -> Option<When> {
        let when = match self.number() {
            _ if self.is_blank() => return None,
            // Counted in seconds, this many would lie three thousand years ahead.
            Some(millis) if millis > 1e11 => When::At(Timestamp::from_millisecond(millis as i64).ok()?),
            Some(seconds) if seconds > 1e8 => When::At(Timestamp::from_second(seconds as i64).ok()?),
            Some(_) => return None,
            None => match self.as_str()?.trim() {
                day if day.len() == 10 => When::Day(day.parse().ok()?),
                text => When::At(
                    text.parse()
                        .ok()
                        .or_else(|| Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())?,
                ),
            },
        };
        Some(when)
    }

    fn instant(&self) -> Option<Timestamp> {
        match self.when()? {
            When::At(instant) => Some(instant),
            When::Day(day) => Offset::UTC.to_timestamp(day.at(12, 0, 0, 0)).ok(),
        }
    }

    fn day(&self) -> Option<Date> {
        self.as_str()?.trim().get(..10)?.parse().ok()
    }
}

/// Whether a character could drive a terminal or make the text after it read backwards.
pub(crate) fn is_deceptive(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with single spaces between its words.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_ascii_whitespace() || is_deceptive(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").trim().to_owned()
}
