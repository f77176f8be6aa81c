//! One search over everything that was fetched.

use serde::Serialize;
use ts_rs::TS;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::deadlines::{Activity, Dated};
use crate::model::{Course, RemoteFile, RichText};
use crate::plan::Plan;
use crate::snapshot::Snapshot;
use crate::sources::CourseData;

const MOST_HITS: usize = 100;
const EXCERPT_CHARACTERS: usize = 160;
const LEAD_IN_CHARACTERS: usize = 40;

/// What a search found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum HitKind {
    /// A course.
    Course,
    /// An assignment, with what was handed in and its feedback.
    Assignment,
    /// An announcement.
    Announcement,
    /// A module of the content tree.
    Module,
    /// A topic of the content tree.
    Topic,
    /// A grade, with its feedback.
    Grade,
    /// A quiz.
    Quiz,
    /// A discussion topic.
    Discussion,
    /// A calendar event, or one of the learner's own tasks, which has no address.
    Event,
}

/// One thing that holds every word searched for.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Hit {
    /// What it is.
    pub kind: HitKind,
    /// The course that it is in.
    pub course_id: String,
    /// Its ID among its kind in that course.
    pub item_id: String,
    /// Its title.
    pub title: String,
    /// The words around the match, when that is not in the title.
    pub excerpt: Option<String>,
    /// Its page in Brightspace.
    pub url: String,
}

/// The best matches, and how many there are in all.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct SearchResults {
    /// At most 100. Matches in titles come first.
    pub hits: Vec<Hit>,
    /// How many things matched.
    pub total: usize,
}

/// Whatever holds all the words of `query`, in any case and with or without accents.
pub fn search(snapshot: &Snapshot, plan: &Plan, query: &str) -> SearchResults {
    let words: Vec<_> = fold(query).split_whitespace().map(str::to_owned).collect();
    let mut hits = Vec::new();
    let label = |course: &Course| {
        fold(&format!(
            "{} {} {}",
            course.name,
            course.code.as_deref().unwrap_or_default(),
            plan.choices(&course.id).nickname
        ))
    };
    for task in plan.tasks.iter().filter(|_| !words.is_empty()) {
        let course = snapshot.courses.iter().find(|course| Some(&course.id) == task.course_id.as_ref());
        let (course_id, label) =
            (task.course_id.as_deref().unwrap_or_default(), course.map(label).unwrap_or_default());
        Finder { words: &words, course_id, label, hits: &mut hits }.consider(
            HitKind::Event,
            &task.id,
            &task.title,
            "",
            None,
        );
    }
    for course in snapshot.courses.iter().filter(|_| !words.is_empty()) {
        let mut finder =
            Finder { words: &words, course_id: &course.id, label: label(course), hits: &mut hits };
        let nickname = plan.choices(&course.id).nickname;
        let other_names = course.code.as_deref().into_iter().chain([nickname.as_str()]);
        finder.consider(HitKind::Course, &course.id, &course.name, &course.url, other_names);
        if let Some(data) = snapshot.data.get(&course.id) {
            finder.course(data);
        }
    }
    hits.sort_by_key(|hit| hit.excerpt.is_some());
    let total = hits.len();
    hits.truncate(MOST_HITS);
    SearchResults { hits, total }
}

struct Finder<'a> {
    words: &'a [String],
    course_id: &'a str,
    /// The course's name, code and nickname, so that a word of them narrows a search to it.
    label: String,
    hits: &'a mut Vec<Hit>,
}

