//! What holds for any keys, path or paste.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use lms_signing::valence::{AppKey, BaseString, CallSignature, Callback, ExposeSecret, sign_in_url};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sha2::{Digest, Sha256};

use crate::{app, user};

const TOKEN: &str = "[A-Za-z0-9_-]{22}";

/// HMAC-SHA256 written out from RFC 2104, in the specification's form of base64.
fn reference(key: &str, text: &str) -> String {
    let mut key = if key.len() > 64 { Sha256::digest(key).to_vec() } else { key.as_bytes().to_vec() };
    key.resize(64, 0);
    let hash = |pad: u8, text: &[u8]| {
        Sha256::digest(key.iter().map(|byte| byte ^ pad).chain(text.iter().copied()).collect::<Vec<_>>())
    };
    let mac = hash(0x5c, &hash(0x36, text.as_bytes()));
    STANDARD.encode(mac).replace('+', "-").replace('/', "_").replace('=', "")
}

fn callback(app_key: &str, id: &str, key: &str) -> String {
    let signature = reference(app_key, &format!("{id}&{key}"));
    format!("valence-desktop://auth/callback?x_a={id}&x_b={key}&x_c={signature}")
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_call_signs_its_decoded_path_in_lower_case(
        app_key in "[A-Za-z0-9_-]{1,100}",
        user_key in TOKEN,
        name in "\\PC{0,80}",
        time in 0..4_000_000_000_i64,
    ) {
        let base = BaseString::new("put", &format!("/D2L/{}", utf8_percent_encode(&name, NON_ALPHANUMERIC)), time);
        let lowered: String = name.chars().flat_map(char::to_lowercase).collect();
        let text = format!("PUT&/d2l/{lowered}&{time}");
        prop_assert_eq!(base.to_string(), text.clone());
        let (by_app, by_user) = (reference(&app_key, &text), reference(&user_key, &text));
        prop_assert_eq!(
            CallSignature::new(&base, &app("a", &app_key), Some(&user("u", &user_key))).to_string(),
            format!("x_a=a&x_b=u&x_c={by_app}&x_d={by_user}&x_t={time}")
        );
    }

    #[test]
    fn any_callback_address_and_state_reach_the_server_unchanged(key in TOKEN, target: String, state: String) {
        let url = sign_in_url(&"https://lms.example".parse().unwrap(), &app("a", &key), &target, Some(&state));
        let values: Vec<String> = url.query_pairs().map(|(_, value)| value.into_owned()).collect();
        prop_assert_eq!(values, [target.clone(), "a".to_owned(), reference(&key, &target), state]);
    }

    #[test]
    fn an_untidy_paste_reads_as_the_clean_one(
        (app_key, id, key, state) in (TOKEN, TOKEN, TOKEN, TOKEN),
        breaks in prop::collection::vec(
            (any::<Index>(), select(&["\n", "\r\n", " ", "\n\t", "\u{a0}", "\u{200b}", "\u{ad}"][..])),
            0..5,
        ),
        (open, close) in select(&[("", ""), ("\"", "\""), ("<", ">"), ("“", "”"), ("`", "`"), ("\u{feff} '", "'\r\n")][..]),
        from_html: bool,
        query_only: bool,
    ) {
        let clean = format!("{}&x_state={state}", callback(&app_key, &id, &key));
        let text = if query_only { clean.split_once('?').unwrap().1 } else { &clean };
        let text = if from_html { text.replace('&', "&amp;") } else { text.to_owned() };
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for (place, gap) in breaks {
            place.get_mut(&mut pieces).push_str(gap);
        }
        let read = Callback::parse(&format!("{open}{}{close}", pieces.concat())).unwrap();
        let token = read.verify(&AppKey::parse(&format!("\u{feff} {app_key}\r\n")).unwrap()).unwrap();
        prop_assert_eq!((token.id.as_str(), token.key.expose_secret(), read.state()), (&*id, &*key, Some(&*state)));
    }

    #[test]
    fn one_changed_character_is_never_believed(
        (app_key, id, key) in (TOKEN, TOKEN, TOKEN),
        place: Index,
        other in "[A-Za-z0-9_-]",
    ) {
        let genuine = callback(&app_key, &id, &key);
        let query = genuine.find('?').unwrap() + 1;
        let at = query + place.index(genuine.len() - query);
        let mut forged = genuine.clone();
        forged.replace_range(at..=at, &other);
        let believed = Callback::parse(&forged).is_ok_and(|read| read.verify(&app("a", &app_key).key).is_some());
        prop_assert_eq!(believed, forged == genuine);
    }

    #[test]
    fn no_text_panics_or_gets_its_key_into_an_error(key in TOKEN, rest in "(x_[abc]=|[&?#%=]|\\PC){0,30}") {
        if let Err(error) = Callback::parse(&format!("?x_a=u&x_b={key}{rest}")) {
            let shown = format!("{error} {error:?}");
            prop_assert!(!shown.contains(&key));
        }
        BaseString::new(&rest, &rest, 0);
    }
}
