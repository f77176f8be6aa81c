//! How a course's grades add up to its final grade.

use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Gradebook {
    pub system: GradingSystem,
    /// Whether learners are refused the setup, the items and the categories.
    pub refused: bool,
    /// By the ID of a grade item of the kind `Category`.
    pub categories: BTreeMap<i64, CategoryRules>,
    /// By grade item. One that is absent has the default rules.
    pub items: BTreeMap<i64, ItemRules>,
}

/// Each is sent under its own name.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum GradingSystem {
    #[default]
    Points,
    Weighted,
    Formula,
}

#[derive(Default, Clone, Copy)]
pub(crate) struct CategoryRules {
    pub weight: f64,
    /// Whether its items weigh the same, and not as much as their points.
    pub even: bool,
    pub drops_lowest: u8,
}

#[derive(Default, Clone, Copy)]
pub(crate) struct ItemRules {
    pub category: Option<i64>,
    /// Only for an item outside the categories of a weighted gradebook.
    pub weight: f64,
    pub bonus: bool,
    pub excluded: bool,
}
