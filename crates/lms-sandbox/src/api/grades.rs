//! The grade book.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::fields::{RichTextInput, date, rich_text};
use super::reply::{json, raw};
use super::routing::Route;
use super::{Call, Refusal, Reply, access, paging};
use crate::lms::World;
use crate::term::gradebook::{CategoryRules, GradingSystem, ItemRules};
use crate::term::model::{Course, Grade, GradeItem, GradeKind};
use crate::users::INSTRUCTOR;

pub(super) const ROUTES: &[Route] = &[
    ("GET", "le/{ou}/grades/", items),
    ("GET", "le/{ou}/grades/categories/", categories),
    ("GET", "le/{ou}/grades/setup/", setup),
    ("GET", "le/{ou}/grades/schemes/", schemes),
    ("GET", "le/{ou}/grades/values/myGradeValues/", mine),
    ("GET", "le/{ou}/grades/{item}/values/myGradeValue", one),
    ("PUT", "le/{ou}/grades/{item}/values/{user}", set),
    ("GET", "le/{ou}/grades/final/values/myGradeValue", my_final),
    ("GET", "le/grades/final/values/myGradeValues/", my_finals),
];

/// Points are written with nine decimals, which only raw JSON can keep.
#[derive(Serialize)]
struct GradeValue {
    #[serde(flatten)]
    points: BTreeMap<&'static str, Option<Box<RawValue>>>,
    #[serde(flatten)]
    rest: Value,
}

fn kind_name(kind: GradeKind) -> &'static str {
    match kind {
        GradeKind::Numeric => "Numeric",
        GradeKind::PassFail => "PassFail",
        GradeKind::Text => "Text",
        GradeKind::Final => "Final Calculated Grade",
        GradeKind::Category => "Category",
    }
}

fn render(course: &Course, id: i64, item: &GradeItem, grade: &Grade) -> GradeValue {
    let decimal = |number: f64| RawValue::from_string(format!("{number:.9}")).ok();
    let points = match item.kind {
        GradeKind::Text => BTreeMap::new(),
        _ => BTreeMap::from([
            ("PointsNumerator", decimal(grade.points)),
            ("PointsDenominator", decimal(item.out_of)),
            ("WeightedNumerator", None),
            ("WeightedDenominator", None),
        ]),
    };
    let rest = json!({
        "DisplayedGrade": item.displayed(grade),
        "GradeObjectIdentifier": id.to_string(), "GradeObjectName": item.name,
        "GradeObjectType": item.kind as u8, "GradeObjectTypeName": kind_name(item.kind),
        "Comments": rich_text(&grade.comment), "PrivateComments": rich_text(""),
        "LastModified": date(course, grade.at),
        "LastModifiedBy": if course.quirks.by_the_book { json!(INSTRUCTOR.to_string()) } else { json!(INSTRUCTOR) },
        "ReleasedDate": date(course, grade.at),
    });
    GradeValue { points, rest }
}

fn mine(call: &Call, world: &mut World) -> Reply {
    let (user, course) = (call.user()?, &*access::course(call, world)?);
    let values: Vec<GradeValue> = (course.grades.iter())
        .filter_map(|(id, item)| Some(render(course, *id, item, item.values.get(&user.id)?)))
        .collect();
    if values.is_empty() && course.quirks.by_the_book { Err(Refusal::NotFound) } else { json(values) }
}

fn one(call: &Call, world: &mut World) -> Reply {
    let course = access::course(call, world)?;
    let item = course.grades.get(&call.ids[1]).ok_or(Refusal::NotFound)?;
    json(render(course, call.ids[1], item, item.values.get(&call.user()?.id).ok_or(Refusal::NotFound)?))
}

fn final_grade(course: &Course, user: i64) -> Option<GradeValue> {
    let kind = GradeKind::Final;
    let item = GradeItem { name: kind_name(kind).to_owned(), kind, out_of: 100.0, values: BTreeMap::new() };
    let latest = course.grades.values().filter_map(|item| Some(item.values.get(&user)?.at)).max();
    let grade = Grade::new(*course.final_grades.get(&user)?, latest.unwrap_or_default(), "");
    Some(render(course, 9_000_000 + course.id, &item, &grade))
}

fn my_final(call: &Call, world: &mut World) -> Reply {
    json(final_grade(access::course(call, world)?, call.user()?.id).ok_or(Refusal::NotFound)?)
}

fn my_finals(call: &Call, world: &mut World) -> Reply {
    let (user, size) = (call.user()?, world.term.page_size);
    let labelled = |course: &Course| {
        let mut value = final_grade(course, user.id)?;
        (value.rest["UserId"], value.rest["OrgUnitId"]) =
            (user.id.to_string().into(), course.id.to_string().into());
        Some(value)
    };
    let values: Vec<GradeValue> = access::courses(call, world)?.into_iter().filter_map(labelled).collect();
    paging::linked(call, values.into_iter(), size, |value| value)
}

