//! WebCT's login2 PowerLink, whose parameters have whatever names its administrator chose.

mod draft;
mod mac;
mod settings;

use settings::{SECRETS, changeable, setting};

use crate::link::address::{Link, link_to};
use crate::link::mistake::Mistake;
use crate::link::paste::is_name;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::Part;
use crate::link::time::{Format, Stamp};
use crate::link::{Description, Example, Inputs, LinkError, Moment, Outcome, Role};

pub(super) struct Login2;

impl Protocol for Login2 {
    fn describe(&self) -> Description {
        Description {
            id: "login2",
            title: "WebCT login2",
            summary: "Passes course and user details under names you choose. A MAC is an MD5 of their character \
                      total and the secret; a MAC2 hashes the values themselves.",
            weaknesses: "A plain MAC cannot see rearranged characters: student85 has the same one as student58. \
                         Neither kind signs the names or where one value ends and the next begins.",
            unconfirmed: "No MAC2 from login2 itself is published, so its sort order, hex case and treatment of \
                          non-ASCII text follow other implementations. The receiver chooses the time window.",
            fields: settings::fields(),
            extra_prefixes: &[""],
        }
    }

    fn example(&self, sandbox: &str, moment: Moment) -> Example {
        let return_url =
            format!("{sandbox}/webct/cobaltMainFrame.dowebct?appforward=/webct/viewMyWebCT.dowebct");
        Example::of(&[
            ("_URL", &format!("{sandbox}/login2/script")),
            ("_Secret", "This is a secret!"),
            ("_SectionID", "sectionid"),
            ("SectionID", "Biology1A"),
            ("_UserID", "userid"),
            ("UserID", "student58"),
            ("_UserName", "name"),
            ("UserName", "George Smith"),
            ("_UserStatus", "status"),
            ("UserStatus", "S"),
            ("step", "sign-on"),
            ("ac_returnurl", &return_url),
            ("ac_userid", "instructor1"),
            ("guid", &format!("{}000", moment.now)),
            ("settings", &format!("_URL={sandbox}/login2/script\n_SectionFulltitle=")),
        ])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        let ours = ["mac", "mac2", "ac_userid", "ac_guidparam"].iter().any(|name| link.has(name));
        // Since names are free, a link with a MAC may well have another protocol's names too.
        let is_timed = link.get("time").is_some_and(|time| time.parse::<u64>().is_ok());
        let ends_in_mac = likely_mac(link).is_some_and(|index| index + 1 == link.params.len());
        Resemblance::of(
            link.has("mac") || link.has("mac2") || (is_timed && ends_in_mac),
            ours,
            link.params.len() > 1 && likely_mac(link).is_some(),
        )
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        draft::draft(inputs, moment)
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let named = setting(inputs, "_MAC").and_then(|name| link.position(name.trim()));
        let found = named.or_else(|| link.position("mac2")).or_else(|| link.position("mac"));
        let configures = link.has("ac_guidparam");
        if found.is_none() && link.has("ac_userid") && !configures {
            return Ok(read_return(link, inputs));
        }
        let mut reading =
            Reading::new(link, inputs, if configures { "Assisted configuration request" } else { "Sign-on" });
        let name = found.or_else(|| likely_mac(link)).map_or("mac", |index| &link.params[index].name);
        let mac2 = name.ends_with('2');
        reading.marks.iter_mut().for_each(|mark| mark.role = Role::Signed);
        mark_unsigned(&mut reading, mac2)?;
        let meaning =
            if mac2 { "The MAC2 of the sorted values" } else { "The MAC of the values' character total" };
        let signature = reading.required(name, Role::Signature, meaning);
        if configures {
            mark_configuration(&mut reading);
        }
        match time(&reading) {
            Some(index) => {
                reading.marks[index].meaning = "The time, in Unix seconds";
                reading.stamp = Some(Stamp::new(index, Format::UnixSeconds, inputs)?);
            }
            None => reading.note(
                Outcome::Warn,
                "Time",
                "No signed timestamp was found, so the link never expires.",
            ),
        }
        let Some(signature) = signature else { return Ok(reading) };
        if !mac2 {
            let detail =
                "A plain MAC signs only the total of the characters, so they can be rearranged unnoticed.";
            reading.note(Outcome::Warn, "Strength", detail);
            reading.doubt = Some(
                "A plain MAC signs only a total, which a change to another value could give too: check the \
                 corrected link's values.",
            );
        } else if reading.value(signature).contains(|c: char| c.is_ascii_uppercase()) {
            reading.note(
                Outcome::Warn,
                "Letter case",
                "The MAC2 has capitals, and some receivers accept only lower case.",
            );
        }
        match settings::secret(inputs) {
            Some((secret, level)) => {
                let recipe = mac::recipe(reading.signed_parts(), Part::secret(level, secret), mac2);
                reading.claim(signature, recipe);
            }
            None => reading.needs.push(inputs.field("_Secret")),
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        mac::mistakes(reading)
    }
}

/// The last parameter that has the form of an MD5.
fn likely_mac(link: &Link) -> Option<usize> {
    let is_md5 = |value: &str| value.len() == 32 && value.bytes().all(|byte| byte.is_ascii_hexdigit());
    link.params.iter().rposition(|param| is_name(&param.name) && is_md5(&param.value))
}

/// The timestamp: by its configured name, by a usual one, or else as a plausible time that is not an ID.
fn time(reading: &Reading) -> Option<usize> {
    if reading.inputs.given("_Timestamp").is_some_and(|name| name.trim() == "NA") {
        return None;
    }
    let signed = || (0..reading.marks.len()).rev().filter(|&index| reading.marks[index].role == Role::Signed);
    let name = |index: usize| reading.link.params[index].name.to_ascii_lowercase();
    let mut names = setting(reading.inputs, "_Timestamp").into_iter().chain(["time", "timestamp", "ts"]);
    let by_name =
        names.find_map(|wanted| signed().find(|&index| name(index).eq_ignore_ascii_case(wanted.trim())));
    let plausible = |&index: &usize| {
        let is_time = |seconds: u64| (1_000_000_000..2_500_000_000).contains(&seconds);
        let value = reading.value(index).parse();
        let name = name(index);
        let is_number = name.contains("id") || name.contains("num") || name.ends_with("no");
        !is_number && value.is_ok_and(|value| is_time(value) || is_time(value / 1000))
    };
    by_name.or_else(|| signed().find(plausible))
}

fn mark_unsigned(reading: &mut Reading, mac2: bool) -> Result<(), LinkError> {
    let inputs = reading.inputs;
    let target =
        if mac2 || inputs.given("_URL").is_none() { Link::default() } else { link_to(inputs, "_URL")? };
    let configured = target.params.iter().map(|param| (param.name.as_str(), "Part of the target URL"));
    let listed = inputs.get("unsigned").split(',').map(|name| (name.trim(), "Said to be left out"));
    let inbound =
        reading.link.is_page("/public/autosignon").then_some(("glcid", "Left out of an inbound link"));
    for (name, meaning) in configured.chain(inbound).chain(listed.filter(|(name, _)| !name.is_empty())) {
        let mut marked = reading.link.params.iter().zip(&mut reading.marks);
        if let Some((_, mark)) = marked.find(|(param, mark)| param.name == name && mark.role == Role::Signed)
        {
            (mark.role, mark.meaning) = (Role::Unsigned, meaning);
        }
    }
    Ok(())
}

fn mark_configuration(reading: &mut Reading) {
    let expected = [
        ("ac_guidparam", "Names the parameter that holds the GUID"),
        (reading.link.get("ac_guidparam").unwrap_or_default(), "The GUID, to be sent back"),
        ("ac_userid", "The designer, to be sent back"),
        ("ac_returnurl", "Where the script returns to"),
    ];
    for (name, meaning) in expected {
        match reading.link.position(name) {
            Some(index) => reading.marks[index].meaning = meaning,
            None => reading.note(
                Outcome::Warn,
                "Configuration",
                format!("Without {name} the script cannot return."),
            ),
        }
    }
}

fn read_return<'a>(link: &'a Link, inputs: &'a Inputs) -> Reading<'a> {
    let mut reading = Reading::new(link, inputs, "Assisted configuration return");
    reading.required("ac_userid", Role::Unsigned, "The designer who is configuring");
    reading.required(inputs.get("ac_guidparam"), Role::Unsigned, "The GUID from the request");
    for (index, param) in link.params.iter().enumerate().filter(|(_, param)| param.name.starts_with('_')) {
        let name = param.name.as_str();
        reading.marks[index].meaning =
            if param.value.is_empty() { "Clears this setting" } else { "Changes this setting" };
        if SECRETS.iter().any(|secret| secret.0.eq_ignore_ascii_case(name)) {
            reading.marks[index].secret = true;
            reading.note(
                Outcome::Fail,
                name,
                "A return link cannot change a secret, and this one exposes it.",
            );
        } else if !changeable().any(|known| known == name) {
            reading.note(Outcome::Warn, name, "It is not among the settings that login2 documents.");
        }
    }
    reading.unprovable = Some("A return link has no MAC: WebCT knows it by the GUID alone.".to_owned());
    reading
}
