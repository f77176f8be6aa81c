//! The courses that the sandbox holds: the usual term, or a generated one of any size.

mod building;
mod files;
pub(crate) mod gradebook;
mod load;
pub(crate) mod model;
mod reading;
pub(crate) mod truth;
mod usual;

use std::collections::BTreeMap;

pub(crate) use self::load::Load;
use self::model::Course;

/// The org unit at the root of all the others.
pub(crate) const ORGANIZATION: i64 = 6600;
pub(crate) const ORGANIZATION_NAME: &str = "Sandbox University";
/// The first course of either kind of term.
pub(crate) const FIRST_COURSE: i64 = 6606;
/// The learners' project group.
pub(crate) const GROUP: i64 = 6620;
pub(crate) const GROUP_NAME: &str = "Lab group 4";
/// A picture that announcements embed by its full address, as a tracking pixel would be.
pub(crate) const REMOTE_IMAGE: &str = "/sandbox/remote-image.png";

#[derive(Default)]
pub(crate) struct Term {
    /// Every org unit that anyone is enrolled in.
    pub courses: BTreeMap<i64, Course>,
    /// The objects on a page of an `ObjectListPage`.
    pub page_size: usize,
}

impl Term {
    fn new(courses: impl IntoIterator<Item = Course>, page_size: usize) -> Self {
        Self { courses: courses.into_iter().map(|course| (course.id, course)).collect(), page_size }
    }
}
