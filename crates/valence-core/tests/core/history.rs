//! The history: keeping, explaining, repeating and exporting.

use serde_json::{Value, json};
use valence_core::client::{Exchange, Identity, Reason, Request, Tamper};
use valence_core::console::Draft;
use valence_core::history::{Field, Record};
use valence_core::lms_sandbox::APP_KEY;
use valence_core::{Code, Core, links};

use crate::{Campus, ECHO, WHOAMI, assert_refused, draft, parameter};

fn exchange(core: &Core, id: i64) -> Exchange {
    match core.history_entry(id).unwrap().record {
        Record::Exchange(exchange) => *exchange,
        Record::Step(step) => panic!("{step:?}"),
    }
}

fn ids(core: &Core) -> Vec<i64> {
    core.history(0).unwrap().0.iter().map(|summary| summary.id).collect()
}

fn field<'a>(fields: &'a [Field], name: &str) -> &'a Field {
    fields.iter().find(|field| field.name == name).unwrap()
}

#[tokio::test]
async fn the_newest_5000_entries_survive_reopening_until_cleared() {
    let home = tempfile::tempdir().unwrap();
    let core = Core::open(home.path()).unwrap();
    core.sandbox_profile().await.unwrap();
    for _ in 0..5010 {
        // Each is refused, which is one entry.
        let _ = core.receive_callback("", valence_core::sign_in::Via::Pasted).await;
    }
    let last = Draft { identity: Identity::App, ..draft("GET", &format!("{ECHO}/last")) };
    core.send_draft(None, &last, None, |_| {}).await.unwrap();
    drop(core);

    let core = Core::open(home.path()).unwrap();
    assert_eq!(ids(&core), (12..=5011).collect::<Vec<_>>());
    let (newer, total) = core.history(5010).unwrap();
    assert_eq!((newer.len(), newer[0].status, total), (1, Some(200), 5000));
    assert_refused(core.history_entry(11), Code::NotFound, "no longer");
    assert_eq!(core.resend(5011, None).await.unwrap()[0].status, Some(200));

    core.clear_history().unwrap();
    assert_eq!(core.history(0).unwrap().1, 0);
    core.send_draft(None, &last, None, |_| {}).await.unwrap();
    assert_eq!(ids(&core), [5013], "a window that asks for what is new must not miss it");
}

#[tokio::test]
async fn a_corrected_call_shows_the_refusal_the_correction_and_the_retry() {
    let campus = Campus::signed_in().await;
    campus.control(json!({ "clock_offset": -3630 })).await;
    let ids = campus.entries(&draft("get", "/d2l/api/LP/1.50/users/Who%41mI?a=b")).await;
    let [refused, retried] = [0, 1].map(|at| campus.core.history_entry(ids[at]).unwrap());

    let timeline: Vec<_> =
        refused.timeline.iter().map(|step| (step.status, step.reason, step.failed)).collect();
    assert_eq!(timeline, [(Some(403), Reason::First, true), (Some(200), Reason::ClockCorrected, false)]);
    assert!(refused.explanation.notes[0].contains("1h") && refused.explanation.notes[0].contains("behind"));
    assert!(retried.explanation.notes[1].contains("correction of -36"));
    assert_eq!(field(&retried.explanation.limits, "x-request-cost").value, "10");
    for explanation in [refused.explanation, retried.explanation] {
        let base: Vec<_> = explanation.base.iter().map(|part| part.value.as_str()).collect();
        assert_eq!(base, ["GET", WHOAMI, &field(&explanation.parameters, "x_t").value]);
        let signature = lms_signing::valence::AppKey::parse(APP_KEY).unwrap().sign(&base.join("&"));
        assert_eq!(field(&explanation.parameters, "x_c").value, signature);
    }
}

