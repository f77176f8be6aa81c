//! A reply's body as foldable, searchable rows. It stays here, and the window asks for the rows in view.

use std::collections::HashSet;

use serde::Serialize;
use serde::de::IgnoredAny;
use ts_rs::TS;
use valence_client::Secrets;

use super::lines::{self, Line};

/// The most bytes of one line that a row shows.
const LONGEST_ROW: usize = 4000;

/// One line as shown.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "console.ts")]
pub struct Row {
    /// Counted from 0, folded lines included.
    pub line: u32,
    /// How deeply it is nested.
    pub depth: u32,
    /// Without indentation.
    pub text: String,
    /// Absent if it cannot be folded.
    pub folded: Option<bool>,
}

/// A line that holds what was searched for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[ts(export_to = "console.ts")]
pub struct Found {
    /// Which of the matching lines it is, from 0.
    pub index: usize,
    /// How many lines match.
    pub total: usize,
    /// Its line.
    pub line: u32,
    /// Its row, now that what held it is unfolded.
    pub row: usize,
}

/// A body.
#[derive(Default)]
pub struct Document {
    /// As received.
    bytes: Vec<u8>,
    /// As shown; empty for a binary body.
    text: String,
    is_json: bool,
    lines: Vec<Line>,
    folded: HashSet<u32>,
    visible: Vec<u32>,
    /// The last search, and the lines that it matched.
    search: (String, Vec<u32>),
}

impl Document {
    /// Reads a body as JSON if it is that, else as text, else not at all. `secrets` are not shown.
    pub fn new(bytes: Vec<u8>, secrets: &Secrets) -> Self {
        let lossy = String::from_utf8_lossy(&bytes);
        let odd = |c: &char| *c == '\u{fffd}' || (c.is_control() && !c.is_whitespace());
        let (sample, strange) =
            lossy.chars().take(4096).fold((0, 0), |(all, bad), c| (all + 1, bad + usize::from(odd(&c))));
        let binary = strange * 10 > sample || bytes.contains(&0) || bytes.starts_with(b"%PDF");
        let parses = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
        let shown = lossy.trim_start_matches('\u{feff}');
        let text = if binary && !parses(shown) { String::new() } else { secrets.hide_known(shown) };
        let is_json = parses(&text);
        let lines = if is_json { lines::of_json(&text) } else { lines::of_text(&text) };
        let mut document = Self { bytes, text, is_json, lines, ..Self::default() };
        document.lay_out();
        document
    }

    /// The body as it was received.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether the body is valid JSON.
    pub fn is_json(&self) -> bool {
        self.is_json
    }

    /// How many rows there are as it is folded now. A binary or empty body has none.
    pub fn row_count(&self) -> usize {
        self.visible.len()
    }

    /// Up to `count` rows, starting at row `from`.
    pub fn rows(&self, from: usize, count: usize) -> Vec<Row> {
        self.visible.iter().skip(from).take(count).map(|line| self.row(*line)).collect()
    }

    /// The whole text, with JSON indented.
    pub fn formatted(&self) -> String {
        if !self.is_json {
            return self.text.clone();
        }
        let indented =
            |line: &Line| format!("{}{}\n", "  ".repeat(line.depth.min(64) as usize), self.text_of(*line));
        self.lines.iter().map(indented).collect()
    }

    /// Folds an open line, or opens a folded one.
    pub fn toggle(&mut self, line: u32) {
        if !self.folded.remove(&line) && self.lines.get(line as usize).is_some_and(|line| line.close > 0) {
            self.folded.insert(line);
        }
        self.lay_out();
    }

    /// Folds everything below the top level, or opens it all.
    pub fn fold_all(&mut self, fold: bool) {
        let openers = (0..).zip(&self.lines).filter(|(_, line)| fold && line.close > 0 && line.depth > 0);
        self.folded = openers.map(|(number, _)| number).collect();
        self.lay_out();
    }

    /// The matching line with this index, which wraps round either end. Letter case is ignored.
    pub fn find(&mut self, query: &str, index: i64) -> Option<Found> {
        let query = query.to_lowercase();
        if query != self.search.0 {
            // Spacing is the only difference between a line and its tidy form, and tidying is slow.
            let spaced = query.contains([' ', ':', '{', '[', ',']);
            let holds = |line: &Line| match spaced {
                true => self.text_of(*line).to_lowercase().contains(&query),
                false => self.text[line.range()].to_lowercase().contains(&query),
            };
            let matches = (0..).zip(&self.lines).filter(|(_, line)| !query.is_empty() && holds(line));
            let matches = matches.map(|(number, _)| number).collect();
            self.search = (query, matches);
        }
        let total = self.search.1.len();
        let index = index.checked_rem_euclid(total as i64)? as usize;
        let line = self.search.1[index];
        if self.visible.binary_search(&line).is_err() {
            self.folded.retain(|opener| !(*opener < line && line <= self.lines[*opener as usize].close));
            self.lay_out();
        }
        Some(Found { index, total, line, row: self.visible.binary_search(&line).ok()? })
    }

    fn lay_out(&mut self) {
        self.visible.clear();
        let mut number = 0;
        while let Some(line) = self.lines.get(number as usize) {
            self.visible.push(number);
            number = 1 + if line.close > 0 && self.folded.contains(&number) { line.close } else { number };
        }
    }

    fn text_of(&self, line: Line) -> String {
        let text = &self.text[line.range()];
        if self.is_json { lines::tidy(text) } else { text.trim_end().to_owned() }
    }

    fn row(&self, number: u32) -> Row {
        let line = self.lines[number as usize];
        let folded = (line.close > 0).then(|| self.folded.contains(&number));
        let mut text = self.text_of(line);
        if text.len() > LONGEST_ROW {
            let kept = text.floor_char_boundary(LONGEST_ROW);
            text = format!("{}… ({} more bytes)", &text[..kept], text.len() - kept);
        }
        if folded == Some(true) {
            text = format!("{text} … {}", self.text_of(self.lines[line.close as usize]));
        }
        Row { line: number, depth: line.depth, text, folded }
    }
}
