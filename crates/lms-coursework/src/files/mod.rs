//! The files of all courses, the folders that they belong in, and what cannot be had as a file.

pub mod extras;
mod links;
mod listing;

use serde::Serialize;
use ts_rs::TS;

pub use self::links::LinkedFile;
pub use self::listing::list;
use crate::model::RemoteFile;
use crate::plan::Plan;
use crate::sources::Unavailable;

/// A file, and where in its course it was found.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
pub struct CourseFile {
    /// The course.
    pub course_id: String,
    /// The titles that lead to it, the course's first. A mirror makes a folder of each.
    pub folder: Vec<String>,
    /// The file.
    pub file: RemoteFile,
}

/// A file with what is needed to fetch it, or to say where else it can be had.
#[derive(Debug, Clone)]
pub struct Listed {
    /// The file.
    pub found: CourseFile,
    /// Where a browser gets it.
    pub url: String,
    /// Set if only a link tells of it. Its route then identifies it, and cannot be called.
    pub link: Option<LinkedFile>,
    /// Whether its course can no longer be entered.
    pub closed: bool,
}

/// Why something is not mirrored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub enum Omission {
    /// It is in the media library.
    Media,
    /// Brightspace has lost it.
    Broken,
    /// The learner has yet to unlock it.
    Locked,
    /// It is linked, and no signed call gets it.
    BrowserOnly,
    /// The server refuses it, or cannot find it.
    Withheld,
    /// It is over the limit for single files.
    TooLarge,
    /// The learner has switched off mirroring for its course.
    SwitchedOff,
}

/// Something that a learner would look for in a mirror, and that trying again will not bring.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct LeftOut {
    /// The course.
    pub course_id: String,
    /// The titles that lead to it, the course's first.
    pub folder: Vec<String>,
    /// Its file name, or else its title.
    pub name: String,
    /// The kind of reason.
    pub why: Omission,
    /// The reason, as a sentence.
    pub reason: String,
    /// Where a browser finds it.
    pub url: String,
}

impl Listed {
    /// Names this file as left out.
    pub fn left_out(&self, why: Omission, reason: String) -> LeftOut {
        let CourseFile { course_id, folder, file } = self.found.clone();
        LeftOut { course_id, folder, name: file.name, why, reason, url: self.url.clone() }
    }
}

/// What the stored listings hold.
#[derive(Debug, Default)]
pub struct Listing {
    /// Each file once, course by course.
    pub files: Vec<Listed>,
    /// What the listings themselves show cannot be had.
    pub left_out: Vec<LeftOut>,
    /// Listings that could not be read.
    pub unavailable: Vec<Unavailable>,
}

impl Listing {
    /// The same without the courses that the learner does not want mirrored, each of which is named once.
    pub fn without_switched_off(mut self, plan: &Plan) -> Self {
        let is_wanted = |course: &str| plan.choices(course).mirror;
        self.left_out.retain(|it| is_wanted(&it.course_id));
        self.unavailable.retain(|it| is_wanted(&it.course_id));
        let unwanted: Vec<_> = self.files.extract_if(.., |it| !is_wanted(&it.found.course_id)).collect();
        for files in unwanted.chunk_by(|a, b| a.found.course_id == b.found.course_id) {
            let mut whole = files[0].left_out(
                Omission::SwitchedOff,
                "You have switched off mirroring for this course.".to_owned(),
            );
            whole.folder.truncate(1);
            self.left_out.push(LeftOut { name: "All files".to_owned(), ..whole });
        }
        self
    }
}
