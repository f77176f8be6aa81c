//! Files that a mirror has to look for, what it leaves out, and what it has put on this computer.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;
use valence_core::learner::{MirrorOptions, MirrorOutcome, Omission};

use crate::mirror::{files, publish, tree};
use crate::mock::{Mock, Reply};

const MANAGED: &str = "/1/managefiles/file";

async fn mirror(mock: &Mock, folder: &Path, largest_file: Option<u64>) -> MirrorOutcome {
    let mut options = MirrorOptions::default();
    options.largest_file = largest_file;
    mock.learner.mirror_with(folder, &options, |_| {}).await.unwrap()
}

fn named(outcome: &MirrorOutcome) -> Vec<(&str, Omission)> {
    outcome.left_out.iter().map(|item| (item.name.as_str(), item.why)).collect()
}

fn contents(mock: &Mock, links: &[&str], topics: Value) {
    let html: String = links.iter().map(|link| format!("<a href=\"{link}\">here</a>")).collect();
    let module = json!({"ModuleId": 1, "Title": "Week 1", "Description": {"Html": html}, "Topics": topics});
    mock.json("/1/content/toc", json!({"Modules": [module]}));
}

#[tokio::test]
async fn the_overview_gives_its_attachment_and_is_named_when_it_cannot_be_read() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    assert!(mirror(&mock, folder.path(), None).await.report.unavailable.is_empty(), "404 is no overview");
    mock.json("/1/overview", json!({"Description": {"Text": "", "Html": ""}, "HasAttachment": true}));
    mock.reply("/1/overview/attachment", Reply::Named("Syllabus.pdf", "one"));
    for downloaded in [1, 0] {
        assert_eq!(mirror(&mock, folder.path(), None).await.report.downloaded, downloaded);
        assert_eq!(tree(folder.path()), files([("Biology/Overview/Syllabus.pdf", "one")]));
    }
    mock.refuse("/1/overview");
    let report = mirror(&mock, folder.path(), None).await.report;
    assert!(report.unavailable[0].reason.contains("overview"));
    assert_eq!((report.unchanged, &*mock.learner.course("1").unwrap().modules[0].title), (1, "Overview"));
}

#[tokio::test]
async fn a_linked_file_comes_by_either_call_and_only_once() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let links = [
        "/content/enforced/1-BIO/NOTES%201.txt",
        "/content/enforced/1-BIO/a.txt",
        "/d2l/common/dialogs/quickLink/quickLink.d2l?ou=1&amp;type=coursefile&amp;fileId=a.txt",
        "/content/enforced/1-BIO/x/y/b.txt",
        "https://elsewhere.invalid/c.pdf",
    ];
    let topic = json!({"TopicId": 1, "TypeIdentifier": "File", "Url": "/content/enforced/1-BIO/notes 1.txt"});
    contents(&mock, &links, json!([topic]));
    mock.reply("/1/content/topics/1/file", Reply::File("topic"));
    mock.refuse(MANAGED);
    mock.reply(&format!("{MANAGED}?path=a.txt"), Reply::File("managed"));
    // The mock knows an address by what follows its first four parts.
    mock.reply("/y/b.txt", Reply::File("direct"));
    assert_eq!(named(&mirror(&mock, folder.path(), None).await), []);
    let expected = [
        ("Biology/Week 1/notes 1.txt", "topic"),
        ("Biology/Week 1/a.txt", "managed"),
        ("Biology/Week 1/b.txt", "direct"),
    ];
    assert_eq!(tree(folder.path()), files(expected));
}

#[tokio::test]
async fn a_linked_file_that_wants_a_browser_is_named_and_not_asked_for_each_time() {
    let login = Reply::Redirect("/d2l/login?target=x".to_owned());
    for answer in [login, Reply::Page("<p>One moment…</p>"), Reply::Status(403, "Invalid token")] {
        let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
        mock.learner.set_mirror_folder(folder.path().to_str().unwrap()).unwrap();
        contents(&mock, &["/content/enforced/1-BIO/x/y/a.html"], json!([]));
        mock.refuse(MANAGED);
        mock.reply("/y/a.html", answer);
        for is_asked in [true, false] {
            let outcome = mirror(&mock, folder.path(), None).await;
            assert_eq!(
                (named(&outcome), outcome.faults().count()),
                (vec![("a.html", Omission::BrowserOnly)], 0)
            );
            assert_eq!(outcome.left_out[0].url, format!("{}/content/enforced/1-BIO/x/y/a.html", mock.url));
            assert_eq!(mock.calls().iter().any(|route| route == MANAGED), is_asked);
        }
        let page = mock.learner.file_list().unwrap();
        assert_eq!((page.files.len(), page.left_out.len(), tree(folder.path())), (0, 1, files([])));
    }
}

