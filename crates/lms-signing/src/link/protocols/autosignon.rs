//! Blackboard Learn's AutoSignon, which descends from login2's MAC2.

use crate::link::address::{Link, link_to};
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::{Hash, Joining, Notation, Part, Recipe};
use crate::link::time::{Format, Stamp};
use crate::link::{Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Outcome, Role};

const PAGE: &str = "autoSignon.do";
const USUAL_FOLDER: &str = "webapps/bbgs-autosignon-BBLEARN/";
const NAMES: &str = "Parameter names";

/// With more unsigned parameters than this, only all of them together are tried as signed.
const MAX_OPTIONAL: usize = 4;

pub(super) struct AutoSignon;

impl Protocol for AutoSignon {
    fn describe(&self) -> Description {
        let name = |field, label, default| Field::new(field, label).default(default).both().group(NAMES);
        Description {
            id: "autosignon",
            title: "Blackboard AutoSignon",
            summary: "A hash of the user ID, the time and any parameters that the administrator lists, sorted by \
                      name, and then the secret. Good for a minute.",
            weaknesses: "The course and the page to open are not signed unless they are listed. Neither the names \
                         nor where one value ends and the next begins are signed.",
            unconfirmed: "No SHA-256 value is published to compare with. A link does not show which parameters \
                          its server requires to be signed.",
            fields: vec![
                Field::url("Site")
                    .help("Such as https://learn.example.edu/, or the whole address of the page.")
                    .required(),
                Field::new("userId", "User ID").aliases(&["user", "username"]).required(),
                Field::new("courseId", "Course ID").aliases(&["course"]).help("Optional."),
                Field::new("forward", "Page to open").kind(FieldKind::Url).help("Optional."),
                Field::new("timestamp", "Time").aliases(&["time"]).help("Unix milliseconds. Now if empty."),
                Field::shared_secret("secret", "Shared secret").required(),
                Field::new("algorithm", "Algorithm")
                    .aliases(&["alg", "hash"])
                    .choices(&[
                        ("", "Not set"),
                        ("md5", "MD5"),
                        ("sha256", "SHA-256"),
                        ("sha1", "SHA-1"),
                        ("hmac-md5", "HMAC-MD5"),
                        ("hmac-sha1", "HMAC-SHA1"),
                    ])
                    .help("If not set: MD5 when building, and by the MAC's length when verifying.")
                    .both(),
                Field::new("signed", "Also signed")
                    .aliases(&["mac_params"])
                    .help("Names with commas between, such as courseId. If empty, verifying finds them.")
                    .both(),
                Field::new("parameters", "Other parameters")
                    .kind(FieldKind::Lines)
                    .help("One name=value a line, not encoded.")
                    .group(NAMES),
                name("user_param", "User ID parameter", "userId"),
                name("timestamp_param", "Timestamp parameter", "timestamp"),
                name("auth_param", "MAC parameter", "auth"),
                name("course_param", "Course ID parameter", "courseId"),
                Field::window().default("60"),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, sandbox: &str, _moment: Moment) -> Example {
        Example::of(&[
            ("url", sandbox),
            ("userId", "learner"),
            ("courseId", "BIO-1A"),
            ("secret", "sandbox-learn-secret"),
        ])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let ours = ["userId", "timestamp", "auth"].iter().all(|name| link.has(name));
        Resemblance::of(link.is_page(PAGE), ours, false)
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let mut link = link_to(inputs, "url")?;
        if link.path() == "/" {
            link.base.push_str(USUAL_FOLDER);
        }
        if link.base.ends_with('/') {
            link.base.push_str(PAGE);
        }
        let time = Format::UnixMilliseconds.of_field(inputs, "timestamp", moment.now)?;
        link = link
            .with(name(inputs, "user_param"), inputs.require("userId")?)
            .with(name(inputs, "timestamp_param"), &time)
            .with_optional(name(inputs, "course_param"), inputs.given("courseId"))
            .with_optional("forward", inputs.given("forward"));
        for (name, value) in inputs.lines("parameters")? {
            link = link.with(name, value);
        }
        Ok(link.with_signature(name(inputs, "auth_param")))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let mut reading = Reading::new(link, inputs, "Sign-on");
        reading.required(name(inputs, "user_param"), Role::Signed, "Who is signed in");
        let time =
            reading.required(name(inputs, "timestamp_param"), Role::Signed, "The time, in Unix milliseconds");
        let signature =
            reading.required(name(inputs, "auth_param"), Role::Signature, "The MAC of the signed values");
        reading.optional(name(inputs, "course_param"), Role::Unsigned, "The course to open");
        reading.optional("forward", Role::Unsigned, "The page to open");
        for listed in inputs.get("signed").split(',').map(str::trim) {
            if let Some(index) = link.position(listed).filter(|&index| Some(index) != signature) {
                reading.optional(listed, Role::Signed, reading.marks[index].meaning);
            }
        }
        reading.stamp = time.map(|time| Stamp::new(time, Format::UnixMilliseconds, inputs)).transpose()?;
        let (Some(signature), Some(secret)) = (signature, reading.need("secret")) else { return Ok(reading) };

        let mac = reading.value(signature);
        let mut recipe = recipe(inputs, secret, mac).listing(Joining::Values, reading.signed_parts());
        if inputs.given("signed").is_none() && !recipe.produces(mac) {
            let with =
                |more: &Vec<Part>| Recipe { list: [&recipe.list[..], more].concat(), ..recipe.clone() };
            if let Some(more) = optional_sets(&reading).into_iter().find(|more| with(more).produces(mac)) {
                recipe = with(&more);
                more.iter()
                    .filter_map(Part::param)
                    .for_each(|index| reading.marks[index].role = Role::Signed);
                let detail = format!(
                    "The MAC also covers {}, which the server must be set to require.",
                    labels(&more)
                );
                reading.note(Outcome::Warn, "Also signed", detail);
            }
        }
        reading.claim(signature, recipe);
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        let signed_too = |more: Vec<Part>| {
            let why = format!(
                "The sender also signed {}, which is right only if the server lists it.",
                labels(&more)
            );
            Mistake::new(Fault::ExtraSigned, why, move |recipe| recipe.list.extend_from_slice(&more))
        };
        optional_sets(reading).into_iter().map(signed_too).collect()
    }
}

fn name<'a>(inputs: &'a Inputs, field: &str) -> &'a str {
    inputs.get(field).trim()
}

