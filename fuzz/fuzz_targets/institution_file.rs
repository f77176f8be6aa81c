//! Any bytes as an institution file. An error is one line, and never quotes the key.
#![no_main]

use valence_core::{Code, decode_text, parse_institution_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = parse_institution_file(&decode_text(bytes)) {
        assert_eq!(error.code, Code::File);
        assert!(!error.message.contains("NoSecret") && !error.message.contains(char::is_control));
    }
});
