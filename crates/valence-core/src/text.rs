//! Text files as people's editors save them.

use std::io::{Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// Reads UTF-8 or UTF-16, with or without a byte order mark, and failing those Windows-1252.
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode_with_bom_removal(bytes).0.into_owned()
}

/// Reads a text file of at most `limit` bytes, in any encoding that [`decode_text`] knows.
/// The path `-` is standard input.
pub fn read_text_file(path: &Path, limit: usize) -> Result<String> {
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let done = if path == "-" {
        read(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| read(&mut file))
    };
    done.map_err(|cause| Error::file("read", path, cause))?;
    if bytes.len() > limit {
        return Err(Error::file("read", path, format!("it is larger than the limit of {} KB", limit / 1024)));
    }
    Ok(decode_text(&bytes))
}

/// Writes a file that only its owner can read. It appears whole or not at all.
pub fn write_private_file(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        if path.starts_with("/dev") || path.metadata().is_ok_and(|about| !about.is_file()) {
            return std::fs::write(path, content);
        }
        let absolute = std::path::absolute(path)?;
        let mut file = tempfile::NamedTempFile::new_in(absolute.parent().unwrap_or(&absolute))?;
        file.as_file_mut().write_all(content)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failed| failed.error)
    };
    write().map_err(|cause| Error::file("write", path, cause))
}
