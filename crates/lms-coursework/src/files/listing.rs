//! Going through all that is stored of a course, for its files.

use std::collections::{HashMap, HashSet};

use url::Url;

use super::extras::Target;
use super::links::{self, Linked};
use super::{CourseFile, LeftOut, Listed, Listing, Omission};
use crate::model::{Course, RemoteFile, RichText, Topic};
use crate::names::{folded, safe_folder_name};
use crate::snapshot::Snapshot;
use crate::sources::{CourseData, Source, Unavailable};

const MEDIA: &str = "It plays in Brightspace, which offers no file for it.";

/// Every file of every course that is stored, each once.
pub fn list(snapshot: &Snapshot) -> Listing {
    let mut namesakes = HashMap::<_, usize>::new();
    for course in &snapshot.courses {
        *namesakes.entry(folded(&safe_folder_name(&course.name))).or_default() += 1;
    }
    let mut listing = Listing::default();
    for (course, data) in snapshot.open() {
        let top = match namesakes[&folded(&safe_folder_name(&course.name))] {
            1 => course.name.clone(),
            _ => format!("{} ({})", course.name, course.id),
        };
        let home = Url::parse(&course.url).ok();
        Walk { course, data, top, home, seen: HashSet::new(), listing: &mut listing }.course();
    }
    listing
}

struct Walk<'a> {
    course: &'a Course,
    data: &'a CourseData,
    /// The name of the course's folder.
    top: String,
    home: Option<Url>,
    /// The routes and links that have been dealt with.
    seen: HashSet<String>,
    listing: &'a mut Listing,
}

impl Walk<'_> {
    fn course(mut self) {
        let data = self.data;
        let modules = || data.extras.overview.iter().chain(&data.content.value);
        // Topics go first, so that a link to one of them is known for what it is.
        for module in modules() {
            module.walk(&mut |trail, module| module.topics.iter().for_each(|it| self.topic(trail, it)));
        }
        for module in modules() {
            module.walk(&mut |trail, module| {
                self.text(trail, &module.description, &module.url);
                for topic in &module.topics {
                    self.text(trail, &topic.description, &topic.url);
                    if let Some(Target::Address(address)) = data.extras.targets.get(&topic.id) {
                        self.link(trail, address);
                    }
                }
            });
        }
        for item in &data.news.value {
            self.files(&["Announcements"], &item.attachments, &item.url);
            self.text(&["Announcements"], &item.body, &item.url);
        }
        for (item, _) in &data.assignments.value {
            self.files(&["Assignments", &item.name], &item.attachments, &item.url);
            self.text(&["Assignments", &item.name], &item.instructions, &item.url);
            for submission in item.work.submissions.iter().rev() {
                self.files(&["Assignments", &item.name, "Handed in"], &submission.files, &item.url);
            }
            self.files(&["Assignments", &item.name, "Feedback"], &item.work.feedback_files, &item.url);
            self.text(&["Assignments", &item.name, "Feedback"], &item.work.feedback, &item.url);
        }
        self.unread();
    }

    /// The overview counts as content, and is named only if the rest of that was read.
    fn unread(&mut self) {
        let mut unavailable = self.data.unavailable(&self.course.id, &Source::FILES);
        if let Some(problem) = &self.data.extras.problem
            && !unavailable.iter().any(|it| it.source == Source::Content)
        {
            unavailable.push(Unavailable {
                course_id: self.course.id.clone(),
                source: Source::Content,
                reason: format!("Only its overview could not be read. {}", problem.reason),
                lasting: problem.refused,
            });
        }
        self.listing.unavailable.extend(unavailable);
    }

    fn topic(&mut self, trail: &[&str], topic: &Topic) {
        let target = self.data.extras.targets.get(&topic.id);
        let linked = match target {
            Some(Target::Address(address)) => self.read(address),
            Some(Target::Media) => Some(Linked::Media),
            None => None,
        };
        let (why, reason) = match (&topic.file, &linked) {
            (Some(file), _) => {
                self.files(trail, std::slice::from_ref(file), &topic.url);
                return self.mark_seen(linked);
            }
            _ if topic.leads_to.is_some() => return,
            _ if topic.broken => (Omission::Broken, "Brightspace has lost it. Tell your instructor."),
            (None, Some(Linked::Media)) => (Omission::Media, MEDIA),
            // A link to a page would not be mirrored once unlocked either.
            (None, None) if target.is_some() => return,
            _ if topic.locked => (Omission::Locked, "It is locked until you meet its conditions."),
            _ => return,
        };
        self.mark_seen(linked);
        self.leave_out(trail, &topic.title, why, reason, &topic.url);
    }

    fn mark_seen(&mut self, linked: Option<Linked>) {
        if let Some(Linked::File(file)) = linked {
            self.seen.insert(file.key(&self.course.id));
        }
    }

    fn files(&mut self, trail: &[&str], files: &[RemoteFile], url: &str) {
        for file in files {
            self.add(trail, file.clone(), url.to_owned(), None);
        }
    }

    fn text(&mut self, trail: &[&str], text: &Option<RichText>, page: &str) {
        for link in text.iter().flat_map(RichText::links) {
            if self.read(&link) != Some(Linked::Media) {
                self.link(trail, &link);
            } else if self.seen.insert(link.into_owned()) {
                self.leave_out(trail, "A video or recording", Omission::Media, MEDIA, page);
            }
        }
    }

    fn link(&mut self, trail: &[&str], link: &str) {
        let Some(Linked::File(file)) = self.read(link) else { return };
        let route = file.key(&self.course.id);
        let remote = RemoteFile { route, name: file.name.clone(), size: None, revision: None };
        self.add(trail, remote, link.to_owned(), Some(file));
    }

    fn read(&self, link: &str) -> Option<Linked> {
        links::read(&self.course.id, self.home.as_ref()?, link)
    }

    fn add(&mut self, trail: &[&str], file: RemoteFile, url: String, link: Option<links::LinkedFile>) {
        if self.seen.insert(file.route.clone()) {
            let found = CourseFile { course_id: self.course.id.clone(), folder: self.folder(trail), file };
            self.listing.files.push(Listed { found, url, link, closed: !self.course.open });
        }
    }

    fn leave_out(&mut self, trail: &[&str], name: &str, why: Omission, reason: &str, url: &str) {
        self.listing.left_out.push(LeftOut {
            course_id: self.course.id.clone(),
            folder: self.folder(trail),
            name: name.to_owned(),
            why,
            reason: reason.to_owned(),
            url: url.to_owned(),
        });
    }

    fn folder(&self, trail: &[&str]) -> Vec<String> {
        [self.top.as_str()].iter().chain(trail).map(|title| (*title).to_owned()).collect()
    }
}
