//! Users, their own settings, and the organization.

use serde::Deserialize;
use serde_json::{Value, json};

use super::reply::{json, raw};
use super::routing::Route;
use super::{Call, Refusal, Reply, access, fields, paging};
use crate::lms::World;
use crate::term::model::File;
use crate::term::{ORGANIZATION, ORGANIZATION_NAME};
use crate::users::{USERS, User};

pub(super) const ROUTES: &[Route] = &[
    ("GET", "lp/users/whoami", whoami),
    ("GET", "lp/users/", users),
    ("GET", "lp/users/{user}", user),
    ("GET", "lp/roles/", roles),
    ("GET", "lp/profile/myProfile", profile),
    ("GET", "lp/profile/myProfile/image", profile_image),
    ("GET", "lp/accountSettings/mySettings/locale/", locale),
    ("PUT", "lp/accountSettings/mySettings/locale/", set_locale),
    ("GET", "lp/organization/info", organization),
];

/// Their IDs count from 1.
const LOCALES: [(&str, &str); 3] =
    [("English (United States)", "en-US"), ("Français (Canada)", "fr-CA"), ("Español (México)", "es-MX")];

fn whoami(call: &Call, _: &mut World) -> Reply {
    let user = call.user()?;
    json(json!({
        "Identifier": user.id.to_string(),
        "FirstName": user.first_name,
        "LastName": user.last_name,
        "UniqueName": user.username,
        "ProfileIdentifier": user.profile_identifier(),
        "Pronouns": "",
    }))
}

fn account(user: &User) -> Value {
    json!({
        "OrgId": ORGANIZATION, "UserId": user.id, "FirstName": user.first_name, "MiddleName": null,
        "LastName": user.last_name, "UserName": user.username, "ExternalEmail": user.email(),
        "OrgDefinedId": null, "UniqueIdentifier": user.username, "Activation": { "IsActive": true },
        "DisplayName": user.name(), "Pronouns": "",
    })
}

fn users(call: &Call, _: &mut World) -> Reply {
    access::instructor(call)?;
    paging::bookmarked(call, USERS.iter(), account)
}

fn user(call: &Call, _: &mut World) -> Reply {
    access::instructor(call)?;
    json(account(User::with_id(call.ids[0]).ok_or(Refusal::NotFound)?))
}

fn roles(call: &Call, _: &mut World) -> Reply {
    access::instructor(call)?;
    let role =
        |(id, name): (i64, &str)| json!({ "Identifier": id.to_string(), "DisplayName": name, "Code": null });
    json([crate::users::INSTRUCTOR_ROLE, crate::users::LEARNER_ROLE].map(role))
}

fn profile(call: &Call, _: &mut World) -> Reply {
    let user = call.user()?;
    json(json!({
        "Nickname": user.first_name, "Birthday": null, "HomeTown": "Exampleton", "Email": user.email(),
        "HomePage": null, "University": ORGANIZATION_NAME, "Hobbies": null, "SocialMediaUrls": [],
    }))
}

fn profile_image(call: &Call, _: &mut World) -> Reply {
    call.user()?;
    fields::download(&File::png("profile.png", [70, 90, 200]), "inline")
}

fn locale(call: &Call, world: &mut World) -> Reply {
    let index = world.locales.get(&call.user()?.id).copied().unwrap_or(0);
    let (name, code) = LOCALES[index];
    json(json!({ "LocaleId": index + 1, "LocaleName": name, "IsDefault": index == 0, "CultureCode": code }))
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct NewLocale {
    locale_id: usize,
}

fn set_locale(call: &Call, world: &mut World) -> Reply {
    let user = call.user()?;
    let index = call.json::<NewLocale>()?.locale_id.checked_sub(1).filter(|index| *index < LOCALES.len());
    world.locales.insert(user.id, index.ok_or_else(|| Refusal::bad_parameter("LocaleId"))?);
    raw(())
}

fn organization(_: &Call, _: &mut World) -> Reply {
    let zone = jiff::tz::TimeZone::system();
    let zone = zone.iana_name().unwrap_or("UTC");
    json(json!({ "Identifier": ORGANIZATION.to_string(), "Name": ORGANIZATION_NAME, "TimeZone": zone }))
}
