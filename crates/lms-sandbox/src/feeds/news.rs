//! A course's announcements as RSS 2.0.

use std::cmp::Reverse;

use maud::{PreEscaped, html};

use crate::clock;
use crate::term::model::Course;

pub(super) fn render(origin: &str, course: &Course) -> String {
    let mut items: Vec<_> = course.news.iter().collect();
    items.sort_by_key(|(id, news)| Reverse((news.posted, **id)));
    let ou = course.id;
    let feed = html! {
        (PreEscaped(r#"<?xml version="1.0" encoding="utf-8"?>"#))
        rss version="2.0" {
            channel {
                title { (course.name) }
                link { (origin) "/d2l/home/" (ou) }
                description { "Announcements" }
                @for (id, news) in items {
                    item {
                        title { (news.title) }
                        link { (origin) "/d2l/le/news/" (ou) "/" (id) "/view?ou=" (ou) }
                        description { (news.html.as_deref().unwrap_or("")) }
                        pubDate { (clock::instant(news.posted).strftime("%a, %d %b %Y %H:%M:%S GMT")) }
                        guid isPermaLink="false" { (origin) "/" (id) "-" (ou) }
                    }
                }
            }
        }
    };
    feed.into_string()
}
