//! Merging what five sources say into one list, in which each deadline stands once.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::deadlines::{Activity, Dated, Deadline, Doubt, Identity};
use crate::model::{DeadlineKind, Module, Topic, WorkStatus};
use crate::read::is_server_id;
use crate::sources::{CourseData, Source};
use crate::when::When;

/// How many entries of one title and date are looked at for a repeat. Without a limit, a calendar of
/// thousands of them would take quadratic time.
const MOST_NAMESAKES: usize = 32;

struct Entry {
    item: Dated,
    source: Source,
    disputed: Option<When>,
    /// The title of a content link that only its date ties to this.
    lookalike: Option<String>,
}

/// A deadline, with what decides whether it is still worth the learner's attention.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Merged {
    pub deadline: Deadline,
    /// When it stops taking work.
    pub closes: Option<When>,
    /// Whether the learner is expected to do something, so that it can be overdue.
    pub is_work: bool,
    /// A sentence to show with it.
    pub note: Option<String>,
}

/// The activities of one kind that are due in one minute.
#[derive(Default)]
struct DueTogether {
    entries: Vec<usize>,
    /// How many content links have been taken to lead to them.
    links: usize,
}

/// The sources are added from the most trusted down; a later one only fills in what is missing.
#[derive(Default)]
struct Merge {
    entries: Vec<Entry>,
    by_identity: HashMap<Identity, usize>,
    by_title: HashMap<(String, When), Vec<usize>>,
    by_kind: HashMap<(DeadlineKind, When), DueTogether>,
    /// The titles of the activities, whatever their dates.
    titles: HashSet<(DeadlineKind, String)>,
}

impl Merge {
    fn add(&mut self, source: Source, item: &Dated, stands_for: Option<Identity>) {
        let known = [Some(&item.identity), stands_for.as_ref()].into_iter().flatten();
        let existing = known.filter_map(|identity| self.by_identity.get(identity).copied()).next();
        let existing =
            existing.or_else(|| stands_for.is_none().then(|| self.find_repeated(source, item)).flatten());
        let title = (item.kind, item.title.to_lowercase());
        // A content link may be titled differently from the activity that it leads to.
        if source == Source::Schedule
            && let Some(together) =
                item.deadline().and_then(|it| self.by_kind.get_mut(&(item.kind, it.coarse())))
        {
            together.links += 1;
            let is_tied = existing.is_some() || stands_for.is_some() || self.titles.contains(&title);
            if !is_tied && together.links <= together.entries.len() {
                // Only the date ties them, so the activity takes on nothing that could hide it.
                self.by_identity.insert(item.identity.clone(), together.entries[0]);
                self.entries[together.entries[0]].lookalike = Some(item.title.clone());
                return;
            }
        }
        let index = existing.unwrap_or(self.entries.len());
        match self.entries.get_mut(index) {
            Some(entry) => entry.absorb(item),
            None => {
                let identity = stands_for.clone().unwrap_or_else(|| item.identity.clone());
                let kind = stands_for.as_ref().map_or(item.kind, |(activity, _)| activity.kind());
                let item = Dated { identity, kind, ..item.clone() };
                self.entries.push(Entry { item, source, disputed: None, lookalike: None });
            }
        }
        self.by_identity.extend(stands_for.into_iter().chain([item.identity.clone()]).map(|id| (id, index)));
        for date in item.dates() {
            self.by_title.entry((title.1.clone(), date)).or_default().push(index);
        }
        if is_tool(item.identity.0) {
            self.titles.insert(title);
            if let Some(date) = item.deadline() {
                self.by_kind.entry((item.kind, date.coarse())).or_default().entries.push(index);
            }
        }
    }

