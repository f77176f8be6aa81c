//! Published signatures, and values worked out elsewhere under the same rules.

use crate::{Fields, answer, build, detected, sender::escape, verify};

/// The link is recognised and valid, and building it gives the same signature.
#[track_caller]
fn known(protocol: &str, link: &str, fields: Fields, now: i64, signature: &str) {
    assert!(link.contains(signature), "{link}");
    assert_eq!(detected(link), Some(protocol));
    assert_eq!(answer(&verify(protocol, link, fields, now)), "valid");
    let built = build(protocol, fields);
    assert!(built.contains(signature), "{built}");
}

#[test]
fn valence_sdk_signatures() {
    for (key, target, signature) in [
        ("bar", "foobar", "8MWnO0rB4dhvQbYdde_vEx3dbLS3RgumO-9WT90kQnQ"),
        (
            "bar",
            "https://apitesttool.desire2learnvalence.com/",
            "0QJBME4jpLirHJS3XNCy87bolTPucH6uJ5npgC2vkHE",
        ),
        ("TestAppKey", "http://univ.edu/", "Yxu5Irp07ZXavNvU5UbuPrxrggWnvaOczXtCPeAKmY8"),
        ("bar", "nativeAppProt://some/action/path", "oYBmQSDbeXkhZqYNYc-1W-JkXBdkZJp2dROtAVtiAaA"),
    ] {
        let link = format!("/d2l/auth/api/token?x_a=foo&x_b={signature}&x_target={}", escape(target));
        known(
            "valence-login",
            &link,
            &[("app_id", "foo"), ("app_key", key), ("x_target", target)],
            0,
            signature,
        );
    }
    let signature = "IDUt8_Wmo-_NYWcJHA_Az5cup4UO6EiS09hxnX1_WJE";
    let fields = [("app_key", "bar"), ("x_a", "baz"), ("x_b", "quux")];
    known("valence-callback", &format!("app://done?x_a=baz&x_b=quux&x_c={signature}"), &fields, 0, signature);

    let signatures =
        "x_c=eInA7Qr4HYQn8b8x6RoMPioxftBYbRsa3oiIFCZFTgU&x_d=fkpwBDGOppT6DrsjJNxcsxFIaGo-RS3q3kmeJBwemc0";
    let path = "/d2l/api/lp/1.0/users/whoami?abc=xyz";
    let keys = [("app_id", "foo"), ("app_key", "bar"), ("user_id", "baz"), ("user_key", "quux")];
    let fields = [&keys[..], &[("path", path), ("x_t", "1397958932")]].concat();
    let link = format!("{path}&x_a=foo&x_b=baz&{signatures}&x_t=1397958932");
    known("valence-call", &link, &fields, 1397958932, signatures);
    for (time, signature) in [
        ("1318600982", "Ow-WGtpYff6kZBVTb4P-DYOMk43FdVVp8HtiS3nGnfY"),
        ("1318603541", "kgefiSDw01hI1yyOvtPs_RLEgk3uYcVyKS2XJXUfCTM"),
    ] {
        let path = "/d2l/api/lp/1.0/organization/info";
        let fields = [("app_id", "foo"), ("app_key", "TestAppKey"), ("path", path), ("x_t", time)];
        let link = format!("{path}?x_a=foo&x_c={signature}&x_t={time}");
        known("valence-call", &link, &fields, time.parse().unwrap(), signature);
    }
}

