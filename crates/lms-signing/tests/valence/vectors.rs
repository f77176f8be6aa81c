//! Known answers from the tests of D2L's JavaScript and .NET SDKs, and from the specification's rules.

use lms_signing::valence::{BaseString, CallSignature, sign_in_url};

use crate::{TOKEN_SIGNATURE, app, user};

#[test]
fn a_key_signs_text() {
    let key = app("foo", "bar").key;
    assert_eq!(key.sign("foobar"), "8MWnO0rB4dhvQbYdde_vEx3dbLS3RgumO-9WT90kQnQ");
    assert_eq!(key.sign("baz&quux"), TOKEN_SIGNATURE);
}

#[test]
fn a_sign_in_url_signs_the_callback_unencoded_and_in_its_own_case() {
    let vectors = [
        (
            "bar",
            "https://apitesttool.desire2learnvalence.com/",
            "https%3A%2F%2Fapitesttool.desire2learnvalence.com%2F",
            "0QJBME4jpLirHJS3XNCy87bolTPucH6uJ5npgC2vkHE",
        ),
        (
            "TestAppKey",
            "http://univ.edu/",
            "http%3A%2F%2Funiv.edu%2F",
            "Yxu5Irp07ZXavNvU5UbuPrxrggWnvaOczXtCPeAKmY8",
        ),
        (
            "bar",
            "nativeAppProt://some/action/path",
            "nativeAppProt%3A%2F%2Fsome%2Faction%2Fpath",
            "oYBmQSDbeXkhZqYNYc-1W-JkXBdkZJp2dROtAVtiAaA",
        ),
    ];
    let host = "https://lms.example:8443/d2l/home?old=1#top".parse().unwrap();
    for (key, callback, encoded, signature) in vectors {
        let expected =
            format!("https://lms.example:8443/d2l/auth/api/token?x_target={encoded}&x_a=foo&x_b={signature}");
        assert_eq!(sign_in_url(&host, &app("foo", key), callback, None).as_str(), expected);
        let with_state = sign_in_url(&host, &app("foo", key), callback, Some("a&b"));
        assert_eq!(with_state.as_str(), format!("{expected}&x_state=a%26b"));
    }
}

#[test]
fn a_call_is_signed_by_both_keys() {
    let base = BaseString::new("get", "/d2l/api/lp/1.0/users/WhoAmI", 1_397_958_932);
    assert_eq!(base.to_string(), "GET&/d2l/api/lp/1.0/users/whoami&1397958932");
    assert_eq!(
        CallSignature::new(&base, &app("foo", "bar"), Some(&user("baz", "quux"))).to_string(),
        "x_a=foo&x_b=baz&x_c=eInA7Qr4HYQn8b8x6RoMPioxftBYbRsa3oiIFCZFTgU\
         &x_d=fkpwBDGOppT6DrsjJNxcsxFIaGo-RS3q3kmeJBwemc0&x_t=1397958932"
    );
}

#[test]
fn the_application_alone_leaves_out_the_user() {
    for (time, signature) in [
        (1_318_600_982, "Ow-WGtpYff6kZBVTb4P-DYOMk43FdVVp8HtiS3nGnfY"),
        (1_318_603_541, "kgefiSDw01hI1yyOvtPs_RLEgk3uYcVyKS2XJXUfCTM"),
    ] {
        let base = BaseString::new("GET", "/d2l/api/lp/1.0/organization/info", time);
        let query = CallSignature::new(&base, &app("foo", "TestAppKey"), None).to_string();
        assert_eq!(query, format!("x_a=foo&x_c={signature}&x_t={time}"));
    }
}

#[test]
fn escapes_are_read_as_the_dotnet_sdk_reads_them() {
    let table = [
        ("%20", " "),
        ("+", " "),
        ("%2B", "+"),
        ("%2F", "/"),
        ("%C3%89", "é"),
        ("%41", "a"),
        ("%2541", "%41"),
    ];
    for (sent, signed) in table {
        assert_eq!(BaseString::new("GET", &format!("/X{sent}/"), 1).path, format!("/x{signed}/"));
    }
}
