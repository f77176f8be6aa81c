//! Any text as a link of every protocol. The secret is not the seeds', so none may be valid.
#![no_main]

use lms_signing::link::{Verdict, verify_as_every_protocol};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for report in verify_as_every_protocol(text, 1_800_000_000).into_iter().flatten() {
        assert_ne!(report.verdict, Verdict::Valid);
    }
});
