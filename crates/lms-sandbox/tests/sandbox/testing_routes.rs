use serde_json::{Value, json};

use crate::support::*;

const AT: &str = "/d2l/api/sandbox";

fn ids(items: &[Value]) -> Vec<u64> {
    items.iter().map(|item| item["Id"].as_u64().unwrap()).collect()
}

#[tokio::test]
async fn each_style_of_paging_gives_every_item_once() {
    let lms = Lms::start().await;
    for count in [0, 100, 201] {
        let expected: Vec<u64> = (1..=count).collect();
        assert_eq!(ids(&lms.objects(&format!("{AT}/items/next/?count={count}")).await.0), expected);

        let (mut items, mut paging) = (Vec::new(), json!({ "Bookmark": "", "HasMoreItems": true }));
        while paging["HasMoreItems"] == true {
            let bookmark = text(&paging["Bookmark"]);
            let page =
                lms.get(&format!("{AT}/items/bookmark/?count={count}&bookmark={bookmark}")).await.json();
            items.extend(ids(list(&page["Items"])));
            paging = page["PagingInfo"].clone();
        }
        assert_eq!(items, expected);
        assert_ne!(text(&paging["Bookmark"]), "", "the last page has a bookmark too");
    }
    let numbered = async |query: &str| lms.get(&format!("{AT}/items/numbered/?count=1002&{query}")).await;
    assert_eq!(list(&numbered("").await.json()).len(), 1000);
    assert_eq!(ids(list(&numbered("pageNumber=2").await.json())), [1001, 1002]);
    assert_eq!(ids(list(&numbered("pageNumber=3&pageSize=2").await.json())), [5, 6]);
    for bad in ["pageSize=1001", "pageNumber=0", "pageNumber=x"] {
        assert_eq!(numbered(bad).await.json()["title"], "Invalid Parameters");
    }
}

#[tokio::test]
async fn echo_returns_what_was_sent() {
    let lms = Lms::start().await;
    let request = lms.signed("PATCH", &format!("{AT}/echo?q=a%26b")).header("X-Note", "hi").body("$(é)");
    let echo = Reply::to(request).await.json();
    assert_eq!(
        [&echo["Method"], &echo["Body"], &echo["User"], &echo["Headers"]["x-note"]],
        ["PATCH", "$(é)", "learner", "hi"]
    );
    assert_eq!(echo["Query"], json!({ "q": "a&b" }));
}

#[tokio::test]
async fn large_bodies_have_the_size_asked_for() {
    let lms = Lms::start().await;
    for size in [0, 1, 600_000] {
        let reply = lms.get(&format!("{AT}/bytes?size={size}")).await;
        assert_eq!(reply.header("content-length"), size.to_string());
        assert!(reply.body.into_iter().eq((0..size).map(|index| (index % 251) as u8)));
    }
    let reply = lms.get(&format!("{AT}/json?size=200000")).await;
    assert!((200_000..201_000).contains(&reply.body.len()));
    assert_eq!(reply.json()["Items"][999]["Detail"]["Owner"]["Identifier"], "1000");
}

#[tokio::test]
async fn the_faulty_routes_misbehave_as_named() {
    let lms = Lms::start().await;
    let moved = lms.get(&format!("{AT}/redirect?to=%2Felsewhere&status=307")).await;
    assert_eq!((moved.status, moved.header("location")), (307, "/elsewhere"));
    assert_eq!(lms.get(&format!("{AT}/redirect?to=%0D%0Ax")).await.status, 400);
    assert_eq!(lms.get(&format!("{AT}/loop")).await.header("location"), format!("{AT}/loop"));
    let error = lms.get(&format!("{AT}/html-error")).await;
    assert!(error.status == 500 && error.text().starts_with("<!DOCTYPE html>"));

    let cut = lms.signed("GET", &format!("{AT}/cut-off")).send().await.unwrap();
    assert_eq!(cut.status(), 200);
    assert!(cut.bytes().await.is_err());
    let mut endless = lms.signed("GET", &format!("{AT}/endless")).send().await.unwrap();
    for _ in 0..100 {
        assert!(endless.chunk().await.unwrap().is_some());
    }
    assert_eq!(lms.get(WHOAMI).await.status, 200, "others are served meanwhile");
}
