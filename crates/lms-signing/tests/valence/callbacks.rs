//! Reading callbacks and credentials, and what is said when they are wrong.

use lms_signing::valence::{AppKey, Callback, CallbackError, CredentialError, ExposeSecret, UserId};

use crate::{TOKEN_SIGNATURE, app, user};

fn genuine() -> String {
    format!("valence-desktop://auth/callback?x_a=baz&x_b=quux&x_c={TOKEN_SIGNATURE}")
}

#[test]
fn a_genuine_callback_gives_its_token_only_to_the_right_app_key() {
    let callback = Callback::parse(&format!("{}&x_state=a%26b#_=_", genuine())).unwrap();
    let token = callback.verify(&app("foo", "bar").key).unwrap();
    assert_eq!((token.id.as_str(), token.key.expose_secret()), ("baz", "quux"));
    assert_eq!(callback.state(), Some("a&b"));
    assert_eq!(callback.query_without_key(), format!("x_a=baz&x_b=&x_c={TOKEN_SIGNATURE}&x_state=a%26b"));
    assert!(callback.verify(&app("foo", "Bar").key).is_none());
}

#[test]
fn a_shortened_or_lengthened_signature_is_not_believed() {
    let genuine = genuine();
    for text in [&genuine[..genuine.len() - 1], &format!("{genuine}A")] {
        assert!(Callback::parse(text).unwrap().verify(&app("foo", "bar").key).is_none(), "{text}");
    }
}

#[test]
fn a_faulty_callback_is_told_its_fault() {
    let genuine = genuine();
    let cases = [
        (String::new(), CallbackError::Missing("x_a")),
        (genuine.replace("x_b=quux", "x_b="), CallbackError::Missing("x_b")),
        (genuine.replace("&x_c", "#x_c"), CallbackError::Missing("x_c")),
        (format!("{genuine}&x_a=other"), CallbackError::Repeated("x_a")),
        (format!("{genuine}&x_state=1&x_state=2"), CallbackError::Repeated("x_state")),
        (genuine.replace("quux", "qu%26ux"), CredentialError::BadCharacter("User Key", 3).into()),
        (genuine.repeat(100), CallbackError::TooLong),
    ];
    for (text, expected) in cases {
        assert_eq!(Callback::parse(&text).unwrap_err(), expected);
    }
}

#[test]
fn a_faulty_credential_is_told_its_fault() {
    assert_eq!(AppKey::parse(" \r\n").unwrap_err(), CredentialError::Empty("App Key"));
    assert_eq!(UserId::parse(" ab cd").unwrap_err(), CredentialError::BadCharacter("User ID", 3));
    assert_eq!(AppKey::parse(&"a".repeat(257)).unwrap_err(), CredentialError::TooLong("App Key"));
}

#[test]
fn no_key_shows_in_debug_output() {
    let shown = format!("{:?}", (app("foo", "plugh"), user("baz", "quux"), Callback::parse(&genuine())));
    assert!(shown.contains("baz") && !shown.contains("plugh") && !shown.contains("quux"), "{shown}");
}
