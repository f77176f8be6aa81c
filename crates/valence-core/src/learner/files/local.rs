//! What of the listed files is on this computer, and opening it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lms_coursework::files::{self, CourseFile, LeftOut, Listing, Omission};
use lms_coursework::names::is_document;
use lms_coursework::sources::Unavailable;
use serde::Serialize;
use ts_rs::TS;

use super::layout::Layout;
use super::manifest::Contents;
use super::transfer::BROWSER_ONLY;
use crate::learner::{Learner, show_folder};
use crate::{Code, Error, Result, platform};

/// A file in the mirror's folder.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct MirroredFile {
    /// Where it is.
    pub path: PathBuf,
    /// Whether it is a document. Anything else may be a program, and is only shown in its folder.
    pub opens: bool,
    /// Whether the course has changed it since it was fetched.
    pub outdated: bool,
}

/// The Files page: what can be fetched, and what cannot.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export_to = "learner.ts")]
#[non_exhaustive]
pub struct FileList {
    /// Course by course.
    pub files: Vec<CourseFile>,
    /// What the listings or the last mirror show cannot be had.
    pub left_out: Vec<LeftOut>,
    /// Listings that could not be read.
    pub unavailable: Vec<Unavailable>,
}

impl Learner {
    /// Every file, and all that is known to be left out of the mirror.
    pub fn file_list(&self) -> Result<FileList> {
        self.profile.require_api()?;
        let Listing { files: listed, mut left_out, unavailable } = files::list(&self.snapshot()?);
        let (known, mut files) = (Contents::read(&self.mirror_folder()?), Vec::new());
        for listed in listed {
            let source = self.source(&listed.found.file.route);
            let is_refused = known.skipped.get(&source).is_some_and(|skipped| skipped.size.is_none());
            if is_refused && !known.records.contains_key(&source) {
                left_out.push(listed.left_out(Omission::BrowserOnly, BROWSER_ONLY.to_owned()));
            } else {
                files.push(listed.found);
            }
        }
        Ok(FileList { files, left_out, unavailable })
    }

    /// The listed files that are in [`Self::mirror_folder`], by their routes.
    pub fn mirrored(&self) -> Result<BTreeMap<String, MirroredFile>> {
        let root = self.mirror_folder()?;
        let (known, layout) = (Contents::read(&root), Layout::new(&root, std::iter::empty()));
        if known.records.is_empty() {
            return Ok(BTreeMap::new());
        }
        let local = |CourseFile { file, .. }| {
            let record = known.records.get(&self.source(&file.route))?;
            let path = root.join(&record.path);
            // A link could make a document's name lead to a program.
            let is_there = layout.leads_inside(&record.path) && path.symlink_metadata().ok()?.is_file();
            let (opens, outdated) = (is_document(&record.path), record.revision != file.revision);
            is_there.then_some((file.route, MirroredFile { path, opens, outdated }))
        };
        Ok(self.files()?.files.into_iter().filter_map(local).collect())
    }

    /// Opens a mirrored document with the system's program for it. For any other file, opens its folder.
    pub fn open_mirrored(&self, route: &str) -> Result<()> {
        let gone =
            || Error::new(Code::NotFound, "That file is no longer in your folder. Sync to fetch it again.");
        let MirroredFile { path, opens, .. } = self.mirrored()?.remove(route).ok_or_else(gone)?;
        if opens {
            platform::open(path.as_os_str()).map_err(|cause| Error::file("open", &path, cause))
        } else {
            show_folder(path.parent().ok_or_else(gone)?)
        }
    }

    /// How the mirror's journal names a file.
    fn source(&self, route: &str) -> String {
        format!("{}{route}", self.profile.host.host_str().unwrap_or_default())
    }
}
