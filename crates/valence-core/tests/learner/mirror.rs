//! Downloading and mirroring files.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use tempfile::TempDir;
use tokio::sync::Notify;
use valence_core::learner::MirrorReport;

use crate::mock::{Mock, Reply};

const NOTES: &str = "Biology/Week 1/notes.txt";
const ROUTE: &str = "/1/content/topics/1/file";

/// Puts one file in the course, as last changed in `year`.
pub fn publish(mock: &Mock, year: Option<u16>, reply: Reply) {
    let modified = year.map(|year| format!("{year}-01-01T00:00:00Z"));
    let topic = json!({"TopicId": 1, "TypeIdentifier": "File", "Url": "/content/enforced/1/notes.txt", "LastModifiedDate": modified});
    mock.json("/1/content/toc", json!({"Modules": [{"Title": "Week 1", "Topics": [topic]}]}));
    mock.reply(ROUTE, reply);
}

async fn mirror(mock: &Mock, folder: &Path) -> MirrorReport {
    mock.learner.mirror(folder, |_| {}).await.unwrap()
}

/// Every file under `root` with its text, the manifest aside.
pub fn tree(root: &Path) -> BTreeMap<String, String> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            // Wine has no streams, and keeps a download's mark as a file of its own.
            let is_mark = cfg!(windows) && path.to_string_lossy().ends_with(":Zone.Identifier");
            if path.is_dir() {
                folders.push(path);
            } else if !is_mark && !path.ends_with(".valence/manifest.jsonl") {
                let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
                files.insert(name, fs::read_to_string(path).unwrap());
            }
        }
    }
    files
}

pub fn files<const N: usize>(expected: [(&str, &str); N]) -> BTreeMap<String, String> {
    expected.into_iter().map(|(path, text)| (path.to_owned(), text.to_owned())).collect()
}

#[tokio::test]
async fn a_second_run_fetches_only_what_changed_or_went_missing() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let fetches = async || {
        mirror(&mock, folder.path()).await;
        mock.calls().iter().filter(|route| *route == ROUTE).count()
    };
    publish(&mock, Some(2025), Reply::File("one"));
    assert_eq!((fetches().await, fetches().await), (1, 0));
    publish(&mock, Some(2026), Reply::File("two"));
    assert_eq!((fetches().await, tree(folder.path())), (1, files([(NOTES, "two")])));
    fs::remove_dir_all(folder.path().join("Biology")).unwrap();
    assert_eq!((fetches().await, tree(folder.path())), (1, files([(NOTES, "two")])));
    publish(&mock, None, Reply::File("two"));
    assert_eq!((fetches().await, fetches().await), (1, 0));
}

#[tokio::test]
async fn an_edited_file_is_never_overwritten() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    publish(&mock, Some(2024), Reply::File("one"));
    mirror(&mock, folder.path()).await;
    fs::write(folder.path().join(NOTES), "own").unwrap();

    publish(&mock, Some(2025), Reply::File("one"));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(NOTES, "own")]), "the same bytes under a new date");

    let beside = "Biology/Week 1/notes (2).txt";
    publish(&mock, Some(2026), Reply::File("two"));
    let kept = mirror(&mock, folder.path()).await.kept;
    assert_eq!((kept[0].path.as_str(), kept[0].beside.as_str()), (NOTES, beside));
    publish(&mock, Some(2027), Reply::File("three"));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(NOTES, "own"), (beside, "three")]));
}

#[tokio::test]
async fn without_its_manifest_a_mirror_adopts_equal_files_and_spares_the_rest() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let manifest = folder.path().join(".valence/manifest.jsonl");
    publish(&mock, Some(2025), Reply::File("one"));
    mirror(&mock, folder.path()).await;
    fs::write(&manifest, "{\"source\":\"cut o").unwrap();
    assert_eq!(
        (mirror(&mock, folder.path()).await.unchanged, tree(folder.path())),
        (1, files([(NOTES, "one")]))
    );

    fs::remove_file(&manifest).unwrap();
    fs::write(folder.path().join(NOTES), "own").unwrap();
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(NOTES, "own"), ("Biology/Week 1/notes (2).txt", "one")]));
}

