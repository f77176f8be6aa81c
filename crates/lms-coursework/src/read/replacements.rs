//! Replacement strings such as `{FirstName}`, which Brightspace's own pages fill in and its API does not.

use std::borrow::Cow;

use serde_json::Value;

use super::Lenient;
use crate::model::Course;

/// The fields that hold an instructor's words, and whether they are HTML.
const WRITTEN: [(&str, bool); 6] = [
    ("Title", false),
    ("Name", false),
    ("ItemName", false),
    ("Text", false),
    ("Html", true),
    ("Description", true),
];
/// Each string about the learner, and the field of `whoami` that holds its value.
const PERSONAL: [(&str, &str); 4] = [
    ("FirstName", "FirstName"),
    ("LastName", "LastName"),
    ("UserName", "UniqueName"),
    ("UserId", "Identifier"),
];

/// The values to fill in. A string that has none is left as it was written.
pub struct Replacements(Vec<(&'static str, String)>);

impl Replacements {
    /// Those that the enrollments tell.
    pub fn of(course: &Course, role: Option<&str>, organisation: Option<&Course>) -> Self {
        let known = [
            ("OrgUnitId", Some(course.id.clone())),
            ("OrgUnitName", Some(course.name.clone())),
            ("OrgUnitCode", course.code.clone()),
            ("RoleName", role.map(Into::into)),
            ("OrgId", organisation.map(|it| it.id.clone())),
            ("OrgName", organisation.map(|it| it.name.clone())),
        ];
        Self(known.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
    }

    /// Those that a `whoami` reply tells.
    pub fn of_person(whoami: &Value) -> Self {
        Self(
            PERSONAL
                .into_iter()
                .filter_map(|(name, field)| Some((name, whoami.field(field).line()?)))
                .collect(),
        )
    }

    /// Fills in every written field under `value`. Says whether a string about the learner is left.
    pub fn fill(&self, value: &mut Value) -> bool {
        let (mut pending, mut needs_person) = (vec![value], false);
        while let Some(value) = pending.pop() {
            match value {
                Value::Array(items) => pending.extend(items),
                Value::Object(fields) => {
                    for (key, field) in fields {
                        let written = WRITTEN.iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
                        match (field, written) {
                            (Value::String(text), Some((_, is_html))) if text.contains('{') => {
                                *text = self.filled(text, *is_html, &mut needs_person);
                            }
                            (field, _) => pending.push(field),
                        }
                    }
                }
                _ => {}
            }
        }
        needs_person
    }

    fn filled(&self, text: &str, is_html: bool, needs_person: &mut bool) -> String {
        let mut parts = text.split('{');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (name, rest) = part.split_once('}').unwrap_or_default();
            match self.0.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
                Some((_, value)) => {
                    let value =
                        if is_html { html_escape::encode_quoted_attribute(value) } else { Cow::from(value) };
                    filled.extend([&value, rest]);
                }
                None => {
                    *needs_person |= PERSONAL.iter().any(|(known, _)| known.eq_ignore_ascii_case(name));
                    filled.extend(["{", part]);
                }
            }
        }
        filled
    }
}