/// The course in the path, if the caller may read how its grades add up.
fn with_rules<'a>(call: &Call, world: &'a mut World) -> Result<&'a Course, Refusal> {
    let course = access::course(call, world)?;
    if course.gradebook.refused { access::instructor(call).map(|()| &*course) } else { Ok(course) }
}

fn setup(call: &Call, world: &mut World) -> Reply {
    let system = format!("{:?}", with_rules(call, world)?.gradebook.system);
    json(json!({ "GradingSystem": system, "IsNullGradeZero": false, "DefaultGradeSchemeId": 0 }))
}

/// The items of one category, or with `None` all of them.
fn members(course: &Course, category: Option<i64>) -> impl Iterator<Item = (i64, &GradeItem, ItemRules)> {
    (course.grades.iter().filter(|(_, item)| item.kind != GradeKind::Category))
        .map(|(id, item)| (*id, item, course.gradebook.items.get(id).copied().unwrap_or_default()))
        .filter(move |(.., rules)| category.is_none() || rules.category == category)
}

/// Inside a category, an item's weight is its percentage of that category.
fn weight(course: &Course, item: &GradeItem, rules: ItemRules) -> Option<f64> {
    let siblings = || members(course, rules.category);
    let weight = match rules.category.and_then(|id| course.gradebook.categories.get(&id)) {
        None => rules.weight,
        Some(category) if category.even => 100.0 / siblings().count() as f64,
        Some(_) => 100.0 * item.out_of / siblings().map(|(_, item, _)| item.out_of).sum::<f64>(),
    };
    (course.gradebook.system == GradingSystem::Weighted).then_some(weight)
}

fn item_list(course: &Course, category: Option<i64>) -> Value {
    let entry = |(id, item, rules): (i64, &GradeItem, ItemRules)| {
        json!({
            "Id": id, "Name": item.name, "ShortName": "", "GradeType": kind_name(item.kind),
            "MaxPoints": item.out_of, "CanExceedMaxPoints": true, "IsBonus": rules.bonus,
            "ExcludeFromFinalGradeCalculation": rules.excluded, "CategoryId": rules.category.unwrap_or(0),
            "Weight": weight(course, item, rules),
            "GradeSchemeId": null, "Description": rich_text(""), "IsHidden": false,
        })
    };
    members(course, category).map(entry).collect()
}

fn items(call: &Call, world: &mut World) -> Reply {
    json(item_list(with_rules(call, world)?, None))
}

fn categories(call: &Call, world: &mut World) -> Reply {
    let course = with_rules(call, world)?;
    let weighted = course.gradebook.system == GradingSystem::Weighted;
    let entry = |(id, rules): (&i64, &CategoryRules)| {
        json!({
            "Id": id, "Name": course.grades[id].name, "ShortName": "", "Grades": item_list(course, Some(*id)),
            "CanExceedMax": true, "ExcludeFromFinalGrade": false, "StartDate": null, "EndDate": null,
            "Weight": weighted.then_some(rules.weight), "MaxPoints": null, "AutoPoints": null,
            "WeightDistributionType": weighted.then_some(if rules.even { 1 } else { 2 }),
            "NumberOfHighestToDrop": 0, "NumberOfLowestToDrop": rules.drops_lowest,
        })
    };
    json(course.gradebook.categories.iter().map(entry).collect::<Value>())
}

fn schemes(call: &Call, world: &mut World) -> Reply {
    access::taught(call, world)?;
    let ranges = [(0, "F"), (50, "D"), (60, "C"), (70, "B"), (80, "A-"), (85, "A")]
        .map(|(start, symbol)| json!({ "PercentStart": start, "Symbol": symbol, "AssignedValue": null }));
    json(json!([
        { "Id": 0, "Name": "Percentage", "ShortName": "%", "Ranges": [] },
        { "Id": 1, "Name": "Letter grades", "ShortName": "Letters", "Ranges": ranges },
    ]))
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct NewGrade {
    grade_object_type: u8,
    points_numerator: f64,
    comments: RichTextInput,
}

fn set(call: &Call, world: &mut World) -> Reply {
    let course = access::taught(call, world)?;
    let item = course.grades.get_mut(&call.ids[1]).filter(|_| course.members.contains_key(&call.ids[2]));
    let item = item.ok_or(Refusal::NotFound)?;
    let new: NewGrade = call.json()?;
    if item.kind != GradeKind::Numeric || new.grade_object_type != item.kind as u8 {
        return Err(Refusal::bad_parameter("GradeObjectType"));
    }
    item.values.insert(call.ids[2], Grade::new(new.points_numerator, call.now, &new.comments.html()));
    raw(())
}