#[tokio::test]
async fn any_name_arrives_safely_and_inside_the_folder() {
    let (mock, outer) = (Mock::start().await, TempDir::new().unwrap());
    let long = format!("{}.pdf", "n".repeat(300));
    let named = [
        ("../x", "a"),
        ("CON", "b"),
        (&long, "c"),
        ("Notes.txt", "d"),
        ("notes.TXT", "e"),
        ("/abs/y", "f"),
        ("..", "g"),
    ];
    let mut attachments: Vec<Value> = Vec::new();
    for (id, (name, text)) in (1..).zip(named) {
        attachments.push(json!({"FileId": id, "FileName": name}));
        mock.reply(&format!("/1/news/1/attachments/{id}"), Reply::File(text));
    }
    mock.enroll(&[(1, "../..")]);
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": attachments}]));
    let topic = json!({"TopicId": 1, "TypeIdentifier": "File", "Title": "Untyped"});
    mock.json("/1/content/toc", json!({"Modules": [{"Title": "ANNOUNCEMENTS", "Topics": [topic]}]}));
    mock.reply(ROUTE, Reply::Named("sent.pdf", "h"));

    mirror(&mock, &outer.path().join("a/b")).await;
    let shortened = format!("{}.pdf", "n".repeat(116));
    let names = ["_x", "_CON", &shortened, "Notes.txt", "notes (2).TXT", "_abs_y", "Untitled", "sent.pdf"];
    let expected =
        names.iter().zip('a'..).map(|(name, text)| (format!("a/b/_/ANNOUNCEMENTS/{name}"), text.into()));
    assert_eq!(tree(outer.path()), expected.collect());
    assert_eq!(mirror(&mock, &outer.path().join("a/b")).await.unchanged, 8);
}

#[cfg(unix)]
#[tokio::test]
async fn neither_a_link_nor_an_altered_manifest_leads_out_of_the_folder() {
    let (mock, folder, outside) = (Mock::start().await, TempDir::new().unwrap(), TempDir::new().unwrap());
    let manifest = folder.path().join(".valence/manifest.jsonl");
    publish(&mock, Some(2025), Reply::File("one"));
    mirror(&mock, folder.path()).await;
    fs::remove_dir_all(folder.path().join("Biology")).unwrap();
    std::os::unix::fs::symlink(outside.path(), folder.path().join("Biology")).unwrap();
    assert_eq!(mirror(&mock, folder.path()).await.downloaded, 1);

    let escape = format!("../{}", outside.path().file_name().unwrap().to_str().unwrap());
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace("Biology (2)", &escape)).unwrap();
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(outside.path()), files([]));
}

#[tokio::test]
async fn a_cancelled_or_cut_off_file_leaves_nothing_and_the_next_run_completes() {
    let (mock, folder, begun) = (Mock::start().await, TempDir::new().unwrap(), Notify::new());
    publish(&mock, Some(2025), Reply::Stalled);
    let second_run = async {
        begun.notified().await;
        assert!(!folder.path().join(NOTES).exists());
        mock.learner.mirror(folder.path(), |_| {}).await.unwrap_err()
    };
    tokio::select! {
        _ = mock.learner.mirror(folder.path(), |progress| if progress.bytes > 0 { begun.notify_one() }) => unreachable!(),
        refusal = second_run => assert!(refusal.message.starts_with("Another sync is writing to")),
    }
    assert_eq!(tree(folder.path()), files([]));

    publish(&mock, Some(2025), Reply::CutOff);
    let report = mirror(&mock, folder.path()).await;
    assert_eq!((report.failed[0].path.as_str(), report.failed[0].withheld), (NOTES, false));
    assert_eq!(tree(folder.path()), files([]));

    publish(&mock, Some(2025), Reply::File("whole"));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(NOTES, "whole")]));
}

#[tokio::test]
async fn a_download_takes_a_free_name_unless_the_same_file_is_there() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    publish(&mock, Some(2025), Reply::File("one"));
    mock.today().await;
    fs::write(folder.path().join("notes.txt"), "own").unwrap();
    for _ in 0..2 {
        let saved = mock.learner.download(ROUTE, folder.path(), |_, _| {}).await.unwrap();
        assert_eq!(saved, folder.path().join("notes (2).txt"));
    }
    assert_eq!(tree(folder.path()), files([("notes.txt", "own"), ("notes (2).txt", "one")]));
    assert!(mock.learner.download("/1/classlist/", folder.path(), |_, _| {}).await.is_err());
}

