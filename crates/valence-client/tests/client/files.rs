//! Uploads and downloads.

use std::fs;
use std::io::{Seek, SeekFrom, Write};
use std::sync::Arc;

use tokio::io::{AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use valence_client::{Client, Error, Request};

use crate::support::*;

#[tokio::test]
async fn an_upload_has_exactly_the_form_of_the_official_sdks_also_when_sent_again() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("é 1.pdf");
    fs::write(&file, "%PDF\r\n--\0").unwrap();
    let server = Server::script([reply(429, "Retry-After: 0", ""), ok("")]).await;
    server.client().send(&write("POST", "/a").json(r#"{"Text":"Hi"}"#).unwrap().attach(file)).await.unwrap();
    assert_eq!(server.seen().len(), 2);
    for seen in server.seen() {
        let boundary =
            seen.header("content-type").unwrap().strip_prefix("multipart/mixed; boundary=").unwrap();
        let expected = "--B\r\nContent-Type: application/json\r\n\r\n{\"Text\":\"Hi\"}\r\n--B\r\n\
            Content-Disposition: form-data; name=\"\"; filename=\"é 1.pdf\"\r\nContent-Type: application/pdf\r\n\r\n\
            %PDF\r\n--\0\r\n--B--";
        assert_eq!(str::from_utf8(&seen.body).unwrap().replace(boundary, "B"), expected);
    }
}

#[tokio::test]
async fn an_upload_is_read_only_as_it_is_sent() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(96 << 20).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::new(config(&format!("http://{}", listener.local_addr().unwrap()).parse().unwrap()));
    let request = write("POST", "/a").attach(file.path());
    let (reply, seen) = tokio::join!(client.send(&request), async {
        let mut stream = BufReader::new(listener.accept().await.unwrap().0);
        let seen = Seen::head(&mut stream).await.unwrap();
        file.seek(SeekFrom::End(-4)).and_then(|_| file.write_all(b"late")).unwrap();
        let seen = seen.with_body(&mut stream).await.unwrap();
        stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").await.unwrap();
        seen
    });
    assert_eq!(reply.unwrap().status(), 204);
    assert!(String::from_utf8_lossy(&seen.body[seen.body.len() - 100..]).contains("late\r\n--"));
}

#[tokio::test]
async fn a_file_handed_in_to_the_sandbox_comes_back_the_same() {
    let (lms, folder) = (Lms::start().await, tempfile::tempdir().unwrap());
    let (sent, back) = (folder.path().join("数学 report.bin"), folder.path().join("back"));
    let bytes: Vec<u8> = (0..700_000_u32).map(|index| (index % 251) as u8).collect();
    fs::write(&sent, &bytes).unwrap();
    let at = "/d2l/api/le/1.82/6606/dropbox/folders/102/submissions";
    let mine = format!("{at}/mysubmissions/");
    lms.client.send(&write("POST", &mine).attach(sent)).await.unwrap().success().await.unwrap();

    let submission = &lms.client.get_json(mine).await.unwrap()[0]["Submissions"][0];
    let file = format!("{at}/{}/files/{}", submission["Id"], submission["Files"][0]["FileId"]);
    let mut reply = lms.client.send(&Request::get(file)).await.unwrap();
    assert_eq!(
        (reply.file_name().as_deref(), reply.content_length()),
        (Some("数学 report.bin"), Some(700_000))
    );
    assert_eq!(reply.save(&back, drop).await.unwrap(), 700_000);
    assert!(fs::read(back).unwrap() == bytes);
}

#[tokio::test]
async fn a_file_that_cannot_be_read_or_written_is_named() {
    let (server, folder) = (Server::script([ok("1")]).await, tempfile::tempdir().unwrap());
    for path in [folder.path().join("missing/a.txt"), folder.path().to_owned()] {
        let shown = path.display();
        assert_says(server.client().send(&write("POST", "/a").attach(&path)).await, &format!("read {shown}"));
        let mut reply = server.client().send(&Request::get("/a")).await.unwrap();
        assert_says(reply.save(&path, drop).await, &format!("write {shown}"));
    }
    assert!(server.seen().iter().all(|seen| seen.method == "GET"));
}

#[tokio::test]
async fn a_download_streams_and_takes_its_name_only_when_whole() {
    let (gate, folder) = (Arc::new(Semaphore::new(0)), tempfile::tempdir().unwrap());
    let answer = [unfinished(Step::Gate(gate.clone())), vec![Step::Send(vec![b' '; 94])]].concat();
    let (server, path) = (Server::script([answer]).await, folder.path().join("a.json"));
    let mut reply = server.client().send(&Request::get("/a")).await.unwrap();
    // The rest is sent only once the start has been reported.
    let saved = reply.save(&path, |_| {
        assert!(!path.exists());
        gate.add_permits(1);
    });
    assert_eq!(saved.await.unwrap(), 100);
    assert_eq!(fs::read_to_string(&path).unwrap(), format!("{:100}", "[1,2,3"));
}

#[tokio::test]
async fn a_failed_or_cancelled_download_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (path, files) = (folder.path().join("a.json"), || fs::read_dir(folder.path()).unwrap().count());
    fs::write(&path, "old").unwrap();
    let server = Server::script([unfinished(Step::Close), unfinished(Step::Stall)]).await;
    let save = async || server.client().send(&Request::get("/a")).await?.save(&path, drop).await;
    assert!(matches!(save().await, Err(Error::CutOff { received: 6, .. })));
    assert_eq!(files(), 1);
    tokio::select! {
        _ = save() => panic!("the body has no end"),
        () = until(|| files() == 2) => {}
    }
    assert_eq!((files(), &*fs::read_to_string(&path).unwrap()), (1, "old"));
}

