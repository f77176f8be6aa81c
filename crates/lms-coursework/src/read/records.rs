//! Enrollments, announcements, grades and assignments.

use std::cmp::Reverse;
use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{Lenient, Reader, attachments, digest, identified, is_server_id, title};
use crate::model::{
    Announcement, Assignment, Course, CourseState, Grade, GradeKind, Submission, Work, WorkStatus,
};

/// Org unit types are each institution's own, so all are taken for courses but those named like these.
const NOT_COURSES: [&str; 13] = [
    "campus",
    "college",
    "department",
    "division",
    "faculty",
    "group",
    "organisation",
    "organization",
    "program",
    "school",
    "semester",
    "template",
    "term",
];

/// Work is often due just after a course's end date, so one that can still be entered stays current this long.
const GRACE: SignedDuration = SignedDuration::from_hours(14 * 24);

impl Reader {
    /// Current courses first, pinned ones leading; ended ones last, the latest leading.
    pub fn courses(&self, enrollments: &[Value], now: Timestamp) -> Vec<Course> {
        let mut seen = HashSet::new();
        let mut courses: Vec<_> = enrollments
            .iter()
            .filter(|enrollment| enrollment.is_object() && is_course(enrollment.field("OrgUnit")))
            .map(|enrollment| (self.course(enrollment, now), enrollment.field("PinDate").is_null()))
            .filter(|(course, _)| seen.insert(course.id.clone()))
            .collect();
        courses.sort_by_cached_key(|(course, unpinned)| {
            let ended = course.ends.filter(|_| course.state == CourseState::Ended);
            (course.state, Reverse(ended), *unpinned, course.name.to_lowercase())
        });
        courses.into_iter().map(|(course, _)| course).collect()
    }

    fn course(&self, enrollment: &Value, now: Timestamp) -> Course {
        let (unit, access) = (enrollment.field("OrgUnit"), enrollment.field("Access"));
        let id = unit.any_field(&["Id", "Identifier"]).id().unwrap_or_else(|| digest(unit));
        let (starts, ends) = (access.field("StartDate").instant(), access.field("EndDate").instant());
        // `IsActive` stays true long after a course has closed, so it only speaks when `CanAccess` does not.
        let can_enter = access.field("CanAccess").flag().or(access.field("IsActive").flag()).unwrap_or(true);
        let grace = if access.field("CanAccess").is_true() { GRACE } else { SignedDuration::ZERO };
        let awaits_activation =
            !can_enter && access.field("IsActive").flag() == Some(false) && ends.is_some_and(|end| end > now);
        let state = if awaits_activation || starts.is_some_and(|start| start > now) {
            CourseState::Upcoming
        } else if !can_enter || ends.is_some_and(|end| now.duration_since(end) > grace) {
            CourseState::Ended
        } else {
            CourseState::Current
        };
        let code = unit.field("Code").line();
        Course {
            name: title(unit, &code.clone().unwrap_or_else(|| format!("Course {id}"))),
            code,
            state,
            open: can_enter && state != CourseState::Ended && is_server_id(&id),
            starts,
            ends,
            url: self.page(&format!("/d2l/home/{}", if is_server_id(&id) { &id } else { "" })),
            id,
        }
    }

    /// Pinned ones first, then the newest.
    pub fn news(&self, course: &str, items: &[Value]) -> Vec<Announcement> {
        let mut news: Vec<_> = identified(items, &["Id"])
            .filter(|(_, item)| item.field("IsPublished").flag() != Some(false))
            .map(|(id, item)| Announcement {
                title: title(item, "Untitled announcement"),
                body: self.sanitiser.rich_text(item.field("Body")),
                posted: first_instant(item, &["StartDate", "CreatedDate", "LastModifiedDate"]),
                pinned: item.field("IsPinned").is_true(),
                attachments: attachments(
                    item.field("Attachments"),
                    &format!("/{course}/news/{id}/attachments"),
                ),
                url: self.item_page(course, &id, || format!("/d2l/le/news/{course}/{id}/view")),
                id,
            })
            .collect();
        news.sort_by_key(|item| Reverse((item.pinned, item.posted)));
        news
    }

