//! The content tree, its files, and the items in it that have dates.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::fields::{self, date, rich_text};
use super::reply::json;
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::lms::World;
use crate::term::model::{Course, Module, Target, Tool, Topic};
use crate::users::LEARNER;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/content/toc", table_of_contents),
    ("GET", "le/{ou}/content/root/", |call, world| {
        json(children(access::course(call, world)?, None, call.now))
    }),
    ("GET", "le/{ou}/content/modules/{module}", module),
    ("GET", "le/{ou}/content/modules/{module}/structure/", structure),
    ("GET", "le/{ou}/content/topics/{topic}", topic),
    ("GET", "le/{ou}/content/topics/{topic}/file", file),
    ("GET", "le/content/myItems/", |call, world| scheduled(call, world, false)),
    ("GET", "le/content/myItems/due/", |call, world| scheduled(call, world, true)),
    ("GET", "le/{ou}/content/myItems/", |call, world| scheduled(call, world, false)),
    ("GET", "le/{ou}/content/myItems/due/", |call, world| scheduled(call, world, true)),
];

/// A file's address has raw spaces in it, and an activity's is relative.
fn url(course: &Course, topic: &Topic) -> Option<String> {
    match &topic.target {
        Target::File(file) => Some(format!("{}{}", course.files_path(), file.name)),
        Target::Broken => None,
        Target::Locked => Some(format!("{}{}.pdf", course.files_path(), topic.title)),
        Target::Video => Some("d2l:brightspace:content:sandbox:tenant:video:1/latest".to_owned()),
        Target::Link(url) => Some(url.clone()),
        Target::ExternalTool => {
            Some(format!("/d2l/common/dialogs/quickLink/quickLink.d2l?ou={}&type=lti", course.id))
        }
        Target::Activity(tool, id) => Some(format!(
            "/d2l/common/dialogs/quickLink/quickLink.d2l?ou={}&type={}&rcode=sandbox-{id}",
            course.id,
            tool.name()
        )),
    }
}

fn activity_type(topic: &Topic) -> u8 {
    match topic.target {
        Target::File(_) | Target::Broken | Target::Locked | Target::Video => 1,
        Target::Link(_) => 2,
        Target::ExternalTool => 7,
        Target::Activity(tool, _) => tool as u8,
    }
}

fn toc_topic(course: &Course, id: i64, topic: &Topic) -> Value {
    let (tool, item) = topic.activity().unwrap_or((Tool::Content, id));
    let kind = match topic.target {
        Target::Video => "ContentService",
        _ if activity_type(topic) == 1 => "File",
        _ => "Link",
    };
    json!({
        "TopicId": id, "Identifier": id.to_string(),
        "TypeIdentifier": kind,
        "Title": topic.title, "Bookmarked": false, "Unread": topic.completed.is_none(), "Url": url(course, topic),
        "SortOrder": id, "StartDateTime": date(course, topic.dates.opens),
        "EndDateTime": date(course, topic.dates.closes), "ActivityId": fields::activity_id(tool, item),
        "CompletionType": if topic.optional { 3 } else { 2 }, "IsExempt": topic.exempt, "IsHidden": false,
        "IsLocked": matches!(topic.target, Target::Locked), "IsBroken": matches!(topic.target, Target::Broken),
        "ToolId": topic.activity().map(|(tool, _)| tool as u32 * 1000),
        "ToolItemId": topic.activity().map(|(_, id)| id), "ActivityType": activity_type(topic), "GradeItemId": null,
        "LastModifiedDate": date(course, topic.modified), "Description": rich_text(""),
    })
}

fn table_of_contents(call: &Call, world: &mut World) -> Reply {
    let course = &*access::course(call, world)?;
    let everything = call.parsed("ignoreDateRestrictions")?.unwrap_or(false);
    let wanted = call.query("title").unwrap_or("").to_lowercase();
    let only: Option<i64> = call.parsed("moduleId")?;

    let mut topics: HashMap<i64, Vec<Value>> = HashMap::new();
    for (id, topic) in course.topics.iter().filter(|(_, topic)| topic.title.to_lowercase().contains(&wanted))
    {
        topics.entry(topic.module).or_default().push(toc_topic(course, *id, topic));
    }
    // A child has a higher ID than its parent, so going backwards finishes it first.
    let mut modules: HashMap<Option<i64>, Vec<Value>> = HashMap::new();
    let mut take = |modules: &mut HashMap<_, Vec<Value>>, id: i64, module: &Module| {
        let mut entry = json!({
            "ModuleId": id, "Title": module.title, "SortOrder": id, "StartDateTime": date(course, module.opens),
            "EndDateTime": null, "IsHidden": false, "IsLocked": false, "PacingStartDate": null,
            "PacingEndDate": null, "DefaultPath": course.files_path(),
            "LastModifiedDate": date(course, course.start), "Description": rich_text(&module.html),
        });
        entry["Modules"] = modules.remove(&Some(id)).into_iter().flatten().rev().collect();
        entry["Topics"] = topics.remove(&id).unwrap_or_default().into();
        entry
    };
    for (id, module) in
        course.modules.iter().rev().filter(|(id, _)| everything || course.has_opened(**id, call.now))
    {
        let entry = take(&mut modules, *id, module);
        if only == Some(*id) {
            return json(json!({ "Modules": [entry] }));
        }
        modules.entry(module.parent).or_default().push(entry);
    }
    if only.is_some() {
        return Err(Refusal::NotFound);
    }
    json(json!({ "Modules": modules.remove(&None).into_iter().flatten().rev().collect::<Value>() }))
}

