//! Every route that the console lists, called with the list's own examples.

use serde_json::Value;

use crate::support::*;

const ROUTES: &str = include_str!("../../../valence-core/src/console/routes.json");

fn target(route: &Value) -> String {
    let mut path = text(&route["path"]).replace("{lp}", "1.63").replace("{le}", "1.100");
    let mut query = Vec::new();
    for parameter in list(&route["parameters"]) {
        let (name, example) = (text(&parameter["name"]), text(&parameter["example"]));
        assert!(parameter["required"] == false || !example.is_empty(), "{name} of {path} has no example");
        if parameter["place"] == "path" {
            let placeholder = format!("{{{name}}}");
            assert!(path.contains(&placeholder), "{path} has no {name}");
            path = path.replace(&placeholder, example);
        } else if !example.is_empty() {
            query.push(format!("{name}={example}"));
        }
    }
    format!("{path}?{}", query.join("&"))
}

async fn call(lms: &Lms, route: &Value, signed: bool) -> Reply {
    let (method, target) = (text(&route["method"]), target(route));
    let request = if signed {
        lms.signed(method, &target)
    } else {
        lms.http.request(method.parse().unwrap(), lms.url(&target))
    };
    let body = &route["body"];
    Reply::to(if route["attachment"] == true {
        request.header("content-type", "multipart/mixed; boundary=B").body(format!(
            "--B\r\nContent-Type: application/json\r\n\r\n{body}\r\n--B\r\n\
             Content-Disposition: form-data; name=\"\"; filename=\"a.txt\"\r\nContent-Type: text/plain\r\n\r\n\
             Some work\r\n--B--"
        ))
    } else if body.is_null() {
        request
    } else {
        request.header("content-type", "application/json").body(body.to_string())
    })
    .await
}

/// One sandbox serves them all in turn, so no example may spoil a later one.
#[tokio::test]
async fn each_answers_the_role_it_names_and_refuses_a_lesser_one() {
    let routes: Vec<Value> = serde_json::from_str(ROUTES).unwrap();
    assert!(routes.len() >= 40);
    let mut lms = Lms::start().await;
    for route in &routes {
        let (title, role) = (text(&route["title"]), text(&route["role"]));
        lms.act_as("learner");
        if role != "anyone" {
            assert_eq!(call(&lms, route, role == "instructor").await.status, 403, "{title}");
            lms.act_as(role);
        }
        let reply = call(&lms, route, role != "anyone").await;
        assert_eq!(reply.status, 200, "{title}: {}", reply.text());
        if route["method"] != "GET" {
            continue;
        }
        if !reply.header("content-disposition").is_empty() {
            assert!(!reply.body.is_empty(), "{title}");
            continue;
        }
        let json = reply.json();
        let items = json.get("Items").or(json.get("Objects"));
        let numbered = list(&route["parameters"]).iter().any(|parameter| parameter["name"] == "pageNumber");
        assert_eq!(route["paged"], items.is_some() || numbered, "{title}");
        assert!(
            items.unwrap_or(&json).as_array().is_none_or(|items| !items.is_empty()),
            "{title} shows nothing"
        );
    }
}
