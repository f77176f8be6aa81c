//! Assignment folders, and what is handed in to them.

use serde_json::{Value, json};

use super::fields::{self, RichText, date, file_list, rich_text};
use super::reply::{json, raw};
use super::routing::Route;
use super::{Call, Refusal, Reply, access, multipart};
use crate::lms::World;
use crate::term::model::{Course, Denial, Folder, Submission, Tool};
use crate::term::{GROUP, GROUP_NAME};
use crate::users::User;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/dropbox/folders/", list),
    ("GET", "le/{ou}/dropbox/folders/{folder}", one),
    ("GET", "le/{ou}/dropbox/folders/{folder}/attachments/{file}", attachment),
    ("GET", "le/{ou}/dropbox/folders/{folder}/submissions/", everyones),
    ("GET", "le/{ou}/dropbox/folders/{folder}/submissions/mysubmissions/", mine),
    ("POST", "le/{ou}/dropbox/folders/{folder}/submissions/mysubmissions/", submit),
    ("POST", "le/{ou}/dropbox/folders/{folder}/submissions/group/{group}/", submit),
    ("GET", "le/{ou}/dropbox/folders/{folder}/submissions/{submission}/files/{file}", submitted_file),
    ("GET", "le/{ou}/dropbox/folders/{folder}/feedback/user/{user}/attachments/{file}", feedback_file),
];

/// In characters.
const MAX_COMMENT: usize = 4000;

fn course<'a>(call: &Call, world: &'a mut World) -> Result<&'a mut Course, Refusal> {
    let course = access::course(call, world)?;
    if course.quirks.refuses_dropbox && !call.user()?.teaches {
        return Err(Refusal::Denied(Denial::Empty, course.id, "Dropbox.SeeDropbox"));
    }
    Ok(course)
}

fn folder<'a>(call: &Call, course: &'a Course) -> Result<&'a Folder, Refusal> {
    let teaches = call.user()?.teaches;
    course.folders.get(&call.ids[1]).filter(|folder| teaches || !folder.hidden).ok_or(Refusal::NotFound)
}

fn render(call: &Call, course: &Course, id: i64, folder: &Folder) -> Value {
    let dates = folder.dates;
    // Only submitting is restricted, which is 1: a number on some servers and a string on others.
    let restriction = if course.quirks.by_the_book { json!("1") } else { json!(1) };
    let availability = dates.opens.or(dates.closes).map(|_| {
        json!({
            "StartDate": date(course, dates.opens), "EndDate": date(course, dates.closes),
            "StartDateAvailabilityType": dates.opens.map(|_| &restriction),
            "EndDateAvailabilityType": dates.closes.map(|_| &restriction),
        })
    });
    let teaches = call.user().is_ok_and(|user| user.teaches);
    let counter = |count: usize| if teaches { count as i64 } else { -1 };
    let files = folder.submissions.values().map(|submission| submission.files.len()).sum();
    let submitters = learners(course).filter(|user| folder.handed_in(user.id).next().is_some()).count();
    let mut entry = json!({
        "Id": id, "CategoryId": null, "Name": folder.name, "CustomInstructions": rich_text(&folder.instructions),
        "Attachments": file_list(&folder.files, "Size"), "LinkAttachments": [],
        "TotalFiles": counter(files), "UnreadFiles": counter(files), "FlaggedFiles": counter(0),
        "TotalUsers": counter(learners(course).count()), "TotalUsersWithSubmissions": counter(submitters),
        "TotalUsersWithFeedback": counter(folder.feedback.len()),
        "Availability": availability, "GroupTypeId": folder.for_groups.then_some(1),
        "DueDate": date(course, dates.due), "DisplayInCalendar": dates.in_calendar,
        "Assessment": { "ScoreDenominator": folder.out_of, "Rubrics": [] }, "NotificationEmail": null,
        "IsHidden": folder.hidden, "IsAnonymous": false, "ActivityId": fields::activity_id(Tool::Dropbox, id),
        "DropboxType": if folder.for_groups { 1 } else { 2 }, "SubmissionType": if folder.on_paper { 2 } else { 0 },
        "CompletionType": 0, "GradeItemId": null, "AllowOnlyUsersWithSpecialAccess": dates.special_access,
        "AllowableFileType": 0, "CustomAllowableFileTypes": null,
    });
    if call.minor >= 98 {
        entry["SubmissionRule"] = 2.into();
    }
    entry
}

fn learners(course: &Course) -> impl Iterator<Item = &'static User> {
    course.members.keys().filter_map(|id| User::with_id(*id)).filter(|user| !user.teaches)
}

fn list(call: &Call, world: &mut World) -> Reply {
    let (teaches, course) = (call.user()?.teaches, &*course(call, world)?);
    let visible = course.folders.iter().filter(|(_, folder)| teaches || !folder.hidden);
    json(visible.map(|(id, folder)| render(call, course, *id, folder)).collect::<Value>())
}

fn one(call: &Call, world: &mut World) -> Reply {
    let course = course(call, world)?;
    json(render(call, course, call.ids[1], folder(call, course)?))
}

