//! Any bytes as a calendar feed and as an announcements feed.
#![no_main]

use lms_coursework::feed::{FeedCourse, FeedReader, unfold_inside_characters};
use lms_coursework::snapshot::Snapshot;
use lms_coursework::today::Overview;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let host = "https://learn.example.edu".parse().unwrap();
    let now = "2026-11-01T12:00Z[UTC]".parse().unwrap();
    let reader = FeedReader::new(&host, Vec::new());
    let is_web = |url: &str| ["https://", "http://", "mailto:"].iter().any(|scheme| url.starts_with(scheme));

    let text = String::from_utf8_lossy(&unfold_inside_characters(bytes.to_vec())).into_owned();
    if let Ok(courses) = reader.calendar(&text, None, &now) {
        assert!(courses.iter().flat_map(|(_, dates)| dates).all(|date| is_web(&date.url)));
        let found = courses.into_iter().map(|(course, dates)| FeedCourse { course, dates, news: None });
        let mut snapshot = Snapshot::default();
        snapshot.apply_feeds(found.collect(), None, now.timestamp(), now.timestamp());
        Overview::of(&snapshot);
    }
    if let Ok(feed) = reader.news("7", &[], bytes) {
        assert!(feed.announcements.iter().all(|item| is_web(&item.url)));
    }
});
