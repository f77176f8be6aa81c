//! Links of every protocol, sent over HTTP to the built-in sandbox.

mod receivers;

use serde_json::json;
use tempfile::TempDir;
use valence_core::client::{Browser, Secrets};
use valence_core::links::{self, Built, Draft, Form, Request, Role, Sent, Verdict};
use valence_core::{Code, Core};

struct Tester {
    core: Core,
    _home: TempDir,
}

fn tester() -> Tester {
    let home = TempDir::new().unwrap();
    Tester { core: Core::open(home.path()).unwrap(), _home: home }
}

fn form(protocol: &str, values: &[(&str, &str)]) -> Form {
    let values = values.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Form { protocol: protocol.to_owned(), values, ..Form::default() }
}

fn browser() -> Browser {
    Browser::new(std::sync::Arc::new(|_| {}), Secrets::default())
}

impl Tester {
    async fn example(&self, protocol: &str, changes: &[(&str, &str)]) -> Form {
        let example = self.core.link_example(protocol).await.unwrap();
        let values: Vec<_> = example.iter().map(|(name, value)| (*name, value.as_str())).collect();
        form(protocol, &[&values, changes].concat())
    }

    async fn build(&self, form: &Form) -> Built {
        match self.core.build_link(form).await.unwrap() {
            Draft::Built(built) => built,
            Draft::Blocked { message, .. } => panic!("{message}"),
        }
    }

    async fn send_example(&self, protocol: &str, changes: &[(&str, &str)]) -> Sent {
        self.core.send_link(&self.build(&self.example(protocol, changes).await).await.link).await.unwrap()
    }
}

#[track_caller]
fn assert_answer(sent: &Sent, status: u16, words: &str) {
    assert!(sent.status == status && sent.text.contains(words), "{} {}", sent.status, sent.text);
}

fn paths(sent: &Sent) -> Vec<&str> {
    sent.hops.iter().map(|hop| hop.label.split('?').next().unwrap()).collect()
}

#[tokio::test]
async fn each_example_is_refused_when_changed_accepted_as_built_and_then_used_up() {
    let tester = tester();
    for protocol in links::descriptions().map(|description| description.id) {
        let built = tester.build(&tester.example(protocol, &[]).await).await;
        let signed = built.parameters.iter().find(|parameter| parameter.role == Role::Signed).unwrap();
        let change =
            |text: &str| text.replacen(&format!("{}=", signed.name), &format!("{}=1", signed.name), 1);
        let (url, body) = (change(&built.link.url), built.link.body.as_deref().map(change));
        let changed = tester.core.send_link(&Request { url, body, ..built.link.clone() }).await.unwrap();
        assert_eq!(changed.status, 403, "{protocol}: {}", changed.text);

        let sent = tester.core.send_link(&built.link).await.unwrap();
        assert_eq!(sent.status, 200, "{protocol}: {}", sent.text);
        if !matches!(protocol, "valence-login" | "valence-call") {
            assert_answer(&sent, 200, "Accepted");
            assert_answer(&tester.core.send_link(&built.link).await.unwrap(), 403, "already been used");
        }
    }
}

#[tokio::test]
async fn examples_work_while_another_process_serves_the_sandbox() {
    let window = tester();
    window.core.sandbox_url().await.unwrap();
    let terminal = Tester { core: Core::open(window.core.home()).unwrap(), ..tester() };
    for protocol in links::descriptions().map(|description| description.id) {
        let sent = terminal.send_example(protocol, &[]).await;
        assert_eq!(sent.status, 200, "{protocol}: {}", sent.text);
    }
}

#[tokio::test]
async fn the_other_algorithms_and_any_text_are_accepted() {
    let tester = tester();
    let name = "Zoë 😀 <b>+&=%";
    let variants: [(&str, &[(&str, &str)]); 6] = [
        ("ekp-external", &[("algorithm", "SHA"), ("userId", name)]),
        ("ekp-delegated", &[("userId", name)]),
        (
            "maestro",
            &[("algorithm", "sha256"), ("username", &format!("{name}@example.edu")), ("OriginalURL", "")],
        ),
        ("login2", &[("UserID", name)]),
        ("login2", &[("_MAC", "mac2"), ("UserID", name)]),
        ("lti11", &[("algorithm", "HMAC-SHA256"), ("lis_person_name_full", name)]),
    ];
    for (protocol, changes) in variants {
        assert_answer(&tester.send_example(protocol, changes).await, 200, name);
    }
}

