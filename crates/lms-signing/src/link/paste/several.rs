//! Cuts text of no known format into one piece for each link.

use super::loose::{self, is_name, scheme_start};
use super::{Entry, METHODS, Pasted};

/// How far back the name before an `=` is looked for, in characters.
const LONGEST_NAME: usize = 100;

pub(super) fn links(text: &str, is_excerpt: bool) -> Vec<Entry> {
    let cuts: Vec<_> = [0].into_iter().chain(cuts(text)).chain([text.len()]).collect();
    let mut entries = Vec::new();
    for piece in cuts.windows(2).map(|ends| &text[ends[0]..ends[1]]) {
        let tokens = tokens(piece);
        let has_link = tokens.is_none() || has_query(piece);
        entries.extend(tokens.into_iter().flatten());
        let readings = has_link.then(|| loose::readings(piece, is_excerpt || cuts.len() > 2));
        entries.extend(readings.filter(|readings| !readings.is_empty()).map(Entry::of));
    }
    entries
}

/// Where each link after the first starts.
fn cuts(text: &str) -> Vec<usize> {
    let addresses = text.match_indices("://").map(|(at, _)| scheme_start(&text[..at]));
    let mut starts: Vec<_> =
        addresses.filter(|&start| !is_nested(text, start)).map(|start| (start, true)).collect();
    let (mut at, mut previous) = (0, "");
    for line in text.split_inclusive('\n') {
        let word = line.trim_start_matches(['>', ' ', '\t']).split_whitespace().next().unwrap_or_default();
        // After an address that is itself a value, a line such as ?page=2 is the rest of that value.
        let last_value =
            previous.rsplit('&').next().and_then(|pair| pair.split_once('=')).unwrap_or(("", "-")).1;
        let is_continued =
            last_value.contains("://") || previous.trim_end().ends_with('&') || awaits_value(previous);
        let path = word.split('?').next().unwrap_or_default();
        if has_query(word) && !path.contains(['&', '=', ':']) && !is_continued {
            starts.push((at, false));
        }
        (at, previous) = (at + line.len(), line);
    }
    starts.sort_unstable();

    let (mut cuts, mut last, mut has_begun) = (Vec::new(), 0, false);
    for (start, has_host) in starts {
        // A line with a query and no host may be the rest of an address that has had no query yet.
        if has_query(&text[last..start]) || (has_host && has_begun) {
            cuts.push(with_lead_in(text, start).max(last));
        }
        (last, has_begun) = (start, true);
    }
    cuts
}

fn has_query(text: &str) -> bool {
    text.split('?').skip(1).any(|query| query.split_once('=').is_some_and(|(name, _)| is_name(name)))
}

/// Whether the text ends in `?name=` or `&name=`.
fn awaits_value(text: &str) -> bool {
    let Some(before) = text.trim_end().strip_suffix('=') else { return false };
    let mut back = before.chars().rev().take(LONGEST_NAME);
    back.find(|c| !c.is_ascii_alphanumeric() && !"_-.".contains(*c)).is_some_and(|c| "?&;\n".contains(c))
}

/// Whether the address at `start` is a value in another's query or form.
fn is_nested(text: &str, start: usize) -> bool {
    let (before, rest) = text.split_at(start);
    let after_path = || rest.chars().take(LONGEST_NAME * 20).find(|c| c.is_whitespace() || "?&".contains(*c));
    awaits_value(before)
        || before.ends_with("/__")
        || before.ends_with(['/', '%'])
        || after_path() == Some('&')
}

/// Moves a link's start back over its opening quotes and its method.
fn with_lead_in(text: &str, start: usize) -> usize {
    let before = text[..start].trim_end_matches(['"', '\'', '<', '(', '[', '`', '“', '‘', '«']);
    METHODS
        .iter()
        .find_map(|method| before.trim_end_matches(' ').strip_suffix(method))
        .unwrap_or(before)
        .len()
}

/// Whether this has the form of a JSON Web Token.
pub(in crate::link) fn is_token(text: &str) -> bool {
    let is_base64 = |byte: u8| byte.is_ascii_alphanumeric() || b"-_=.".contains(&byte);
    text.starts_with("eyJ") && text.matches('.').count() == 2 && text.bytes().all(is_base64)
}

/// Tokens with no address or form around them.
fn tokens(text: &str) -> Option<Vec<Entry>> {
    let (before, rest) = text.split_at(text.find("eyJ")?);
    if before.contains(['=', '?']) {
        return None;
    }
    let words = rest.split(|c: char| c.is_whitespace() || "\"'`,;<>".contains(c));
    let whole: Vec<_> = words.filter(|word| is_token(word)).map(str::to_owned).collect();
    let unwrapped = loose::form(rest).split_whitespace().collect::<String>();
    let unwrapped =
        Some(loose::unquote(&unwrapped).trim_end_matches(['\'', '`']).to_owned()).filter(|it| is_token(it));
    let pasted = |token: String| Pasted { body: Some(format!("id_token={token}")), ..Pasted::default() };
    let entry = |token| Entry { formats: vec!["a bare token"], ..Entry::of(vec![pasted(token)]) };
    let found: Vec<_> = if whole.is_empty() { unwrapped.into_iter().collect() } else { whole };
    Some(found.into_iter().map(entry).collect::<Vec<_>>()).filter(|entries| !entries.is_empty())
}
