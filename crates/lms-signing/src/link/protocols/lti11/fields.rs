//! The fields of a launch.

use crate::link::{Field, FieldKind};

const MORE: &str = "More of the launch";
const OAUTH: &str = "OAuth details";

/// Fields that are sent under their own names, when they have a value.
pub(super) const SENT: [&str; 15] = [
    "lti_message_type",
    "lti_version",
    "resource_link_id",
    "user_id",
    "roles",
    "context_id",
    "context_title",
    "lis_person_name_full",
    "lis_person_contact_email_primary",
    "oauth_consumer_key",
    "oauth_signature_method",
    "oauth_version",
    "oauth_callback",
    "oauth_token",
    "oauth_nonce",
];

pub(super) fn fields() -> Vec<Field> {
    vec![
        Field::url("Launch URL")
            .help("The tool's address, which is signed. It overrides a pasted link's own.")
            .both(),
        Field::new("oauth_consumer_key", "Consumer key").aliases(&["consumer_key", "key", "client_key"]),
        Field::shared_secret("secret", "Shared secret")
            .aliases(&["consumer_secret", "shared_secret"])
            .required(),
        Field::new("resource_link_id", "Resource link ID"),
        Field::new("user_id", "User ID"),
        Field::new("roles", "Roles").aliases(&["role"]),
        Field::new("lis_person_name_full", "Full name"),
        Field::new("parameters", "Other parameters")
            .kind(FieldKind::Lines)
            .help("One name=value a line, not encoded."),
        Field::new("body", "Form")
            .kind(FieldKind::Lines)
            .aliases(&["form", "data"])
            .help("The form, or a service call's body, unless the paste has it.")
            .verify_only(),
        Field::new("context_id", "Context ID").group(MORE),
        Field::new("context_title", "Context title").group(MORE),
        Field::new("lis_person_contact_email_primary", "E-mail address").group(MORE),
        Field::new("lti_message_type", "Message type").default("basic-lti-launch-request").group(MORE),
        Field::new("lti_version", "LTI version").default("LTI-1p0").group(MORE),
        Field::new("method", "Method").aliases(&["http_method"]).help("POST if empty.").both().group(OAUTH),
        Field::new("oauth_signature_method", "Algorithm")
            .aliases(&["algorithm", "signature_method"])
            .choices(&[("HMAC-SHA1", "HMAC-SHA1"), ("HMAC-SHA256", "HMAC-SHA256")])
            .default("HMAC-SHA1")
            .group(OAUTH),
        Field::new("oauth_timestamp", "Time")
            .aliases(&["timestamp", "time"])
            .help("Unix seconds. Now if empty.")
            .group(OAUTH),
        Field::new("oauth_nonce", "Nonce").aliases(&["nonce"]).help("Random if empty.").group(OAUTH),
        Field::new("oauth_version", "OAuth version").default("1.0").group(OAUTH),
        Field::new("oauth_callback", "OAuth callback").help("Some tools expect about:blank.").group(OAUTH),
        Field::new("oauth_token", "Token").help("Plain OAuth only; LTI has none.").group(OAUTH),
        Field::new("token_secret", "Token secret")
            .kind(FieldKind::Secret)
            .aliases(&["oauth_token_secret"])
            .both()
            .group(OAUTH),
        Field::window().group(OAUTH),
    ]
}
