//! Any text through every reader of pastes. No secret or key is given, so no link may be valid.
#![no_main]

use lms_signing::link::{Paste, Verdict};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(examination) = Paste::read(text).and_then(|paste| paste.examine(None, &[], 1_800_000_000)) else {
        return;
    };
    assert!(examination.links.iter().all(|link| link.report.verdict != Verdict::Valid));
    assert!(!examination.shareable_text().contains(|c: char| c.is_control() && c != '\n'));
});
