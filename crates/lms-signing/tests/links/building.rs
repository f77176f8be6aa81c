//! Building: fields, the unsigned links of each handshake, and login2's settings.

use lms_signing::link::{self, Outcome};

use crate::{Fields, NOW, answer, build, try_build, verify};

fn login2(fields: Fields) -> String {
    let common = [("_URL", "https://w.example/in"), ("_Secret", "s"), ("_Timestamp", "NA"), ("_MAC", "NA")];
    build("login2", &[&common, fields].concat()).replace("https://w.example/in", "")
}

#[track_caller]
fn problem(protocol: &str, fields: Fields) -> String {
    try_build(protocol, fields).unwrap_err().to_string()
}

#[test]
fn every_name_and_alias_leads_to_its_own_field() {
    for description in link::descriptions() {
        for field in &description.fields {
            for name in field.aliases.iter().chain([&field.name]) {
                assert_eq!(description.field(&name.to_uppercase()), Some(field), "{} {name}", description.id);
            }
        }
    }
}

#[test]
fn a_fault_in_the_fields_is_named() {
    assert!(problem("saml", &[]).contains("valence-login, valence-callback"));
    assert!(problem("maestro", &[("colour", "red")]).contains("colour"));
    assert!(problem("maestro", &[("secret", "s")]).contains("username"));
    assert!(problem("maestro", &[("username", "u")]).contains("secret"));
    assert!(problem("maestro", &[("algorithm", "md5")]).contains("sha1, sha256"));
    assert!(problem("maestro", &[("username", "u"), ("timestamp", "noon")]).contains("timestamp"));
    assert!(problem("maestro", &[("url", "javascript://x")]).contains("web address"));
    assert!(problem("ekp-external", &[("userId", "u"), ("secret", "s"), ("salt", "*")]).contains("Base64"));
    assert!(problem("login2", &[("_Colour", "red")]).contains("_Colour"));
}

#[test]
fn a_site_may_be_typed_in_any_usual_way() {
    for site in
        ["LMS.example.edu", " https://lms.example.edu/ekp/\n", "https://lms.example.edu/ekp/servlet/ekp?TX=X"]
    {
        let link =
            build("ekp-external", &[("url", site), ("userId", "u"), ("secret", "s"), ("salt", "AA==")]);
        assert!(
            link.starts_with("https://lms.example.edu/ekp/servlet/ekp/authenticationTokenVerifier?"),
            "{link}"
        );
    }
    let link =
        build("maestro", &[("url", "lms.example.edu/g/a/sha256Login.geo?"), ("user", "u"), ("key", "s")]);
    assert!(link.starts_with(
        "https://lms.example.edu/g/a/sha256login.geo?username=u&timestamp=2027-01-15T08%3A00%3A00Z"
    ));
}

#[test]
fn a_valence_call_is_signed_only_for_its_host() {
    let keys = [("host", "lms.example.edu"), ("app_id", "a"), ("app_key", "k")];
    let with_path = |path| [&keys[..], &[("path", path)]].concat();
    let link = build("valence-call", &with_path("https://LMS.example.edu/d2l/api/a b?x_t=1&q=2"));
    assert!(link.starts_with("https://lms.example.edu/d2l/api/a%20b?q=2&x_a=a&x_c="), "{link}");
    assert!(problem("valence-call", &with_path("https://other.example/d2l/api/")).contains("another host"));
}

