//! Blackboard AutoSignon. The MD5, SHA-1 and HMAC values for a signed course are Blackboard's own.

use crate::{answers, build, examine};

const TIME: i64 = 1_268_769_454;
const PAGE: &str = "https://learn.example.edu/webapps/bbgs-autosignon-BBLEARN/autoSignon.do";
const QUERY: &str = "userId=test01&timestamp=1268769454017&courseId=TC-101";

#[test]
fn the_known_values_are_built_and_verified() {
    for (algorithm, signed, mac) in [
        ("md5", "courseId", "8c4956a842e183659ea96478ba7671e2"),
        ("sha1", "courseId", "ae3ec50d0113ba7de4f17580115d825ebf76fd79"),
        ("hmac-md5", "courseId", "141fad94c63698126746f9cf1a9e1d8a"),
        ("hmac-sha1", "courseId", "6d00fd09160cea5ab27116e512554cf6c99be9c4"),
        ("sha256", "courseId", "b66038e21afc05a5e17983bf50bc0c28a0a10a8c2e9232404e9a656c69ee38dd"),
        ("", "", "e2ffaf7ab68b1664a760b808ceaf8e0d"),
    ] {
        let fields = [
            ("secret", "blackboard"),
            ("algorithm", algorithm),
            ("signed", signed),
            ("url", "learn.example.edu"),
            ("userId", "test01"),
            ("timestamp", "1268769454017"),
            ("courseId", "TC-101"),
        ];
        let link = format!("{PAGE}?{QUERY}&auth={mac}");
        assert_eq!(build("autosignon", &fields), link);
        assert_eq!(answers(&examine(&link, &fields[..3], TIME)), "valid", "{algorithm}");
    }
}

#[test]
fn what_is_signed_is_found_and_a_link_lasts_a_minute() {
    let link = format!("{PAGE}?{QUERY}&auth=8C4956A842E183659EA96478BA7671E2");
    let check = |link: &str, now| examine(link, &[("secret", "blackboard")], now);
    assert!(check(&link, TIME).text().contains("The MAC also covers courseId"));
    assert_eq!(answers(&check(&link, TIME + 60)), "valid");
    assert_eq!(answers(&check(&link, TIME + 61)), "expired");
    assert_eq!(answers(&check(&link.replace("TC-101", "TC-102"), TIME)), "invalid");
}