#[tokio::test]
async fn the_sandbox_holds_to_its_own_clock_keys_and_challenges() {
    let tester = tester();
    assert_answer(&tester.send_example("ekp-external", &[("salt", "OqQ1uao=")]).await, 403, "any salt");
    assert_answer(&tester.send_example("ekp-delegated", &[("nonce", "1234567890")]).await, 403, "any nonce");
    assert_answer(&tester.send_example("maestro", &[("id", "2")]).await, 403, "no key with that ID");
    assert_answer(&tester.send_example("maestro", &[("username", "nobody")]).await, 403, "no such user");
    assert_answer(
        &tester.send_example("maestro", &[("OriginalURL", "//127.0.0.1:1/")]).await,
        403,
        "this server",
    );

    let mut links = Vec::new();
    for protocol in ["maestro", "login2", "lti11", "ekp-external", "ekp-delegated"] {
        links.push((protocol, tester.build(&tester.example(protocol, &[]).await).await.link));
    }
    let control = format!("{}/sandbox/control", tester.core.sandbox_url().await.unwrap());
    let shift = reqwest::Client::new().post(control).header("content-type", "application/json");
    shift.body(json!({ "clock_offset": 700 }).to_string()).send().await.unwrap().error_for_status().unwrap();
    for (protocol, link) in links {
        let words = if protocol.starts_with("ekp") { "expired" } else { "5 minutes" };
        assert_answer(&tester.core.send_link(&link).await.unwrap(), 403, words);
    }
}

#[tokio::test]
async fn the_embedded_form_goes_on_through_its_post_login_step() {
    let tester = tester();
    let sent = tester.send_example("ekp-delegated", &[("step", "form")]).await;
    assert_answer(&sent, 200, "Signed in to the portal as joestudent");
    assert_eq!(
        paths(&sent),
        ["/ekp/servlet/ekp", "/portal/post-login", "/ekp/servlet/ekp/authenticate", "/portal/callback"]
    );
    assert_answer(
        &tester.send_example("ekp-delegated", &[("step", "form"), ("PWD", "x")]).await,
        403,
        "password",
    );
    assert_answer(&tester.send_example("ekp-delegated", &[("step", "request")]).await, 200, "Log in to EKP");
    assert_answer(
        &tester.send_example("ekp-delegated", &[("step", "sign-out")]).await,
        200,
        "Sign in through EKP",
    );
}

#[tokio::test]
async fn assisted_configuration_goes_there_and_back() {
    let tester = tester();
    let sent = tester.send_example("login2", &[("step", "configure")]).await;
    assert_answer(&sent, 200, "configured by instructor1");
    assert_eq!(paths(&sent), ["/login2/script", "/webct/cobaltMainFrame.dowebct"]);
    assert_answer(
        &tester.send_example("login2", &[("step", "return")]).await,
        200,
        "_SectionFulltitle is cleared",
    );
}

#[tokio::test]
async fn links_that_the_sandbox_signs_verify() {
    let tester = tester();
    let verdict = async |link: url::Url, form: &Form| {
        tester.core.verify_link(link.as_str(), form).await.unwrap().verdict
    };

    let external = tester.example("ekp-external", &[("step", "salt")]).await;
    let answer = browser().get(&(tester.build(&external).await.link.url + "&user=joe")).await.unwrap();
    assert_eq!((answer.status, verdict(answer.url, &external).await), (200, Verdict::Valid));

    let browser = browser();
    let login = tester.build(&tester.example("ekp-delegated", &[("step", "form")]).await).await.link;
    browser.post_form(&login.url, &login.body.unwrap()).await.unwrap();
    let delegated = tester.example("ekp-delegated", &[("step", "post-login")]).await;
    let answer = browser.get(&tester.build(&delegated).await.link.url).await.unwrap();
    assert_eq!((answer.status, verdict(answer.url, &delegated).await), (200, Verdict::Valid));

    let launch =
        browser.get(&format!("{}/webct/launch", tester.core.sandbox_url().await.unwrap())).await.unwrap();
    assert_eq!(
        (launch.status, verdict(launch.url, &tester.example("login2", &[]).await).await),
        (200, Verdict::Valid)
    );
}

#[tokio::test]
async fn a_profiles_keys_sign_only_for_its_own_host() {
    let tester = tester();
    let call = [("path", "/d2l/api/versions/")];
    let without_profile = tester.core.build_link(&form("valence-call", &call)).await.unwrap();
    assert!(matches!(without_profile, Draft::Blocked { field: "app_id", empty: true, .. }));

    tester.core.sandbox_profile().await.unwrap();
    let built = tester.build(&form("valence-call", &call)).await;
    assert_answer(&tester.core.send_link(&built.link).await.unwrap(), 200, "LatestVersion");
    let report = tester.core.verify_link(&built.link.url, &form("valence-call", &[])).await.unwrap();
    assert_eq!(report.verdict, Verdict::Valid);
    assert!(!json!([built, report]).to_string().contains(valence_core::lms_sandbox::APP_KEY));

    let elsewhere = form("valence-call", &[call[0], ("host", "other.example")]);
    assert!(tester.core.build_link(&elsewhere).await.unwrap_err().message.contains("sign only for"));
}

