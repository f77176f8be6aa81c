//! What the window reads from a version 1 database. The fixture never changes; the code must keep up.

use valence_core::Core;
use valence_core::client::Identity;
use valence_core::history::Record;
use valence_core::learner::Learner;

fn open() -> (Core, tempfile::TempDir) {
    let home = tempfile::tempdir().unwrap();
    let fixture = include_bytes!("../../../../tests/fixtures/v1/valence.db");
    std::fs::write(home.path().join("valence.db"), fixture).unwrap();
    let core = Core::open(home.path()).unwrap();
    assert_eq!(core.notice(), None);
    (core, home)
}

#[test]
fn its_learner_data_and_link_settings_can_be_read() {
    let (core, _home) = open();
    let learner = Learner::new(&core, Some("Campus")).unwrap();
    let today = learner.today(&"2026-12-21T12:00[UTC]".parse().unwrap()).unwrap();
    let ticked: Vec<_> =
        today.items.iter().filter(|item| item.ticked).map(|item| &item.deadline.title).collect();
    assert_eq!(today.items.len(), 6);
    assert_eq!(ticked, ["Assignment 1"]);
    let page = learner.course("6606").unwrap();
    assert_eq!([page.announcements.len(), page.grades.len(), page.assignments.len()], [2; 3]);
    assert_eq!(core.link_settings("Acme").unwrap().values[0], ("username".into(), "jo".into()));
}

#[test]
fn its_history_and_saved_requests_can_be_read() {
    let (core, _home) = open();
    let (name, draft) = core.saved_drafts().unwrap().remove(0);
    assert_eq!((&*name, &*draft.method, draft.identity), ("Post news", "POST", Identity::User));
    assert_eq!((&*draft.values["orgUnitId"], &*draft.query[0].name), ("6606", "notify"));

    let (summaries, _) = core.history(0).unwrap();
    let entries: Vec<_> = summaries.iter().map(|summary| core.history_entry(summary.id).unwrap()).collect();
    assert!(matches!(&entries[0].record, Record::Step(step) if step.title == "Sign-in started"));
    let last = entries.last().unwrap();
    assert_eq!(last.explanation.base[1].value, "/d2l/api/lp/1.63/users/whoami");
    assert_eq!(
        last.timeline.iter().map(|summary| summary.status).collect::<Vec<_>>(),
        [Some(403), Some(200)]
    );
}
