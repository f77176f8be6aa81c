//! `oauth_body_hash`, by which a service call signs a body that is not a form.

use crate::link::address::header;
use crate::link::diagnose::line_ends;
use crate::link::mistake::Fault;
use crate::link::protocol::Reading;
use crate::link::recipe::{Hash, Notation};
use crate::link::{Cause, Outcome, Role};

const NAME: &str = "Body hash";

pub(super) fn check(reading: &mut Reading) {
    let link = reading.link;
    let Some(index) = reading.optional("oauth_body_hash", Role::Signed, "The hash of the body") else {
        if link.payload.is_some() {
            reading.note(Outcome::Warn, NAME, "There is no oauth_body_hash, so the body is not signed.");
        }
        return;
    };
    let given = reading.value(index);
    let gives = |body: &str, notation: Notation| {
        let mut hashes =
            Hash::ALL.into_iter().filter(|&hash| hash != Hash::Md5 && notation.fits(hash, given));
        hashes.any(|hash| notation.write(&hash.of(None, body.as_bytes())) == given)
    };
    let is_right = |body: &str| gives(body, Notation::Base64);
    let Some(body) = link.payload.as_deref() else {
        if is_right("") {
            return reading.note(Outcome::Pass, NAME, "It is the hash of an empty body.");
        }
        reading.needs.push(reading.inputs.field("body"));
        return reading.note(Outcome::Unknown, NAME, "The body was not given, or is a form.");
    };
    // Copying adds or drops a last line end, and may change the others, which the length then shows.
    let endings =
        |body: &str| ["", "\n", "\r\n"].map(|end| format!("{}{end}", body.trim_end_matches(['\r', '\n'])));
    let length = header(&link.headers, "content-length").and_then(|length| length.parse::<usize>().ok());
    let mut rewritten = ["\n", "\r\n"].into_iter().flat_map(|end| endings(&line_ends(body, end)));
    let hashed = [body.to_owned()].into_iter().chain(endings(body)).find(|body| is_right(body));
    let is_as_pasted = hashed.is_some();
    match hashed.or_else(|| rewritten.find(|body| is_right(body))) {
        Some(hashed) if is_as_pasted || length == Some(hashed.len()) => {
            return reading.note(Outcome::Pass, NAME, "It is the hash of the body.");
        }
        Some(_) => {
            let why = "The body was hashed with other line ends than it has here. Either they were changed after \
                       signing, or in copying it.";
            reading.proved = Some((Fault::LineEnds, why));
        }
        None if [Notation::Base64OfHex, Notation::Hex]
            .iter()
            .any(|&it| endings(body).iter().any(|body| gives(body, it))) =>
        {
            let why = "The sender wrote the body's hash in hex. It must be Base64 of the hash's own bytes.";
            reading.proved = Some((Cause::WrongAlgorithm.into(), why));
        }
        None => {}
    }
    reading.note(Outcome::Fail, NAME, "oauth_body_hash is not the hash of the body.");
}
