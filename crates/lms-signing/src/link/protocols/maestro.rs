//! Maestro's silent login.

use crate::link::address::{Link, web_address};
use crate::link::mistake::Mistake;
use crate::link::protocol::{Protocol, Reading, Resemblance};
use crate::link::recipe::{Hash, Notation, Part, Recipe};
use crate::link::time::{Format, Stamp};
use crate::link::{Cause, Description, Example, Field, FieldKind, Inputs, LinkError, Moment, Outcome, Role};

/// The page decides the algorithm.
const PAGES: [(&str, Hash); 2] = [("sha1login.geo", Hash::Sha1), ("sha256login.geo", Hash::Sha256)];

pub(super) struct Maestro;

impl Protocol for Maestro {
    fn describe(&self) -> Description {
        Description {
            id: "maestro",
            title: "Maestro silent login",
            summary: "A SHA-1 or SHA-256 of the username, the time and the secret key. Good once, for five minutes.",
            weaknesses: "Despite its name, hmac is a plain hash. The key ID and OriginalURL are not signed, so \
                         whoever holds a link can change where it leads.",
            unconfirmed: "The server's character set, and whether it ignores the case of names and of hex.",
            fields: vec![
                Field::url("Site")
                    .help("Up to the domain folder, such as https://lms.example.edu/geonext/acme/."),
                Field::new("username", "Username").aliases(&["user", "user_id"]).required(),
                Field::new("timestamp", "Time")
                    .aliases(&["time", "datetime"])
                    .help("UTC, in ISO 8601. Now if empty."),
                Field::new("id", "Key ID").aliases(&["key_id"]).default("1000"),
                Field::shared_secret("secret", "Secret key").required(),
                Field::new("algorithm", "Algorithm")
                    .aliases(&["alg", "hash", "digest"])
                    .choices(&[("sha1", "SHA-1"), ("sha256", "SHA-256")]),
                Field::new("OriginalURL", "Page to open")
                    .kind(FieldKind::Url)
                    .help("OriginalURL: everything after the host. Optional."),
                Field::window(),
            ],
            extra_prefixes: &[],
        }
    }

    fn example(&self, sandbox: &str, _moment: Moment) -> Example {
        Example::of(&[
            ("url", &format!("{sandbox}/geonext/sandbox/")),
            ("username", "jdoe@example.edu"),
            ("secret", "sandbox-maestro-key"),
            ("OriginalURL", "/geonext/myrequiredtraining?nav=MyRequiredLearning"),
        ])
    }

    fn resemblance(&self, link: &Link) -> Resemblance {
        Resemblance::of(page_hash(link).is_some(), link.has("hmac") && link.has("username"), link.has("hmac"))
    }

    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError> {
        let site = web_address(inputs, "url")?.map(|url| url.origin().ascii_serialization() + url.path());
        let site = Link::at(site.unwrap_or_default());
        let (folder, hash) = match page_hash(&site) {
            Some(hash) => {
                (site.base.trim_end_matches('/').rsplit_once('/').map_or("", |(folder, _)| folder), hash)
            }
            None => (site.base.trim_end_matches('/'), Hash::Sha1),
        };
        let sha256 =
            inputs.given("algorithm").map_or(hash == Hash::Sha256, |algorithm| algorithm == "sha256");
        Ok(Link::at(format!("{folder}/{}", PAGES[usize::from(sha256)].0))
            .with("username", inputs.require("username")?)
            .with("timestamp", &Format::Iso8601.of_field(inputs, "timestamp", moment.now)?)
            .with("id", inputs.get("id").trim())
            .with_signature("hmac")
            .with_optional("OriginalURL", inputs.given("OriginalURL")))
    }

    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError> {
        let mut reading = Reading::new(link, inputs, "Silent login");
        let user = reading.required("username", Role::Signed, "Who is signed in");
        let time = reading.required("timestamp", Role::Signed, "When the link was made, in UTC");
        let signature = reading.required("hmac", Role::Signature, "The hash of username, time and key");
        reading.required("id", Role::Unsigned, "Which of the server's keys signed");
        let page = reading.optional("OriginalURL", Role::Unsigned, "The page to open afterwards");
        if page
            .map(|index| reading.value(index))
            .is_some_and(|page| !page.starts_with('/') || page.starts_with("//"))
        {
            reading.note(
                Outcome::Warn,
                "OriginalURL",
                "It should be only what follows the host, starting with one /.",
            );
        }
        if let Some(time) = time {
            reading.stamp = Some(Stamp::new(time, Format::Iso8601, inputs)?);
            let written = reading.value(time);
            if Format::Iso8601.read(written).is_some_and(|seconds| Format::Iso8601.write(seconds) != written)
            {
                reading.note(
                    Outcome::Warn,
                    "Time format",
                    "It should be UTC to the second, like 2010-02-12T21:28:15Z.",
                );
            }
        }
        if let (Some(user), Some(time), Some(signature), Some(key)) =
            (user, time, signature, reading.need("secret"))
        {
            let by_length = if reading.value(signature).len() > 48 { Hash::Sha256 } else { Hash::Sha1 };
            let parts = vec![reading.part(user), reading.part(time), Part::secret("key", key)];
            reading
                .claim(signature, Recipe::digest(page_hash(link).unwrap_or(by_length), parts, Notation::Hex));
        }
        Ok(reading)
    }

    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>> {
        let why = "The sender hashed the key ID instead of the secret key, as the guide's checklist wrongly says to.";
        let hashed = |id| {
            Mistake::new(Cause::KeysSwapped, why, move |recipe| recipe.replace("key", Part::text("id", id)))
        };
        reading.link.get("id").map(hashed).into_iter().collect()
    }
}

fn page_hash(link: &Link) -> Option<Hash> {
    PAGES.iter().find(|(page, _)| link.is_page(page)).map(|&(_, hash)| hash)
}
