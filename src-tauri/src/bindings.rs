//! Keeps the UI's TypeScript types in step with the Rust ones.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use ts_rs::{Config, TS};
use valence_core::{console, doctor, history, learner, links};

/// Writes every type that a command takes or returns, and all that they hold.
fn export(folder: &Path) {
    let config = Config::new().with_large_int("number").with_out_dir(folder);
    macro_rules! export {
        ($($name:ty),*) => { $(<$name>::export_all(&config).unwrap();)* };
    }
    export!(crate::overview::Overview, valence_core::ProfileForm, doctor::Check);
    export!(valence_core::LinksForm);

    export!(crate::commands::console::Answer, console::Route, console::Draft, console::Row, console::Found);
    export!(valence_core::OAuthForm, console::Arrived);
    export!(history::Entry);

    export!(learner::Agenda, learner::CoursePage, learner::FileList, learner::SearchResults);
    export!(learner::CourseStanding);
    export!(
        learner::MirrorProgress,
        learner::MirrorOutcome,
        learner::MirroredFile,
        learner::Round,
        learner::RoundOutcome
    );

    export!(crate::commands::reminders::RemindersStatus);

    export!(links::Description, links::Form, links::Draft, links::Report, links::Settings, links::Sent);
    export!(crate::commands::links::Source, crate::commands::links::Verified);
}

fn read(folder: &Path) -> BTreeMap<OsString, String> {
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    files.map(|file| (file.file_name(), fs::read_to_string(file.path()).unwrap())).collect()
}

#[test]
fn the_typescript_types_are_current() {
    let (kept, fresh) = (Path::new("../ui/src/api/types"), tempfile::tempdir().unwrap());
    export(fresh.path());
    let files = read(fresh.path());
    if files != read(kept) {
        fs::remove_dir_all(kept).unwrap();
        fs::create_dir(kept).unwrap();
        files.iter().for_each(|(name, text)| fs::write(kept.join(name), text).unwrap());
        panic!("ui/src/api/types was out of date, and has been written again. Commit it.");
    }
}
