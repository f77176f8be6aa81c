//! Verifying one request as one protocol.

use std::slice;

use super::address::{Link, Place, header};
use super::conclude::report;
use super::diagnose::{self, Budget, Damage};
use super::paste::{self, Entry, Pasted};
use super::protocol::{Protocol, Reading, Resemblance};
use super::time::Format;
use super::{
    Check, Description, Examined, Inputs, LinkError, MAX_INPUT, Outcome, Paste, Report, Request, Verdict,
    lti13, protocols,
};

/// How many earlier salts or nonces are tried on a link.
const MAX_CHALLENGES: usize = 20;

/// The protocol that pasted text looks most like, if any. Of several links, it is the first one's.
pub fn detect(text: &str) -> Result<Option<&'static Description>, LinkError> {
    Ok(Paste::read(text)?.protocols(None).first().copied())
}

/// Checks pasted text as a link of the inputs' protocol at Unix time `now`, and diagnoses it if it fails.
///
/// Of several links it reports the first that is not valid. [`Paste::examine`] reports them all, and more causes.
pub fn verify(text: &str, inputs: &Inputs, now: i64) -> Result<Report, LinkError> {
    let mut examination =
        Paste::read(text)?.examine(Some(inputs.description()), slice::from_ref(inputs), now)?;
    Ok(examination.links.swap_remove(examination.foremost()).report)
}

/// The secrets that a link itself carries, such as a password: each name, with its value as written.
pub fn carried_secrets(request: &Request) -> Result<Vec<(String, String)>, LinkError> {
    let mut link = Link::parse(&request.url)?;
    link.add_encoded(request.body.as_deref().unwrap_or_default(), Place::Form)?;
    let mut found = Vec::new();
    for entry in protocols::all().iter().filter(|entry| entry.resemblance(&link) > Resemblance::None) {
        let Some(protocol) = entry.protocol else { continue };
        let inputs = Inputs::new(entry.description.id, [("", ""); 0])?;
        let marked = link.params.iter().zip(protocol.read(&link, &inputs)?.marks);
        found.extend(marked.filter(|(_, mark)| mark.secret).map(|(it, _)| (it.name.clone(), it.raw.clone())));
    }
    Ok(found)
}

/// What is known of a request besides itself.
pub(super) struct Context<'a> {
    pub now: i64,
    pub sent_at: Option<i64>,
    /// The links of its protocol that come before it in the paste, nearest first.
    pub earlier: Vec<&'a Link>,
}

impl Context<'_> {
    /// `then` is the check of the link's time against the moment when the request was made.
    pub fn add_time_when_sent(&self, examined: &mut Examined, then: Option<Check>) {
        let Some((sent_at, then)) = self.sent_at.zip(then).filter(|it| it.1.outcome != Outcome::Unknown)
        else {
            return;
        };
        let was_in_time = then.outcome == Outcome::Pass;
        let (outcome, word) = if was_in_time { (Outcome::Pass, "was") } else { (Outcome::Warn, "was not") };
        let sentence =
            format!("It {word} in time when the request was made, at {}.", Format::Iso8601.write(sent_at));
        let report = &mut examined.report;
        if report.verdict == Verdict::Expired || (report.verdict == Verdict::Valid && !was_in_time) {
            report.message = format!("{} {sentence}", report.message);
        }
        let after_time = report.checks.iter().position(|check| check.name == "Time").map_or(0, |at| at + 1);
        report
            .checks
            .insert(after_time, Check::new(outcome, "Time when sent", format!("{sentence} {}", then.detail)));
        examined.in_time_when_sent = Some(was_in_time);
    }
}

/// One way to read a request, as given or with damage undone.
pub(super) struct Candidate {
    pub given: Pasted,
    pub link: Link,
    pub damage: Option<Damage>,
}

impl Candidate {
    /// The link as given, unless it has more to it than an address and a form.
    pub fn request(&self, method: &str) -> Option<Request> {
        let body = self.given.body.clone().filter(|_| self.link.payload.is_none());
        self.link.is_address_and_form().then(|| Request {
            method: method.to_owned(),
            url: self.given.url.clone(),
            body,
        })
    }
}

