//! The rules of each course's gradebook, and the work in it that has no mark yet.

use std::collections::BTreeMap;

use crate::term::gradebook::{CategoryRules, GradingSystem, ItemRules};
use crate::term::model::{Course, GradeItem, GradeKind, Series};

pub(super) fn add_rules(course: &mut Course) {
    match course.code.as_str() {
        "BIOL-1010" => weighted(course),
        "MATH-2210" => points(course),
        "HIST-1420" => course.gradebook.refused = true,
        "COMP-2400" => course.gradebook.system = GradingSystem::Formula,
        _ => {}
    }
}

/// As the course's syllabus has it. The marks so far come to (40 × 86.25% + 10 × 90%) / 50 = 87%.
fn weighted(course: &mut Course) {
    course.gradebook.system = GradingSystem::Weighted;
    let labs = category(course, "Lab reports", CategoryRules { weight: 40.0, ..CategoryRules::default() });
    for name in ["Lab report 1: Measurement", "Lab report 2: Microscopy", "Lab report 3: Osmosis"] {
        item(course, name, 20.0, labs);
    }
    item(course, "Group poster: An organelle", 30.0, labs);
    let quizzes = category(course, "Quizzes", CategoryRules { weight: 10.0, even: true, drops_lowest: 1 });
    item(course, "Quiz 1: Cell structure", 5.0, quizzes);
    item(course, "Quiz 2: Membrane transport", 10.0, quizzes);
    item(course, "Quiz 3: Enzymes", 10.0, quizzes);
    item(course, "Midterm exam", 50.0, ItemRules { weight: 20.0, ..ItemRules::default() });
    item(course, "Final exam", 100.0, ItemRules { weight: 30.0, ..ItemRules::default() });
    item(course, "Seminar summary", 5.0, ItemRules { weight: 2.0, bonus: true, ..ItemRules::default() });
}

fn points(course: &mut Course) {
    let sets = category(course, "Problem sets", CategoryRules::default());
    for number in 4..=6 {
        item(course, &format!("Problem set {number}"), 25.0, sets);
    }
    item(course, "Proof portfolio", 40.0, ItemRules::default());
    item(course, "Final exam", 100.0, ItemRules::default());
    item(course, "Practice test", 50.0, ItemRules { excluded: true, ..ItemRules::default() });
}

/// Gives the rules of an item that belongs to it.
fn category(course: &mut Course, name: &str, rules: CategoryRules) -> ItemRules {
    let id = find_or_add(course, name, GradeKind::Category, 0.0);
    course.gradebook.categories.insert(id, rules);
    ItemRules { category: Some(id), ..ItemRules::default() }
}

fn item(course: &mut Course, name: &str, out_of: f64, rules: ItemRules) {
    let id = find_or_add(course, name, GradeKind::Numeric, out_of);
    course.gradebook.items.insert(id, rules);
}

fn find_or_add(course: &mut Course, name: &str, kind: GradeKind, out_of: f64) -> i64 {
    let marked = course.grades.iter().find(|(_, item)| item.name == name).map(|(id, _)| *id);
    let id = marked.unwrap_or_else(|| course.ids.next(Series::Grade));
    let unmarked = GradeItem { name: name.to_owned(), kind, out_of, values: BTreeMap::new() };
    course.grades.entry(id).or_insert(unmarked);
    id
}