#[test]
fn ekp_external_digests() {
    let fields = [("userId", "joestudent"), ("secret", "mysecretkey"), ("salt", "OqQ1uao=")];
    let link =
        |digest| format!("/ekp/servlet/ekp/authenticationTokenVerifier?userId=joestudent&digest={digest}");
    let printed = link("vf1nZ7R2YSoso%2Bg%2BBLLVog%3D%3D");
    known("ekp-external", &printed, &fields, 0, &printed);
    let sha = link("4to0Dz9petaXK3rpgA8wnTyj6kk%3D");
    known("ekp-external", &sha, &[&fields[..], &[("digestAlgorithm", "SHA")]].concat(), 0, &sha);
    assert_eq!(answer(&verify("ekp-external", &sha, &fields, 0)), "valid");
    let as_text = verify("ekp-external", &link("3bexAIteNPzcE3808iuyvQ%3D%3D"), &fields, 0);
    assert_eq!(answer(&as_text), "invalid salt-as-text");
    assert_eq!(as_text.diagnosis.unwrap().corrected.unwrap().url, printed);

    let redirect = "http://portal.abc.com/login.asp?salt=OqQ1uao%3D";
    assert_eq!(build("ekp-external", &[("portal", "http://portal.abc.com/login.asp"), fields[2]]), redirect);
    for salt in [redirect, "OqQ1uao%3D", " OqQ1uao\n"] {
        assert_eq!(answer(&verify("ekp-external", &printed, &[fields[1], ("salt", salt)], 0)), "valid");
    }
}

#[test]
fn ekp_delegated_signature() {
    let fields = [("userId", "joestudent"), ("secret", "mysecretkey"), ("nonce", "1234567890")];
    let signature = "12af2ae4c8f6a1ab9560f8ce79f5fda1";
    known("ekp-delegated", &format!("/callback?userId=joestudent&sig={signature}"), &fields, 0, signature);
}

const MAESTRO_KEY: &str = "03569AD3AFE0B31661F7BC592F2AD7BF8719B94";

#[test]
fn maestro_hashes() {
    let marge = "CDjScoDzketGQ60c9VUWdTo7lCqDsll6ljJzFPNGDKz";
    let sample = "4BDA179E-0BA6-9592-BB07B2CE6688AE3B";
    let sha256 = "bcb0186eb4b912287b1dad1183a352c47c98271b6d8dfd47bde1c43b954ecf3a";
    for (user, time, key, hash) in [
        ("John.Doe", "2007-07-30T15:47:52Z", MAESTRO_KEY, "bd6cb27eb0b5ff841c2e3126da5fb503413faacd"),
        ("hsimpson", "2007-07-30T15:51:40Z", MAESTRO_KEY, "26da2b3744e9fd5203400b796272a40dcb2a5bec"),
        ("Marge", "2007-07-30T15:53:11Z", marge, "740c637732dee6f9baf6e16b5b56d0497f19f46e"),
        ("jdoe@geolearning.com", "2010-02-12T21:28:15Z", sample, "e92306ac3f1db4099e59ac4a0b3e5332f2313714"),
        ("John.Doe", "2007-07-30T15:47:52Z", MAESTRO_KEY, sha256),
    ] {
        let algorithm = if hash == sha256 { "sha256" } else { "sha1" };
        let link = format!("/{algorithm}login.geo?username={user}&timestamp={time}&id=1000&hmac={hash}");
        let fields = [("Username", user), ("Timestamp", time), ("secret", key), ("algorithm", algorithm)];
        known("maestro", &link, &fields, time.parse::<jiff::Timestamp>().unwrap().as_second(), hash);
    }
}

#[test]
fn maestro_wrong_rules() {
    for (hash, expected) in [
        ("bbec25a31a9094f57fc9f0b703bab92563fcc9c2", "invalid keys-swapped"),
        ("89fe76f672d366da6810bb2b9ee63b52ae54a5c6", "invalid wrong-algorithm"),
    ] {
        let link =
            format!("/sha1login.geo?username=John.Doe&timestamp=2007-07-30T15:47:52Z&id=1000&hmac={hash}");
        assert_eq!(answer(&verify("maestro", &link, &[("secret", MAESTRO_KEY)], 1185810472)), expected);
    }
}

