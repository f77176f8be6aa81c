//! Both ends of WebCT's login2: the script that receives a link, and WebCT, which sends one.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::response::Response;
use axum::routing::get;
use md5::{Digest, Md5};

use super::{Answer, Links, Shared, Visit, accepted, ensure, ensure_trusted, found, same, with_query};

pub(super) const SECRET: &str = "This is a secret!";

/// The one parameter that the script takes to be part of its configured URL.
const CONFIGURED: &str = "tool";

pub(super) fn router() -> Router<Arc<Links>> {
    Router::new()
        .route("/login2/script", get(script))
        .route("/webct/launch", get(launch))
        .route("/webct/cobaltMainFrame.dowebct", get(finish_configuration))
}

fn mac<'a>(values: impl Iterator<Item = &'a str>) -> String {
    let total: u64 = values.flat_map(str::encode_utf16).map(u64::from).sum();
    hex::encode(Md5::digest(format!("{total}{SECRET}")))
}

async fn script(State(links): Shared, visit: Visit) -> Answer {
    let query = &visit.query;
    let name = if query.get("mac2").is_some() { "mac2" } else { "mac" };
    let given = query.require(name)?.to_ascii_lowercase();
    let mut others: Vec<_> = query.0.iter().filter(|pair| pair.0 != name).collect();
    let expected = if name == "mac2" {
        others.sort_by_key(|pair| &pair.0);
        hex::encode(Md5::digest(others.iter().map(|pair| pair.1.as_str()).collect::<String>() + SECRET))
    } else {
        mac(others.iter().filter(|pair| pair.0 != CONFIGURED).map(|pair| pair.1.as_str()))
    };
    ensure(same(&expected, &given), "The signature does not match.")?;
    let time = query.get("timestamp").map_or_else(|| query.require("time"), Ok)?;
    links.ensure_timely(time.parse().ok(), "Unix seconds")?;
    // A plain MAC recurs whenever a total does, even for two people in one second, so the values identify a link.
    let signed = others.iter().filter(|pair| pair.0 != CONFIGURED && !pair.1.is_empty());
    let mut values: Vec<_> = signed.map(|pair| pair.1.as_str()).collect();
    values.sort_unstable();
    links.spend("login2", &format!("{given} {}", hex::encode(Md5::digest(values.join("\n")))))?;

    let Some(guid_name) = query.get("ac_guidparam") else {
        return Ok(accepted(&format!(
            "Signed in by login2 as {}.",
            query.get("userid").unwrap_or("a guest")
        )));
    };
    let back = query.require("ac_returnurl")?;
    ensure_trusted(back)?;
    let script = format!("{}/login2/script", visit.origin);
    let pairs = [
        (guid_name, query.require(guid_name)?),
        ("ac_userid", query.require("ac_userid")?),
        ("_URL", &script),
    ];
    Ok(found(&with_query(back, &pairs)))
}

async fn launch(State(links): Shared) -> Response {
    let time = links.clock.now().to_string();
    let pairs = [("sectionid", "Biology1A"), ("userid", "learner"), ("name", "Sam Sandbox"), ("time", &time)];
    let mac = mac(pairs.iter().map(|pair| pair.1)).to_ascii_uppercase();
    found(&with_query(&with_query("/login2/script", &pairs), &[("mac", &mac)]))
}

async fn finish_configuration(visit: Visit) -> Answer {
    visit.query.require("proxyToolCallbackGUID")?;
    let mut lines = vec![format!("The tool was configured by {}.", visit.query.require("ac_userid")?)];
    for (name, value) in visit.query.0.iter().filter(|pair| pair.0.starts_with('_')) {
        ensure(!name.ends_with("Secret"), "A return link cannot change a secret.")?;
        lines.push(if value.is_empty() {
            format!("{name} is cleared.")
        } else {
            format!("{name} is now {value}.")
        });
    }
    Ok(accepted(&lines.join(" ")))
}
