//! Small real files, which open in the programs that their names suggest.

use std::fmt::Write as _;
use std::io::Write as _;

use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};

use super::model::File;

impl File {
    pub(crate) fn text(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), bytes: text.to_owned().into() }
    }

    /// One page, with a heading and lines of ASCII text.
    pub(super) fn pdf(name: &str, heading: &str, lines: &[&str]) -> Self {
        let literal = |text: &str| text.replace('\\', r"\\").replace('(', r"\(").replace(')', r"\)");
        let mut page = format!("BT /F1 20 Tf 72 720 Td ({}) Tj /F1 12 Tf 18 TL T*", literal(heading));
        for line in lines {
            let _ = write!(page, " ({}) '", literal(line));
        }
        page += " ET";
        let objects = [
            "<< /Type /Catalog /Pages 2 0 R >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R \
             /Resources << /Font << /F1 5 0 R >> >> >>",
            &format!("<< /Length {} >>\nstream\n{page}\nendstream", page.len()),
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
        ];
        let size = objects.len() + 1;
        let mut pdf = "%PDF-1.4\n".to_owned();
        let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
        for (number, object) in (1..).zip(objects) {
            let _ = writeln!(table, "{:010} 00000 n ", pdf.len());
            let _ = writeln!(pdf, "{number} 0 obj\n{object}\nendobj");
        }
        let start = pdf.len();
        let _ = writeln!(pdf, "{table}trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF");
        Self::text(name, &pdf)
    }

    /// Rings in one colour on white, rather like a cell under a microscope.
    pub(crate) fn png(name: &str, colour: [u8; 3]) -> Self {
        const SIDE: i32 = 96;
        let mut rows = ZlibEncoder::new(Vec::new(), Compression::fast());
        for y in 0..SIDE {
            let ring = |x: i32| ((x - SIDE / 2).pow(2) + (y - SIDE / 2).pow(2)).isqrt();
            let pixels = (0..SIDE).map(|x| u8::from(matches!(ring(x), 0..12 | 26..28 | 40..45)));
            let _ = rows.write_all(&[0].into_iter().chain(pixels).collect::<Vec<u8>>());
        }
        // Eight bits a pixel, from a palette.
        let header = [&SIDE.to_be_bytes()[..], &SIDE.to_be_bytes(), &[8, 3, 0, 0, 0]].concat();
        let chunks = [
            (b"IHDR", header),
            (b"PLTE", [[255; 3], colour].concat()),
            (b"IDAT", rows.finish().unwrap_or_default()),
            (b"IEND", Vec::new()),
        ];
        let mut png = b"\x89PNG\r\n\x1a\n".to_vec();
        for (kind, data) in chunks {
            let mut crc = Crc::new();
            crc.update(kind);
            crc.update(&data);
            png.extend(
                [&(data.len() as u32).to_be_bytes()[..], kind, &data, &crc.sum().to_be_bytes()].concat(),
            );
        }
        Self { name: name.to_owned(), bytes: png.into() }
    }

    /// A quiet steady tone, at 16,000 bytes a second.
    pub(super) fn wav(name: &str, seconds: usize) -> Self {
        const RATE: u32 = 16_000;
        const CYCLE: [u8; 8] = [128, 132, 134, 132, 128, 124, 122, 124];
        let cycle: Vec<u8> = CYCLE.iter().flat_map(|level| [*level; 5]).collect();
        let samples = cycle.repeat(seconds * RATE as usize / cycle.len());
        let word = u32::to_le_bytes;
        let size = samples.len() as u32;
        // PCM, one channel; then the sample and byte rates; then one byte, of eight bits, a sample.
        let format = [[1, 0, 1, 0], word(RATE), word(RATE), [1, 0, 8, 0]].concat();
        let parts: [&[u8]; 8] =
            [b"RIFF", &word(36 + size), b"WAVEfmt ", &word(16), &format, b"data", &word(size), &samples];
        Self { name: name.to_owned(), bytes: parts.concat().into() }
    }

    pub(crate) fn media_type(&self) -> &'static str {
        match self.name.rsplit_once('.').map(|(_, extension)| extension) {
            Some("pdf") => "application/pdf",
            Some("png") => "image/png",
            Some("wav") => "audio/wav",
            Some("csv") => "text/csv",
            Some("html") => "text/html; charset=utf-8",
            Some("txt") => "text/plain; charset=utf-8",
            _ => "application/octet-stream",
        }
    }
}