#[test]
fn the_portals_side_of_delegated_authentication() {
    let fields = [
        ("url", "https://www.example.com/ekp/"),
        ("callback", "http://portal.example.com/back.php"),
        ("target", "http://portal.example.com/post_login.php"),
        ("UID", "joe"),
        ("PWD", "p&w"),
    ];
    let step = |step| try_build("ekp-delegated", &[&fields[..], &[("step", step)]].concat()).unwrap();
    let request = "https://www.example.com/ekp/servlet/ekp/authenticate?nonce=07070707070707070707070707070707\
                   &callback=http%3A%2F%2Fportal.example.com%2Fback.php";
    assert_eq!(step("request").link.url, request);
    assert_eq!(step("post-login").link.url, request);
    let form = step("form");
    assert_eq!((&*form.link.method, &*form.link.url), ("POST", "https://www.example.com/ekp/servlet/ekp"));
    let body = "TX=VERIFY&UID=joe&PWD=p%26w&target=http%3A%2F%2Fportal.example.com%2Fpost_login.php";
    assert_eq!(form.link.body.unwrap(), body);
    assert!(form.parameters.iter().all(|parameter| parameter.value != "p&w"));

    let callback = build("ekp-delegated", &[fields[1], fields[3], ("secret", "s"), ("nonce", request)]);
    assert_eq!(
        answer(&verify("ekp-delegated", &callback, &[("secret", "s"), ("nonce", &"07".repeat(16))], NOW)),
        "valid"
    );
}

#[test]
fn login2_passes_every_listed_parameter_under_any_name() {
    let listed = "CourseSource CourseID CourseTitle SectionSource SectionID SectionTitle SectionFulltitle TermSource \
        TermID TermName UserSourceName UserSourceID UserID UserName UserFullname UserFirstname UserLastname UserEmail \
        UserStatus UserRoles InstanceID SystemVersion";
    for field in listed.split(' ') {
        let setting = format!("_{field}");
        assert_eq!(login2(&[(&setting, "my name"), (field, "v")]), "?my%20name=v");
        assert_eq!(login2(&[(&setting, "NA"), (field, "v")]), "");
        assert_eq!(login2(&[(&setting, ""), (field, "v")]), "");
    }
}

#[test]
fn login2_derives_titles_names_and_status() {
    let unsent = ["_CourseTitle", "_SectionTitle", "_UserFirstname", "_UserLastname", "_UserRoles"]
        .map(|name| (name, ""));
    let fields = [
        [("CourseTitle", "Bio"), ("SectionTitle", "A"), ("_SectionFulltitle", "t")],
        [("UserFirstname", "Ann"), ("UserLastname", "Lee"), ("_UserName", "n")],
        [("UserPrefix", "Dr"), ("UserSuffix", "Jr"), ("_UserFullname", "f")],
        [("UserRoles", "[STEA, SINS]"), ("_UserStatus", "s"), ("UserOthername", "")],
    ];
    let link = login2(&[&unsent[..], &fields.concat()].concat());
    assert_eq!(link, "?t=Bio%20-%20A&n=Ann%20Lee&f=Dr%20Ann%20Lee%20Jr&s=D");
}

#[test]
fn login2_substitutes_in_user_defined_pairs() {
    let values = [("_UserEmail", ""), ("UserEmail", "a@b"), ("variables", "voice 1=555\r\nLocality=Leeds")];
    let pairs = ("_UserDefined", "group=A;email=%h;phone=%{voice 1};city=in %{Locality};off=5%;");
    assert_eq!(
        login2(&[&values[..], &[pairs]].concat()),
        "?group=A&email=a%40b&phone=555&city=in%20Leeds&off=5%25"
    );
    assert!(problem("login2", &[("url", "w.example"), pairs]).contains("h=…"));
}

#[test]
fn login2_takes_the_lowest_secret_that_is_set() {
    let with = |secrets: Fields| build("login2", &[&[("url", "w.example"), ("a", "b")], secrets].concat());
    let only = |secret| with(&[("secret", secret)]);
    let levels = |section, institution| {
        with(&[("_Secret", section), ("_InstitutionSecret", institution), ("_ServerSecret", "3")])
    };
    assert_eq!([levels("1", "2"), levels("", "2"), levels("NA", "NA")], ["1", "2", "3"].map(only));
    assert_ne!(only("1"), only("2"));
}

#[test]
fn login2_signs_the_targets_own_parameters_only_in_a_mac2() {
    for (mac, same) in [("mac", true), ("mac2", false)] {
        let signature = |url| {
            let link = build("login2", &[("url", url), ("a", "b"), ("_MAC", mac), ("secret", "s")]);
            link.rsplit('=').next().unwrap().to_owned()
        };
        assert_eq!(signature("w.example/in") == signature("w.example/in?tool=wiki"), same);
    }
}