fn module_object(course: &Course, id: i64, module: &Module, now: i64) -> Value {
    let brief = |child: Value| json!({ "Id": child["Id"], "Title": child["Title"], "Type": child["Type"] });
    json!({
        "Id": id, "Type": 0, "Title": module.title, "ShortTitle": "", "ParentModuleId": module.parent,
        "Structure": children(course, Some(id), now).into_iter().map(brief).collect::<Value>(),
        "ModuleStartDate": date(course, module.opens), "ModuleEndDate": null, "ModuleDueDate": null,
        "IsHidden": false, "IsLocked": false, "Description": rich_text(&module.html),
        "LastModifiedDate": date(course, course.start),
    })
}

fn topic_object(course: &Course, id: i64, topic: &Topic) -> Value {
    json!({
        "Id": id, "Type": 1, "TopicType": if activity_type(topic) == 1 { 1 } else { 3 }, "Title": topic.title,
        "ShortTitle": "", "ParentModuleId": topic.module, "Url": url(course, topic),
        "StartDate": date(course, topic.dates.opens), "EndDate": date(course, topic.dates.closes),
        "DueDate": date(course, topic.dates.due), "IsHidden": false, "IsExempt": topic.exempt,
        "IsLocked": matches!(topic.target, Target::Locked),
        "IsBroken": matches!(topic.target, Target::Broken), "ActivityType": activity_type(topic),
        "ToolItemId": topic.activity().map(|(_, id)| id), "Description": rich_text(""),
        "LastModifiedDate": date(course, topic.modified),
    })
}

fn children(course: &Course, parent: Option<i64>, now: i64) -> Vec<Value> {
    let modules =
        course.modules.iter().filter(|(id, module)| module.parent == parent && course.has_opened(**id, now));
    let topics = course.topics.iter().filter(|(_, topic)| Some(topic.module) == parent);
    let modules = modules.map(|(id, module)| module_object(course, *id, module, now));
    modules.chain(topics.map(|(id, topic)| topic_object(course, *id, topic))).collect()
}

fn open_module<'a>(call: &Call, course: &'a Course, id: i64) -> Result<&'a Module, Refusal> {
    let module = course.modules.get(&id).ok_or(Refusal::NotFound)?;
    if course.has_opened(id, call.now) || call.user()?.teaches {
        Ok(module)
    } else {
        Err(Refusal::NotAuthorized)
    }
}

fn open_topic<'a>(call: &Call, course: &'a Course) -> Result<&'a Topic, Refusal> {
    let topic = course.topics.get(&call.ids[1]).ok_or(Refusal::NotFound)?;
    open_module(call, course, topic.module).map(|_| topic)
}

fn module(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    json(module_object(course, call.ids[1], open_module(call, course, call.ids[1])?, call.now))
}

fn structure(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    open_module(call, course, call.ids[1])?;
    json(children(course, Some(call.ids[1]), call.now))
}

fn topic(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    json(topic_object(course, call.ids[1], open_topic(call, course)?))
}

fn file(call: &Call, world: &mut World) -> Reply {
    let disposition = if call.parsed("stream")? == Some(true) { "inline" } else { "attachment" };
    match &open_topic(call, access::course(call, world)?)?.target {
        Target::File(file) => fields::download(file, disposition),
        Target::Broken => Err(Refusal::NotFound),
        Target::Locked => Err(Refusal::NotAuthorized),
        _ => Err(Refusal::InvalidParameters("The topic is not a file.".to_owned())),
    }
}

/// With `still_due`, only what has a due date and is not completed, unless `completion` says otherwise.
fn scheduled(call: &Call, world: &mut World, still_due: bool) -> Reply {
    let (user, size, period) = (call.user()?, world.term.page_size, call.period()?);
    let done = match call.parsed("completion")?.unwrap_or(if still_due { 3 } else { 1 }) {
        1 => None,
        2 => Some(true),
        3 => Some(false),
        _ => return Err(Refusal::bad_parameter("completion")),
    };
    let completed = |topic: &Topic| topic.completed.filter(|_| user.id == LEARNER);
    let is_wanted = |topic: &Topic| {
        let dates = topic.dates;
        let when = if still_due { dates.due } else { dates.due.or(dates.closes).or(dates.opens) };
        when.is_some_and(|when| period.overlaps(when, when))
            && done.is_none_or(|done| done == completed(topic).is_some())
    };
    let items: Vec<_> = (access::courses(call, world)?.into_iter())
        .flat_map(|course| course.topics.iter().map(move |(id, topic)| (course, id, topic)))
        .filter(|(_, _, topic)| is_wanted(topic))
        .collect();
    paging::linked(call, items.into_iter(), size, |(course, id, topic)| {
        json!({
            "UserId": user.id.to_string(), "OrgUnitId": course.id.to_string(), "ItemId": id,
            "ItemName": topic.title, "ItemType": 1, "ItemUrl": Tool::Content.page(course.id, *id),
            "StartDate": date(course, topic.dates.opens), "EndDate": date(course, topic.dates.closes),
            "DueDate": date(course, topic.dates.due), "CompletionType": if topic.optional { 3 } else { 2 },
            "DateCompleted": date(course, completed(topic)), "ActivityType": activity_type(topic),
            "IsExempt": topic.exempt,
        })
    })
}
