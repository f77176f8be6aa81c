//! Files that are not plain topics: some that a mirror has to look for, and some that it cannot have.

use crate::term::model::*;

/// Comes after the courses are made, so that their own things keep the first IDs.
pub(super) fn add(course: &mut Course) {
    match course.code.as_str() {
        "BIOL-1010" => {
            let outline = ["Twelve weeks of lectures", "Six labs"];
            course.overview = Some(File::pdf("BIOL 1010 Outline.pdf", "Course outline", &outline));
        }
        "MATH-2210" => {
            let revision = course.module(None, "Revision");
            course.topic(revision, "Recorded lecture: Diagonalisation", Target::Video);
            course.topic(revision, "Solutions to test 1", Target::Locked);
            let address = format!("{}Formula sheet.pdf", course.files_path());
            link(course, revision, &address, File::pdf("Formula sheet.pdf", "Formulas", &["det(I) = 1"]));
        }
        "HIST-1420" => {
            course.quirks.shares_files = true;
            let sources = course.module(None, "Primary sources");
            let address = format!(
                "/d2l/common/dialogs/quickLink/quickLink.d2l?ou={}&amp;type=coursefile&amp;fileId=Sogdian+letter.pdf",
                course.id
            );
            link(course, sources, &address, File::pdf("Sogdian letter.pdf", "A letter", &["From Dunhuang"]));
        }
        _ => {}
    }
}

fn link(course: &mut Course, module: i64, address: &str, file: File) {
    let html = format!("<p>Keep <a href=\"{address}\">this sheet</a> beside you.</p>");
    course.modules.entry(module).and_modify(|module| module.html = html);
    course.linked_files.push(file);
}
