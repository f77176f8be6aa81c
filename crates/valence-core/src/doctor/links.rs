//! The checks of a profile of links alone.

use jiff::ZonedDateTime;

use super::{Check, Health, check, failed, not_checked};
use crate::profile::NEWS_DIRECTIONS;
use crate::{Core, Profile};

pub(super) const NAMES: [&str; 2] = ["Calendar", "News"];

impl Core {
    pub(super) async fn check_links(&self, profile: &Profile) -> [Check; 2] {
        let [calendar_name, news_name] = NAMES;
        let read = async {
            let feeds = self.feeds(profile).await?;
            feeds.calendar(&ZonedDateTime::now()).await.map(|calendar| (feeds, calendar))
        };
        let (feeds, calendar) = match read.await {
            Ok(read) => read,
            Err(error) => return [failed(calendar_name, error), not_checked(news_name)],
        };
        let open = calendar.iter().filter(|(course, _)| course.open).count();
        let dates = match calendar.iter().map(|(_, dates)| dates.len()).sum() {
            0 => {
                let detail = "The link works, but holds nothing recent. It has only what instructors put in the calendar.";
                check(calendar_name, Health::Warning, detail)
            }
            dates => {
                check(calendar_name, Health::Ok, format!("The link works. Courses: {open}. Dates: {dates}."))
            }
        };
        let fetched = feeds.announcements(&calendar).await;
        let (asked, read) = (fetched.0.len(), fetched.0.iter().filter(|(_, feed)| feed.is_ok()).count());
        let news = match fetched.dead_link() {
            Some(error) => failed(news_name, error),
            None if feeds.links.news.is_none() => check(
                news_name,
                Health::Warning,
                format!("There is no announcements link. {NEWS_DIRECTIONS}"),
            ),
            None => {
                let health = if read == asked && read > 0 { Health::Ok } else { Health::Warning };
                check(news_name, health, format!("The announcements link opened {read} of {asked} courses."))
            }
        };
        [dates, news]
    }
}
