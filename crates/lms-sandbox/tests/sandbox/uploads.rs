use serde_json::json;

use crate::support::*;

const MIXED: &str = "multipart/mixed; boundary=B";
const COMMENT: &str = r#"{"Text":"Done","Html":"<p>Done</p>"}"#;
const FILE_HEADERS: &str = "Content-Disposition: form-data; name=\"\"; filename=\"a; \\\"é\\\".bin\"\r\nContent-Type: application/pdf";
/// Ends as a line does, and holds most of a delimiter.
const CONTENT: &[u8] = b"\xff\x00\r\r\n--A\r\n\r\n--\r\n";
const OPEN: &str = "6606/dropbox/folders/102/submissions/mysubmissions/";

fn body(comment: &str, file_headers: &str) -> Vec<u8> {
    let start =
        format!("--B\r\nContent-Type: application/json\r\n\r\n{comment}\r\n--B\r\n{file_headers}\r\n\r\n");
    [start.as_bytes(), CONTENT, b"\r\n--B--"].concat()
}

async fn post(lms: &Lms, path: &str, kind: &str, body: Vec<u8>) -> Reply {
    Reply::to(lms.signed("POST", path).header("content-type", kind).body(body)).await
}

#[tokio::test]
async fn a_submission_is_an_empty_200_and_comes_back_byte_for_byte() {
    let mut lms = Lms::start().await;
    assert_eq!(lms.le(OPEN).await.summary(), (200, "[]"));
    assert_eq!(
        post(&lms, &format!("{LE}/{OPEN}"), MIXED, body(COMMENT, FILE_HEADERS)).await.summary(),
        (200, "")
    );

    let mine = lms.le(OPEN).await.json();
    let submission = &mine[0]["Submissions"][0];
    assert_eq!((&mine[0]["Status"], &submission["Comment"]["Text"]), (&json!(1), &json!("Done")));
    let file = &submission["Files"][0];
    assert_eq!(file["FileName"], "a; \"é\".bin");
    let path = format!("6606/dropbox/folders/102/submissions/{}/files/{}", submission["Id"], file["FileId"]);
    assert_eq!(lms.le(&path).await.body, CONTENT);
    assert_eq!(
        named(&lms.truth().await["deadlines"], "title", "Lab report 3: Osmosis")["status"],
        "submitted"
    );

    lms.act_as("learner2");
    assert_eq!(lms.le(OPEN).await.text(), "[]");
    assert_eq!(lms.le(&path).await.status, 403);
}

#[tokio::test]
async fn mistakes_get_the_answers_that_were_seen_live() {
    let lms = Lms::start().await;
    let (path, good) = (format!("{LE}/{OPEN}"), body(COMMENT, FILE_HEADERS));
    let form = post(&lms, &path, "multipart/form-data; boundary=B", good.clone()).await;
    assert_eq!((form.status, text(&form.json()["title"])), (400, "Invalid Parameters"));
    let long = json!({ "Text": "x".repeat(4001) }).to_string();
    for body in [body(COMMENT, "Content-Type: application/pdf"), body(&long, FILE_HEADERS)] {
        let reply = post(&lms, &path, MIXED, body).await;
        assert!(reply.status == 500 && reply.text().contains("comments are too large"));
    }
    let no_file = format!("--B\r\nContent-Type: application/json\r\n\r\n{COMMENT}\r\n--B--");
    assert_eq!(post(&lms, &path, MIXED, no_file.into()).await.status, 400);
    for length in 0..good.len() {
        assert_eq!(post(&lms, &path, MIXED, good[..length].to_vec()).await.status, 400, "cut at {length}");
    }
    assert_eq!(lms.le(OPEN).await.text(), "[]");

    let folders = lms.le("6610/dropbox/folders/").await.json();
    let refusing = format!(
        "6610/dropbox/folders/{}/submissions/mysubmissions/",
        named(&folders, "Name", "Threat model")["Id"]
    );
    assert_eq!(lms.le(&refusing).await.status, 200);
    let reply = post(&lms, &format!("{LE}/{refusing}"), MIXED, good).await;
    assert_eq!(reply.summary(), (403, r#"{"Errors":[{"Message":"Forbidden"}]}"#));
}

#[tokio::test]
async fn a_group_shares_its_submission() {
    let mut lms = Lms::start().await;
    let folder = "6606/dropbox/folders/103/submissions";
    let reply = post(&lms, &format!("{LE}/{folder}/group/6620/"), MIXED, body(COMMENT, FILE_HEADERS)).await;
    assert_eq!(reply.status, 200);
    lms.act_as("learner2");
    assert_eq!(lms.le(&format!("{folder}/mysubmissions/")).await.json()[0]["Entity"]["EntityType"], "Group");
}

#[tokio::test]
async fn echo_describes_each_part() {
    let lms = Lms::start().await;
    let kind = "Multipart/Mixed; Boundary=\"B\"";
    let parts = &post(&lms, "/d2l/api/sandbox/echo", kind, body(COMMENT, FILE_HEADERS)).await.json()["Parts"];
    assert_eq!(parts[0]["Text"], COMMENT);
    assert_eq!(parts[1]["Headers"]["content-type"], "application/pdf");
    assert_eq!((&parts[1]["Size"], text(&parts[1]["Sha256"])), (&json!(CONTENT.len()), &*sha256(CONTENT)));
}
