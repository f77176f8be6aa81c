//! Merging what five sources say into one list, in which each deadline stands once.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::model::WorkStatus;
use super::snapshot::{CourseData, Source};
use super::when::When;

/// What sort of thing is due.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
pub enum DeadlineKind {
    /// Work to hand in.
    Assignment,
    /// A quiz.
    Quiz,
    /// A discussion topic to post in.
    Discussion,
    /// Something to read or do in the course's content.
    Content,
    /// An entry in the course's calendar.
    Event,
}

/// Something that is due.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct Deadline {
    /// Unique on its server, and the same whichever source told of it and wherever its date moves.
    pub id: String,
    /// The course it belongs to.
    pub course_id: String,
    /// What is due.
    pub title: String,
    /// What sort of thing that is.
    pub kind: DeadlineKind,
    /// An RFC 3339 instant, or a date alone for a whole day.
    #[ts(as = "String")]
    pub when: When,
    /// Whether it has no due date, so that `when` is when it closes.
    pub closing: bool,
    /// A due date that another source gives instead.
    #[ts(as = "Option<String>")]
    pub disputed: Option<When>,
    /// Whether the learner has done it.
    pub status: WorkStatus,
    /// Whether the grade book has a grade for it.
    pub graded: bool,
    /// Its ID among its course's assignments, if it is listed there.
    pub assignment_id: Option<String>,
    /// Its page in Brightspace.
    pub url: String,
}

/// The tools of Brightspace, each of which numbers its own items.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Activity {
    Assignment,
    Quiz,
    Discussion,
    Topic,
    Module,
    Event,
    /// A tool that only the calendar tells of, by a checksum of its name.
    Other(u32),
}

impl Activity {
    /// Reads an entity type such as `D2L.LE.Quizzing.Quiz`.
    pub(super) fn named(entity_type: &str) -> Self {
        let name = entity_type.to_ascii_lowercase();
        match name.rsplit('.').next().unwrap_or_default() {
            last if last.contains("dropbox") => Self::Assignment,
            last if last.contains("quiz") => Self::Quiz,
            last if last.contains("topic") && name.contains("discussion") => Self::Discussion,
            last if last.contains("topic") => Self::Topic,
            last if last.contains("module") => Self::Module,
            _ => {
                Self::Other(name.bytes().fold(0, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into())))
            }
        }
    }

    pub(super) fn kind(self) -> DeadlineKind {
        match self {
            Self::Assignment => DeadlineKind::Assignment,
            Self::Quiz => DeadlineKind::Quiz,
            Self::Discussion => DeadlineKind::Discussion,
            Self::Topic | Self::Module => DeadlineKind::Content,
            Self::Event | Self::Other(_) => DeadlineKind::Event,
        }
    }
}

type Identity = (Activity, String);

/// What one source says about the dates of one thing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Dated {
    pub identity: Identity,
    pub kind: DeadlineKind,
    pub title: String,
    pub opens: Option<When>,
    pub due: Option<When>,
    pub closes: Option<When>,
    /// It has a date that could not be read, or whose meaning is not given.
    pub unclear: bool,
    pub status: WorkStatus,
    pub grade_id: Option<String>,
    pub url: String,
}

impl Dated {
    pub(super) fn deadline(&self) -> Option<When> {
        self.due.or(self.closes)
    }

    fn dates(&self) -> impl Iterator<Item = When> {
        [self.opens, self.due, self.closes].into_iter().flatten().map(When::coarse)
    }
}

struct Entry {
    item: Dated,
    source: Source,
    disputed: Option<When>,
}

/// The sources are added from the most trusted down; a later one only fills in what is missing.
#[derive(Default)]
struct Merge {
    entries: Vec<Entry>,
    by_identity: HashMap<Identity, usize>,
    by_title: HashMap<(String, When), Vec<usize>>,
    by_kind: HashMap<(DeadlineKind, When), usize>,
}

impl Merge {
    fn add(&mut self, source: Source, item: &Dated, stands_for: Option<Identity>) {
        let known = [Some(&item.identity), stands_for.as_ref()].into_iter().flatten();
        let twin = known.filter_map(|identity| self.by_identity.get(identity).copied()).next();
        let twin = twin.or_else(|| stands_for.is_none().then(|| self.lookalike(source, item)).flatten());
        let index = twin.unwrap_or(self.entries.len());
        match self.entries.get_mut(index) {
            Some(entry) => entry.absorb(item),
            None => {
                let identity = stands_for.clone().unwrap_or_else(|| item.identity.clone());
                self.entries.push(Entry { item: Dated { identity, ..item.clone() }, source, disputed: None });
            }
        }
        self.by_identity.extend(stands_for.into_iter().chain([item.identity.clone()]).map(|id| (id, index)));
        for date in item.dates() {
            self.by_title.entry((item.title.to_lowercase(), date)).or_default().push(index);
        }
        if let Some(date) = item.deadline().filter(|_| item.identity.0.kind() == item.kind) {
            self.by_kind.entry((item.kind, date.coarse())).or_insert(index);
        }
    }

