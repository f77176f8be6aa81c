//! Which API versions exist. These routes need no credentials.

use serde::Deserialize;
use serde_json::{Value, json};

use super::reply::json;
use super::{Call, Refusal, Reply};
use crate::settings::{LATEST_LP, Settings};

/// Each product's code, in the server's mixed case, and its newest minor version.
fn products(settings: &Settings) -> [(&'static str, u32); 5] {
    [("bas", 4), ("ep", 5), ("le", settings.le_minor), ("lp", LATEST_LP), ("LR", 3)]
}

fn product(code: &str, settings: &Settings) -> Option<(&'static str, u32)> {
    products(settings).into_iter().find(|(known, _)| known.eq_ignore_ascii_case(code))
}

/// The minor number of `version`, if the product has that version.
pub(super) fn supported(code: &str, version: &str, settings: &Settings) -> Option<u32> {
    let (_, latest) = product(code, settings)?;
    version.strip_prefix("1.")?.parse().ok().filter(|minor| *minor <= latest)
}

/// `None` if the path is not one of the version routes.
pub(super) fn answer(call: &Call, segments: &[&str], settings: &Settings) -> Option<Reply> {
    Some(match (call.head.method.as_str(), segments) {
        ("GET", ["versions", ""]) => json(products(settings).map(describe)),
        ("GET", [code, "versions", ""]) => {
            product(code, settings).map(describe).ok_or(Refusal::NotFound).and_then(json)
        }
        ("POST", ["versions", "check"]) => check(call, settings),
        (_, ["versions", "" | "check"] | [_, "versions", ""]) => Err(Refusal::Status(405, None)),
        _ => return None,
    })
}

fn describe((code, latest): (&str, u32)) -> Value {
    let all: Vec<String> = (0..=latest).map(|minor| format!("1.{minor}")).collect();
    json!({ "ProductCode": code, "LatestVersion": format!("1.{latest}"), "SupportedVersions": all })
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Wanted {
    product_code: String,
    version: String,
}

fn check(call: &Call, settings: &Settings) -> Reply {
    let verdict = |wanted: &Wanted| {
        json!({
            "ProductCode": wanted.product_code,
            "Version": wanted.version,
            "Supported": supported(&wanted.product_code, &wanted.version, settings).is_some(),
            "LatestVersion": product(&wanted.product_code, settings).map(|(_, latest)| format!("1.{latest}")),
        })
    };
    let versions: Vec<Value> = call.json::<Vec<Wanted>>()?.iter().map(verdict).collect();
    json(json!({ "Supported": versions.iter().all(|one| one["Supported"] == true), "Versions": versions }))
}