    /// Finds the entry that `item` repeats, when no ID ties them together.
    fn find_repeated(&self, source: Source, item: &Dated) -> Option<usize> {
        let date = item.deadline()?.coarse();
        let is_specific = |it: &Dated| match it.kind {
            // Having read "Essay.pdf" is not having handed in "Essay".
            DeadlineKind::Content => it.exempt || it.status == WorkStatus::Submitted,
            kind => kind != DeadlineKind::Event,
        };
        let could_be = |index: &&usize| {
            let other = &self.entries[**index];
            let is_numbered_apart = other.item.identity.0 == item.identity.0
                && (item.kind == DeadlineKind::Event || is_server_id(&other.item.identity.1));
            let is_another_sort =
                is_specific(&other.item) && is_specific(item) && other.item.kind != item.kind;
            !is_numbered_apart && !is_another_sort && (other.source != source || source == Source::Calendar)
        };
        let same_title = self.by_title.get(&(item.title.to_lowercase(), date));
        let subject = item.about.as_ref().and_then(|identity| self.by_identity.get(identity));
        let reminded = subject.filter(|index| self.entries[**index].item.dates().any(|own| own == date));
        reminded.or_else(|| same_title?.iter().take(MOST_NAMESAKES).find(could_be)).copied()
    }
}

fn is_tool(activity: Activity) -> bool {
    matches!(activity, Activity::Assignment | Activity::Quiz | Activity::Discussion)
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
        item.exempt |= other.exempt;
        item.optional &= other.due.is_none() || is_reminder || other.identity == item.identity;
        if item.status == WorkStatus::Unknown && other.status == WorkStatus::Submitted {
            item.status = WorkStatus::Submitted;
        }
        if self.source == Source::Calendar {
            item.unclear |= other.unclear;
        }
    }
}