/// Readings as given come first. `body` was given apart from the paste, and takes the place of any that it has.
pub(super) fn candidates(entry: &Entry, body: Option<&str>) -> Result<Vec<Candidate>, LinkError> {
    let body = body.map(paste::form);
    let (mut as_given, mut repaired) = (Vec::new(), Vec::new());
    for mut given in entry.readings.iter().cloned() {
        if body.is_some() && given.body != body {
            let replaced =
                ("Body", "The body that was given as a field is checked, and not the one in the paste.");
            given.note = given.body.as_ref().map(|_| replaced);
            given.body.clone_from(&body);
        }
        if given.url.len() + given.body.as_ref().map_or(0, String::len) > MAX_INPUT {
            return Err(LinkError::TooLong);
        }
        for (damage, pasted) in diagnose::repairs(&given) {
            repaired.extend(pasted.link().map(|link| Candidate {
                given: given.clone(),
                link,
                damage: Some(damage),
            }));
        }
        as_given.push(Candidate { link: given.link()?, given, damage: None });
    }
    as_given.append(&mut repaired);
    Ok(as_given)
}

/// Checks and diagnoses a request that has at least one reading.
pub(super) fn examine(
    entry: &Entry,
    inputs: &Inputs,
    context: &Context,
    budget: &mut Budget,
) -> Result<Examined, LinkError> {
    let candidates = candidates(entry, inputs.given("body"))?;
    let mut examined = match inputs.protocol() {
        None => lti13::examine(&candidates, inputs, context)?,
        Some(protocol) => {
            let (inputs, taken) = with_challenge(protocol, &candidates, inputs, context)?;
            let mut examined = by_recipe(protocol, &candidates, &inputs, context, budget)?;
            examined.report.checks.extend(taken);
            examined
        }
    };
    examined.format = candidates.iter().find_map(|it| it.given.wrapper).unwrap_or_default().to_owned();
    Ok(examined)
}

/// The inputs with the salt or nonce of an earlier link, if they lack one, and a check that says so.
fn with_challenge(
    protocol: &dyn Protocol,
    candidates: &[Candidate],
    inputs: &Inputs,
    context: &Context,
) -> Result<(Inputs, Option<Check>), LinkError> {
    let link = &candidates[0].link;
    let lacks = |field: &&str| inputs.given(field).is_none() && !link.has(field);
    let Some(field) = protocol.challenge().filter(lacks) else { return Ok((inputs.clone(), None)) };
    let referer = header(&link.headers, "referer").and_then(|address| Link::parse(address).ok());
    let legs = context
        .earlier
        .iter()
        .copied()
        .chain(&referer)
        .filter_map(|leg| Some(&leg.params[leg.position(field)?]));
    let mut nearest = None;
    for (age, challenge) in legs.take(MAX_CHALLENGES).enumerate() {
        let mut inputs = inputs.clone();
        inputs.set(field, &format!("?{field}={}", challenge.raw))?;
        let is_answered =
            |it: &Candidate| protocol.read(&it.link, &inputs).map(|reading| reading.is_signed_rightly());
        let Ok(answers) = candidates.iter().map(is_answered).collect::<Result<Vec<_>, _>>() else { continue };
        let (outcome, detail) = match age {
            0 => (Outcome::Pass, "It is taken from an earlier address in the paste."),
            _ => (
                Outcome::Warn,
                "It is taken from an earlier address in the paste, but not from the latest one.",
            ),
        };
        let taken = Some(Check::new(outcome, &inputs.field(field).label, detail));
        if answers.contains(&true) {
            return Ok((inputs, taken));
        }
        nearest.get_or_insert((inputs, taken));
    }
    Ok(nearest.unwrap_or_else(|| (inputs.clone(), None)))
}

fn by_recipe(
    protocol: &dyn Protocol,
    candidates: &[Candidate],
    inputs: &Inputs,
    context: &Context,
    budget: &mut Budget,
) -> Result<Examined, LinkError> {
    let mut readings = Vec::new();
    for candidate in candidates {
        let reading = protocol.read(&candidate.link, inputs)?;
        if reading.is_signed_rightly() {
            return Ok(report(
                candidate,
                &reading,
                Ok(candidate.damage.map(|it| it.finding(&reading))),
                context,
            ));
        }
        readings.push(reading);
    }
    let as_given: Vec<_> =
        readings.iter().zip(candidates).filter(|it| it.1.damage.is_none()).map(|it| it.0).collect();
    let search = diagnose::find(&as_given, budget);
    // If nothing is proved, show the reading that makes the most sense of the text.
    let gaps = |reading: &Reading| reading.absent.len() + reading.needs.len();
    let likeliest = (0..readings.len()).min_by_key(|&index| gaps(&readings[index])).unwrap_or_default();
    let index = if let Ok(Some((index, _))) = search { index } else { likeliest };
    Ok(report(&candidates[index], &readings[index], search.map(|found| found.map(|it| it.1)), context))
}