#[tokio::test]
async fn neither_a_short_file_nor_a_login_page_takes_the_real_name() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": [{"FileId": 2, "FileName": "a.pdf", "Size": 5}]}]));
    let route = "/1/news/1/attachments/2";
    for (reply, cause) in
        [(Reply::Streamed("who"), "5 bytes were listed"), (Reply::Page("<HTML>Log in"), "a web page")]
    {
        mock.reply(route, reply);
        assert!(mirror(&mock, folder.path()).await.failed[0].reason.contains(cause));
        assert_eq!(tree(folder.path()), files([]));
    }
    mock.reply(route, Reply::Streamed("whole"));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([("Biology/Announcements/a.pdf", "whole")]));
}

#[tokio::test]
async fn a_course_keeps_its_folder_when_it_gains_a_namesake() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    publish(&mock, Some(2025), Reply::File("one"));
    mirror(&mock, folder.path()).await;
    mock.enroll(&[(1, "Biology"), (2, "Biology")]);
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": [{"FileId": 2, "FileName": "a.txt"}]}]));
    mock.reply("/1/news/1/attachments/2", Reply::File("two"));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(NOTES, "one"), ("Biology/Announcements/a.txt", "two")]));
}

#[tokio::test]
async fn a_login_page_is_told_from_a_course_page() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": [{"FileId": 2, "FileName": "a.html"}]}]));
    let route = "/1/news/1/attachments/2";
    mock.reply(route, Reply::Page("<html><form><INPUT TYPE='password'>"));
    assert!(mirror(&mock, folder.path()).await.failed[0].reason.contains("a login"));
    let lesson = "<html><input><code>&lt;input type='password'&gt;</code>";
    mock.reply(route, Reply::Page(lesson));
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([("Biology/Announcements/a.html", lesson)]));
}

#[tokio::test]
async fn a_reply_that_is_no_table_of_contents_is_not_an_empty_course() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    for (reply, unread) in [(json!({"Errors": []}), 1), (json!("down"), 1), (json!({"modules": null}), 0)] {
        mock.json("/1/content/toc", reply);
        assert_eq!(mirror(&mock, folder.path()).await.unavailable.len(), unread);
    }
}

#[tokio::test]
async fn a_dead_file_host_costs_only_its_own_files() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let nobody = tokio::net::TcpSocket::new_v4().unwrap();
    nobody.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let host = nobody.local_addr().unwrap().to_string();
    let attachments: Vec<_> =
        (1..=12).map(|id| json!({"FileId": id, "FileName": format!("{id}.txt")})).collect();
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": attachments}]));
    for id in 1..=12 {
        let reply =
            if id <= 5 { Reply::Redirect(format!("http://{host}/video")) } else { Reply::File("text") };
        mock.reply(&format!("/1/news/1/attachments/{id}"), reply);
    }
    let report = mirror(&mock, folder.path()).await;
    assert_eq!((report.downloaded, report.failed.len()), (7, 5));
    assert!(report.failed.iter().all(|failed| failed.reason.contains(&host) && !failed.withheld));
}

#[tokio::test]
async fn a_shortcut_is_made_harmless_also_where_an_earlier_release_wrote_it() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": [{"FileId": 2, "FileName": "Reading.LNK"}]}]));
    mock.reply("/1/news/1/attachments/2", Reply::File("one"));
    let (harmless, old) = ("Biology/Announcements/Reading.LNK.txt", "Biology/Announcements/Reading.LNK");
    mirror(&mock, folder.path()).await;
    assert_eq!(tree(folder.path()), files([(harmless, "one")]));

    let manifest = folder.path().join(".valence/manifest.jsonl");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace(harmless, old)).unwrap();
    fs::rename(folder.path().join(harmless), folder.path().join(old)).unwrap();
    assert_eq!(mirror(&mock, folder.path()).await.unchanged, 1);
    assert_eq!(tree(folder.path()), files([(harmless, "one")]));
}
