//! Cleaned HTML as plain text that still says the same: lists keep their numbers, and formulas their shape.

use html_escape::decode_html_entities;

use super::json::one_line;
use super::markup::{BLOCKS, attribute, pieces, tag_name};

/// Past this depth, the parts of a formula are only run together.
const DEEPEST_FORMULA: usize = 50;

pub(super) fn text_of(html: &str) -> String {
    let mut text = String::with_capacity(html.len());
    // For each open list: its `type` and next number, unless it is not numbered.
    let mut lists: Vec<Option<(&str, i64)>> = Vec::new();
    // An item's number waits for its first word, which may be inside a paragraph.
    let mut number = String::new();
    let mut pieces = pieces(html);
    while let Some((words, tag)) = pieces.next() {
        if !words.trim().is_empty() || tag_name(tag) == "math" {
            text += &std::mem::take(&mut number);
        }
        text += &words_of(words);
        let given = |name| attribute(tag, name)?.trim().parse::<i64>().ok();
        match (tag_name(tag), tag.starts_with('/')) {
            ("ol" | "ul", true) => drop(lists.pop()),
            ("ol", _) => {
                lists.push(Some((attribute(tag, "type").unwrap_or("1"), given("start").unwrap_or(1))))
            }
            ("ul", _) => lists.push(None),
            ("li", false) => {
                if let Some(Some((style, next))) = lists.last_mut() {
                    let this = given("value").unwrap_or(*next);
                    number += &format!("{}. ", numeral(this, style));
                    *next = this.saturating_add(1);
                }
            }
            ("li", true) => number.clear(),
            ("math", false) => text += &formula("math", &mut pieces, 0),
            ("td" | "th", _) => text.push(' '),
            // Without a mark, these would change what the text says.
            ("s" | "del" | "strike", _) => text.push_str("~~"),
            ("sup", false) => text.push('^'),
            _ => {}
        }
        if BLOCKS.contains(&tag_name(tag)) {
            text.push('\n');
        }
    }
    text.lines().map(one_line).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

fn words_of(html: &str) -> String {
    decode_html_entities(html).chars().map(|c| if c.is_whitespace() { ' ' } else { c }).collect()
}

/// An item's number as a list of this `type` shows it.
fn numeral(number: i64, style: &str) -> String {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let lower = match (style, u8::try_from(number)) {
        ("a" | "A", Ok(number @ 1..=26)) => char::from(b'a' + number - 1).to_string(),
        ("i" | "I", Ok(number @ 1..40)) => "x".repeat((number / 10).into()) + UNITS[usize::from(number % 10)],
        _ => number.to_string(),
    };
    if matches!(style, "A" | "I") { lower.to_uppercase() } else { lower }
}

/// Reads up to the end of the MathML element `name`, and writes it on one line, as in `(a+b)/2`.
fn formula<'a>(name: &str, pieces: &mut impl Iterator<Item = (&'a str, &'a str)>, depth: usize) -> String {
    let (mut parts, mut unread_depth) = (Vec::new(), 0);
    while let Some((words, tag)) = pieces.next() {
        if !words.trim().is_empty() || name == "mtext" {
            parts.push(words_of(words));
        }
        match tag.starts_with('/') {
            true if unread_depth == 0 => break,
            true => unread_depth -= 1,
            // These have no closing tag.
            false if matches!(tag, "" | "br" | "hr") => {}
            false if depth == DEEPEST_FORMULA => unread_depth += 1,
            false => parts.push(formula(tag_name(tag), pieces, depth + 1)),
        }
    }
    let grouped = |part: &String| {
        let is_single = part.chars().count() == 1 || part.chars().all(|c| c.is_ascii_digit());
        if is_single || is_bracketed(part) { part.clone() } else { format!("({part})") }
    };
    match (name, parts.as_slice()) {
        ("mfrac", [top, bottom]) => format!("({}/{})", grouped(top), grouped(bottom)),
        ("msup" | "mover", [base, over]) => format!("{base}^{}", grouped(over)),
        ("msub" | "munder", [base, under]) => format!("{base}_{}", grouped(under)),
        ("msubsup" | "munderover", [base, under, over]) => {
            format!("{base}_{}^{} ", grouped(under), grouped(over))
        }
        ("mroot", [base, index]) => format!("{}^(1/{})", grouped(base), grouped(index)),
        ("msqrt", _) => format!("√{}", grouped(&parts.concat())),
        ("mtable", rows) => rows.join("; "),
        ("mtr", cells) => cells.join(", "),
        ("mspace", _) => " ".to_owned(),
        ("mphantom", _) => String::new(),
        _ => parts.concat(),
    }
}

/// Whether the bracket that `text` starts with is closed by its last character.
fn is_bracketed(text: &str) -> bool {
    let mut depth = 0;
    let closed_at = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    text.starts_with('(') && closed_at == Some(text.len() - 1)
}