#[test]
fn login2_returns_from_assisted_configuration() {
    let fields = [
        ("ac_returnurl", "https://w.example/f?appforward=x"),
        ("guid", "1191196800000"),
        ("ac_userid", "instructor1"),
    ];
    let with = |settings| [&fields[..], &[("settings", settings)]].concat();
    let built = try_build("login2", &with("_URL=https://o.example/s\n_Title=")).unwrap();
    let expected = "https://w.example/f?appforward=x&proxyToolCallbackGUID=1191196800000&ac_userid=instructor1\
                    &_URL=https%3A%2F%2Fo.example%2Fs&_Title=";
    assert_eq!(built.link.url, expected);
    assert!(built.notes.iter().any(|note| note.name == "_Title" && note.outcome == Outcome::Warn));
    assert!(problem("login2", &with("_Secret=new")).contains("never changes a secret"));
}

#[test]
fn the_working_shows_bytes_and_invisible_characters_but_no_secret() {
    let built = try_build("maestro", &[("username", "é \u{200b}\t"), ("secret", "hush\n")]).unwrap();
    let segments = &built.steps[0].segments;
    assert_eq!(segments[0].text, "é␣⟨U+200B⟩⟨TAB⟩");
    assert_eq!(segments[0].bytes.as_deref(), Some("c3 a9 20 e2 80 8b 09"));
    assert_eq!((segments[2].text.as_str(), &segments[2].bytes), ("••••••••⟨LF⟩", &None));
}

#[test]
fn values_kept_without_their_secret_build_the_same_link() {
    let fields = [
        ("url", "wiki.example.edu/in"),
        ("sectionid", "Biology1A"),
        ("_UserID", "who"),
        ("who", "student58"),
        ("Time", "1191196800"),
        ("secret", "s3cret"),
    ];
    let kept = lms_signing::link::Inputs::new("login2", fields).unwrap().public_values();
    let mut again: Vec<_> = kept.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    assert_eq!(again[..3], [("_URL", fields[0].1), ("_SectionID", "sectionid"), ("SectionID", "Biology1A")]);
    assert!(again.iter().all(|(_, value)| *value != "s3cret"));
    again.push(fields[5]);
    assert_eq!(build("login2", &again), build("login2", &fields));
}

#[test]
fn everyday_words_can_name_a_login2_parameter() {
    for name in ["target", "base", "mode", "kind", "exclude"] {
        let link = build("login2", &[("url", "https://wiki.example.edu/in"), ("secret", "s"), (name, "7")]);
        assert!(link.starts_with(&format!("https://wiki.example.edu/in?{name}=7&time=")), "{link}");
    }
}

#[test]
fn a_sign_in_url_can_ask_for_the_mobile_page() {
    let fields = [("app_id", "foo"), ("app_key", "bar"), ("x_target", "foobar"), ("type", "mobile")];
    assert!(
        build("valence-login", &fields)
            .ends_with("x_b=8MWnO0rB4dhvQbYdde_vEx3dbLS3RgumO-9WT90kQnQ&type=mobile")
    );
}

#[test]
fn a_login2_return_keeps_the_settings_that_are_given_as_fields() {
    let fields = [
        ("step", "return"),
        ("ac_returnurl", "https://lms.example.edu/r"),
        ("ac_userid", "d1"),
        ("guid", "1"),
        ("_URL", "https://wiki.example.edu/in"),
        ("_SectionFulltitle", ""),
        ("_Secret", "never-sent"),
    ];
    let query =
        "proxyToolCallbackGUID=1&ac_userid=d1&_URL=https%3A%2F%2Fwiki.example.edu%2Fin&_SectionFulltitle=";
    assert_eq!(build("login2", &fields), format!("https://lms.example.edu/r?{query}"));
}