#[tokio::test]
async fn a_passing_fault_on_a_linked_file_is_not_taken_for_a_refusal() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    contents(&mock, &["/content/enforced/1-BIO/x/y/a.txt"], json!([]));
    mock.reply(MANAGED, Reply::Status(500, ""));
    assert_eq!(mirror(&mock, folder.path(), None).await.faults().count(), 1);
    mock.reply(MANAGED, Reply::File("one"));
    assert_eq!(mirror(&mock, folder.path(), None).await.report.downloaded, 1);
}

#[tokio::test]
async fn topics_that_give_no_file_are_named_with_their_pages() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let topics = json!([
        {"TopicId": 1, "Title": "A", "TypeIdentifier": "ContentService", "Url": "d2l:brightspace:content:x"},
        {"TopicId": 2, "Title": "B", "TypeIdentifier": "File", "IsBroken": true, "Url": null},
        {"TopicId": 3, "Title": "C", "TypeIdentifier": "File", "IsLocked": true, "Url": "/content/enforced/1-BIO/c.pdf"},
        {"TopicId": 4, "Title": "D", "TypeIdentifier": "File", "Url": "/content/enforced/1-BIO/D.pdf"},
        {"TopicId": 5, "Title": "A locked page", "TypeIdentifier": "Link", "IsLocked": true, "Url": "https://site.invalid/"},
        {"TopicId": 6, "Title": "A locked quiz", "ActivityType": 4, "IsLocked": true},
    ]);
    contents(&mock, &["/content/enforced/1-BIO/c.pdf"], topics);
    mock.refuse("/1/content/topics/4/file");
    let outcome = mirror(&mock, folder.path(), None).await;
    let expected = [
        ("A", Omission::Media),
        ("B", Omission::Broken),
        ("C", Omission::Locked),
        ("D.pdf", Omission::Withheld),
    ];
    assert_eq!(named(&outcome), expected);
    for (id, item) in (1..).zip(&outcome.left_out) {
        assert_eq!(item.url, format!("{}/d2l/le/content/1/viewContent/{id}/View", mock.url));
    }
    assert!(!mock.calls().iter().any(|route| route == MANAGED), "a link is no way around a lock");
}

#[tokio::test]
async fn a_file_over_the_limit_is_named_however_its_size_is_learned() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    let attachment =
        |id: u8, size: Option<u8>| json!({"FileId": id, "FileName": format!("{id}.txt"), "Size": size});
    let attachments = [attachment(1, Some(5)), attachment(2, None), attachment(3, None), attachment(4, None)];
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": attachments}]));
    let replies = [Reply::File("large"), Reply::File("large"), Reply::Streamed("large"), Reply::File("fits")];
    (1..).zip(replies).for_each(|(id, reply)| mock.reply(&format!("/1/news/1/attachments/{id}"), reply));
    for fetches in [3, 0] {
        let outcome = mirror(&mock, folder.path(), Some(4)).await;
        assert_eq!(named(&outcome), ["1.txt", "2.txt", "3.txt"].map(|name| (name, Omission::TooLarge)));
        assert_eq!(mock.calls().iter().filter(|route| route.contains("/attachments/")).count(), fetches);
        assert_eq!(tree(folder.path()), files([("Biology/Announcements/4.txt", "fits")]));
    }
    assert_eq!(mirror(&mock, folder.path(), Some(5)).await.report.downloaded, 3);
}

#[tokio::test]
async fn a_mirrored_file_is_known_until_it_is_gone_and_a_program_does_not_open() {
    let (mock, folder) = (Mock::start().await, TempDir::new().unwrap());
    mock.learner.set_mirror_folder(folder.path().to_str().unwrap()).unwrap();
    publish(&mock, Some(2025), Reply::File("one"));
    mock.json("/1/news/", json!([{"Id": 1, "Attachments": [{"FileId": 2, "FileName": "notes.pdf.exe"}]}]));
    mock.reply("/1/news/1/attachments/2", Reply::File("MZ"));
    let states = || -> Vec<_> {
        mock.learner.mirrored().unwrap().values().map(|it| (it.opens, it.outdated)).collect()
    };
    mock.course().await;
    assert_eq!(states(), []);
    mirror(&mock, folder.path(), None).await;
    assert_eq!(states(), [(true, false), (false, false)]);
    publish(&mock, Some(2026), Reply::File("two"));
    mock.course().await;
    assert_eq!(states(), [(true, true), (false, false)]);

    let notes = folder.path().join("Biology/Week 1/notes.txt");
    fs::remove_file(&notes).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../Announcements/notes.pdf.exe", &notes).unwrap();
    assert_eq!(states(), [(false, false)]);
    assert!(
        mock.learner.open_mirrored("/1/content/topics/1/file").unwrap_err().message.contains("no longer")
    );
}
