//! The three paging styles, and servers that get them wrong.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use valence_client::{Reason, Request};

use crate::support::*;

fn bookmarked(items: Value, bookmark: Value, more: bool) -> Reply {
    ok(json!({ "PagingInfo": { "Bookmark": bookmark, "HasMoreItems": more }, "Items": items }))
}

fn linked(items: Value, next: Option<&str>) -> Reply {
    ok(json!({ "Objects": items, "Next": next }))
}

#[tokio::test]
async fn bookmarks_repeat_the_query() {
    let server = Server::script([
        bookmarked(json!([1]), json!("a&b =é"), true),
        bookmarked(Value::Null, json!(7), true),
        bookmarked(json!([2]), json!("last"), false),
    ])
    .await;
    assert_eq!(server.client().get_all("/a/?Bookmark=0&ids=1,2").await.unwrap(), [1, 2]);
    let expected =
        ["/a/?Bookmark=0&ids=1,2", "/a/?ids=1,2&bookmark=a%26b+%3D%C3%A9", "/a/?ids=1,2&bookmark=7"];
    assert_eq!(server.targets(), expected);
}

#[tokio::test]
async fn next_links_are_signed_afresh_whether_absolute_or_relative() {
    let server = Server::start(|seen, before| {
        let absolute = format!("http://{}/B/?p=2&x_a=old&x_t=1", seen.header("host").unwrap());
        linked(json!([before]), [Some(&*absolute), Some("?p=3"), Some("")][before])
    })
    .await;
    assert_eq!(server.client().get_all("/a/").await.unwrap(), [0, 1, 2]);
    for (page, seen) in server.seen().iter().enumerate().skip(1) {
        assert_eq!(seen.target, format!("/B/?p={}&{}", page + 1, signatures(seen, "GET&/b/")));
    }
}

#[tokio::test]
async fn numbered_pages_end_at_a_short_one_or_when_the_route_ignores_the_number() {
    let server = Server::script([ok("[1,2]"), ok(" [3,4]"), ok("[5]")]).await;
    assert_eq!(server.client().get_all("/a/?pageSize=2").await.unwrap(), [1, 2, 3, 4, 5]);
    assert_eq!(server.targets()[1..], ["/a/?pageSize=2&pageNumber=2", "/a/?pageSize=2&pageNumber=3"]);

    let unpaged = Server::script([ok(json!((0..1000).collect::<Vec<_>>()))]).await;
    assert_eq!(unpaged.client().get_all("/a/").await.unwrap().len(), 1000);
}

