//! A whole paste: which of its requests are links, of which protocol, and what each takes from the others.

use std::collections::HashSet;
use std::fmt;

use super::address::{Link, header};
use super::diagnose::Budget;
use super::mask::Known;
use super::paste::{self, Entry};
use super::protocol::Resemblance;
use super::protocols;
use super::verify::{self, Context};
use super::working::printable;
use super::{Description, Examination, Examined, Inputs, LinkError, MAX_HAR, MAX_INPUT, Report, Role, lti13};

/// A longer label is cut, in characters.
const MAX_LABEL: usize = 100;

/// The requests in pasted text or a file, read once to be examined with any inputs.
pub struct Paste {
    /// Those that look like some protocol's, or else the first.
    requests: Vec<Found>,
    /// How many addresses there were in all.
    count: usize,
    /// Why nothing could be read.
    problem: Option<String>,
}

struct Found {
    entry: Entry,
    /// How much it looks like each protocol's, in the order of [`protocols::all`].
    resemblances: Vec<Resemblance>,
    /// The protocol that it looks most like, and the reading that does.
    likeliest: Option<(usize, Link)>,
    /// Whether it is a step of a handshake that signs nothing itself.
    is_leg: bool,
    /// Why it is too large to be examined.
    refusal: Option<LinkError>,
}

impl fmt::Debug for Paste {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paste").field("count", &self.count).finish_non_exhaustive()
    }
}

impl Paste {
    /// Reads text of up to [`MAX_INPUT`] bytes, or a HAR file of up to [`MAX_HAR`].
    pub fn read(text: &str) -> Result<Self, LinkError> {
        if text.len() > if paste::looks_like_har(text) { MAX_HAR } else { MAX_INPUT } {
            return Err(LinkError::TooLong);
        }
        let mut entries = match paste::entries(text) {
            Ok(entries) => entries,
            Err(problem) => return Ok(Self { requests: Vec::new(), count: 0, problem: Some(problem) }),
        };
        // A mail has each link in its plain part and again in its HTML. In a log, a repeat is a second use.
        let mut seen = HashSet::new();
        entries.retain(|entry| {
            let first = entry.readings.first();
            entry.is_recorded
                || seen.insert(first.map(|it| (it.url.clone(), it.body.clone(), it.headers.clone())))
        });
        let (mut requests, mut first, mut count) = (Vec::new(), None, 0);
        for found in entries.into_iter().map(Found::new) {
            let is_link = found.likeliest.is_some() || found.refusal.is_some();
            let is_address =
                found.entry.readings.iter().any(|it| it.url.contains("://") || it.url.starts_with('/'));
            count += usize::from(is_link || is_address);
            if is_link {
                requests.push(found);
            } else if first.as_ref().is_none_or(|_| is_address && count == 1) {
                first = Some(found);
            }
        }
        if requests.is_empty() {
            requests.extend(first);
        }
        match &requests[..] {
            [Found { refusal: Some(refusal), .. }] => Err(refusal.clone()),
            _ => Ok(Self { requests, count, problem: None }),
        }
    }

