//! Merging what five sources say into one list, in which each deadline stands once.

use std::collections::{HashMap, HashSet};

use crate::deadlines::{Activity, Dated, Deadline, Identity};
use crate::model::{DeadlineKind, WorkStatus};
use crate::read::is_server_id;
use crate::sources::{CourseData, Source};
use crate::when::When;

struct Entry {
    item: Dated,
    source: Source,
    disputed: Option<When>,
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
                self.entries.push(Entry { item, source, disputed: None });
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
        reminded.or_else(|| same_title?.iter().find(could_be)).copied()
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
        if item.status == WorkStatus::Unknown && other.status == WorkStatus::Submitted {
            item.status = WorkStatus::Submitted;
        }
        if self.source == Source::Calendar {
            item.unclear |= other.unclear;
        }
    }
}

/// A course's deadlines, and the titles of things that may have one which could not be made out.
pub(crate) fn merge(course: &str, data: &CourseData) -> (Vec<Deadline>, Vec<(Source, String)>) {
    let mut activities = HashMap::new();
    for module in &data.content.value {
        module.walk(&mut |_, module| {
            activities.extend(module.topics.iter().map(|topic| (&topic.id, topic)));
        });
    }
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

    let marked = data.grades.value.iter().filter(|grade| grade.points.is_some());
    let points: HashMap<_, _> = marked.clone().filter_map(|grade| Some((&grade.id, grade.points?))).collect();
    let scores: HashMap<_, _> = data
        .assignments
        .value
        .iter()
        .filter_map(|(it, dated)| Some((&dated.identity, it.work.score?)))
        .collect();
    // Where no ID ties a grade to its activity, a name does, if only one activity has it.
    let mut namesakes: HashMap<_, usize> = marked.map(|grade| (grade.name.to_lowercase(), 0)).collect();
    for entry in &merge.entries {
        namesakes.entry(entry.item.title.to_lowercase()).and_modify(|count| *count += 1);
    }
    let (mut deadlines, mut unclear) = (Vec::new(), Vec::new());
    for Entry { item, source, disputed } in merge.entries.into_iter().filter(|entry| !entry.item.exempt) {
        if item.unclear && item.due.is_none() {
            unclear.push((source, item.title.clone()));
        }
        let Some(when) = item.deadline() else { continue };
        let score = item.grade_id.as_ref().and_then(|id| points.get(id)).or(scores.get(&item.identity));
        let graded = match (score, &item.grade_id) {
            (Some(score), _) => *score != 0.0 || item.status != WorkStatus::Open,
            (None, Some(_)) => false,
            (None, None) => {
                item.status == WorkStatus::Unknown && namesakes.get(&item.title.to_lowercase()) == Some(&1)
            }
        };
        deadlines.push(Deadline {
            id: item.identity.0.deadline_id(course, &item.identity.1),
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