#[tokio::test]
async fn ten_thousand_items_come_once_each_and_in_order_across_429s() {
    for style in ["bookmark", "next", "numbered"] {
        let lms = Lms::start().await;
        let request = Request::get(format!("/d2l/api/sandbox/items/{style}/?count=10000"));
        let (mut pages, mut ids) = (lms.client.pages(&request).unwrap(), Vec::new());
        while let Some(items) = pages.next().await.unwrap() {
            let read = items.iter().map(|item| serde_json::from_str::<Value>(item.get()).unwrap());
            ids.extend(read.map(|item| item["Id"].as_u64().unwrap()));
            if !items.is_empty() && [1000, 5000, 9000].contains(&ids.len()) {
                lms.control(r#"{"fail":{"status":429,"count":2,"retry_after":0}}"#).await;
            }
        }
        assert!(ids.into_iter().eq(1..=10_000), "{style}");
        assert_eq!(
            lms.trace.steps()[1..3],
            [(Reason::RateLimited, Some(429)), (Reason::RateLimited, Some(200))]
        );
    }
}

#[tokio::test]
async fn a_next_link_to_another_origin_is_never_fetched() {
    let other = Server::script([linked(json!([2]), None)]).await;
    for link in [other.url.as_str(), other.url.as_str().trim_start_matches("http:")] {
        let server = Server::script([linked(json!([1]), Some(link))]).await;
        assert_says(server.client().get_all("/a/").await, "another origin");
    }
    assert!(other.seen().is_empty());
}

#[tokio::test]
async fn every_kind_of_loop_ends_in_an_error() {
    let loops: [fn(&Seen, usize) -> Reply; 4] = [
        |_, page| linked(json!([page]), Some(["/b/", "/a/"][page % 2])),
        |_, page| bookmarked(json!([page]), json!("same"), true),
        |_, page| bookmarked(json!(["same"]), json!(page), true),
        |_, page| linked(json!([]), Some(&format!("?p={page}"))),
    ];
    for answer in loops {
        let server = Server::start(answer).await;
        assert_says(server.client().get_all("/a/").await, "loop");
        assert!(server.seen().len() <= 51);
    }
}

#[tokio::test]
async fn what_cannot_be_paged_is_named() {
    let server = Server::script([ok(r#"{"Id":1}"#), bookmarked(json!([1]), Value::Null, true)]).await;
    assert_says(server.client().get_all("/a").await, "not a list");
    assert_says(server.client().get_all("/a").await, "no bookmark");
    assert_says(server.client().pages(&write("POST", "/a")).map(drop), "Only a GET");
}

#[tokio::test]
async fn a_failed_page_is_asked_for_again_and_not_taken_for_the_end() {
    let last = ok(r#"{"Objects":[4.500000000]}"#);
    let server = Server::script([linked(json!([1]), Some("?p=2")), unfinished(Step::Close), last]).await;
    let mut pages = server.client().pages(&Request::get("/a/")).unwrap();
    pages.next().await.unwrap();
    assert_says(pages.next().await, "cut off");
    assert_eq!(pages.all().await.unwrap()[0].get(), "4.500000000");
    assert_eq!(server.targets(), ["/a/", "/a/?p=2", "/a/?p=2"]);
}

#[tokio::test]
async fn a_relative_next_link_starts_from_where_a_redirect_led() {
    let pages = [redirect(302, "/deep/list/"), linked(json!([1]), Some("two")), linked(json!([2]), None)];
    let server = Server::script(pages).await;
    assert_eq!(server.client().get_all("/a").await.unwrap(), [1, 2]);
    assert!(server.seen()[2].target.starts_with("/deep/list/two?"));
}

#[tokio::test]
async fn text_that_is_not_unicode_costs_no_item() {
    let list = br#"["cut \ud83d", "\ude00\ud83d\ude00", "\\ud83d \"\ud83d\u0041", "caf"#;
    let server = Server::script([reply(200, "", [&list[..], b"\xe9\"]"].concat())]).await;
    let expected = ["cut \u{fffd}", "\u{fffd}😀", "\\ud83d \"\u{fffd}A", "caf\u{fffd}"];
    assert_eq!(server.client().get_all("/a/").await.unwrap(), expected);
    assert_eq!(server.client().get_json("/a/").await.unwrap(), json!(expected));
}

#[tokio::test]
async fn any_escapes_are_read_as_lossy_utf_16() {
    let unit =
        proptest::sample::select(vec![0x22, 0x5c, 0x75, 0xd7ff, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xe000_u16]);
    let (units, mut runner) = (proptest::collection::vec(unit, 0..8), TestRunner::deterministic());
    let texts: Vec<_> = (0..500).map(|_| units.new_tree(&mut runner).unwrap().current()).collect();
    let escape = |unit: &u16| if *unit == 0x5c { r"\\".to_owned() } else { format!(r"\u{unit:04X}") };
    let written: Vec<String> = texts.iter().map(|text| text.iter().map(escape).collect()).collect();
    let server = Server::script([ok(format!(r#"["{}"]"#, written.join(r#"",""#)))]).await;
    let expected: Vec<_> = texts.iter().map(|text| String::from_utf16_lossy(text)).collect();
    assert_eq!(server.client().get_all("/a/").await.unwrap(), expected);
}

#[tokio::test]
async fn an_item_that_cannot_be_read_is_named_and_the_rest_are_kept() {
    let (server, mut items) = (Server::script([ok("[1, 1e999, 2]")]).await, Vec::new());
    let error = server.client().get_into("/a/", &mut items).await.unwrap_err();
    assert!(error.to_string().contains("An item of the list could not be read"), "{error}");
    assert_eq!(items, [1, 2]);
}

#[tokio::test]
async fn the_pages_in_hand_are_kept_when_the_way_onward_is_bad() {
    let other = Server::script([ok("[]")]).await;
    let second_pages = [
        (linked(json!([2]), Some(other.url.as_str())), 2, "another origin"),
        (linked(json!([2]), Some("http://[")), 2, "not an address"),
        (linked(json!([2]), Some("?p={x}%")), 2, "HTTP 404"),
        (linked(json!([2]), Some("/a/")), 2, "loop"),
        (ok(r#"{"Objects":[2],"Next":{"Page":3}}"#), 2, "not an address"),
        (bookmarked(json!([2]), Value::Null, true), 2, "no bookmark"),
        (ok("<html>"), 1, "web page"),
        (reply(403, "", ""), 1, "Not permitted"),
        (unfinished(Step::Close), 1, "cut off"),
    ];
    for (second, kept, words) in second_pages {
        let server = Server::script([linked(json!([1]), Some("?p=2")), second, reply(404, "", "")]).await;
        let list = server.client().get_list("/a/").await.unwrap();
        assert_eq!(list.items, [1, 2][..kept], "{words}");
        assert_says(list.cut_short.map_or(Ok(()), Err), words);
    }
    assert!(other.seen().is_empty());
}

#[tokio::test]
async fn a_list_is_whole_or_cut_short_or_an_error() {
    let first = linked(json!([1]), Some("?p=2"));
    let server =
        Server::script([ok("[1]"), reply(403, "", ""), first, reply(403, "", "Invalid token")]).await;
    let client = server.client();
    assert!(client.get_list("/a/").await.unwrap().cut_short.is_none());
    assert_eq!(client.get_list("/a/").await.unwrap_err().status(), Some(403));
    assert!(client.get_list("/a/").await.unwrap_err().needs_sign_in());
}

#[tokio::test]
async fn a_short_text_that_would_fill_the_memory_once_parsed_is_refused() {
    // 10 MB as text, and 360 MB at the 72 bytes of a `Value`.
    let server = Server::script([ok(format!("[{}1]", "1,".repeat(5_000_000)))]).await;
    assert_says(server.client().get_json("/a/").await.map(drop), "256 MB of memory");
    assert_says(server.client().get_all("/a/").await.map(drop), "256 MB of memory");
}