    /// The protocols of its links, each once, in their order. See [`Self::examine`] for `named`.
    pub fn protocols(&self, named: Option<&'static Description>) -> Vec<&'static Description> {
        let mut found: Vec<&'static Description> = Vec::new();
        let of_links = self.links(named).into_iter().filter_map(|(_, protocol)| Some(&protocol?.description));
        for description in of_links.chain(named) {
            if found.iter().all(|held| held.id != description.id) {
                found.push(description);
            }
        }
        found
    }

    /// Checks and diagnoses every link at Unix time `now`, each with the inputs for its protocol.
    ///
    /// A link alone is checked as the protocol that is `named`, if one is. Of several, those are that resemble it.
    pub fn examine(
        &self,
        named: Option<&'static Description>,
        inputs: &[Inputs],
        now: i64,
    ) -> Result<Examination, LinkError> {
        self.examine_within(Budget::FULL, named, inputs, now)
    }

    pub(super) fn examine_within(
        &self,
        mut budget: Budget,
        named: Option<&'static Description>,
        inputs: &[Inputs],
        now: i64,
    ) -> Result<Examination, LinkError> {
        let mut links = Vec::new();
        for (index, protocol) in self.links(named) {
            let Found { entry, refusal, .. } = &self.requests[index];
            let mut examined = match (protocol, refusal) {
                (Some(protocol), None) => {
                    let id = protocol.description.id;
                    let given = inputs.iter().find(|inputs| inputs.description().id == id).cloned();
                    let inputs = given.map_or_else(|| Inputs::new(id, [("", ""); 0]), Ok)?;
                    let context = Context { now, sent_at: entry.sent_at, earlier: self.earlier(index, id) };
                    verify::examine(entry, &inputs, &context, &mut budget)?
                }
                (_, Some(refusal)) => nothing(None, refusal.to_string()),
                (None, None) => Examined::new(Report::unrecognised(), &[]),
            };
            let formats = [examined.format.as_str()].into_iter().filter(|wrapper| !wrapper.is_empty());
            let formats: Vec<_> = formats.chain(entry.formats.iter().copied()).collect();
            examined.format =
                if formats.is_empty() { "plain text".to_owned() } else { formats.join(", in ") };
            links.push(Examined { label: self.requests[index].label(), sent_at: entry.sent_at, ..examined });
        }
        let passed_over = if links.is_empty() { 0 } else { self.count.saturating_sub(links.len()) };
        if links.is_empty() {
            let format =
                self.requests.first().and_then(|found| found.entry.formats.first()).unwrap_or(&"plain text");
            let message = match (&self.problem, self.count) {
                (Some(problem), _) => problem.clone(),
                (None, 0) => "There is no link to check.".to_owned(),
                (None, count) => format!(
                    "This was read as {format}. None of its {count} addresses is a signed link of a known protocol."
                ),
            };
            links.push(nothing(named, message));
        }
        Ok(Examination { links, passed_over })
    }

    /// The requests that are examined, by their place, each with its protocol.
    fn links(&self, named: Option<&'static Description>) -> Vec<(usize, Option<&'static protocols::Entry>)> {
        let all = protocols::all();
        let named = named.and_then(|named| all.iter().position(|it| it.description.id == named.id));
        let is_alone = self.requests.len() == 1 && (self.count <= 1 || self.requests[0].likeliest.is_some());
        let protocol = |found: &Found| {
            let named = named.filter(|&named| is_alone || found.resemblances[named] > Resemblance::None);
            named.or(found.likeliest.as_ref().map(|likeliest| likeliest.0))
        };
        // A record of all traffic has addresses that look faintly signed, such as a file's with its MD5.
        let is_likely = |found: &Found| {
            let is_strong = |it: usize| Some(it) == named || found.resemblances[it] > Resemblance::Faint;
            found.refusal.is_some()
                || protocol(found)
                    .is_some_and(|it| is_strong(it) || !found.entry.is_recorded || self.count == 1)
        };
        let choices: [&dyn Fn(&Found) -> bool; 3] =
            [&|found| is_likely(found) && !found.is_leg, &is_likely, &|_| is_alone && self.count <= 1];
        let chosen = choices.map(|is_chosen| {
            let requests = self.requests.iter().enumerate().filter(|(_, found)| is_chosen(found));
            requests.map(|(index, found)| (index, protocol(found).map(|it| &all[it]))).collect::<Vec<_>>()
        });
        chosen.into_iter().find(|links| !links.is_empty()).unwrap_or_default()
    }

    /// The links of one protocol that come before the request at `index`, nearest first.
    fn earlier(&self, index: usize, protocol: &str) -> Vec<&Link> {
        /// Enough for any handshake, however many others were under way.
        const MAX_LOOKED_BACK: usize = 200;
        let links =
            self.requests[..index].iter().rev().take(MAX_LOOKED_BACK).filter_map(|it| it.likeliest.as_ref());
        links
            .filter(|(it, _)| protocols::all()[*it].description.id == protocol)
            .map(|(_, link)| link)
            .collect()
    }
}

fn nothing(named: Option<&'static Description>, message: String) -> Examined {
    Examined::new(Report { protocol: named.map(|it| it.id), message, ..Report::unrecognised() }, &[])
}

impl Found {
    fn new(entry: Entry) -> Self {
        let all = protocols::all();
        let resemblances = vec![Resemblance::None; all.len()];
        let mut found = Self { entry, resemblances, likeliest: None, is_leg: false, refusal: None };
        let is_bare = |it: &paste::Pasted| {
            !it.url.contains(['?', '='])
                && it.body.is_none()
                && header(&it.headers, "authorization").is_none()
        };
        if found.entry.is_recorded && found.entry.readings.iter().all(is_bare) {
            return found;
        }
        let candidates = match verify::candidates(&found.entry, None) {
            Ok(candidates) => candidates,
            Err(refusal) => {
                // Pages send analytics with more parameters than any link has.
                let is_signed = |it: &paste::Pasted| {
                    [&it.url].into_iter().chain(&it.body).any(|text| text.contains("oauth_signature="))
                };
                let matters = !found.entry.is_recorded || found.entry.readings.iter().any(is_signed);
                return Self { refusal: matters.then_some(refusal), ..found };
            }
        };
        let mut best = (Resemblance::None, 0, 0);
        for (reading, candidate) in candidates.iter().enumerate() {
            for (protocol, known) in all.iter().enumerate() {
                let resemblance = known.resemblance(&candidate.link);
                found.resemblances[protocol] = found.resemblances[protocol].max(resemblance);
                if resemblance > best.0 {
                    best = (resemblance, protocol, reading);
                }
            }
        }
        let (resemblance, protocol, reading) = best;
        if resemblance > Resemblance::None {
            let link = candidates[reading].link.clone();
            found.is_leg = is_leg(&all[protocol], &link);
            found.likeliest = Some((protocol, link));
        }
        found
    }

