//! The one check that every callback goes through.

use serde_json::json;
use url::Url;
use valence_core::learner::{Learner, Source};
use valence_core::sign_in::{Confirmation, Outcome, Progress, Setback, SignIn, Via};
use valence_core::{Code, Core, ProfileForm, Result};

use crate::{Campus, assert_refused, log_in, parameter};

fn ways(sign_in: &SignIn) -> [Via; 4] {
    [Via::LoginWindow(sign_in.id().into()), Via::System, Via::Loopback, Via::Pasted]
}

fn username(core: &Core, profile: &str) -> Option<String> {
    core.profile(Some(profile)).unwrap().account.map(|account| account.username)
}

fn to_confirm(outcome: Result<Outcome>) -> Confirmation {
    let Outcome::Confirm(confirmation) = outcome.unwrap() else { panic!("signed in without asking") };
    *confirmation
}

/// A sign-in that is waiting, and the callback that answers it for `learner2`.
async fn begin(core: &Core) -> (SignIn, String) {
    let sign_in = core.begin_sign_in(None).await.unwrap();
    let callback = log_in(&sign_in, "learner2").await;
    (sign_in, callback)
}

#[tokio::test]
async fn by_every_way_a_changed_callback_is_refused_and_the_true_one_works_once() {
    for way in 0..4 {
        let Campus { core, sandbox: _running } = Campus::signed_in().await;
        let (mut sign_in, callback) = begin(&core).await;
        let receive = async |text: &str| core.receive_callback(text, ways(&sign_in)[way].clone()).await;
        let changed = |name: &str| callback.replace(&format!("{name}="), &format!("{name}=0"));
        for name in ["x_a", "x_b", "x_c"] {
            assert_refused(receive(&changed(name)).await, Code::Forged, "signature is wrong");
        }
        assert_refused(receive(&changed("x_state")).await, Code::Unsolicited, "different sign-in");
        assert_refused(
            receive(&format!("{callback}&x_a=Other")).await,
            Code::Invalid,
            "two different values",
        );
        assert_eq!(username(&core, "Campus").unwrap(), "learner");

        assert!(matches!(receive(&callback).await, Ok(Outcome::SignedIn(_))));
        assert_refused(receive(&callback).await, Code::Replayed, "already been used");
        assert!(matches!(sign_in.progress().await, Progress::Ended(Ok(_))));
        assert_eq!(core.session(None).await.unwrap().whoami().await.unwrap().username, "learner2");
    }
}

#[tokio::test]
async fn of_one_callback_that_arrives_several_ways_at_once_one_counts() {
    let campus = Campus::new().await;
    let (sign_in, callback) = begin(&campus.core).await;
    let arrivals = ways(&sign_in).map(|via| campus.core.receive_callback(&callback, via));
    let results = futures_util::future::join_all(arrivals).await;
    let refusals: Vec<_> = results.into_iter().filter_map(|result| Some(result.err()?.code)).collect();
    assert_eq!(refusals, [Code::Replayed; 3]);
}

#[tokio::test]
async fn a_callback_for_no_sign_in_or_an_ended_one_is_unsolicited() {
    let (campus, stranger) = (Campus::new().await, Campus::new().await);
    let core = &campus.core;
    let refused = async |core: &Core, callback: &str| {
        assert_refused(
            core.receive_callback(callback, Via::System).await,
            Code::Unsolicited,
            "no sign-in was waiting",
        );
    };
    let (sign_in, callback) = begin(core).await;
    refused(&stranger.core, &callback).await;
    assert_eq!(core.abandon_sign_in(sign_in.id(), Setback::WindowClosed).code, Code::WindowClosed);
    refused(core, &callback).await;

    let (_, callback) = begin(core).await;
    core.remove_profile(&core.profile(None).unwrap()).await.unwrap();
    refused(core, &callback).await;
}

#[tokio::test]
async fn without_x_state_only_our_own_window_is_believed_unasked() {
    let campus = Campus::signed_in().await;
    let core = &campus.core;
    campus.control(json!({ "echo_state": false })).await;
    for via in [Via::System, Via::Loopback, Via::Pasted] {
        let (_, callback) = begin(core).await;
        let confirmation = to_confirm(core.receive_callback(&callback, via.clone()).await);
        assert_eq!(confirmation.account().name, "Zoë Placeholder");
        assert_refused(
            core.confirm_sign_in(confirmation, false).await,
            Code::Cancelled,
            "Nothing has changed",
        );
        assert_refused(core.receive_callback(&callback, via).await, Code::Replayed, "already been used");
    }
    // A question that was overtaken by another sign-in cannot be answered, and its window is not believed.
    let (overtaken, callback) = begin(core).await;
    let confirmation = to_confirm(core.receive_callback(&callback, Via::System).await);
    let (sign_in, callback) = begin(core).await;
    assert_refused(core.confirm_sign_in(confirmation, true).await, Code::Cancelled, "cancelled");
    let from =
        async |window: &SignIn| core.receive_callback(&callback, Via::LoginWindow(window.id().into())).await;
    assert_refused(from(&overtaken).await, Code::Unsolicited, "different sign-in");
    assert_eq!(username(core, "Campus").unwrap(), "learner");

    assert!(matches!(from(&sign_in).await, Ok(Outcome::SignedIn(_))));
}