    /// Reads grade values.
    pub fn grades(&self, course: &str, items: &[Value]) -> Vec<Grade> {
        identified(items, &["GradeObjectIdentifier"])
            .map(|(id, item)| Grade {
                id,
                name: title(item, "Untitled grade"),
                kind: match item.field("GradeObjectType").code() {
                    Some(7 | 8) => GradeKind::Final,
                    Some(9) => GradeKind::Category,
                    _ => GradeKind::Item,
                },
                displayed: item.field("DisplayedGrade").line(),
                points: item.field("PointsNumerator").number(),
                out_of: item.field("PointsDenominator").number(),
                // `PrivateComments` are the grader's own notes, even where the server lets them out.
                feedback: self.sanitiser.rich_text(item.field("Comments")),
                graded: item.field("ReleasedDate").instant().max(item.field("LastModified").instant()),
                url: self.page(&format!("/d2l/lms/grades/my_grades/main.d2l?ou={course}")),
            })
            .collect()
    }

    /// Reads an assignment folder, to which `work` was handed in.
    pub fn assignment(&self, course: &str, id: &str, folder: &Value, work: Work) -> Assignment {
        let route = format!("/{course}/dropbox/folders/{id}/attachments");
        Assignment {
            id: id.to_owned(),
            name: title(folder, "Untitled assignment"),
            instructions: self.sanitiser.rich_text(folder.field("CustomInstructions")),
            attachments: attachments(folder.field("Attachments"), &route),
            due: folder.field("DueDate").when(),
            closes: folder.field("Availability").field("EndDate").when(),
            out_of: folder.field("Assessment").field("ScoreDenominator").number(),
            work,
            url: self.assignment_page(course, id),
        }
    }

    pub(super) fn assignment_page(&self, course: &str, id: &str) -> String {
        self.item_page(course, id, || {
            format!("/d2l/lms/dropbox/user/folder_submit_files.d2l?db={id}&grpid=0&ou={course}")
        })
    }

    /// Reads `mysubmissions`. An empty reply proves nothing about work that is not handed in `online`.
    pub fn work(&self, course: &str, folder: &str, entities: &[Value], online: bool) -> Work {
        let base = format!("/{course}/dropbox/folders/{folder}");
        let mut work = Work::UNKNOWN;
        let (mut completed, mut certain) = (false, online);
        for entity in entities {
            let status = entity.field("Status").code();
            completed |= status == Some(1) || entity.field("CompletionDate").instant().is_some();
            certain &= status == Some(0) || (status.is_none() && entity.field("Submissions").is_array());
            let submissions = identified(entity.field("Submissions").objects(), &["Id"]);
            work.submissions.extend(submissions.map(|(id, item)| Submission {
                submitted: item.field("SubmissionDate").instant(),
                by: item.field("SubmittedBy").field("DisplayName").line(),
                comment: self.sanitiser.rich_text(item.field("Comment")),
                files: attachments(item.field("Files"), &format!("{base}/submissions/{id}/files")),
            }));

            let (feedback, owner) = (entity.field("Feedback"), entity.field("Entity"));
            let is_draft = status == Some(2);
            if feedback.is_object() && !is_draft {
                let is_group =
                    owner.field("EntityType").line().is_some_and(|it| it.eq_ignore_ascii_case("group"));
                let kind = if is_group { "group" } else { "user" };
                let id = owner.any_field(&["EntityId", "Id"]).id().unwrap_or_else(|| digest(owner));
                work.score = feedback.field("Score").number();
                work.feedback = self.sanitiser.rich_text(feedback.field("Feedback"));
                work.feedback_files =
                    attachments(feedback.field("Files"), &format!("{base}/feedback/{kind}/{id}/attachments"));
            }
        }
        work.submissions.sort_by_key(|submission| Reverse(submission.submitted));
        if completed || !work.submissions.is_empty() {
            work.status = WorkStatus::Submitted;
        } else if certain {
            work.status = WorkStatus::Open;
        }
        work
    }
}

/// False for work on paper or observed in person.
pub fn is_handed_in_online(folder: &Value) -> bool {
    !matches!(folder.field("SubmissionType").code(), Some(2 | 3))
}

fn is_course(unit: &Value) -> bool {
    let kind = unit.field("Type");
    let names = ["Code", "Name"].into_iter().filter_map(|name| kind.field(name).line());
    let names: Vec<_> = names.map(|name| name.to_lowercase()).collect();
    // The last word says what a thing is: a "Course Template" is no course, a "Summer School Course" is one.
    let is_container = |name: &String| NOT_COURSES.iter().any(|word| name.ends_with(word));
    // Type 3 is the usual course offering, whatever an institution calls it.
    let is_offering =
        kind.field("Id").code() == Some(3) || names.iter().any(|name| name.ends_with("offering"));
    is_offering || !names.iter().any(is_container)
}

fn first_instant(item: &Value, fields: &[&str]) -> Option<Timestamp> {
    fields.iter().find_map(|name| item.field(name).instant())
}
