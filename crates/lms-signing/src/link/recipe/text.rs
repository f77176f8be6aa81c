//! How text becomes bytes, and how programming languages escape it for an address.

/// How text becomes bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::link) enum Charset {
    Utf8,
    Latin1,
    Windows1252,
    Ascii,
    Utf16,
    Utf16Be,
}

impl Charset {
    /// What a sender's platform may use in place of UTF-8.
    pub const MISTAKEN: [Self; 5] =
        [Self::Latin1, Self::Windows1252, Self::Ascii, Self::Utf16, Self::Utf16Be];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Latin1 => "Latin-1",
            Self::Windows1252 => "Windows-1252",
            Self::Ascii => "ASCII, with ? for every other character",
            Self::Utf16 => "UTF-16",
            Self::Utf16Be => "big-endian UTF-16",
        }
    }

    /// A character that the set lacks becomes `?`, as in Java and .NET.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let windows = |c: char| match encoding_rs::WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])) {
            (bytes, _, false) => bytes[0],
            _ => b'?',
        };
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
            Self::Windows1252 => text.chars().map(windows).collect(),
            Self::Ascii => text.chars().map(|c| if c.is_ascii() { c as u8 } else { b'?' }).collect(),
            Self::Utf16 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// A function that escapes text for an address. All leave letters and digits alone.
pub(in crate::link) struct Escape {
    pub name: &'static str,
    /// What else it leaves alone.
    keeps: &'static str,
    plus_for_space: bool,
    lower_case: bool,
    /// Whether it writes UTF-16 code units, as `%E9` or `%u0141`, in place of UTF-8.
    code_units: bool,
}

const fn keeping(name: &'static str, keeps: &'static str) -> Escape {
    Escape { name, keeps, plus_for_space: false, lower_case: false, code_units: false }
}

const fn for_forms(name: &'static str, keeps: &'static str) -> Escape {
    Escape { plus_for_space: true, ..keeping(name, keeps) }
}

/// The one that OAuth requires.
pub(in crate::link) static RFC_3986: Escape = keeping("RFC 3986's escaping", "-._~");
pub(in crate::link) static PLUS_FOR_SPACE: Escape = for_forms("+ for a space", "-._~");

/// Of two that give the same text, the earlier is named.
pub(in crate::link) static OTHER_ESCAPES: [Escape; 14] = [
    keeping(
        "JavaScript's encodeURIComponent or .NET's old Uri.EscapeDataString, which leave !'()* alone",
        "-._~!'()*",
    ),
    Escape { lower_case: true, ..keeping("lower-case escapes, such as %2f for %2F", "-._~") },
    keeping("an escaping that writes ~ as %7E, as rawurlencode did before PHP 5.3", "-._"),
    keeping("Java's URLEncoder with + replaced by %20, which leaves * alone and escapes ~", "-._*"),
    keeping("an escaping that leaves + alone", "-._~+"),
    keeping("Python's quote, which leaves / alone", "-._~/"),
    for_forms("PHP's urlencode, which writes + for a space and escapes ~", "-._"),
    for_forms("Java's URLEncoder, which writes + for a space, leaves * alone and escapes ~", "-._*"),
    for_forms(".NET's WebUtility.UrlEncode, which writes + for a space and leaves !()* alone", "-._!()*"),
    Escape {
        lower_case: true,
        ..for_forms(
            ".NET's HttpUtility.UrlEncode, which writes lower-case escapes and + for a space",
            "-._!()*",
        )
    },
    Escape {
        lower_case: true,
        ..keeping(
            ".NET's HttpUtility.UrlEncode with + replaced by %20, which writes lower-case escapes",
            "-._!()*",
        )
    },
    keeping(".NET's WebUtility.UrlEncode with + replaced by %20, which leaves !()* alone", "-._!()*"),
    Escape {
        code_units: true,
        ..keeping("JavaScript's escape, which leaves @*+/ alone and is not UTF-8", "-._@*+/")
    },
    keeping(
        "JavaScript's encodeURI or .NET's Uri.EscapeUriString, which leave :/?&=+ alone",
        "-._~!'()*;,/?:@&=+$#",
    ),
];

impl Escape {
    pub fn apply(&self, text: &str, charset: Charset) -> String {
        let digits = if self.lower_case { b"0123456789abcdef" } else { b"0123456789ABCDEF" };
        let mut escaped = String::with_capacity(text.len() + text.len() / 2);
        let mut write = |code: u16| match u8::try_from(code) {
            Ok(b' ') if self.plus_for_space => escaped.push('+'),
            Ok(byte) if byte.is_ascii_alphanumeric() || self.keeps.as_bytes().contains(&byte) => {
                escaped.push(byte.into());
            }
            Ok(byte) => {
                escaped.push('%');
                escaped.push(digits[usize::from(byte >> 4)].into());
                escaped.push(digits[usize::from(byte & 15)].into());
            }
            Err(_) => escaped.push_str(&format!("%u{code:04X}")),
        };
        match (self.code_units, charset) {
            (true, _) => text.encode_utf16().for_each(write),
            (false, Charset::Utf8) => text.bytes().for_each(|byte| write(byte.into())),
            (false, _) => charset.encode(text).into_iter().for_each(|byte| write(byte.into())),
        }
        escaped
    }
}