/// As the guide prints it: wrapped at spaces, and with `&times` turned into a sign.
#[test]
fn maestro_sample_url_as_printed() {
    let printed = "https://gm1.geolearning.com/geonext/clientdomainname/sha1login.geo?userna \
        me=jdoe%40geolearning.com×tamp=2010-02-12T21%3a28%3a15Z&id= 1000&hmac=\
        e92306ac3f1db4099e59ac4a0b3e5332f2313714&OriginalURL=%2 fgeonext%2fmyrequiredtraining%3fnav%3dMyRequiredLearning";
    let check = |link: &str| {
        verify("maestro", link, &[("secret", "4BDA179E-0BA6-9592-BB07B2CE6688AE3B")], 1266010095)
    };
    assert_eq!(detected(printed), Some("maestro"));
    assert_eq!(answer(&check(printed)), "invalid html-entities");
    assert_eq!(answer(&check(&check(printed).diagnosis.unwrap().corrected.unwrap().url)), "valid");
    assert_eq!(answer(&check(&printed.replace('×', "&times"))), "valid");
}

const SECRET: (&str, &str) = ("secret", "This is a secret!");
const TIME: i64 = 1191196800;

fn sign_on(name: &str, mac: &str) -> String {
    let start = "https://www.other.server.com/script?sectionid=Biology1A&userid=student58";
    format!("{start}&name={}&status=S&time={TIME}&{mac}", escape(name))
}

#[test]
fn login2_sign_on() {
    for (name, mac) in [
        ("George Smith", "mac=D3E170AEED79A10994CB9E128D80FAAF"),
        ("George Smith", "mac2=48272c0d01f77789dd2e3b8f193c62e5"),
        ("José Müller", "mac=719EBB8C9FB3CF30FF105CF60DAA6BEC"),
        ("Zoë 😀", "mac=C061DCAAF1438A808C52CDDA62052F71"),
        ("José Müller", "mac2=faff58eb0aa555afbeef1393205db821"),
    ] {
        let common =
            [("url", "https://www.other.server.com/script"), ("_MAC", mac.split('=').next().unwrap())];
        let as_sent = [("sectionid", "Biology1A"), ("userid", "student58"), ("name", name), ("status", "S")];
        let by_settings = [
            [("_SectionID", "sectionid"), ("SectionID", "Biology1A")],
            [("_UserID", "userid"), ("UserID", "student58")],
            [("_UserName", "name"), ("UserName", name)],
            [("_UserStatus", "status"), ("UserStatus", "S")],
            [("_Timestamp", "time"), ("_ServerSecret", SECRET.1)],
        ];
        let link = sign_on(name, mac);
        for fields in [[&as_sent[..], &[SECRET]].concat(), by_settings.concat()] {
            known("login2", &link, &[&common[..], &fields, &[("time", "1191196800")]].concat(), TIME, &link);
        }
    }
}

#[test]
fn login2_other_character_sets() {
    for (name, mac) in [
        ("José Müller", "mac=610A74FD00837EC11CB7EDC51715E6E0"),
        ("Zoë 😀", "mac=AB81F7ACB928DD2E8009607CC4B41031"),
        ("José Müller", "mac2=dc5cf08024f1083171f88aab1bc094f3"),
    ] {
        assert_eq!(answer(&verify("login2", &sign_on(name, mac), &[SECRET], TIME)), "invalid charset");
    }
}

