//! The pure parts, through the crate's public items.

mod calendar_feed;
mod news_feed;
mod notices;
mod series;
mod standing;
mod standing_doubts;
mod support;
