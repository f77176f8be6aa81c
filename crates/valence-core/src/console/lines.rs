//! Cutting a body into lines for display, without copying it or changing a number or a string.

use std::ops::Range;

/// Plain text is broken into lines of at most this many bytes.
const WIDTH: usize = 1000;

/// One line, as a place in the body.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub start: u32,
    pub end: u32,
    pub depth: u32,
    /// For a line that opens an object or array, the line that closes it; otherwise 0.
    pub close: u32,
}

impl Line {
    fn new(start: usize, end: usize, depth: usize) -> Self {
        Self { start: start as u32, end: end as u32, depth: depth as u32, close: 0 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One member or element to a line. `text` must be valid JSON.
pub(super) fn of_json(text: &str) -> Vec<Line> {
    let bytes = text.as_bytes();
    let next =
        |from: usize| (from..bytes.len()).find(|at| !bytes[*at].is_ascii_whitespace()).unwrap_or(bytes.len());
    let (mut lines, mut open) = (Vec::<Line>::new(), Vec::new());
    let mut at = next(0);
    while at < bytes.len() {
        let start = at;
        if matches!(bytes[at], b'}' | b']') {
            let opener: usize = open.pop().unwrap_or(0);
            lines[opener].close = lines.len() as u32;
            at += 1;
        }
        let depth = open.len();
        while let Some(byte) = bytes.get(at).filter(|byte| !matches!(byte, b'}' | b']')) {
            at += 1;
            match byte {
                b'"' => at = end_of_string(bytes, at),
                b'{' | b'[' if matches!(bytes[next(at)], b'}' | b']') => at = next(at) + 1,
                b'{' | b'[' => {
                    open.push(lines.len());
                    break;
                }
                b',' => break,
                _ => {}
            }
        }
        lines.push(Line::new(start, at, depth));
        at = next(at);
    }
    lines
}

/// The place after the closing quote of the string whose content starts at `at`.
fn end_of_string(bytes: &[u8], mut at: usize) -> usize {
    while bytes[at] != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// A line of JSON with even spacing.
pub(super) fn tidy(line: &str) -> String {
    let (mut tidy, mut at) = (String::with_capacity(line.len() + 1), 0);
    while let Some(byte) = line.as_bytes().get(at) {
        let end = if *byte == b'"' { end_of_string(line.as_bytes(), at + 1) } else { at + 1 };
        match byte {
            b':' => tidy.push_str(": "),
            _ if byte.is_ascii_whitespace() => {}
            _ => tidy.push_str(&line[at..end]),
        }
        at = end;
    }
    tidy
}

pub(super) fn of_text(text: &str) -> Vec<Line> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let limit = text.floor_char_boundary(start + WIDTH);
        let end = text[start..limit].find('\n').map_or(limit, |at| start + at + 1);
        lines.push(Line::new(start, end, 0));
        start = end;
    }
    lines
}
