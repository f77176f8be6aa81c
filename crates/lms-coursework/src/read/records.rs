//! Announcements, grades and assignments.

use std::cmp::Reverse;

use jiff::Timestamp;
use serde_json::Value;

use super::{Lenient, Reader, attachments, digest, identified, title};
use crate::model::{Announcement, Assignment, Grade, GradeKind, Submission, Work, WorkStatus};

impl Reader {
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

    /// Reads `mysubmissions`. An empty reply proves nothing about work that is done on paper or in person.
    pub fn work(&self, course: &str, id: &str, folder: &Value, entities: &[Value]) -> Work {
        let base = format!("/{course}/dropbox/folders/{id}");
        let online = !matches!(folder.field("SubmissionType").code(), Some(2 | 3));
        // With this completion type, the due date passing completes it for everyone.
        let completes_itself = folder.field("CompletionType").code() == Some(1);
        let mut work = Work::UNKNOWN;
        let (mut completed, mut certain) = (false, online);
        for entity in entities {
            let status = entity.field("Status").code();
            // A zero for missing work completes it too.
            let is_zero = entity.field("Feedback").field("Score").number() == Some(0.0);
            let is_complete =
                entity.field("CompletionDate").instant().is_some() && !completes_itself && !is_zero;
            completed |= status == Some(1) || is_complete;
            certain &= status == Some(0) || entity.field("Submissions").is_array();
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
                work.score = feedback
                    .field("Score")
                    .number()
                    .filter(|_| feedback.field("IsGraded").flag() != Some(false));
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

fn first_instant(item: &Value, fields: &[&str]) -> Option<Timestamp> {
    fields.iter().find_map(|name| item.field(name).instant())
}
