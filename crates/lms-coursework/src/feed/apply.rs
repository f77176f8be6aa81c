//! Taking what the feeds gave into the snapshot.

use jiff::Timestamp;

use crate::deadlines::Dated;
use crate::model::{Announcement, Course};
use crate::snapshot::Snapshot;
use crate::sources::{CourseUpdate, Fetched};

/// What the feeds say of one course.
pub struct FeedCourse {
    /// The course.
    pub course: Course,
    /// All its dates.
    pub dates: Vec<Dated>,
    /// Its announcements, if they were asked for.
    pub news: Option<Fetched<Announcement>>,
}

fn whole<T>(items: Vec<T>) -> Option<Fetched<T>> {
    Some(Fetched { items, problem: None })
}

impl Snapshot {
    /// Takes in a reading of the feeds. `organisation` is the ID of the institution, if that is among `found`.
    pub fn apply_feeds(
        &mut self,
        found: Vec<FeedCourse>,
        organisation: Option<&str>,
        started: Timestamp,
        ended: Timestamp,
    ) {
        let courses: Vec<_> = found.iter().map(|it| it.course.clone()).collect();
        let update = |FeedCourse { dates, news, .. }| CourseUpdate {
            calendar: whole(dates),
            news,
            // The calendar stands for every source of deadlines, so none is left waiting to be fetched.
            assignments: whole(Vec::new()),
            quizzes: whole(Vec::new()),
            discussions: whole(Vec::new()),
            schedule: whole(Vec::new()),
            ..CourseUpdate::default()
        };
        let open = courses.iter().zip(found).filter(|(course, _)| course.open);
        self.apply(&courses, open.map(|(course, it)| (course.id.as_str(), update(it))), started, ended);
        for (id, data) in &mut self.data {
            data.from_feeds = true;
            data.only_news |= organisation == Some(id);
        }
        self.organisation = organisation.map(str::to_owned).or(self.organisation.take());
    }

    /// The course with this ID, if it was open at the last refresh.
    pub fn open_course(&self, id: &str) -> Option<&Course> {
        self.courses.iter().find(|course| course.id == id && course.open)
    }
}