#[tokio::test]
async fn the_suggested_name_is_read_in_each_form() {
    let cases = [
        (r#"attachment; filename="a; b.pdf"; size=1"#, Some("a; b.pdf")),
        ("inline; FILENAME=Week%201.pdf", Some("Week 1.pdf")),
        (r#"attachment; filename="say \"hi\" 100%.txt""#, Some("say \"hi\" 100%.txt")),
        (r#"attachment; filename="数学.txt""#, Some("数学.txt")),
        // The examples of RFC 6266 and RFC 5987.
        (r#"attachment; filename="EURO rates"; filename*=utf-8''%e2%82%ac%20rates"#, Some("€ rates")),
        ("attachment; filename*=iso-8859-1'en'%A3%20rates", Some("£ rates")),
        (r#"attachment; filename="""#, None),
        ("attachment", None),
    ];
    for (header, name) in cases {
        let server = Server::script([reply(200, &format!("Content-Disposition: {header}"), "")]).await;
        assert_eq!(server.client().send(&Request::get("/a")).await.unwrap().file_name().as_deref(), name);
    }
}

#[cfg(unix)]
#[tokio::test]
async fn saving_keeps_the_mode_and_writes_through_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (server, folder) = (Server::script([ok("new")]).await, tempfile::tempdir().unwrap());
    let at = |name: &str| folder.path().join(name);
    let save = async |name: &str| server.client().send(&Request::get("/a")).await?.save(at(name), drop).await;
    fs::create_dir(at("inner")).unwrap();
    for (link, target) in [("link", "inner/link"), ("inner/link", "../file"), ("loop", "loop")] {
        symlink(target, at(link)).unwrap();
    }
    save("link").await.unwrap();
    assert_eq!(fs::read_to_string(at("file")).unwrap(), "new");
    for (name, mode) in [("file", 0o600), ("link", 0o664), ("link", 0o750)] {
        fs::write(at("file"), "old").unwrap();
        fs::set_permissions(at("file"), fs::Permissions::from_mode(mode)).unwrap();
        save(name).await.unwrap();
        assert_eq!(fs::read_to_string(at("file")).unwrap(), "new");
        assert_eq!(at("file").metadata().unwrap().permissions().mode() & 0o777, mode);
        assert!(at("link").is_symlink() && at("inner/link").is_symlink());
    }
    assert_says(save("loop").await, "loop");
}
