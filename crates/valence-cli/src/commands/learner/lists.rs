//! `valence courses`, `grades` and `news`.

use std::cmp::Reverse;

use serde_json::json;
use valence_core::Result;
use valence_core::learner::{Course, CoursePage, CourseState, Grade, RichText, Source, Unavailable};

use super::{Groups, Listing, id_json, local, note_unavailable};
use crate::terminal;

const LATEST_NEWS: usize = 10;

pub fn courses(listing: &Listing) -> Result<()> {
    let courses: Vec<_> = listing.learner.courses()?.into_iter().map(|page| page.course).collect();
    if listing.json {
        let item = |it: &Course| {
            json!({
                "id": id_json(&it.id), "name": it.name, "code": it.code, "state": it.state,
                "fetched": it.open, "starts": it.starts, "ends": it.ends, "url": it.url,
            })
        };
        return listing.print_json(courses.iter().map(item).collect(), &[]);
    }
    let code = |course: &Course| course.code.clone().unwrap_or_default();
    let width = courses.iter().map(|course| code(course).chars().count()).max().unwrap_or(0).min(24);
    let mut groups = Groups::default();
    use CourseState::{Current, Ended, Upcoming};
    for (state, heading) in [(Current, "Current"), (Upcoming, "Upcoming"), (Ended, "Ended")] {
        let listed = courses.iter().filter(|course| course.state == state);
        groups.add(heading, listed.map(|it| format!("{:7} {:width$}  {}", it.id, code(it), it.name)));
    }
    groups.print(listing.none("You are not enrolled in any course."), &[])?;
    let others = listing.learner.agenda(&jiff::ZonedDateTime::now())?.passed_over;
    if !others.is_empty() {
        terminal::note(format!("Not taken for courses, and not read: {}.", others.join(", ")));
    }
    Ok(())
}

pub fn grades(listing: &Listing) -> Result<()> {
    let pages = listing.learner.courses()?;
    let unavailable = unavailable(&pages, &Source::GRADES);
    if listing.json {
        let all = pages.iter().flat_map(|page| page.grades.iter().map(move |grade| (&page.course, grade)));
        let items = all.map(|(course, it)| {
            json!({
                "course_id": id_json(&course.id), "course": course.name, "name": it.name, "kind": it.kind,
                "grade": it.displayed, "points": it.points, "out_of": it.out_of,
                "feedback": text(&it.feedback), "graded": it.graded, "url": it.url,
            })
        });
        return listing.print_json(items.collect(), &unavailable);
    }
    let mut groups = Groups::default();
    for page in &pages {
        let width = page.grades.iter().map(|grade| shown(grade).chars().count()).max().unwrap_or(0);
        let lines = page.grades.iter().flat_map(|grade| {
            let feedback = text(&grade.feedback).unwrap_or_default().lines();
            let heading = format!("{:width$}  {}", shown(grade), grade.name);
            [heading].into_iter().chain(feedback.map(|line| format!("{:width$}    {line}", "")))
        });
        groups.add(&page.course.name, lines);
    }
    groups.print("No grades have been released.", &unavailable)?;
    note_unavailable(&unavailable, pages.iter().map(|page| &page.course));
    Ok(())
}

pub fn news(listing: &Listing, all: bool) -> Result<()> {
    let pages = listing.learner.courses_and_organisation()?;
    let unavailable = unavailable(&pages, &[Source::News]);
    let each = pages.iter().flat_map(|page| page.announcements.iter().map(move |item| (&page.course, item)));
    let mut news: Vec<_> = each.collect();
    news.sort_by_key(|(_, item)| Reverse(item.posted));
    if listing.json {
        let items = news.iter().map(|(course, it)| {
            let files = it.attachments.iter().map(|file| json!({ "name": file.name, "size": file.size }));
            json!({
                "course_id": id_json(&course.id), "course": course.name, "title": it.title,
                "posted": it.posted, "pinned": it.pinned, "text": text(&it.body),
                "links": it.body.iter().flat_map(RichText::links).collect::<Vec<_>>(),
                "attachments": files.collect::<Vec<_>>(), "url": it.url,
            })
        });
        return listing.print_json(items.collect(), &unavailable);
    }
    let count = if all { news.len() } else { LATEST_NEWS.min(news.len()) };
    let mut groups = Groups::default();
    for (course, item) in &news[..count] {
        let posted = item.posted.map(|posted| local(posted, ", %a %-d %b %Y")).unwrap_or_default();
        let body = text(&item.body).unwrap_or_default().lines().map(str::to_owned);
        let files = item.attachments.iter().map(|file| format!("Attached: {}", file.name));
        let links = item.body.iter().flat_map(RichText::links).map(|link| format!("Link: {link}"));
        let heading = format!("{}{posted}", course.name);
        groups.add(&item.title, [heading].into_iter().chain(body).chain(links).chain(files));
    }
    groups.print(listing.none("There are no announcements."), &unavailable)?;
    if count < news.len() {
        terminal::note(format!("These are the latest {count} of {}. Add --all for the rest.", news.len()));
    }
    note_unavailable(&unavailable, pages.iter().map(|page| &page.course));
    Ok(())
}

fn unavailable(pages: &[CoursePage], sources: &[Source]) -> Vec<Unavailable> {
    let all = pages.iter().flat_map(|page| &page.unavailable);
    all.filter(|it| sources.contains(&it.source)).cloned().collect()
}

fn text(rich: &Option<RichText>) -> Option<&str> {
    rich.as_ref().map(|rich| rich.text.as_str())
}

pub fn shown(grade: &Grade) -> String {
    match (&grade.displayed, grade.points, grade.out_of) {
        (Some(displayed), ..) => displayed.clone(),
        (None, Some(points), Some(out_of)) => format!("{points} / {out_of}"),
        (None, Some(points), None) => points.to_string(),
        (None, None, _) => "–".to_owned(),
    }
}