impl Finder<'_> {
    fn course(&mut self, data: &CourseData) {
        for (item, _) in &data.assignments.value {
            let work = &item.work;
            let handed_in = work.submissions.iter().flat_map(|it| texts(&it.comment, &it.files));
            let all = texts(&item.instructions, &item.attachments)
                .chain(texts(&work.feedback, &work.feedback_files))
                .chain(handed_in);
            self.consider(HitKind::Assignment, &item.id, &item.name, &item.url, all);
        }
        // With the API, an activity is found in its own tool's list. A feed has only the calendar.
        let events =
            data.calendar.value.iter().filter(|it| data.from_feeds || it.identity.0 == Activity::Event);
        let kind_of = |event: &Dated| match event.identity.0 {
            Activity::Assignment => HitKind::Assignment,
            Activity::Quiz => HitKind::Quiz,
            Activity::Discussion => HitKind::Discussion,
            _ => HitKind::Event,
        };
        let dated = (data.quizzes.value.iter().map(|item| (HitKind::Quiz, item)))
            .chain(data.discussions.value.iter().map(|item| (HitKind::Discussion, item)))
            .chain(events.map(|item| (kind_of(item), item)));
        for (kind, Dated { identity, title, url, .. }) in dated {
            self.consider(kind, &identity.1, title, url, None);
        }
        for module in data.extras.overview.iter().chain(&data.content.value) {
            module.walk(&mut |_, it| {
                self.consider(HitKind::Module, &it.id, &it.title, &it.url, texts(&it.description, &[]));
                for it in &it.topics {
                    let all = texts(&it.description, it.file.as_slice());
                    self.consider(HitKind::Topic, &it.id, &it.title, &it.url, all);
                }
            });
        }
        for it in data.grades.value.iter().chain(&data.final_grade.value) {
            self.consider(HitKind::Grade, &it.id, &it.name, &it.url, texts(&it.feedback, &[]));
        }
        for it in &data.news.value {
            self.consider(
                HitKind::Announcement,
                &it.id,
                &it.title,
                &it.url,
                texts(&it.body, &it.attachments),
            );
        }
    }

    fn consider<'t>(
        &mut self,
        kind: HitKind,
        id: &str,
        title: &str,
        url: &str,
        texts: impl IntoIterator<Item = &'t str>,
    ) {
        let folded_title = fold(title);
        let texts: Vec<_> = texts.into_iter().map(|text| (text, fold(text))).collect();
        let (mut excerpt, mut in_item) = (None, false);
        for word in self.words {
            if folded_title.contains(word) {
                in_item = true;
            } else if let Some((text, at)) = texts.iter().find_map(|(text, it)| Some((text, it.find(word)?)))
            {
                in_item = true;
                excerpt.get_or_insert_with(|| around(text, at));
            } else if !self.label.contains(word) {
                return;
            }
        }
        if in_item {
            let (course_id, item_id) = (self.course_id.to_owned(), id.to_owned());
            self.hits.push(Hit {
                kind,
                course_id,
                item_id,
                title: title.to_owned(),
                excerpt,
                url: url.to_owned(),
            });
        }
    }
}

fn texts<'a>(rich: &'a Option<RichText>, files: &'a [RemoteFile]) -> impl Iterator<Item = &'a str> {
    rich.iter().map(|rich| rich.text.as_str()).chain(files.iter().map(|file| file.name.as_str()))
}

/// `text` without the differences that nobody types: case, accents, width and curly quotes.
fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |c| match c {
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        'ς' => 'σ',
        other => other,
    };
    text.nfkd().flat_map(char::to_lowercase).filter(|c| !is_combining_mark(*c)).map(plain).collect()
}

/// The part of `text` around byte `offset` of its folded form.
fn around(text: &str, offset: usize) -> String {
    let mut folded = 0;
    let before = text.chars().take_while(|c| {
        folded += fold(c.encode_utf8(&mut [0; 4])).len();
        folded <= offset
    });
    let skipped = before.count().saturating_sub(LEAD_IN_CHARACTERS);
    let mut rest = text.chars().skip(skipped).map(|c| if c == '\n' { ' ' } else { c });
    let shown: String = rest.by_ref().take(EXCERPT_CHARACTERS).collect();
    let ellipsis = |cut: bool| if cut { "…" } else { "" };
    let shown = match shown.split_once(' ') {
        Some((part, whole_words)) if skipped > 0 && part.chars().count() < LEAD_IN_CHARACTERS => whole_words,
        _ => &shown,
    };
    format!("{}{shown}{}", ellipsis(skipped > 0), ellipsis(rest.next().is_some()))
}
