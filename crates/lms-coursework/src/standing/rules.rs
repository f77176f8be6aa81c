//! A gradebook's rules, read from the three routes that give them.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::read::Lenient;

/// How a course's marks add up.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gradebook {
    pub(super) system: System,
    /// Whether Brightspace's own total counts work with no mark as zero.
    pub(super) unmarked_is_zero: bool,
    pub(super) categories: Vec<Category>,
    pub(super) items: Vec<Item>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum System {
    Points,
    Weighted,
    Formula,
    /// One that we do not know, or rules with a part missing.
    Unclear,
}

/// How a weighted category shares its weight among its items.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Spread {
    ByWeight,
    Evenly,
    ByPoints,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Category {
    pub id: String,
    pub name: String,
    pub weight: Option<f64>,
    pub spread: Spread,
    pub drop_lowest: usize,
    pub drop_highest: usize,
    pub can_exceed: bool,
    pub excluded: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Item {
    pub id: String,
    pub name: String,
    pub category: Option<String>,
    pub out_of: Option<f64>,
    pub weight: Option<f64>,
    pub bonus: bool,
    pub can_exceed: bool,
    /// It is left out by name, or is of a type that never counts, such as text or a running total.
    pub excluded: bool,
}

impl Gradebook {
    /// From the replies of `grades/setup/`, `grades/` and `grades/categories/`.
    pub fn read(setup: &Value, items: &[Value], categories: &[Value]) -> Self {
        // An item can be listed by itself, under its category, or both.
        let under_categories = categories.iter().flat_map(|category| {
            category.field("Grades").objects().map(|item| (item, category.field("Id").id()))
        });
        let nested: Vec<_> = under_categories.collect();
        let parents: HashMap<_, _> =
            nested.iter().filter_map(|(item, parent)| item.field("Id").id().zip(parent.clone())).collect();
        let listed: Vec<_> = items.iter().chain(nested.iter().map(|(item, _)| *item)).collect();
        let mut is_whole = listed.iter().copied().chain(categories).all(|it| it.field("Id").id().is_some());

        let categories: Vec<_> = categories.iter().filter_map(read_category).collect();
        let known: HashSet<_> = categories.iter().map(|category| category.id.clone()).collect();
        let mut seen = known.clone();
        let mut items: Vec<_> = listed.into_iter().filter_map(read_item).collect();
        items.retain(|item| seen.insert(item.id.clone()));
        for item in &mut items {
            item.category = item.category.take().or_else(|| parents.get(&item.id).cloned());
            is_whole &= item.category.take_if(|id| !known.contains(id)).is_none();
        }
        let system = match setup.field("GradingSystem").line().unwrap_or_default().to_lowercase().as_str() {
            "formula" => System::Formula,
            "points" if is_whole => System::Points,
            "weighted" if is_whole => System::Weighted,
            _ => System::Unclear,
        };
        Self { system, unmarked_is_zero: setup.field("IsNullGradeZero").is_true(), categories, items }
    }
}

fn amount(value: &Value) -> Option<f64> {
    value.number().filter(|number| *number >= 0.0)
}

fn read_category(category: &Value) -> Option<Category> {
    let count = |name| category.field(name).code().and_then(|count| count.try_into().ok()).unwrap_or(0);
    Some(Category {
        id: category.field("Id").id()?,
        name: category.field("Name").line().unwrap_or_else(|| "Untitled category".to_owned()),
        weight: amount(category.field("Weight")),
        spread: match category.field("WeightDistributionType").code() {
            Some(1) => Spread::Evenly,
            Some(2) => Spread::ByPoints,
            _ => Spread::ByWeight,
        },
        drop_lowest: count("NumberOfLowestToDrop"),
        drop_highest: count("NumberOfHighestToDrop"),
        can_exceed: category.field("CanExceedMax").flag() != Some(false),
        excluded: category.field("ExcludeFromFinalGrade").is_true(),
    })
}

fn read_item(item: &Value) -> Option<Item> {
    let kind = item.field("GradeType").line().unwrap_or_default().to_lowercase();
    let never_counts = ["text", "calculated", "formula", "final"].iter().any(|word| kind.contains(word));
    // A hidden item counts toward the final grade all the same.
    let name = match item.field("IsHidden").is_true() {
        true => "Hidden by the instructor".to_owned(),
        false => item.field("Name").line().unwrap_or_else(|| "Untitled grade".to_owned()),
    };
    Some(Item {
        id: item.field("Id").id()?,
        name,
        category: item.field("CategoryId").id().filter(|id| id != "0"),
        out_of: amount(item.field("MaxPoints")),
        weight: amount(item.field("Weight")),
        bonus: item.field("IsBonus").is_true(),
        can_exceed: item.field("CanExceedMaxPoints").flag() != Some(false),
        excluded: never_counts || item.field("ExcludeFromFinalGradeCalculation").is_true(),
    })
}
