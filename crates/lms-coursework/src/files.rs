//! The files of all courses, and the folders that they belong in.

use std::collections::{HashMap, HashSet};

use serde::Serialize;
use ts_rs::TS;

use crate::model::RemoteFile;
use crate::names::{folded, safe_name};
use crate::snapshot::Snapshot;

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

/// Every file of every open course, each once.
pub(crate) fn list(snapshot: &Snapshot) -> Vec<CourseFile> {
    let mut namesakes = HashMap::<_, usize>::new();
    for course in &snapshot.courses {
        *namesakes.entry(folded(&safe_name(&course.name))).or_default() += 1;
    }
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for (course, data) in snapshot.open() {
        let top = match namesakes[&folded(&safe_name(&course.name))] {
            1 => course.name.clone(),
            _ => format!("{} ({})", course.name, course.id),
        };
        let mut add = |trail: &[&str], found: &[RemoteFile]| {
            for file in found.iter().filter(|file| seen.insert(file.route.clone())) {
                let folder = [top.as_str()].iter().chain(trail).map(|title| (*title).to_owned()).collect();
                files.push(CourseFile { course_id: course.id.clone(), folder, file: file.clone() });
            }
        };
        for module in &data.content.value {
            module.walk(&mut |trail, module| {
                module.topics.iter().for_each(|it| add(trail, it.file.as_slice()))
            });
        }
        for item in &data.news.value {
            add(&["Announcements"], &item.attachments);
        }
        for (item, _) in &data.assignments.value {
            add(&["Assignments", &item.name], &item.attachments);
            for submission in item.work.submissions.iter().rev() {
                add(&["Assignments", &item.name, "Handed in"], &submission.files);
            }
            add(&["Assignments", &item.name, "Feedback"], &item.work.feedback_files);
        }
    }
    files
}
