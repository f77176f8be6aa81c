//! Quizzes. No route lets anyone take one.

use serde_json::{Value, json};

use super::fields::{self, date, rich_text};
use super::reply::json;
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::lms::World;
use crate::term::model::{Course, Denial, Quiz, Tool};
use crate::users::LEARNER;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/quizzes/", list),
    ("GET", "le/{ou}/quizzes/{quiz}", one),
    ("GET", "le/{ou}/quizzes/{quiz}/attempts/", attempts),
    ("GET", "le/{ou}/quizzes/{quiz}/questions/", questions),
];

fn course<'a>(call: &Call, world: &'a mut World) -> Result<&'a Course, Refusal> {
    let course = access::course(call, world)?;
    if course.quirks.refuses_quizzes && !call.user()?.teaches {
        return Err(Refusal::Denied(Denial::Problem, course.id, "Quizzing.SeeQuizzing"));
    }
    Ok(course)
}

fn quiz<'a>(call: &Call, course: &'a Course) -> Result<&'a Quiz, Refusal> {
    course.quizzes.get(&call.ids[1]).ok_or(Refusal::NotFound)
}

fn render(course: &Course, id: i64, quiz: &Quiz) -> Value {
    let text = |html: &str| json!({ "Text": rich_text(html), "IsDisplayed": !html.is_empty() });
    json!({
        "QuizId": id, "Name": quiz.name, "IsActive": quiz.active, "SortOrder": id, "GradeItemId": null,
        "CategoryId": null, "Instructions": text(""), "Description": text("<p>You have two attempts.</p>"),
        "Header": text(""), "Footer": text(""), "StartDate": date(course, quiz.dates.opens),
        "EndDate": date(course, quiz.dates.closes), "DueDate": date(course, quiz.dates.due),
        "DisplayInCalendar": quiz.dates.in_calendar, "ActivityId": fields::activity_id(Tool::Quizzes, id),
        "AllowOnlyUsersWithSpecialAccess": quiz.dates.special_access,
        "AttemptsAllowed": { "IsUnlimited": false, "NumberOfAttemptsAllowed": 2 },
        "SubmissionTimeLimit": { "IsEnforced": true, "ShowClock": true, "TimeLimitValue": 30 },
    })
}

fn list(call: &Call, world: &mut World) -> Reply {
    let size = world.term.page_size;
    let course = course(call, world)?;
    let listed: Vec<_> = course.quizzes.iter().filter(|(_, quiz)| quiz.listed).collect();
    paging::linked(call, listed.into_iter(), size, |(id, quiz)| render(course, *id, quiz))
}

fn one(call: &Call, world: &mut World) -> Reply {
    let course = course(call, world)?;
    json(render(course, call.ids[1], quiz(call, course)?))
}

/// A quiz has an attempt if the main learner completed its content item.
fn attempts(call: &Call, world: &mut World) -> Reply {
    let course = &*access::taught(call, world)?;
    quiz(call, course)?;
    let item = course.topics.values().find(|topic| topic.activity() == Some((Tool::Quizzes, call.ids[1])));
    let completed = item.and_then(|topic| topic.completed);
    paging::linked(call, completed.into_iter(), paging::PAGE, |completed| {
        json!({
            "AttemptId": call.ids[1], "QuizId": call.ids[1], "UserId": LEARNER, "AttemptNumber": 1, "Score": null,
            "Started": date(course, completed - 1200), "Completed": date(course, completed), "IsPublished": true,
        })
    })
}

/// The sandbox's quizzes have no questions.
fn questions(call: &Call, world: &mut World) -> Reply {
    quiz(call, access::taught(call, world)?)?;
    json(json!({ "Objects": [], "Next": null }))
}
