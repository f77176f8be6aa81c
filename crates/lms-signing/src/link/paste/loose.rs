//! Finds the link in text of no known format.
//!
//! This is tidying: it removes only what carried the link (line wraps, quotes, a sentence around it) and
//! that no server would have been sent. Whatever a server would have seen is left for diagnosis.

use super::{METHODS, Pasted};

const PAIRS: [(char, char); 10] = [
    ('"', '"'),
    ('\'', '\''),
    ('<', '>'),
    ('“', '”'),
    ('„', '“'),
    ('‘', '’'),
    ('«', '»'),
    ('`', '`'),
    ('(', ')'),
    ('[', ']'),
];

const MAX_LAYERS: usize = 8;

pub(in crate::link) const PUNCTUATION: [char; 5] = ['.', ',', ';', ':', '!'];

/// The ways to read `text`, likeliest first. There are several because a space may be a wrap, as in a PDF,
/// or part of a value, and a second line may continue the address or be its form. `is_excerpt` says that the
/// text was cut from among others, so that punctuation after the link is a sentence's.
pub(super) fn readings(text: &str, is_excerpt: bool) -> Vec<Pasted> {
    let text = unwrap_lines(text);
    let (before, rest) = text.split_at(start_of_link(&text));
    let method = before.rsplit(|c: char| !c.is_ascii_alphabetic()).find(|word| !word.is_empty());
    let method = METHODS.into_iter().find(|known| Some(*known) == method);
    let enclosed = before.chars().next_back().and_then(closer).and_then(|end| rest.split_once(end));
    let link = enclosed.map_or_else(|| unquote(rest), |(link, _)| link);

    let joined = |text: &str| text.lines().map(str::trim_end).collect::<String>();
    let mut found: Vec<Pasted> = Vec::new();
    let mut offer = |url: String, body: Option<String>, squeezed: bool| {
        if !url.is_empty() && !found.iter().any(|other| other.url == url && other.body == body) {
            let note = squeezed.then_some(("Spaces", "The spaces in the link were taken for line wraps."));
            found.push(Pasted { method: method.map(str::to_owned), url, body, note, ..Pasted::default() });
        }
    };
    let form = link.split_once("\n\n").or_else(|| link.split_once('\n'));
    let form = form.filter(|(_, body)| body.split_once('=').is_some_and(|(name, _)| is_name(name.trim())));
    // A form may be followed by a sentence, but not by more of itself.
    let bodies = |body: &str| {
        let ends = [body.find("\n\n"), body.find('\n'), body.find(char::is_whitespace)].into_iter().flatten();
        let shorter = ends.filter(|&end| !body[end..].contains('&')).map(|end| joined(&body[..end]));
        [joined(body)].into_iter().chain(shorter).collect::<Vec<_>>()
    };
    let is_surely_form = |(url, body): &(&str, &str)| {
        let has_launch = |text: &str| ["oauth_", "id_token="].iter().any(|name| text.contains(name));
        (!url.contains(['?', '=']) && !body.contains('?'))
            || (has_launch(body)
                && !has_launch(url)
                && !url.ends_with(['&', '?'])
                && body.lines().next().is_some_and(|line| line.len() > url.len()))
    };
    if let Some((url, body)) = form.filter(is_surely_form) {
        bodies(body).into_iter().for_each(|body| offer(joined(url), Some(body), false));
    }
    if (is_excerpt || !before.trim().is_empty()) && enclosed.is_none() {
        // In a sentence or a log line the link ends at the next space, or else at the end of a line.
        for text in [joined(link), joined(link.split("\n\n").next().unwrap_or(link)), link.to_owned()] {
            let word = text.split_whitespace().next().unwrap_or_default();
            offer(word.trim_end_matches(PUNCTUATION).trim_end_matches('"').to_owned(), None, false);
        }
    }
    offer(joined(link), None, false);
    offer(link.split_whitespace().collect(), None, true);
    offer(link.replace('\n', "").trim_end().to_owned(), None, false);
    if let Some((url, body)) = form {
        offer(joined(url), Some(joined(body)), false);
    }
    offer(unquote(&text).split_whitespace().collect(), None, true);
    for start in [Some(before.len()), first_address(&text)].into_iter().flatten() {
        cut_out(&text[..start], &text[start..]).into_iter().for_each(|url| offer(url, None, false));
    }
    found
}