#[tokio::test]
async fn a_sign_in_is_one_timeline_in_which_x_b_has_three_meanings() {
    let campus = Campus::new().await;
    let callback = campus.sign_in("learner").await;
    let entries: Vec<_> =
        ids(&campus.core).iter().map(|id| campus.core.history_entry(*id).unwrap()).collect();
    let steps: Vec<_> = entries[0].timeline.iter().filter_map(|summary| summary.step.as_deref()).collect();
    assert_eq!((steps, entries[0].timeline.len()), (vec!["1–2", "7", "8–11"], entries.len()));

    let parameters = entries.iter().flat_map(|entry| &entry.explanation.parameters);
    let meanings: Vec<_> =
        parameters.filter(|field| field.name == "x_b").map(|field| &field.meaning).collect();
    assert_eq!(meanings.len(), 3);
    for (meaning, words) in meanings.iter().zip(["signature of the callback", "User Key", "User ID"]) {
        assert!(meaning.contains(words), "{meaning}");
    }
    let everything = serde_json::to_string(&entries).unwrap();
    assert!(everything.contains(&parameter(&callback, "x_a")));
    assert!(!everything.contains(&parameter(&callback, "x_b")) && !everything.contains(APP_KEY));
    assert_refused(campus.core.resend(entries[0].id, None).await, Code::Invalid, "not a request");
}

#[tokio::test]
async fn an_entry_is_sent_again_whole_and_freshly_signed() {
    let campus = Campus::signed_in().await;
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "essay").unwrap();
    let write = Draft {
        body: r#"{ "a": 1.0 }"#.into(),
        attachment: Some(file.path().display().to_string()),
        ..draft("PUT", &format!("{ECHO}/a%2Fb?q=%26+x"))
    };
    let id = campus.entries(&write).await[0];
    // The first signature is now out of date.
    campus.control(json!({ "clock_offset": 3600 })).await;
    let again = campus.core.resend(id, None).await.unwrap().pop().unwrap();
    let echo: Value = serde_json::from_str(&exchange(&campus.core, again.id).response_body.unwrap()).unwrap();
    assert_eq!(
        json!([
            echo["Method"],
            echo["Path"],
            echo["Query"],
            echo["Parts"][0]["Text"],
            echo["Parts"][1]["Text"]
        ]),
        json!(["PUT", format!("{ECHO}/a%2Fb"), { "q": "& x" }, write.body, "essay"])
    );
}

#[tokio::test]
async fn what_the_history_could_not_keep_whole_is_not_repeated() {
    let campus = Campus::signed_in().await;
    for (body, words) in [("x".repeat(300_000), "first 256 KB"), (APP_KEY.to_owned(), "held a key")] {
        let id = campus.entries(&Draft { body: json!(body).to_string(), ..draft("POST", ECHO) }).await[0];
        assert_refused(campus.core.resend(id, None).await, Code::Invalid, words);
        assert_refused(campus.core.curl_command(id).await, Code::Invalid, words);
    }
}

#[tokio::test]
async fn a_call_broken_on_purpose_is_refused_once_and_teaches_nothing() {
    let campus = Campus::signed_in().await;
    let id = campus.entries(&draft("GET", WHOAMI)).await[0];
    let wrong = ["x_c", "x_d"].map(|name| Tamper::WrongSignature { parameter: name.into() });
    let absent = ["x_a", "x_b", "x_c", "x_d", "x_t"].map(|name| Tamper::LeaveOut { parameter: name.into() });
    for tamper in wrong.into_iter().chain(absent).chain([Tamper::StaleTime]) {
        let sent = campus.core.resend(id, Some(tamper.clone())).await.unwrap();
        assert!(sent.len() == 1 && matches!(sent[0].status, Some(401 | 403)), "{tamper:?}: {sent:?}");
        let explanation = campus.core.history_entry(sent[0].id).unwrap().explanation;
        assert!(explanation.notes[0].starts_with("Broken on purpose"), "{:?}", explanation.notes);
        assert!(!explanation.parameters.iter().any(|field| field.meaning.contains("tokenKey")));

        let mended = campus.core.resend(sent[0].id, None).await.unwrap();
        assert_eq!((mended.len(), mended[0].status), (1, Some(200)), "{tamper:?}");
    }
}

