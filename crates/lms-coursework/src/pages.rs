//! The stored snapshot, arranged for the Courses and Files pages.

use jiff::Timestamp;
use serde::Serialize;
use ts_rs::TS;

use crate::files::{self, CourseFile, Listing};
use crate::model::{Announcement, Assignment, Course, Grade, Module};
use crate::snapshot::Snapshot;
use crate::sources::{CourseData, Source, Unavailable};

/// All that is known of one course. For a course that was never open, that is its name and dates.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct CoursePage {
    /// The course.
    pub course: Course,
    /// Pinned ones first, then the newest.
    pub announcements: Vec<Announcement>,
    /// The final grade, once released, then the grade book in its own order.
    pub grades: Vec<Grade>,
    /// In the instructor's order.
    pub assignments: Vec<Assignment>,
    /// The content tree.
    pub modules: Vec<Module>,
    /// The parts that could not be read.
    pub unavailable: Vec<Unavailable>,
}

impl CoursePage {
    fn new(course: Course, data: Option<CourseData>) -> Self {
        let unavailable = data.iter().flat_map(|data| data.unavailable(&course.id, &Source::ALL)).collect();
        let data = data.unwrap_or_default();
        let mut grades = data.final_grade.value;
        let released: Vec<_> = grades.iter().map(|grade| grade.id.clone()).collect();
        grades.extend(data.grades.value.into_iter().filter(|grade| !released.contains(&grade.id)));
        Self {
            course,
            announcements: data.news.value,
            grades,
            assignments: data.assignments.value.into_iter().map(|(assignment, _)| assignment).collect(),
            modules: data.extras.overview.into_iter().chain(data.content.value).collect(),
            unavailable,
        }
    }
}

/// Every file that can be downloaded.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct FilesPage {
    /// When the oldest listing was fetched. `None` before the first refresh.
    #[ts(as = "Option<String>")]
    pub updated: Option<Timestamp>,
    /// Course by course.
    pub files: Vec<CourseFile>,
    /// Listings that could not be read.
    pub unavailable: Vec<Unavailable>,
}

/// The Files page.
pub fn files(snapshot: &Snapshot) -> FilesPage {
    let Listing { files, unavailable, .. } = files::list(snapshot);
    let files = files.into_iter().map(|listed| listed.found).collect();
    FilesPage { updated: snapshot.updated(&Source::FILES), files, unavailable }
}

/// Every course's page, current ones first, with the institution's own among them.
pub fn courses(snapshot: Snapshot) -> Vec<CoursePage> {
    let Snapshot { courses, mut data, .. } = snapshot;
    let page = |course: Course| {
        let data = data.remove(&course.id);
        CoursePage::new(course, data)
    };
    courses.into_iter().map(page).collect()
}
