//! Copied commands, run by a real `sh` and `curl`, must send what the client sent.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use serde_json::json;
use valence_client::Request;

use crate::support::*;

/// Leaves a file called `ran` if a shell takes any of it for a command.
const TRICKY: &str = "it's \"q\" $(touch ran) `touch ran` $HOME \\n %s @a ! é\n'; touch ran; '";

/// Before version 8.2, curl reads no longer line of options than this.
const LONGEST_OPTION: usize = 100 * 1024;

async fn assert_curl_sends_the_same(request: Request, folder: &Path) -> Seen {
    let server = Server::script([ok("")]).await;
    let (client, trace) = server.traced();
    client.send(&request).await.unwrap();
    let record = trace.last();
    std::fs::write(folder.join("copied.sh"), record.curl(&record.url)).unwrap();
    let mut shell = Command::new("sh");
    shell.arg("copied.sh").current_dir(folder).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    let output = tokio::task::spawn_blocking(move || shell.output()).await.unwrap().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(!folder.join("ran").exists());

    // There is no PowerShell here, so curl is given the options that it would pass on, as they stand.
    let script = record.curl_for_powershell(&record.url);
    let has_attachment = record.attachment.is_some();
    if !has_attachment && script.len() < LONGEST_OPTION {
        let options = script.split_once("\n@'\n").unwrap().1.split_once("\n'@").unwrap().0;
        std::fs::write(folder.join("options"), options).unwrap();
        let mut curl = Command::new("curl");
        curl.args(["--config", "options"]).current_dir(folder);
        assert!(tokio::task::spawn_blocking(move || curl.output()).await.unwrap().unwrap().status.success());
    }

    let mut seen = server.seen();
    let ours = seen.remove(0);
    for curls in &seen {
        assert_eq!((&curls.method, &curls.target), (&ours.method, &ours.target));
        for name in ["content-type", "content-length"] {
            assert_eq!(curls.header(name), ours.header(name));
        }
        assert!(curls.body == ours.body, "{}", String::from_utf8_lossy(&curls.body));
    }
    seen.remove(0)
}

#[tokio::test]
async fn every_method_query_and_body_arrives_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let body = |method, text: &str| write(method, "/a").json(&format!("{:#}\n", json!([text]))).unwrap();
    let requests = [
        Request::get("/it's/$(touch ran)?a[1-2]={b,c}&d=`touch ran`"),
        write("HEAD", "/a"),
        write("DELETE", "/a"),
        body("POST", TRICKY),
        body("GET", TRICKY),
        body("PUT", &TRICKY.repeat(2500)),
    ];
    for request in requests {
        assert_curl_sends_the_same(request, folder.path()).await;
    }
}

#[tokio::test]
async fn an_attachment_arrives_whole_and_its_name_adds_no_header() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("{TRICKY}\r\nX-Added: 1"));
    std::fs::write(&file, b"\0\xff\r\n\n").unwrap();
    let request = write("POST", "/a").json(&json!({ "Text": TRICKY }).to_string()).unwrap().attach(&file);
    let seen = assert_curl_sends_the_same(request, folder.path()).await;
    assert!(String::from_utf8_lossy(&seen.body).contains("%0D%0AX-Added: 1\"\r\n"));

    std::fs::remove_file(file).unwrap();
    let output = Command::new("sh").arg("copied.sh").current_dir(folder.path()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && said.starts_with("head:") && !said.contains("curl:"), "{said}");
}
