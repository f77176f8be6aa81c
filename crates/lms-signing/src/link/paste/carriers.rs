//! Formats that carry other text: quoted-printable mail, Markdown, and the links of an HTML page.

use std::ops::Range;

use super::Piece;
use super::loose::is_name;

type Found = Option<(&'static str, Vec<Piece>)>;

pub(super) fn quoted_printable(text: &str) -> Found {
    if !text.contains("=3D") && !text.contains("=3d") {
        return None;
    }
    let joined = text.replace("=\r\n", "").replace("=\n", "");
    let values = joined.split(['?', '&']).skip(1).filter_map(|pair| pair.split_once('='));
    let values: Vec<_> =
        values.filter(|(name, _)| is_name(name.trim_start_matches("amp;"))).map(|pair| pair.1).collect();
    // One value may start with 3D by chance, but not all of several.
    let is_every_sign_escaped = values.iter().all(|value| value.starts_with("3D") || value.starts_with("3d"));
    let is_declared = text.lines().any(|line| {
        let line = line.to_ascii_lowercase();
        line.starts_with("content-transfer-encoding:") && line.contains("quoted-printable")
    });
    let has_several = values.len() >= 2
        || (joined.len() < text.len() && !values.is_empty())
        || (joined.contains("=3D\"") && !joined.contains("=\""));
    let is_encoded = is_declared || (is_every_sign_escaped && has_several);
    if !is_encoded {
        return None;
    }
    // The decoder drops what is not ASCII, which a mail has once someone has added to it.
    let escape =
        |byte: u8| if byte.is_ascii() { char::from(byte).to_string() } else { format!("={byte:02X}") };
    let ascii: String = text.bytes().map(escape).collect();
    let bytes = quoted_printable::decode(ascii, quoted_printable::ParseMode::Robust).ok()?;
    // Without its header, the decoded text cannot be taken for quoted-printable again.
    let decoded =
        String::from_utf8_lossy(&bytes).replace("quoted-printable", "").replace("Quoted-Printable", "");
    Some(("quoted-printable mail", vec![Piece::Inside(decoded)]))
}

pub(super) fn fenced_code(text: &str) -> Found {
    let (mut pieces, mut current, mut is_inside) = (Vec::new(), String::new(), false);
    for line in text.split_inclusive('\n') {
        let language = line.trim().strip_prefix("```").or(line.trim().strip_prefix("~~~"));
        if language.is_some_and(|language| language.is_empty() || is_name(language)) {
            let text = std::mem::take(&mut current);
            pieces.push(if is_inside { Piece::Inside(text) } else { Piece::Around(text) });
            is_inside = !is_inside;
        } else {
            current.push_str(line);
        }
    }
    pieces.push(if is_inside { Piece::Inside(current) } else { Piece::Around(current) });
    (pieces.len() > 1).then_some(("Markdown", pieces))
}

/// `[label](address)`. The label is dropped, even if it is an address too: it is not what a click opens.
pub(super) fn markdown_links(text: &str) -> Found {
    let (mut links, mut searched) = (Vec::new(), 0);
    for (middle, _) in text.match_indices("](") {
        let start = text.get(searched..middle).and_then(|before| before.rfind('[')).map(|at| searched + at);
        searched = searched.max(middle);
        let Some(start) = start else { continue };
        let mut depth = 0;
        let closes = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth < 0
        };
        let Some(length) = text[middle + 2..].find(closes) else { break };
        let target = text[middle + 2..middle + 2 + length].split(" \"").next().unwrap_or_default();
        links.push((start..middle + 3 + length, unescape_markdown(target).replace("&amp;", "&")));
        searched = middle + 3 + length;
    }
    if links.is_empty() && ["\\_", "\\&"].iter().any(|escape| text.contains(escape)) {
        return Some(("Markdown", vec![Piece::Inside(unescape_markdown(text))]));
    }
    around_links("Markdown", text, links)
}

fn unescape_markdown(text: &str) -> String {
    "_&*()[]-.#+~="
        .chars()
        .fold(text.to_owned(), |text, mark| text.replace(&format!("\\{mark}"), &mark.to_string()))
}

pub(super) fn anchors(text: &str) -> Found {
    around_links("HTML", text, anchor_targets(text))
}

/// Each `<a>` element with its address. The text around them is not read as HTML, since it may be a mail's plain
/// part, in which `&times` is no entity.
pub(super) fn anchor_targets(text: &str) -> Vec<(Range<usize>, String)> {
    let lower = text.to_ascii_lowercase();
    let starts: Vec<_> = lower.match_indices("<a ").map(|(at, _)| at).chain([text.len()]).collect();
    let target = |ends: &[usize]| {
        let (start, element) = (ends[0], &lower[ends[0]..ends[1]]);
        let value = start + element.find("href=")? + "href=".len();
        let quote = text[value..].chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (address, _) = text[value + 1..ends[1]].split_once(quote)?;
        let after = value + address.len() + 2;
        let end = lower[after..ends[1]].find("</a>").map_or(after, |at| after + at + "</a>".len());
        Some((start..end, html_escape::decode_html_entities(&address.replace(['\r', '\n'], "")).into_owned()))
    };
    starts.windows(2).filter_map(target).collect()
}

fn around_links(format: &'static str, text: &str, links: Vec<(Range<usize>, String)>) -> Found {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (range, address) in links {
        pieces.extend([Piece::Around(text[done..range.start].to_owned()), Piece::Inside(address)]);
        done = range.end;
    }
    pieces.push(Piece::Around(text[done..].to_owned()));
    (pieces.len() > 1).then_some((format, pieces))
}