fn labels(parts: &[Part]) -> String {
    parts.iter().map(Part::label).collect::<Vec<_>>().join(", ")
}

fn recipe(inputs: &Inputs, secret: &str, mac: &str) -> Recipe {
    let algorithm = inputs.get("algorithm");
    let hash = match (algorithm.trim_start_matches("hmac-"), mac.len()) {
        ("sha256", _) | ("", 56..) => Hash::Sha256,
        ("sha1", _) | ("", 40) => Hash::Sha1,
        _ => Hash::Md5,
    };
    let mut recipe =
        Recipe::digest(hash, vec![Part::list("the values"), Part::secret("secret", secret)], Notation::Hex);
    if algorithm.starts_with("hmac-") {
        recipe.switch_keying();
    }
    recipe
}

/// The sets of unsigned parameters that an administrator may have listed as signed.
fn optional_sets(reading: &Reading) -> Vec<Vec<Part>> {
    let unsigned = (0..reading.marks.len()).filter(|&index| reading.marks[index].role == Role::Unsigned);
    let parts: Vec<_> = unsigned.map(|index| reading.part(index)).collect();
    if parts.len() > MAX_OPTIONAL {
        return vec![parts];
    }
    let set = |chosen: usize| {
        (0..parts.len()).filter(|at| chosen >> at & 1 == 1).map(|at| parts[at].clone()).collect()
    };
    (1..1 << parts.len()).map(set).collect()
}
