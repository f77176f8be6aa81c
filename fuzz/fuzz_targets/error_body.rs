//! Any bytes as an error reply: its meaning is one short line, and the console can show it.
#![no_main]

use valence_core::client::{Identity, Refusal, Secrets};
use valence_core::console::Document;

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for (status, identity) in [(400, Identity::User), (401, Identity::App), (403, Identity::User)] {
        let message = Refusal::read(status, body, identity).message;
        assert!(message.chars().count() < 500 && !message.contains(char::is_control));
    }
    let secrets = Secrets::new(["ExampleAppKey-NoSecret"]);
    assert!(!secrets.hide(&String::from_utf8_lossy(body)).contains("ExampleAppKey-NoSecret"));

    let mut document = Document::new(body.to_vec(), &secrets);
    document.fold_all(true);
    document.find("e", -1);
    assert_eq!(document.rows(0, usize::MAX).len(), document.row_count());
    if let Ok(value) = serde_json::from_slice::<serde_json::Value>(body) {
        let indented = Document::new(body.to_vec(), &Secrets::default()).formatted();
        assert_eq!(serde_json::from_str(&indented).ok(), Some(value));
    }
});
