//! Notices as the desktop shows them.

use jiff::ZonedDateTime;

use super::{Destination, Notice, NoticeKind};
use crate::when::When;

/// More messages than this at once become one.
const MOST_AT_ONCE: usize = 3;
/// How many notices that one names.
const NAMED: usize = 4;
const LONGEST_LINE: usize = 200;

/// One notification.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// One line of plain text.
    pub title: String,
    /// Some lines of plain text.
    pub body: String,
    /// Where a click leads.
    pub destination: Destination,
    /// The page in Brightspace, for where there is no window to open.
    pub url: Option<String>,
    /// The notices that it gives.
    pub notices: Vec<Notice>,
}

/// The notifications that give `notices`. A request to sign in always stands alone.
pub fn messages(notices: Vec<Notice>) -> Vec<Message> {
    let (sign_in, rest): (Vec<_>, Vec<_>) = notices.into_iter().partition(|it| it.kind == NoticeKind::SignIn);
    // That a deadline has moved also says when it is due.
    let mut groups: Vec<Vec<Notice>> = Vec::new();
    for notice in rest {
        match groups
            .iter_mut()
            .find(|group| notice.deadline.is_some() && group[0].deadline == notice.deadline)
        {
            Some(group) if notice.kind == NoticeKind::Moved => group.insert(0, notice),
            Some(group) => group.push(notice),
            None => groups.push(vec![notice]),
        }
    }
    let rest = if groups.len() > MOST_AT_ONCE {
        vec![summary(groups)]
    } else {
        groups.into_iter().map(single).collect()
    };
    sign_in.into_iter().map(|notice| single(vec![notice])).chain(rest).collect()
}

fn single(notices: Vec<Notice>) -> Message {
    let Notice { title, course, detail, destination, url, .. } = notices[0].clone();
    let body: Vec<_> = course.iter().chain([&detail]).map(|text| line(text)).collect();
    Message { title: line(&title), body: body.join("\n"), destination, url, notices }
}

fn summary(groups: Vec<Vec<Notice>>) -> Message {
    let counts = [
        (NoticeKind::Due, "deadline", "deadlines"),
        (NoticeKind::Moved, "new date", "new dates"),
        (NoticeKind::Grade, "grade", "grades"),
        (NoticeKind::News, "announcement", "announcements"),
    ];
    let counts = counts.into_iter().filter_map(|(kind, one, many)| {
        match groups.iter().filter(|group| group[0].kind == kind).count() {
            0 => None,
            1 => Some(format!("1 {one}")),
            count => Some(format!("{count} {many}")),
        }
    });
    let title = counts.collect::<Vec<_>>().join(", ");
    let named = groups.iter().take(NAMED).map(|group| match &group[0] {
        Notice { kind: NoticeKind::News, title, .. } => line(title),
        Notice { title, detail, .. } => line(&format!("{title} · {detail}")),
    });
    let more = (groups.len() > NAMED).then(|| format!("and {} more", groups.len() - NAMED));
    let body = named.chain(more).collect::<Vec<_>>().join("\n");
    Message { title, body, destination: Destination::Today, url: None, notices: groups.concat() }
}

/// A server's text as one short line with no control characters.
fn line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let whole = words.collect::<Vec<_>>().join(" ");
    match whole.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}

/// "today at 17:00", "tomorrow, Tue 2 Mar", "Fri 5 Mar at 17:00". A notification may be read the next day, so
/// "tomorrow" comes with its date.
pub(super) fn date(when: When, now: &ZonedDateTime) -> String {
    let local = when.in_zone(now.time_zone());
    let day = match local.date().duration_since(now.date()).as_hours() / 24 {
        0 => "today".to_owned(),
        1 => local.strftime("tomorrow, %a %-d %b").to_string(),
        _ => local.strftime("%a %-d %b").to_string(),
    };
    match when {
        When::At(_) => format!("{day} at {}", local.strftime("%H:%M")),
        When::Day(_) => day,
    }
}
