//! The feeds that a link opens.

use serde_json::json;

use crate::support::{Lms, Reply, text};

async fn link(lms: &Lms, feed: &str) -> String {
    text(&lms.state().await["links"][feed]).to_owned()
}

async fn open(lms: &Lms, link: &str) -> Reply {
    Reply::to(lms.http.get(link)).await
}

#[tokio::test]
async fn the_calendar_is_folded_with_tabs_and_holds_only_what_is_on_the_calendar() {
    let lms = Lms::start().await;
    let link = link(&lms, "calendar").await;
    let reply = open(&lms, &link).await;
    assert_eq!(reply.header("content-type"), "text/calendar; charset=utf-8");
    assert!(reply.text().split("\r\n").all(|line| line.len() <= 75 && !line.contains('\n')));
    let feed = reply.text().replace("\r\n\t", "");
    for label in ["- Available", "- Due", "– Availability Ends"] {
        assert!(feed.contains(&format!("SUMMARY:Lab report 3: Osmosis {label}\r\n")), "{label}");
    }
    assert!(feed.contains("LOCATION:Science Hall 101 (Cell Biology)\r\n"));
    assert!(feed.contains("SUMMARY:Map quiz - Due"));
    for absent in ["Problem set", "Make-up lab", "General Chemistry"] {
        assert!(!feed.contains(absent), "{absent}");
    }

    let one = open(&lms, &format!("{link}&feedOU=6608")).await;
    assert!(one.text().contains("Map quiz") && !one.text().contains("Osmosis"));
    assert_eq!(open(&lms, &format!("{link}&feedOU=5501")).await.status, 403);
}

#[tokio::test]
async fn one_token_opens_the_announcements_of_every_course_that_can_be_entered() {
    let lms = Lms::start().await;
    let link = link(&lms, "news").await;
    let of = |course: &str| link.replace("/6606/", &format!("/{course}/"));
    assert!(open(&lms, &link).await.text().contains("<title>Midterm study guide is up</title>"));
    let hostile = open(&lms, &of("6610")).await;
    assert!(hostile.text().contains("Why we escape &lt;script&gt;") && !hostile.text().contains("<script"));
    assert_eq!(open(&lms, &of("5501")).await.status, 403);
}

#[tokio::test]
async fn a_reset_ends_both_links_and_makes_new_ones() {
    let lms = Lms::start().await;
    for feed in ["calendar", "news"] {
        let old = link(&lms, feed).await;
        assert_eq!(open(&lms, &old).await.status, 200);
        lms.control(json!({ "reset_links": true })).await;
        assert_eq!(open(&lms, &old).await.status, 403);
        assert_eq!(open(&lms, &link(&lms, feed).await).await.status, 200);
    }
}