#[tokio::test]
async fn neither_a_sent_key_nor_a_password_reaches_the_history() {
    let tester = tester();
    let secret = "a-key-for-nobodys-eyes";
    let callback = tester.send_example("valence-callback", &[("user_key", secret)]).await;
    let login = tester.send_example("ekp-delegated", &[("step", "form"), ("PWD", secret)]).await;
    for hop in callback.hops.iter().chain(&login.hops) {
        assert!(!json!(tester.core.history_entry(hop.id).unwrap()).to_string().contains(secret));
    }
    assert_eq!((callback.status, login.status), (200, 403));
}

#[tokio::test]
async fn nor_does_a_secret_that_a_careless_link_carries() {
    let tester = tester();
    let sandbox = tester.core.sandbox_url().await.unwrap();
    let secret = "for-nobodys-eyes";
    let plaintext =
        format!("oauth_consumer_key=k&oauth_signature_method=PLAINTEXT&oauth_signature={secret}%26");
    let links = [
        ("GET", format!("/ekp/servlet/ekp?TX=VERIFY&UID=joe&PWD={secret}"), None),
        ("GET", format!("/webct/cobaltMainFrame.dowebct?ac_userid=i&_Secret={secret}"), None),
        ("POST", "/lti/launch".to_owned(), Some(plaintext)),
    ];
    for (method, path, body) in links {
        let link = Request { method: method.to_owned(), url: format!("{sandbox}{path}"), body };
        let sent = tester.core.send_link(&link).await.unwrap();
        let entry = json!(tester.core.history_entry(sent.hops[0].id).unwrap()).to_string();
        assert!(entry.contains("(hidden)") && !entry.contains(secret), "{entry}");
    }
}

#[tokio::test]
async fn an_export_of_sent_links_has_none_of_their_signatures() {
    let tester = tester();
    let others: [(&str, &[(&str, &str)]); 4] = [
        ("login2", &[("_MAC", "proof2")]),
        ("login2", &[("step", "configure")]),
        ("ekp-external", &[("algorithm", "SHA")]),
        ("ekp-delegated", &[("step", "form")]),
    ];
    for (protocol, changes) in links::descriptions().map(|it| (it.id, &[][..])).chain(others) {
        let form = tester.example(protocol, changes).await;
        let sent = tester.core.send_link(&tester.build(&form).await.link).await.unwrap();
        let ids: Vec<_> = sent.hops.iter().map(|hop| hop.id).collect();
        let [whole, blanked] = [true, false].map(|keep| tester.core.export_har(&ids, keep).unwrap());

        let entries = serde_json::from_str::<serde_json::Value>(&whole).unwrap()["log"]["entries"].take();
        let mut signatures = Vec::new();
        for request in entries.as_array().unwrap().iter().map(|entry| &entry["request"]) {
            let (url, body) = (request["url"].as_str().unwrap(), request["postData"]["text"].as_str());
            let text = format!("{url}\n{}", body.unwrap_or_default());
            let parameters = tester.core.verify_link(&text, &form).await.unwrap().parameters;
            signatures
                .extend(parameters.into_iter().filter(|it| it.role == Role::Signature).map(|it| it.value));
        }
        assert!(!signatures.is_empty(), "{protocol}");
        for signature in &signatures {
            // The longest run that reads the same however it is encoded.
            let run = signature.split(['+', '/', '=']).max_by_key(|run| run.len()).unwrap();
            assert!(whole.contains(run) && !blanked.contains(run), "{protocol}: {run} in {blanked}");
        }
    }
}

#[tokio::test]
async fn what_a_browser_could_not_follow_is_not_sent() {
    let tester = tester();
    let sandbox = tester.core.sandbox_url().await.unwrap();
    for (method, url) in
        [("GET", "/sha1login.geo?a=1"), ("GET", "app://back?x_a=1"), ("DELETE", &sandbox), ("POST", &sandbox)]
    {
        let link = Request { method: method.to_owned(), url: url.to_owned(), body: None };
        assert_eq!(tester.core.send_link(&link).await.unwrap_err().code, Code::Invalid);
    }
    assert_eq!(tester.core.history(0).unwrap().1, 0);
}