/// A course's deadlines, and a sentence for each thing that may have one which is not known.
pub(crate) fn merge(course: &str, data: &CourseData) -> (Vec<Merged>, Vec<(Source, String)>) {
    let (mut topics, mut modules_with_links) = (Vec::new(), HashSet::new());
    for module in &data.content.value {
        module.walk(&mut |_, module| {
            topics.extend(&module.topics);
            modules_with_links.extend(holds_links(module).then_some(&module.id));
        });
    }
    let activities: HashMap<_, _> = topics.iter().map(|topic| (&topic.id, topic)).collect();
    let stands_for = |item: &Dated| {
        let topic = activities.get(&item.identity.1).filter(|_| item.identity.0 == Activity::Topic)?;
        let activity = match topic.leads_to.unwrap_or(item.kind) {
            DeadlineKind::Assignment => Activity::Assignment,
            DeadlineKind::Quiz => Activity::Quiz,
            DeadlineKind::Discussion => Activity::Discussion,
            _ => return None,
        };
        Some((activity, topic.activity_id.clone()?))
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

    let mut unknown = unlisted(&topics, &merge, data);
    let marks = Marks::of(data, &merge.entries);
    let mut deadlines = Vec::new();
    for Entry { mut item, source, disputed, lookalike } in
        merge.entries.into_iter().filter(|entry| !entry.item.exempt)
    {
        // A module is complete once all in it was opened, which says nothing of the work behind a link.
        let was_only_opened = item.identity.0 == Activity::Module
            && item.status == WorkStatus::Submitted
            && modules_with_links.contains(&item.identity.1);
        if data.teaches || was_only_opened {
            item.status = WorkStatus::Unknown;
        }
        let graded = marks.show_done(&item);
        let is_theirs_to_do = !data.teaches && !graded && item.status != WorkStatus::Submitted;
        let title = &item.title;
        let gap = match (item.doubt, item.deadline()) {
            _ if item.unclear && item.due.is_none() => {
                Some(format!("Brightspace does not say clearly when “{title}” is due."))
            }
            (Some(Doubt::SpecialAccess), None) if is_theirs_to_do => Some(format!(
                "“{title}” may have a date that was set just for you, which Brightspace does not tell apps."
            )),
            (Some(Doubt::Series), _) => {
                Some(format!("“{title}” repeats, and Brightspace did not give its other dates."))
            }
            _ => None,
        };
        unknown.extend(gap.map(|reason| (source, reason)));
        let Some(when) = item.deadline() else { continue };
        let note = match lookalike {
            _ if data.teaches => Some("You teach this course.".to_owned()),
            _ if item.doubt == Some(Doubt::SpecialAccess) => {
                Some("Your own date may differ: check it in Brightspace.".to_owned())
            }
            title => {
                title.map(|title| format!("“{title}” is due at the same time, and is taken to be this."))
            }
        };
        // A checklist item or a survey that is due is something to do, though only the calendar tells of it.
        let is_task = matches!(item.identity.0, Activity::Other(_)) && item.due.is_some();
        let kind = if is_task { DeadlineKind::Content } else { item.kind };
        let deadline = Deadline {
            id: item.identity.0.deadline_id(course, &item.identity.1),
            course_id: course.to_owned(),
            title: item.title,
            kind,
            when,
            closing: item.due.is_none(),
            disputed,
            status: item.status,
            graded,
            assignment_id: (source == Source::Assignments).then_some(item.identity.1),
            url: item.url,
        };
        let is_work = kind != DeadlineKind::Event && !item.optional && !data.teaches && !data.closed;
        deadlines.push(Merged { deadline, closes: item.closes, is_work, note });
    }
    (deadlines, unknown)
}

/// Whether a module, or one under it, holds something that is neither a file nor one of Brightspace's own activities.
fn holds_links(module: &Module) -> bool {
    let is_link = |topic: &Topic| topic.file.is_none() && topic.leads_to.is_none() && !topic.broken;
    module.topics.iter().any(is_link) || module.modules.iter().any(holds_links)
}

/// The assignments and discussions that the content links to, and that no source tells of though its list was read.
fn unlisted(topics: &[&Topic], merge: &Merge, data: &CourseData) -> Vec<(Source, String)> {
    let check = |topic: &&Topic| {
        let (activity, source) = match topic.leads_to.filter(|_| !topic.broken && !topic.locked)? {
            DeadlineKind::Assignment => (Activity::Assignment, Source::Assignments),
            DeadlineKind::Discussion => (Activity::Discussion, Source::Discussions),
            _ => return None,
        };
        let is_known = merge.by_identity.contains_key(&(activity, topic.activity_id.clone()?));
        let reason = format!("The content links to “{}”, which Brightspace does not list.", topic.title);
        (!is_known && data.unavailable("", &[source]).is_empty()).then_some((source, reason))
    };
    topics.iter().filter_map(check).collect()
}

/// A course's marks, by each thing that can tie one to its activity.
struct Marks {
    by_grade_id: HashMap<String, f64>,
    in_feedback: HashMap<Identity, f64>,
    /// In lower case, and only for names that exactly one activity has.
    by_name: HashMap<String, f64>,
}

impl Marks {
    fn of(data: &CourseData, entries: &[Entry]) -> Self {
        let mut namesakes = HashMap::<_, usize>::new();
        for entry in entries {
            *namesakes.entry(entry.item.title.to_lowercase()).or_default() += 1;
        }
        let marked = data.grades.value.iter().filter_map(|grade| Some((grade, grade.points?)));
        let by_name = marked.clone().map(|(grade, points)| (grade.name.to_lowercase(), points));
        let scored = data
            .assignments
            .value
            .iter()
            .filter_map(|(it, dated)| Some((dated.identity.clone(), it.work.score?)));
        Self {
            by_grade_id: marked.map(|(grade, points)| (grade.id.clone(), points)).collect(),
            in_feedback: scored.collect(),
            by_name: by_name.filter(|(name, _)| namesakes.get(name) == Some(&1)).collect(),
        }
    }

    /// A zero shows nothing by itself: Brightspace can give one as soon as work is missed.
    fn show_done(&self, item: &Dated) -> bool {
        let by_id = item.grade_id.as_ref().and_then(|id| self.by_grade_id.get(id));
        let may_go_by_name = item.grade_id.is_none() && item.status == WorkStatus::Unknown;
        let by_name = || self.by_name.get(&item.title.to_lowercase()).filter(|_| may_go_by_name);
        let mark = by_id.or(self.in_feedback.get(&item.identity)).or_else(by_name);
        mark.is_some_and(|mark| *mark != 0.0 || item.status == WorkStatus::Submitted)
    }
}
