//! What holds for any input.

use lms_signing::link::{self, Role, Verdict};
use lms_signing::valence::{AppCredentials, AppId, AppKey, BaseString, CallSignature};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::sender::{SENDERS, escape, protocol};
use crate::{NOW, answers, build, examine, sender, try_build, verify};

/// Fields that put `value` in a signed place. The secret is never blank or `NA`, which mean none.
fn fields(sender: &str, value: &str, secret: &str) -> Vec<(&'static str, String)> {
    let (marked, path, secret) =
        (format!("a{value}z"), format!("/d2l/api/a{}z", escape(value)), format!("s{secret}s"));
    let fields: &[(&'static str, &str)] = match sender {
        "valence-login" => &[("x_target", &marked), ("app_id", "a"), ("app_key", &secret)],
        "valence-callback" => &[("x_a", &marked), ("x_b", "k"), ("app_key", &secret)],
        "valence-call" => {
            &[("path", &path), ("app_id", "a"), ("app_key", &secret), ("user_id", "u"), ("user_key", "k")]
        }
        "ekp-external" => &[("userId", value), ("salt", "+/+/"), ("secret", &secret)],
        "ekp-delegated" => &[("userId", value), ("nonce", &marked), ("secret", &secret)],
        "maestro" => &[("username", value), ("OriginalURL", value), ("secret", &secret)],
        "login2" => &[("url", "w.example/?t=1"), ("userid", value), ("secret", &secret)],
        "autosignon" => &[("url", "l.example"), ("userId", value), ("courseId", value), ("secret", &secret)],
        "mac2" => &[
            ("url", "w.example/?t=1"),
            ("_UserID", &marked),
            ("UserID", value),
            ("_MAC", "mac2"),
            ("secret", &secret),
        ],
        _ => &[("url", "t.example/?t=1"), ("key", value), ("custom_x", value), ("secret", &secret)],
    };
    fields.iter().map(|&(name, value)| (name, value.to_owned())).collect()
}

fn borrowed<'a>(fields: &'a [(&'static str, String)]) -> Vec<(&'a str, &'a str)> {
    fields.iter().map(|(name, value)| (*name, value.as_str())).collect()
}

fn unicode() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<char>(), 1..12).prop_map(String::from_iter)
}

/// Pieces of links, so that generated text gets past the first check.
fn linkish() -> impl Strategy<Value = String> {
    let pieces = "& = ? # % %2 %E9 + / :// \n \n\n < > \" ' ( × § &amp; &# é 😀 x_a= x_t= mac= mac2= time= salt= TX= \
        ac_userid= ac_guidparam= oauth_nonce= 9223372036854775807 -9223372036854775808 9999-12-31T23:59:59Z GET";
    let piece = prop::sample::select(pieces.split(' ').chain([" "]).map(str::to_owned).collect::<Vec<_>>());
    prop::collection::vec(prop_oneof![4 => piece, 1 => unicode()], 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_built_verifies(value in unicode(), secret in unicode()) {
        for sender in SENDERS.into_iter().chain(["autosignon"]) {
            let fields = fields(sender, &value, &secret);
            let text = build(protocol(sender), &borrowed(&fields));
            prop_assert_eq!(crate::detected(&text), Some(protocol(sender)));
            prop_assert_eq!(verify(protocol(sender), &text, &borrowed(&fields), NOW).verdict, Verdict::Valid, "{}", text);
        }
    }

    /// Adding a character changes a plain MAC's total too, so long as its code is not 0.
    #[test]
    fn a_changed_signed_value_fails(
        sender in prop::sample::select(&SENDERS[..]),
        value in unicode(),
        added in any::<char>().prop_filter("adds to a total", |&c| c != '\0'),
        which: prop::sample::Index,
    ) {
        let fields = fields(sender, &value, "");
        let built = try_build(protocol(sender), &borrowed(&fields)).unwrap();
        let signed: Vec<_> = (0..built.parameters.len()).filter(|&at| built.parameters[at].role == Role::Signed).collect();
        let mut text = built.link.text();
        let value_start = text.match_indices('=').nth(*which.get(&signed)).unwrap().0 + 1;
        text.insert_str(value_start, &escape(&added.to_string()));
        let verdict = verify(protocol(sender), &text, &borrowed(&fields), NOW).verdict;
        prop_assert!(matches!(verdict, Verdict::Invalid | Verdict::Incomplete), "{text}");
    }

    #[test]
    fn a_call_is_signed_as_the_client_signs_it(segment in unicode(), method in "GET|put|Delete") {
        let path = format!("/d2l/api/A{}", escape(&segment));
        let app = AppCredentials { id: AppId::parse("a").unwrap(), key: AppKey::parse("k").unwrap() };
        let signature = CallSignature::new(&BaseString::new(&method, &path, NOW), &app, None);
        let built = build("valence-call", &[("path", &path), ("method", &method), ("app_id", "a"), ("app_key", "k")]);
        prop_assert_eq!(built, format!("{path}?{signature}"));
    }

    #[test]
    fn no_text_panics_or_passes(text in linkish(), now: i64) {
        for report in link::verify_as_every_protocol(&text, now).into_iter().flatten() {
            prop_assert_ne!(report.verdict, Verdict::Valid);
        }
    }

    #[test]
    fn no_damage_to_a_link_panics(
        sender in prop::sample::select(&SENDERS[..]),
        damage in linkish(),
        at: prop::sample::Index,
        cut in 0..12_usize,
        now in prop_oneof![Just(NOW), Just(i64::MIN), Just(i64::MAX)],
    ) {
        let mut text = sender::link(sender, "none");
        let start = at.index(text.len());
        text.replace_range(start..text.len().min(start + cut), &damage);
        let report = verify(protocol(sender), &text, &sender::fields(sender, sender::SECRET), now);
        prop_assert!(!report.shareable_text().contains(sender::SECRET));
    }

    #[test]
    fn no_field_value_panics(sender in prop::sample::select(&SENDERS[..]), which: prop::sample::Index, value in linkish()) {
        let mut fields = fields(sender, "v", "");
        fields.push((which.get(&link::describe(protocol(sender)).unwrap().fields).name, value));
        match try_build(protocol(sender), &borrowed(&fields)) {
            Ok(built) => prop_assert!(!built.link.text().is_empty()),
            Err(error) => prop_assert!(error.to_string().ends_with('.')),
        }
    }
}

/// `PROPTEST_CASES` raises the count. Each case is a whole search, so the suite makes do with few.
fn searches() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(100, |count| count.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(searches())]

    #[test]
    fn a_wrong_secret_gets_no_cause(
        sender in prop::sample::select([&SENDERS[..], &["autosignon"]].concat()),
        value in "[a-cA-C0-9 +&=%~'@.é\n-]{1,16}",
        theirs in "[a-z0-9]{4,20}",
        ours in "[a-z0-9]{4,20}",
    ) {
        prop_assume!(theirs != ours);
        let text = build(protocol(sender), &borrowed(&fields(sender, &value, &theirs)));
        let examination = examine(&text, &borrowed(&fields(sender, &value, &ours)), NOW);
        prop_assert_eq!(answers(&examination), "invalid", "{}", text);
        prop_assert!(examination.links[0].report.diagnosis.is_none() && !examination.links[0].stopped_early);
    }
}