    /// Finds the entry that `item` repeats, when no ID ties them together.
    fn lookalike(&self, source: Source, item: &Dated) -> Option<usize> {
        let date = item.deadline()?.coarse();
        let is_tool =
            |activity| matches!(activity, Activity::Assignment | Activity::Quiz | Activity::Discussion);
        let is_specific = |kind| !matches!(kind, DeadlineKind::Content | DeadlineKind::Event);
        let could_be = |index: &&usize| {
            let other = &self.entries[**index];
            let is_numbered_apart = other.item.identity.0 == item.identity.0
                || (is_tool(other.item.identity.0) && is_tool(item.identity.0));
            let is_another_sort =
                is_specific(other.item.kind) && is_specific(item.kind) && other.item.kind != item.kind;
            !is_numbered_apart && !is_another_sort && (other.source != source || source == Source::Calendar)
        };
        let same_title = self.by_title.get(&(item.title.to_lowercase(), date));
        // A content link may be titled differently from the activity that it leads to.
        let is_link = source == Source::Schedule && is_specific(item.kind);
        let same_kind = self.by_kind.get(&(item.kind, date)).filter(|_| is_link);
        same_title.into_iter().flatten().find(could_be).or(same_kind).copied()
    }
}

impl Entry {
    fn absorb(&mut self, other: &Dated) {
        let item = &mut self.item;
        // An entry made by hand in the calendar may repeat any date of an activity, its opening included.
        let is_reminder = other.identity.0 == Activity::Event && item.identity.0 != Activity::Event;
        match (item.due, other.due) {
            _ if is_reminder => {}
            (Some(ours), Some(theirs)) if ours.coarse() != theirs.coarse() => self.disputed = Some(theirs),
            _ => item.due = item.due.or(other.due),
        }
        item.closes = item.closes.or(other.closes);
        if item.status == WorkStatus::Unknown && other.status == WorkStatus::Submitted {
            item.status = WorkStatus::Submitted;
        }
        if self.source == Source::Calendar {
            item.unclear |= other.unclear;
        }
    }
}

/// A course's deadlines, and the titles of things that may have one which could not be made out.
pub(super) fn merge(course: &str, data: &CourseData) -> (Vec<Deadline>, Vec<(Source, String)>) {
    let mut activities = HashMap::new();
    for module in &data.content.value {
        module.walk(&mut |_, module| {
            activities.extend(module.topics.iter().filter_map(|it| Some((&it.id, it.activity_id.as_ref()?))));
        });
    }
    let stands_for = |item: &Dated| {
        let activity = match (item.identity.0, item.kind) {
            (Activity::Topic, DeadlineKind::Assignment) => Activity::Assignment,
            (Activity::Topic, DeadlineKind::Quiz) => Activity::Quiz,
            (Activity::Topic, DeadlineKind::Discussion) => Activity::Discussion,
            _ => return None,
        };
        Some((activity, (*activities.get(&item.identity.1)?).clone()))
    };

    let mut merge = Merge::default();
    for (assignment, dated) in &data.assignments.value {
        merge.add(Source::Assignments, &Dated { status: assignment.work.status, ..dated.clone() }, None);
    }
    let (by_hand, of_activities): (Vec<_>, Vec<_>) =
        data.calendar.value.iter().partition(|event| event.identity.0 == Activity::Event);
    let rest = (data.quizzes.value.iter().map(|item| (Source::Quizzes, item)))
        .chain(data.discussions.value.iter().map(|item| (Source::Discussions, item)))
        .chain(data.schedule.value.iter().map(|item| (Source::Schedule, item)))
        .chain(of_activities.into_iter().chain(by_hand).map(|item| (Source::Calendar, item)));
    for (source, item) in rest {
        merge.add(source, item, stands_for(item));
    }

    let marked = data.grades.value.iter().filter(|grade| grade.points.is_some());
    let graded: HashSet<_> = marked.clone().map(|grade| &grade.id).collect();
    // Where no ID ties a grade to its activity, a name does, if only one activity has it.
    let mut bearers: HashMap<_, usize> = marked.map(|grade| (grade.name.to_lowercase(), 0)).collect();
    for entry in &merge.entries {
        bearers.entry(entry.item.title.to_lowercase()).and_modify(|count| *count += 1);
    }
    let (mut deadlines, mut unclear) = (Vec::new(), Vec::new());
    for Entry { item, source, disputed } in merge.entries {
        if item.unclear && item.due.is_none() {
            unclear.push((source, item.title.clone()));
        }
        let Some(when) = item.deadline() else { continue };
        let tool = match item.identity.0 {
            Activity::Other(checksum) => format!("tool{checksum}"),
            activity => format!("{activity:?}").to_lowercase(),
        };
        let graded = match &item.grade_id {
            Some(id) => graded.contains(id),
            None => item.status == WorkStatus::Unknown && bearers.get(&item.title.to_lowercase()) == Some(&1),
        };
        deadlines.push(Deadline {
            id: format!("{course}-{tool}-{}", item.identity.1),
            course_id: course.to_owned(),
            title: item.title,
            kind: item.kind,
            when,
            closing: item.due.is_none(),
            disputed,
            status: item.status,
            graded,
            assignment_id: (source == Source::Assignments).then_some(item.identity.1),
            url: item.url,
        });
    }
    (deadlines, unclear)
}
