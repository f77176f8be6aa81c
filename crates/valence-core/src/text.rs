//! Text files as people's editors save them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// In Windows-1252.
const NO_BREAK_SPACE: u8 = 0xa0;

/// Reads UTF-8 or UTF-16, with or without a byte order mark, and failing those Windows-1252.
/// What is not valid becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    decode(bytes).0
}

/// The text, and the encoding that the bytes break, if they do.
fn decode(bytes: &[u8]) -> (String, Option<&'static Encoding>) {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        _ if looks_western(bytes) => WINDOWS_1252,
        _ => UTF_8,
    };
    let (text, broken) = encoding.decode_without_bom_handling(bytes);
    (text.trim_start_matches('\u{feff}').to_owned(), broken.then_some(encoding))
}

/// In Western text, bytes past ASCII come in ones and twos and do not happen to form UTF-8. Longer
/// runs are another script's code page, which cannot be guessed.
fn looks_western(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && bytes
            .split(u8::is_ascii)
            .all(|run| run.iter().filter(|byte| **byte != NO_BREAK_SPACE).count() <= 3)
}

/// Reads a text file of at most `limit` bytes, which must be valid in an encoding that [`decode_text`]
/// knows. The path `-` is standard input.
pub fn read_text_file(path: &Path, limit: usize) -> Result<String> {
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let done = if path == "-" {
        read(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| read(&mut file))
    };
    done.map_err(|cause| Error::file("read", path, &cause).because(&cause))?;
    if bytes.len() > limit {
        let size =
            if limit >> 20 > 0 { format!("{} MB", limit >> 20) } else { format!("{} KB", limit >> 10) };
        return Err(Error::file("read", path, format!("it is larger than the limit of {size}")));
    }
    match decode(&bytes) {
        (text, None) => Ok(text),
        (text, Some(encoding)) => {
            let line = text.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
            let problem = format!("line {line} is not valid {}. Save it again as UTF-8", encoding.name());
            Err(Error::file("read", path, problem))
        }
    }
}
