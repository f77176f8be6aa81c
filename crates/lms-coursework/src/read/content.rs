//! The content tree.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::{Lenient, Reader, identified, is_server_id, one_line, title, web_address};
use crate::files::extras::{ExtrasUpdate, Target};
use crate::model::{DeadlineKind, Module, RemoteFile, Topic};
use crate::sources::Fetched;

/// The ID of the module and the topic that stand for the overview.
const OVERVIEW: &str = "overview";

impl Reader {
    /// The modules under `parent`, which is a module or the table of contents itself.
    pub fn modules(&self, course: &str, parent: &Value) -> Vec<Module> {
        in_order(if parent.is_array() { parent } else { parent.field("Modules") }, &["ModuleId", "Id"])
            .map(|(id, module)| Module {
                title: title(module, "Untitled module"),
                description: self.sanitiser.rich_text(module.field("Description")),
                topics: in_order(module.field("Topics"), &["TopicId", "Identifier", "Id"])
                    .map(|(id, topic)| self.topic(course, id, topic))
                    .collect(),
                modules: self.modules(course, module),
                url: self.module_page(course, &id),
                id,
            })
            .collect()
    }

    /// What the tree's [`Topic`]s have no place for, from a table of contents and the course's overview.
    pub fn content_extras(
        &self,
        course: &str,
        toc: &Fetched<Value>,
        overview: Fetched<Value>,
    ) -> ExtrasUpdate {
        let mut targets = BTreeMap::new();
        let mut pending: Vec<&Value> = toc.items.iter().collect();
        while let Some(parent) = pending.pop() {
            pending.extend(if parent.is_array() { parent } else { parent.field("Modules") }.objects());
            let topics = identified(parent.field("Topics").objects(), &["TopicId", "Identifier", "Id"]);
            targets.extend(topics.filter_map(|(id, topic)| Some((id, self.target(topic)?))));
        }
        ExtrasUpdate {
            targets: toc.problem.is_none().then_some(targets),
            overview: overview.map(|found| found.iter().filter_map(|it| self.overview(course, it)).collect()),
        }
    }

    fn target(&self, topic: &Value) -> Option<Target> {
        let address = topic.field("Url").as_str().unwrap_or_default().trim();
        let is_kind =
            |kind| topic.field("TypeIdentifier").line().is_some_and(|it| it.eq_ignore_ascii_case(kind));
        if is_kind("ContentService") || address.starts_with("d2l:brightspace:content:") {
            return Some(Target::Media);
        }
        web_address(&self.host, address).filter(|_| !address.is_empty()).map(Target::Address)
    }

    /// The overview as a module, if it holds anything. Only its download tells the attachment's name.
    fn overview(&self, course: &str, overview: &Value) -> Option<Module> {
        let url = self.page(&format!("/d2l/le/content/{course}/Home?itemIdentifier=Overview"));
        let attachment = overview.field("HasAttachment").is_true().then(|| Topic {
            id: OVERVIEW.to_owned(),
            title: "Course overview".to_owned(),
            description: None,
            file: Some(RemoteFile {
                route: format!("/{course}/overview/attachment"),
                name: "Course overview".to_owned(),
                size: None,
                revision: None,
            }),
            broken: false,
            locked: false,
            leads_to: None,
            activity_id: None,
            url: url.clone(),
        });
        let description = self.sanitiser.rich_text(overview.field("Description"));
        (attachment.is_some() || description.is_some()).then(|| Module {
            id: OVERVIEW.to_owned(),
            title: "Overview".to_owned(),
            description,
            topics: attachment.into_iter().collect(),
            modules: Vec::new(),
            url,
        })
    }

    fn topic(&self, course: &str, id: String, topic: &Value) -> Topic {
        let title = title(topic, "Untitled topic");
        let address = topic.field("Url").as_str();
        let (broken, locked) = (topic.field("IsBroken").is_true(), topic.field("IsLocked").is_true());
        let is_file = match (topic.field("TypeIdentifier").as_str(), topic.field("ActivityType").code()) {
            (Some(kind), _) if kind.trim().parse::<u8>().is_err() => kind.trim().eq_ignore_ascii_case("file"),
            (_, Some(activity)) => activity == 1,
            _ => address.is_some_and(|address| address.starts_with("/content/")),
        };
        Topic {
            file: (is_file && !broken && !locked && is_server_id(&id)).then(|| RemoteFile {
                route: format!("/{course}/content/topics/{id}/file"),
                name: address.and_then(file_name).unwrap_or_else(|| title.clone()),
                size: None,
                revision: topic.field("LastModifiedDate").instant().map(|modified| modified.to_string()),
            }),
            title,
            description: self.sanitiser.rich_text(topic.field("Description")),
            broken,
            locked,
            leads_to: leads_to(topic),
            activity_id: topic.field("ToolItemId").id(),
            url: self.topic_page(course, &id),
            id,
        }
    }

    pub(super) fn module_page(&self, course: &str, id: &str) -> String {
        self.item_page(course, id, || {
            format!("/d2l/le/content/{course}/Home?itemIdentifier=D2L.LE.Content.ContentObject.ModuleCO-{id}")
        })
    }

    pub(super) fn topic_page(&self, course: &str, id: &str) -> String {
        self.item_page(course, id, || format!("/d2l/le/content/{course}/viewContent/{id}/View"))
    }
}

/// The kind of activity that a content item is a link to, of those that have deadlines of their own.
pub(super) fn leads_to(item: &Value) -> Option<DeadlineKind> {
    match item.field("ActivityType").code()? {
        3 => Some(DeadlineKind::Assignment),
        4 => Some(DeadlineKind::Quiz),
        6 => Some(DeadlineKind::Discussion),
        _ => None,
    }
}

fn in_order<'a>(list: &'a Value, id_fields: &[&str]) -> impl Iterator<Item = (String, &'a Value)> {
    let mut items: Vec<_> = identified(list.objects(), id_fields).collect();
    items.sort_by_cached_key(|(_, item)| item.field("SortOrder").code().unwrap_or(i64::MAX));
    items.into_iter()
}

/// The last part of a topic's address. It is mostly unescaped, so `?`, `#` and `%` may be part of the name.
fn file_name(address: &str) -> Option<String> {
    let path =
        address.split_once('?').filter(|(_, query)| query.contains('=')).map_or(address, |(path, _)| path);
    let name = path.rsplit('/').next()?;
    let name = one_line(&percent_decode_str(name).decode_utf8().unwrap_or(name.into()));
    (!name.is_empty()).then_some(name)
}
