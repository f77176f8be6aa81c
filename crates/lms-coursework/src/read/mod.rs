//! From the server's JSON to the learner's model. No oddity in a field costs the item that holds it.

mod content;
mod dates;
mod enrollments;
mod html;
mod json;
mod markup;
mod plain_text;
mod records;
mod replacements;

use std::collections::HashSet;

use serde_json::Value;
use sha2::{Digest, Sha256};
use url::Url;

pub use self::dates::{discussion_status, is_series, with_occurrences};
pub use self::enrollments::{Enrollment, Enrollments};
use self::html::Sanitiser;
pub use self::html::web_address;
pub use self::json::Lenient;
pub(crate) use self::json::{is_deceptive, one_line};
pub use self::replacements::Replacements;
use crate::model::RemoteFile;

/// Reads the replies of one server.
pub struct Reader {
    host: Url,
    pub(crate) sanitiser: Sanitiser,
}

impl Reader {
    /// For the server at `host`.
    pub fn new(host: &Url) -> Self {
        Self { host: host.clone(), sanitiser: Sanitiser::new(host) }
    }

    /// The address of a page of Brightspace itself.
    pub(crate) fn page(&self, path: &str) -> String {
        format!("{}{path}", self.host.origin().ascii_serialization())
    }

    /// The page that `path` makes of an item's ID, or the course's home for an item without one.
    fn item_page(&self, course: &str, id: &str, path: impl FnOnce() -> String) -> String {
        self.page(&if is_server_id(id) { path() } else { format!("/d2l/home/{course}") })
    }
}

/// Whether an ID came from the server and can go in a route, or was made up by [`identified`].
pub fn is_server_id(id: &str) -> bool {
    id.bytes().all(|byte| byte.is_ascii_digit())
}

/// Each item that learners may see, once, with its ID. An item that lacks one is known by its contents.
pub fn identified<'a>(
    items: impl IntoIterator<Item = &'a Value>,
    id_fields: &[&str],
) -> impl Iterator<Item = (String, &'a Value)> {
    let mut seen = HashSet::new();
    let visible = items.into_iter().filter(|item| item.is_object() && !item.field("IsHidden").is_true());
    visible.filter_map(move |item| {
        let id = id_fields.iter().find_map(|name| item.field(name).id()).unwrap_or_else(|| digest(item));
        seen.insert(id.clone()).then_some((id, item))
    })
}

pub(crate) fn digest(item: &Value) -> String {
    format!("x{}", hex::encode(&Sha256::digest(item.to_string())[..8]))
}

fn title(item: &Value, fallback: &str) -> String {
    let mut names = ["Title", "Name", "ItemName", "GradeObjectName"].into_iter();
    names.find_map(|name| item.field(name).line()).unwrap_or_else(|| fallback.to_owned())
}

/// The files of a list, each of which is downloaded from `parent` followed by its ID.
fn attachments(list: &Value, parent: &str) -> Vec<RemoteFile> {
    identified(list.objects().filter(|file| !file.field("IsDeleted").is_true()), &["FileId", "Id"])
        .map(|(id, file)| {
            let size = file.any_field(&["Size", "FileSize"]).code().and_then(|size| size.try_into().ok());
            RemoteFile {
                route: format!("{parent}/{id}"),
                name: file.any_field(&["FileName", "Name"]).line().unwrap_or_else(|| format!("File {id}")),
                size,
                // An attachment is never edited: its replacement has a new ID.
                revision: Some(size.map(|size: u64| size.to_string()).unwrap_or_default()),
            }
        })
        .collect()
}