#[test]
fn login2_assisted_configuration() {
    let back = "https://www.webct.server.com/webct/urw/sslogin2.snSource.siId/cobaltMainFrame.dowebct";
    let forward = "?appforward=/webct/viewMyWebCT.dowebct";
    for mac in ["mac=05505DB2C79098D8C1A8D05ABF003882", "mac2=c69a8e7b3160c4aa156cb89890ba17f9"] {
        let printed = format!(
            "   https://www.other.server.com/a_script?ac_guidparam=proxyToolCallbackGUID&proxyToolCallbackGUID=\
             1191196800000&ac_userid=instructor1\n      &ac_returnurl={back}\n      {forward}&sectionid=Biology1A\
             &title=Biology%201A&time=1191196800&{mac}\n"
        );
        let fields = [
            ("_URL", "https://www.other.server.com/a_script"),
            ("proxyToolCallbackGUID", "1191196800000"),
            ("ac_userid", "instructor1"),
            ("ac_returnurl", &format!("{back}{forward}")),
            ("sectionid", "Biology1A"),
            ("_SectionFulltitle", "title"),
            ("title", "Biology 1A"),
            ("time", "1191196800"),
            ("_MAC", mac.split('=').next().unwrap()),
            SECRET,
        ];
        known("login2", &printed, &fields, TIME, mac);
        let mangled = printed.replace("&sect", "§");
        assert_eq!(answer(&verify("login2", &mangled, &[SECRET], TIME)), "invalid html-entities");
    }
}

/// Blackboard's AutoSignon follows the MAC2 rule, with the time in milliseconds.
#[test]
fn login2_rule_in_autosignon() {
    for (mac, expected) in [
        ("8c4956a842e183659ea96478ba7671e2", "expired milliseconds"),
        ("ae3ec50d0113ba7de4f17580115d825ebf76fd79", "invalid wrong-algorithm"),
        ("141fad94c63698126746f9cf1a9e1d8a", "invalid wrong-algorithm"),
        ("6d00fd09160cea5ab27116e512554cf6c99be9c4", "invalid wrong-algorithm"),
    ] {
        let link = format!("/autoSignon.do?userId=test01&courseId=TC-101&timestamp=1268769454017&mac2={mac}");
        assert_eq!(answer(&verify("login2", &link, &[("secret", "blackboard")], 1268769454)), expected);
    }
}

const IMS_LAUNCH: &str = "context_id=456434513&context_label=SI182&context_title=Design%20of%20Personal%20Environments&\
    launch_presentation_css_url=http%3A%2F%2Fwww.imsglobal.org%2Fdevelopers%2FLTI%2Ftest%2Fv1p1%2Flms.css&\
    launch_presentation_document_target=frame&launch_presentation_locale=en-US&\
    launch_presentation_return_url=http%3A%2F%2Fwww.imsglobal.org%2Fdevelopers%2FLTI%2Ftest%2Fv1p1%2Flms_return.php&\
    lis_outcome_service_url=http%3A%2F%2Fwww.imsglobal.org%2Fdevelopers%2FLTI%2Ftest%2Fv1p1%2Fcommon%2Ftool_consumer_outcome.php%3Fb64%3DMTIzNDU6OjpzZWNyZXQ%3D&\
    lis_person_contact_email_primary=user%40school.edu&lis_person_name_family=Public&\
    lis_person_name_full=Jane%20Q.%20Public&lis_person_name_given=Given&\
    lis_person_sourcedid=school.edu%3Auser&lis_result_sourcedid=feb-123-456-2929%3A%3A28883&\
    lti_message_type=basic-lti-launch-request&lti_version=LTI-1p0&oauth_callback=about%3Ablank&\
    oauth_consumer_key=12345&oauth_nonce=93ac608e18a7d41dec8f7219e1bf6a17&\
    oauth_signature_method=HMAC-SHA1&oauth_timestamp=1348093590&oauth_version=1.0&\
    resource_link_description=A%20weekly%20blog.&resource_link_id=120988f929-274612&\
    resource_link_title=Weekly%20Blog&roles=Instructor&tool_consumer_info_product_family_code=ims&\
    tool_consumer_info_version=1.1&\
    tool_consumer_instance_description=University%20of%20School%20%28LMSng%29&\
    tool_consumer_instance_guid=lmsng.school.edu&user_id=292832126";

