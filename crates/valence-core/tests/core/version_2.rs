//! The settings that only the window reads from a version 2 database. The fixture never changes.

use valence_core::Core;
use valence_core::learner::{Learner, reminders};

#[test]
fn its_settings_and_weights_can_be_read() {
    let home = tempfile::tempdir().unwrap();
    let fixture = include_bytes!("../../../../tests/fixtures/v2/valence.db");
    std::fs::write(home.path().join("valence.db"), fixture).unwrap();
    let core = Core::open(home.path()).unwrap();
    assert_eq!(core.notice(), None);

    let preferences = reminders::preferences(&core).unwrap();
    assert_eq!((preferences.minutes_before, preferences.show_grades), (vec![2880, 30], true));
    assert_eq!(
        core.profile(Some("Tokens")).unwrap().proxy.unwrap().as_str(),
        "http://proxy.example.edu:3128/"
    );
    let learner = Learner::new(&core, Some("Campus")).unwrap();
    assert_eq!(learner.scheduled_mirror().unwrap().largest_file, Some(5_000_000));
    let standing = learner.standing("7", &Default::default(), None).unwrap().standing;
    // 5 of 10 weighs 40, and 10 of 10 weighs 60.
    assert_eq!(standing.percent, Some(80.0));
}