/// The link at the start of `rest`, taken for one word or cell among others. What is left out never looks
/// like more of its query.
fn cut_out(before: &str, rest: &str) -> Vec<String> {
    let lines: Vec<_> = rest.lines().map(str::trim_end).take_while(|line| !line.is_empty()).collect();
    let delimiter = before.chars().next_back().filter(|c| matches!(c, ',' | ';'));
    let ends = |c: char| c.is_whitespace() || matches!(c, '"' | '|' | '>') || Some(c) == delimiter;
    let counts = [lines.len(), lines.len().saturating_sub(1), lines.len().saturating_sub(2), 1];
    let (whole, mut links) = (lines.concat(), Vec::new());
    for count in counts {
        let kept: usize = lines.iter().take(count).map(|line| line.len()).sum();
        let (word, after) = whole.split_at(whole[..kept].find(ends).unwrap_or(kept));
        let is_alone = before.is_empty() && word.len() == rest.len();
        let goes_on = after.split_whitespace().next().is_some_and(|next| next.contains('&'));
        if !is_alone && !goes_on && word.contains('=') {
            links.push(word.to_owned());
            links.push(word.trim_end_matches(|c| PUNCTUATION.contains(&c) || "?)]'".contains(c)).to_owned());
        }
    }
    links
}

/// Where the first whole address starts, unless it is a value in another's query.
fn first_address(text: &str) -> Option<usize> {
    let start = scheme_start(&text[..text.find("://")?]);
    let word = text[..start].rsplit(char::is_whitespace).next()?;
    (!word.contains(['?', '&'])).then_some(start)
}

/// Where the scheme that ends `text` starts.
pub(super) fn scheme_start(text: &str) -> usize {
    text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.')).len()
}

/// A URL-encoded form with its wraps and quotes removed.
pub(super) fn form(text: &str) -> String {
    unquote(&unwrap_lines(text)).lines().map(str::trim_end).collect()
}

/// Whether this could be a parameter's name as a program would choose it.
pub(in crate::link) fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.'))
}

/// Drops indents, the `>` of a quoted e-mail, a shell's `\` and the invisible marks of a typesetter.
fn unwrap_lines(text: &str) -> String {
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{2060}', '\u{ad}'], "").replace("\r\n", "\n");
    let lines = text.split(['\n', '\r', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}']).map(|line| {
        let line = line.trim_start_matches(|c: char| c == '>' || c.is_whitespace());
        line.strip_suffix('\\').map_or(line, str::trim_end)
    });
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}

fn closer(opener: char) -> Option<char> {
    PAIRS.iter().find(|pair| pair.0 == opener).map(|pair| pair.1)
}

/// Takes off quotes and brackets, in layers, with any punctuation that follows them.
pub(super) fn unquote(mut text: &str) -> &str {
    for _ in 0..MAX_LAYERS {
        let mut chars = text.chars();
        let Some(end) = chars.next().and_then(closer) else { break };
        let inner = chars.as_str();
        text = inner.trim_end_matches(PUNCTUATION).strip_suffix(end).unwrap_or(inner).trim();
    }
    text.strip_prefix("URL:").unwrap_or(text).trim_end_matches(['"', '>', '”']).trim()
}

/// Where the link starts if words come before it, and otherwise 0.
fn start_of_link(text: &str) -> usize {
    let in_query = |(at, mark): &(usize, &str)| !text[at + mark.len()..].starts_with(' ');
    let head = &text[..text.match_indices(['?', '&']).find(in_query).map_or(text.len(), |(at, _)| at)];
    let after_gap =
        |at: &usize| head[..*at].ends_with(|c: char| matches!(c, ' ' | '\t') || closer(c).is_some());
    // Proofpoint puts the address that it wraps after two underscores.
    let mut addresses = head.rmatch_indices("://").map(|(at, _)| scheme_start(&head[..at]));
    let start = match addresses.find(|&start| !head[..start].ends_with("/__")) {
        Some(start) => start,
        None => head.match_indices('/').map(|(at, _)| at).find(after_gap).unwrap_or(0),
    };
    let before = head[..start].trim_end_matches('\n');
    let is_prose = before.contains([' ', '\t'])
        || before.contains("](")
        || ["=\"", ":\"", ",\""].iter().any(|opening| before.ends_with(opening));
    if is_prose || (before.ends_with([':', ',']) && !before.ends_with("URL:")) { start } else { 0 }
}