const EARLIER_IMS_LAUNCH: &str = "basiclti_submit=Launch%20Endpoint%20with%20BasicLTI%20Data&context_id=456434513&\
    context_label=SI182&context_title=Design%20of%20Personal%20Environments&\
    lis_person_contact_email_primary=user%40school.edu&lis_person_name_full=Jane%20Q.%20Public&\
    lis_person_sourced_id=school.edu%3Auser&lti_message_type=basic-lti-launch-request&\
    lti_version=LTI-1p0&oauth_consumer_key=12345&oauth_nonce=c8350c0e47782d16d2fa48b2090c1d8f&\
    oauth_signature_method=HMAC-SHA1&oauth_timestamp=1251600739&oauth_version=1.0&\
    resource_link_id=120988f929-274612&roles=Instructor&\
    tool_consumer_instance_description=University%20of%20School%20%28LMSng%29&\
    tool_consumer_instance_guid=lmsng.school.edu&user_id=292832126";

const RFC_PHOTOS: &str = "oauth_consumer_key=dpf43f3p2l4k3l03&oauth_token=nnch734d00sl2jdk&\
    oauth_signature_method=HMAC-SHA1&oauth_timestamp=137131202&oauth_nonce=chapoH";

const RFC_REQUEST: &str = "c2=&a3=2%20q&oauth_consumer_key=9djdj82h48djs9d2&oauth_token=kkk9d7dh3k39sjv7&\
    oauth_signature_method=HMAC-SHA1&oauth_timestamp=137131201&oauth_nonce=7d8f3e4a";

#[test]
fn lti_launches() {
    let chuck = "http://dr-chuck.com/ims/php-simple/tool.php";
    for (url, form, time, signature) in [
        (
            "http://www.imsglobal.org/developers/LTI/test/v1p1/tool.php",
            IMS_LAUNCH,
            1348093590,
            "QWgJfKpJNDrpncgO9oXxJb8vHiE=",
        ),
        (chuck, EARLIER_IMS_LAUNCH, 1251600739, "TPFPK4u3NwmtLt0nDMP1G1zG30U="),
        (
            &format!("{chuck}?a=1&b=2&c=3%20%26a"),
            EARLIER_IMS_LAUNCH,
            1251600739,
            "uF7LooyefQN5aocx7UlYQ4tQM5k=",
        ),
    ] {
        let link = format!("{url}\n{form}&oauth_signature={}", escape(signature));
        let pairs: Vec<_> = url::form_urlencoded::parse(form.as_bytes()).collect();
        let mut fields: Vec<_> = pairs.iter().map(|(name, value)| (&**name, &**value)).collect();
        fields.extend([("url", url), ("secret", "secret")]);
        known("lti11", &link, &fields, time, &escape(signature));
    }
}

#[test]
fn oauth_requests_of_rfc_5849() {
    let signature = escape("MdpQcU8iPSUjWoN/UDMsK2sui9I=");
    let link = format!(
        "http://photos.example.net/photos?file=vacation.jpg&size=original&{RFC_PHOTOS}&oauth_signature={signature}"
    );
    let secrets = [("secret", "kd94hf93k423kf44"), ("token_secret", "pfkkdhi9sl3r4s00")];
    assert_eq!(answer(&verify("lti11", &link, &secrets, 137131202)), "valid");

    // The signature printed in the RFC is that of a GET, as its erratum 2550 says.
    for (signature, expected) in
        [("r6/TJjbCOr97/+UU0NsvSne7s5g=", "valid"), ("bYT5CMsGcbgUdFHObYMEfcx6bsw=", "invalid wrong-method")]
    {
        let body = format!("{RFC_REQUEST}&oauth_signature={}", escape(signature));
        let fields = [("secret", "j49sk3j29djd"), ("token_secret", "dh893hdasih9"), ("body", &body)];
        let url = "http://example.com/request?b5=%3D%253D&a3=a&c%40=&a2=r%20b";
        assert_eq!(answer(&verify("lti11", url, &fields, 137131201)), expected);
    }
}