#[tokio::test]
async fn har_blanks_every_signature_unless_asked_not_to() {
    let campus = Campus::signed_in().await;
    let sign_in = campus.core.begin_sign_in(None).await.unwrap();
    sign_in.check_server().await.unwrap();
    // A file store on another origin, which signs its own links.
    let (store, pass) = (Campus::new().await.sandbox, "SignedByTheFileStore0123456789");
    let redirect = format!("/d2l/api/sandbox/redirect?to={}/d2l/api/versions/%3Fsig%3D{pass}", store.url());
    let hops = campus.entries(&draft("GET", &redirect)).await;
    let call = campus.entries(&draft("GET", &format!("{ECHO}?search=AnOrdinaryLongSearchTerm0123"))).await[0];

    let url = exchange(&campus.core, call).url;
    let signatures = [
        parameter(&url, "x_c"),
        parameter(&url, "x_d"),
        parameter(sign_in.url().as_str(), "x_b"),
        pass.into(),
    ];
    let all = [ids(&campus.core), vec![-1]].concat();
    let [blanked, whole] = [false, true].map(|with| campus.core.export_har(&all, with).unwrap());
    for signature in signatures {
        assert!(whole.contains(&signature) && !blanked.contains(&signature), "{signature}");
    }
    assert!(blanked.contains("AnOrdinaryLongSearchTerm0123") && !whole.contains(APP_KEY));

    let har: Value = serde_json::from_str(&campus.core.export_har(&hops, false).unwrap()).unwrap();
    let statuses = [0, 1].map(|at| har["log"]["entries"][at]["response"]["status"].as_u64());
    assert_eq!(statuses, [Some(302), Some(200)]);
}

#[tokio::test]
async fn signing_out_removes_that_profiles_history_and_cache_only() {
    let campus = Campus::signed_in().await;
    let (core, first) = (&campus.core, campus.core.profile(None).unwrap());
    let kept = ids(core);
    let second = core.add_profile(&campus.form("Second")).await.unwrap();
    campus.sign_in("learner2").await;
    let cache = |id: &str| core.cache_put(id, "grades", &1).unwrap();
    [&first.id, &second.id].into_iter().for_each(|id| cache(id));

    core.sign_out(&second).await.unwrap();
    cache(&second.id);
    assert_eq!(ids(core), kept);
    assert_eq!([&first.id, &second.id].map(|id| core.cache_get(id, "grades").unwrap()), [Some(1), None]);
}

#[tokio::test]
async fn a_persons_calls_go_when_they_sign_out_or_another_signs_in() {
    let campus = Campus::signed_in().await;
    let calls = || campus.core.history(0).unwrap().0.iter().filter(|entry| !entry.sign_in).count();
    let running = campus.core.session(None).await.unwrap();
    running.whoami().await.unwrap();
    campus.sign_in("learner").await;
    assert_eq!(calls(), 1);
    campus.sign_in("learner2").await;
    running.whoami().await.unwrap();
    assert_eq!(calls(), 0);
    assert!(!campus.core.export_har(&ids(&campus.core), true).unwrap().contains("Sam"));

    let running = campus.core.session(None).await.unwrap();
    let url = running.client().signed_url(&Request::get(WHOAMI)).unwrap().into();
    campus.core.send_link(&links::Request { method: "GET".into(), url, body: None }).await.unwrap();
    assert_eq!(calls(), 1);
    campus.core.sign_out(running.profile()).await.unwrap();
    running.whoami().await.unwrap();
    assert_eq!(ids(&campus.core), [0; 0]);
}

#[tokio::test]
async fn har_names_an_attachment_that_it_leaves_out() {
    let (campus, folder) = (Campus::signed_in().await, tempfile::tempdir().unwrap());
    let file = folder.path().join("essay.txt");
    std::fs::write(&file, "words").unwrap();
    let upload = Draft { attachment: Some(file.display().to_string()), ..draft("POST", ECHO) };
    let har = campus.core.export_har(&campus.entries(&upload).await, false).unwrap();
    assert!(har.contains("The file was “essay.txt”"), "{har}");
}
