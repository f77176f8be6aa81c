//! login2's settings, as fields. A setting such as `_UserID` names a parameter; `UserID` is its value.

use crate::link::{Field, FieldKind, Inputs};

const COURSE: &str = "Course, section and term";
const USER: &str = "More about the user";
const OTHER: &str = "Other parameters";
const LEVELS: &str = "Secrets set higher up";
const SIGNED: &[&str] = &["sign-on", "configure"];
const ASSISTED: &[&str] = &["configure", "return"];

/// Each parameter that login2 can pass, in the order it sends them: setting, label and group.
pub(super) const LISTED: [(&str, &str, Option<&str>); 22] = [
    ("_CourseSource", "Course source", Some(COURSE)),
    ("_CourseID", "Course ID", Some(COURSE)),
    ("_CourseTitle", "Course title", Some(COURSE)),
    ("_SectionSource", "Section source", Some(COURSE)),
    ("_SectionID", "Section ID", None),
    ("_SectionTitle", "Section title", Some(COURSE)),
    ("_SectionFulltitle", "Section full title", Some(COURSE)),
    ("_TermSource", "Term source", Some(COURSE)),
    ("_TermID", "Term ID", Some(COURSE)),
    ("_TermName", "Term name", Some(COURSE)),
    ("_UserSourceName", "User source name", Some(USER)),
    ("_UserSourceID", "User source ID", Some(USER)),
    ("_UserID", "WebCT user ID", None),
    ("_UserName", "User name", None),
    ("_UserFullname", "Full name", Some(USER)),
    ("_UserFirstname", "First name", Some(USER)),
    ("_UserLastname", "Last name", Some(USER)),
    ("_UserEmail", "E-mail address", Some(USER)),
    ("_UserStatus", "Status", None),
    ("_UserRoles", "Roles", Some(USER)),
    ("_InstanceID", "Tool instance ID", Some(OTHER)),
    ("_SystemVersion", "System version", Some(OTHER)),
];

/// The secrets, in the order they take precedence, with the level of each.
pub(super) const SECRETS: [(&str, &str); 3] = [
    ("_Secret", "section secret"),
    ("_InstitutionSecret", "institution secret"),
    ("_ServerSecret", "server secret"),
];

/// The settings that a return link can change.
pub(super) fn changeable() -> impl Iterator<Item = &'static str> {
    ["_URL", "_MAC", "_Timestamp", "_UserDefined"].into_iter().chain(LISTED.map(|listed| listed.0))
}

/// A setting's value, unless it is blank or `NA`, which login2 takes for blank.
pub(super) fn setting<'a>(inputs: &'a Inputs, name: &str) -> Option<&'a str> {
    inputs.given(name).filter(|value| !matches!(value.trim(), "" | "NA"))
}

/// The secret that signs, and its level.
pub(super) fn secret(inputs: &Inputs) -> Option<(&str, &'static str)> {
    SECRETS.iter().find_map(|&(name, level)| Some((setting(inputs, name)?, level)))
}

pub(super) fn fields() -> Vec<Field> {
    let mut fields = vec![
        Field::step(&[
            ("sign-on", "Sign-on"),
            ("configure", "Assisted configuration request"),
            ("return", "Assisted configuration return"),
        ])
        // Any name that is no field is a parameter, so a word such as `mode` or `target` is no alias here.
        .aliases(&[]),
        Field::new("_URL", "Target URL")
            .kind(FieldKind::Url)
            .aliases(&["url", "target_url", "base_url"])
            .help("As configured. Parameters already in it are left out of a MAC, but not of a MAC2.")
            .steps(SIGNED)
            .both(),
        Field::shared_secret("_Secret", "Shared secret").required().steps(SIGNED),
        Field::new("_MAC", "MAC parameter")
            .aliases(&["mac", "mac_name", "mac_param"])
            .default("mac")
            .help("A name that ends in 2 makes it a MAC2.")
            .steps(SIGNED)
            .both(),
        Field::new("ac_returnurl", "Return URL")
            .kind(FieldKind::Url)
            .aliases(&["return_url"])
            .steps(ASSISTED),
        Field::new("ac_userid", "Designer's user ID").steps(ASSISTED),
        Field::new("guid", "GUID").aliases(&["proxyToolCallbackGUID"]).steps(ASSISTED),
        Field::new("ac_guidparam", "GUID parameter").default("proxyToolCallbackGUID").steps(ASSISTED),
        Field::new("settings", "Settings to change")
            .kind(FieldKind::Lines)
            .help("One _Setting=value a line. An empty value clears the setting.")
            .steps(&["return"]),
    ];
    for (name, label, group) in LISTED {
        let help = if name == "_SectionID" { "Blank or NA leaves a parameter out." } else { "" };
        let pair = [
            Field::new(name, format!("{label} parameter")).help(help),
            Field::new(&name[1..], label).named_by(name),
        ];
        fields.extend(pair.map(|field| Field { group, ..field.steps(SIGNED) }));
    }
    let secret = |name, label| Field::new(name, label).kind(FieldKind::Secret).both().group(LEVELS);
    let rest = [
        Field::new("_Timestamp", "Timestamp parameter").default("time").help("NA leaves it out.").both(),
        Field::new("timestamp", "Time")
            .aliases(&["time"])
            .help("Unix seconds. Now if empty.")
            .named_by("_Timestamp"),
        Field::new("UserPrefix", "Name prefix").help("Part of the full name.").group(USER),
        Field::new("UserOthername", "Other name").help("Part of the full name.").group(USER),
        Field::new("UserSuffix", "Name suffix").help("Part of the full name.").group(USER),
        Field::new("_UserDefined", "User-defined parameters")
            .kind(FieldKind::Lines)
            .aliases(&["user_defined"])
            .help("Such as group=A;email=%h;city=%{Locality}")
            .group(OTHER),
        Field::new("variables", "Values to substitute")
            .kind(FieldKind::Lines)
            .help("One a line, such as Locality=Leeds. %h is the e-mail address.")
            .group(OTHER),
        secret("_InstitutionSecret", "Institution secret")
            .aliases(&["institution_secret"])
            .help("Used if the section has none."),
        secret("_ServerSecret", "Server secret").aliases(&["server_secret"]).help("Used if neither has one."),
        Field::new("unsigned", "Left out of the MAC").help("Names, with commas between.").verify_only(),
        Field::window(),
    ];
    fields.extend(rest.map(|field| field.steps(SIGNED)));
    fields
}