#[tokio::test]
async fn a_used_callback_does_not_answer_the_next_sign_in_even_with_its_state_taken_off() {
    let campus = Campus::new().await;
    let used = campus.sign_in("learner").await;
    let _waiting = begin(&campus.core).await;
    for callback in [used.replace(&parameter(&used, "x_state"), ""), used] {
        assert_refused(campus.core.receive_callback(&callback, Via::System).await, Code::Replayed, "already");
    }
}

#[tokio::test]
async fn two_profiles_sign_in_at_once_and_each_gets_its_own_person() {
    let campus = Campus::new().await;
    let (_, first) = begin(&campus.core).await;
    campus.core.add_profile(&campus.form("Second")).await.unwrap();
    campus.sign_in("instructor").await;
    campus.core.receive_callback(&first, Via::System).await.unwrap();
    assert_eq!(
        ["Campus", "Second"].map(|name| username(&campus.core, name).unwrap()),
        ["learner2", "instructor"]
    );
}

#[tokio::test]
async fn a_callback_that_met_a_server_fault_can_be_given_again() {
    let campus = Campus::new().await;
    let (_, callback) = begin(&campus.core).await;
    campus.control(json!({ "fail": { "status": 400, "count": 1, "path": "whoami" } })).await;
    assert_refused(campus.core.receive_callback(&callback, Via::Pasted).await, Code::Server, "HTTP 400");
    campus.core.receive_callback(&callback, Via::Pasted).await.unwrap();
}

#[tokio::test]
async fn another_process_can_check_a_callback_for_ten_minutes() {
    let home = tempfile::tempdir().unwrap();
    let [core, other] = [(); 2].map(|()| Core::open(home.path()).unwrap());
    core.sandbox_profile().await.unwrap();
    let (_, callback) = begin(&core).await;
    // Without its state it stops at the question, short of the keychain.
    let stateless = callback.replace(&parameter(&callback, "x_state"), "");
    let database = rusqlite::Connection::open(home.path().join("valence.db")).unwrap();
    let age =
        |seconds: i64| database.execute("UPDATE sign_ins SET started = unixepoch() - ?", [seconds]).unwrap();

    age(601);
    assert_refused(other.receive_callback(&callback, Via::System).await, Code::TimedOut, "10 minutes");
    age(540);
    let confirmation = to_confirm(other.receive_callback(&stateless, Via::System).await);
    age(601);
    assert_refused(other.confirm_sign_in(confirmation, true).await, Code::TimedOut, "10 minutes");
}

#[tokio::test]
async fn cached_data_stays_with_its_person_and_keys_with_their_host() {
    let campus = Campus::signed_in().await;
    let (core, id) = (&campus.core, campus.core.profile(None).unwrap().id);
    core.cache_put(&id, "grades", &1).unwrap();
    for (person, cached) in [("learner", Some(1)), ("learner2", None)] {
        campus.sign_in(person).await;
        assert_eq!(core.cache_get(&id, "grades").unwrap(), cached);
    }
    let renamed = ProfileForm { app_key: String::new(), ..campus.form("Renamed") };
    core.edit_profile(&id, &renamed).await.unwrap();
    assert_eq!(core.session(None).await.unwrap().whoami().await.unwrap().username, "learner2");
    let elsewhere = Campus::new().await;
    core.edit_profile(&id, &elsewhere.form("Renamed")).await.unwrap();
    assert_refused(core.session(None).await, Code::SignInNeeded, "Nobody is signed in");
}

#[tokio::test]
async fn only_the_lms_own_pages_end_a_sign_in() {
    let profile = Campus::new().await.core.profile(None).unwrap();
    let mismatch = "The x_target value does not match the allowed\n values for this application.";
    for (page, text, setback) in [
        ("/d2l/auth/api/cancel", "", Some(Setback::ConsentDenied)),
        ("/D2L/Home/6606", "", Some(Setback::HomePage)),
        ("/d2l/auth/api/token", mismatch, Some(Setback::TrustedUrl)),
        ("/d2l/login?target=/d2l/home", "Log in", None),
        ("https://sso.example.edu/d2l/home", mismatch, None),
    ] {
        let url: Url = profile.host.join(page).unwrap();
        assert_eq!(Setback::on_page(&profile, &url, text), setback, "{page}");
    }
}

#[tokio::test]
async fn ticks_wait_for_the_person_who_made_them() {
    let campus = Campus::signed_in().await;
    let (core, now) = (&campus.core, jiff::ZonedDateTime::now());
    let items = async || {
        let learner = Learner::new(core, None).unwrap();
        learner.refresh(&[Source::Quizzes]).await.unwrap();
        learner.today(&now).unwrap().items
    };
    // Both learners take the first course.
    let quiz = items().await.into_iter().find(|item| item.deadline.course_id == "6606").unwrap().deadline.id;
    Learner::new(core, None).unwrap().tick(&quiz, true).unwrap();
    for (person, ticked) in [("learner2", false), ("learner", true)] {
        core.sign_out(&core.profile(None).unwrap()).await.unwrap();
        campus.sign_in(person).await;
        assert_eq!(items().await.iter().find(|item| item.deadline.id == quiz).unwrap().ticked, ticked);
    }
}