    fn label(&self) -> String {
        let Some(pasted) = self.entry.readings.first() else { return String::new() };
        let method = pasted.method.as_deref().unwrap_or(if pasted.body.is_some() { "POST" } else { "GET" });
        let address = self.likeliest.as_ref().map_or("", |(_, link)| link.base.as_str());
        // Whatever comes before an @ may be a password.
        let address = address
            .split_once("://")
            .map_or(address, |(_, rest)| rest)
            .rsplit('@')
            .next()
            .unwrap_or_default();
        let (address, known) =
            (printable(&address.chars().take(MAX_LABEL * 10).collect::<String>()), Known::new([]));
        // Taken whole, an ordinary path looks like Base64. One with escapes or values in it may well hold some.
        let pieces =
            if address.contains(['=', '%']) { vec![&*address] } else { address.split('/').collect() };
        let masked: Vec<_> = pieces.into_iter().map(|piece| known.hide_all_credentials(piece)).collect();
        format!("{} {}", printable(method), masked.join("/")).trim_end().chars().take(MAX_LABEL).collect()
    }
}

fn is_leg(known: &protocols::Entry, link: &Link) -> bool {
    let Some(protocol) = known.protocol else { return lti13::is_leg(link) };
    let Ok(inputs) = Inputs::new(known.description.id, [("", ""); 0]) else { return false };
    let reading = protocol.read(link, &inputs);
    let is_unsigned = |marks: &[super::protocol::Mark]| marks.iter().all(|mark| mark.role != Role::Signature);
    link.params.is_empty() || reading.is_ok_and(|it| it.unprovable.is_some() && is_unsigned(&it.marks))
}
