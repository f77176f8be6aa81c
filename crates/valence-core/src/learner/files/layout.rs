//! Giving each file of a mirror a path of its own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use lms_coursework::names::{folded, numbered, safe_folder_name, safe_name};

/// Deeper modules share the folder at this depth, to keep paths short.
const DEEPEST: usize = 8;

/// The paths in use under a mirror's folder, compared as a file system that ignores case would.
pub(super) struct Layout {
    root: PathBuf,
    files: HashSet<String>,
    /// Each folder's one spelling, by its folded path.
    folders: HashMap<String, String>,
}

impl Layout {
    /// `written` are the paths of earlier runs, which stay reserved even if the server has dropped the file.
    pub(super) fn new<'a>(root: &Path, written: impl Iterator<Item = &'a str>) -> Self {
        let mut layout = Self { root: root.to_owned(), files: HashSet::new(), folders: HashMap::new() };
        for path in written {
            layout.files.insert(folded(path));
            for (end, _) in path.match_indices('/') {
                layout.folders.insert(folded(&path[..end]), path[..end].to_owned());
            }
        }
        layout
    }

    /// The folder for a trail of titles. It steps around files and links that are in the way.
    pub(super) fn folder(&mut self, titles: &[String]) -> String {
        let mut path = String::new();
        for title in titles.iter().take(DEEPEST) {
            let free =
                numbered(&safe_folder_name(title)).map(|name| join(&path, &name)).find_map(|candidate| {
                    let key = folded(&candidate);
                    let spelling = self.folders.get(&key).cloned().unwrap_or(candidate);
                    (!self.files.contains(&key) && self.can_enter(&spelling)).then_some((key, spelling))
                });
            if let Some((key, spelling)) = free {
                self.folders.insert(key, spelling.clone());
                path = spelling;
            }
        }
        path
    }

    /// Reserves a path in `folder` that no other file or folder of the mirror has.
    pub(super) fn claim(&mut self, folder: &str, name: &str) -> String {
        let name = safe_name(name);
        let is_free =
            |path: &String| !self.folders.contains_key(&folded(path)) && self.files.insert(folded(path));
        numbered(&name).map(|name| join(folder, &name)).find(is_free).unwrap_or_default()
    }

    /// Whether every folder on the way to `path` is a real one or yet to be made, and so inside the mirror.
    pub(super) fn leads_inside(&self, path: &str) -> bool {
        path.match_indices('/').all(|(end, _)| self.can_enter(&path[..end]))
    }

    fn can_enter(&self, folder: &str) -> bool {
        self.root.join(folder).symlink_metadata().map_or(true, |found| found.is_dir())
    }
}

fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}
