//! Announcements feeds.

use lms_coursework::feed::FeedError;

use crate::support::*;

fn rss(items: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="utf-8"?><rss version="2.0"><channel><title>Optics</title>{items}</channel></rss>"#
    )
}

#[test]
fn items_keep_their_ids_and_lose_scripts_and_the_token() {
    let feed = rss(&format!(
        "<item><title>Older</title><guid>{SITE}/d2l/le/news/41-7</guid><pubDate>Mon, 02 Nov 2026 09:00:00 -0500</pubDate></item>
         <item><title>Room &amp; time</title><guid isPermaLink=\"false\">42-7</guid>
           <link>{SITE}/d2l/le/news/7/42/view?token={TOKEN}</link><pubDate>Tue, 03 Nov 2026 14:00:00 GMT</pubDate>
           <description><![CDATA[<p>Room <b>4</b></p><script>alert(1)</script><a href=\"/x?token={TOKEN}\">Map</a>]]></description></item>
         <item><title>Of another course</title><guid>43-8</guid></item>
         <item><title>Nothing but a title</title><link>javascript:alert(1)</link></item>"
    ));
    let read = |body: &str| feed_reader().news("7", &["7", "8"], body.as_bytes()).unwrap();
    let news = read(&feed);
    assert_eq!(news.title.as_deref(), Some("Optics"));
    let [newer, older, bare] = &news.announcements[..] else { panic!("{:?}", news.announcements) };
    assert_eq!((&*newer.id, &*newer.title, &*older.id), ("42", "Room & time", "41"));
    assert_eq!(older.posted.unwrap().to_string(), "2026-11-02T14:00:00Z");
    assert_eq!(newer.body.as_ref().unwrap().text, "Room 4\nMap");
    assert_eq!(bare.url, format!("{SITE}/d2l/home/7"));
    let all = serde_json::to_string(&news.announcements).unwrap();
    assert!(!all.contains(TOKEN) && !all.contains("alert"), "{all}");
    for again in [feed.clone(), format!("\u{feff}{feed}"), format!("\r\n{feed}")] {
        assert_eq!(read(&again).announcements, news.announcements);
    }
}

#[test]
fn a_page_or_half_a_feed_is_never_an_empty_list() {
    let error = |body: &str| feed_reader().news("7", &[], body.as_bytes()).err();
    assert_eq!(error("<!DOCTYPE html><html><body>Log in</body></html>"), Some(FeedError::NotAFeed));
    let whole = rss("<item><title>One</title></item><item><title>Two</title></item>");
    for length in (50..whole.len()).chain([0]) {
        assert_eq!(error(&whole[..length]), Some(FeedError::CutOff), "{}", &whole[..length]);
    }
    assert_eq!(error(&rss("")), None);
}
