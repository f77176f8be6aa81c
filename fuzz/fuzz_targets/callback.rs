//! Any text as a sign-in callback. Only the keys that were signed may verify, and none may be shown.
#![no_main]

use lms_signing::valence::{AppKey, Callback, ExposeSecret};

/// The seed's credentials, which are made up.
const APP_KEY: &str = "ExampleAppKey-NoSecret";
const USER: (&str, &str) = ("ExampleUserId_01234567", "ExampleUserKey-0123456");

libfuzzer_sys::fuzz_target!(|text: &str| {
    let callback = match Callback::parse(text) {
        Ok(callback) => callback,
        Err(error) => return assert!(!error.to_string().contains(USER.1)),
    };
    assert!(callback.query_without_key().contains("&x_b=&"));
    if let Some(user) = callback.verify(&AppKey::parse(APP_KEY).unwrap()) {
        assert_eq!((user.id.as_str(), user.key.expose_secret()), USER);
    }
});