fn attachment(call: &Call, world: &mut World) -> Reply {
    fields::attachment(&folder(call, course(call, world)?)?.files, call.ids[2])
}

fn render_submission(course: &Course, id: i64, submission: &Submission) -> Value {
    let by_the_book = course.quirks.by_the_book;
    let mut files = file_list(&submission.files, "Size");
    for file in &mut files {
        (file["isRead"], file["isFlagged"]) = (false.into(), false.into());
        if !by_the_book {
            file["IsDeleted"] = false.into();
        }
    }
    let id_field = if by_the_book { "Id" } else { "Identifier" };
    let name = User::with_id(submission.by).map(User::name);
    json!({
        "Id": id, "SubmittedBy": { id_field: submission.by.to_string(), "DisplayName": name },
        "SubmissionDate": date(course, submission.at), "Comment": rich_text(&submission.comment), "Files": files,
    })
}

/// An `EntityDropbox`, if the user or their group has handed anything in or been given feedback.
fn entity(course: &Course, folder: &Folder, user: &User) -> Option<Value> {
    let latest = folder.handed_in(user.id).last().map(|(_, latest)| latest.at);
    let feedback = folder.feedback.get(&user.id);
    if latest.is_none() && feedback.is_none() {
        return None;
    }
    let entity = if folder.for_groups {
        json!({ "EntityId": GROUP, "EntityType": "Group", "Name": GROUP_NAME })
    } else {
        json!({ "EntityId": user.id, "EntityType": "User", "DisplayName": user.name() })
    };
    let submissions =
        folder.handed_in(user.id).map(|(id, submission)| render_submission(course, *id, submission));
    let mut entry = json!({
        "Entity": entity, "Status": if feedback.is_some() { 3 } else { 1 },
        "Submissions": submissions.collect::<Value>(), "CompletionDate": date(course, latest),
    });
    if let Some(feedback) = feedback {
        entry["Feedback"] = json!({
            "Score": feedback.score, "Feedback": rich_text(&feedback.html), "RubricAssessments": [],
            "IsGraded": feedback.graded, "Files": file_list(&feedback.files, "Size"), "Links": [],
        });
    }
    Some(entry)
}

fn mine(call: &Call, world: &mut World) -> Reply {
    let course = course(call, world)?;
    let folder = folder(call, course)?;
    match folder.withholds {
        Some(404) => Err(Refusal::NotFound),
        Some(_) => Err(Refusal::NotAuthorized),
        None if folder.is_closed(call.now) => Err(Refusal::Forbidden),
        None => json(entity(course, folder, call.user()?).as_slice()),
    }
}

fn everyones(call: &Call, world: &mut World) -> Reply {
    let course = &*access::taught(call, world)?;
    let folder = folder(call, course)?;
    let mut entities: Vec<Value> = learners(course).filter_map(|user| entity(course, folder, user)).collect();
    // The members of a group all give the same one.
    entities.dedup();
    json(entities)
}

fn submit(call: &Call, world: &mut World) -> Reply {
    let (user, course) = (call.user()?, course(call, world)?);
    let folder = folder(call, course)?;
    let group = call.ids.get(2);
    if group.is_some_and(|group| *group != GROUP) {
        return Err(Refusal::NotFound);
    }
    let is_open = folder.dates.opens <= Some(call.now) && !folder.is_closed(call.now) && !folder.on_paper;
    if user.teaches || course.quirks.refuses_uploads || !is_open || folder.for_groups != group.is_some() {
        return Err(Refusal::Forbidden);
    }
    let (comment, parts): (RichText, _) = multipart::json_then_rest(call)?;
    if parts.is_empty() {
        return Err(Refusal::InvalidParameters("A submission needs a file.".to_owned()));
    }
    let too_long = comment.text.as_ref().is_some_and(|text| text.chars().count() > MAX_COMMENT);
    // The real server blames the comment for a file with no Content-Disposition too.
    let files = parts.iter().map(multipart::Part::file).collect::<Option<_>>().filter(|_| !too_long);
    let files = files.ok_or(Refusal::ServerError("Submitted comments are too large."))?;
    course.submit(call.ids[1], user.id, call.now, &comment.html(), files);
    raw(())
}

fn submitted_file(call: &Call, world: &mut World) -> Reply {
    let (user, folder) = (call.user()?, folder(call, course(call, world)?)?);
    let submission = folder.submissions.get(&call.ids[2]).ok_or(Refusal::NotFound)?;
    if !(user.teaches || folder.for_groups || submission.by == user.id) {
        return Err(Refusal::NotAuthorized);
    }
    fields::attachment(&submission.files, call.ids[3])
}

fn feedback_file(call: &Call, world: &mut World) -> Reply {
    let (user, folder) = (call.user()?, folder(call, course(call, world)?)?);
    if !(user.teaches || user.id == call.ids[2]) {
        return Err(Refusal::NotAuthorized);
    }
    fields::attachment(&folder.feedback.get(&call.ids[2]).ok_or(Refusal::NotFound)?.files, call.ids[3])
}
