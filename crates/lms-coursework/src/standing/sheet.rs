//! Rules and marks side by side: the rows that the learner sees, and the sum that they make.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::rules::{Category, Gradebook, Item, Spread, System};
use super::sum::{Book, Group, Piece};
use super::{Basis, StandingGroup, StandingItem};
use crate::model::{Grade, GradeKind};

/// Numbers that the learner typed, by the ID of an item or category.
pub type Entered = BTreeMap<String, f64>;

pub(super) struct Sheet<'a> {
    pub basis: Basis,
    own_weights: &'a Entered,
    /// Whether the categories say how their weight is spread, as those of a weighted gradebook do.
    spreads_weights: bool,
    sections: Vec<Section<'a>>,
}

/// A category, or an item that is in none.
struct Section<'a> {
    category: Option<&'a Category>,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    item: Item,
    mark: Option<&'a Grade>,
    /// Whether the rules leave it out, so that how it counts is not known.
    unlisted: bool,
}

impl Row<'_> {
    fn out_of(&self) -> Option<f64> {
        [self.mark.and_then(|mark| mark.out_of), self.item.out_of].into_iter().flatten().find(|it| *it > 0.0)
    }

    fn points(&self) -> Option<f64> {
        self.mark?.points
    }

    /// A mark in words, such as a letter. Brightspace shows a dash where there is none yet.
    fn words(&self) -> Option<&str> {
        self.mark?.displayed.as_deref().filter(|shown| shown.starts_with(char::is_alphabetic))
    }

    fn counts(&self) -> bool {
        let exempt = self.words().is_some_and(|words| words.eq_ignore_ascii_case("exempt"));
        !self.item.excluded && !exempt && self.out_of().is_some()
    }

    fn score(&self, supposed: &Entered) -> Option<f64> {
        let score = supposed.get(&self.item.id).copied().or(self.points())? / self.out_of()?;
        Some(if self.item.can_exceed { score } else { score.min(1.0) })
    }
}

impl Section<'_> {
    /// The ID, name and weight of the category or the lone item.
    fn head(&self) -> (&String, &String, Option<f64>) {
        match self.category {
            Some(category) => (&category.id, &category.name, category.weight),
            None => (&self.rows[0].item.id, &self.rows[0].item.name, self.rows[0].item.weight),
        }
    }

    fn counts(&self) -> bool {
        self.category.map_or_else(|| self.rows[0].counts(), |category| !category.excluded)
    }

    /// Each row's share of the section: by the category's spread if `weighted`, or else by points.
    fn shares(&self, weighted: bool) -> Vec<f64> {
        let counted = || self.rows.iter().filter(|row| row.counts() && !row.item.bonus);
        let weights: Option<f64> = counted().map(|row| row.item.weight).sum();
        let has_weights = match counted().next() {
            Some(_) => weights > Some(0.0),
            None => self.rows.iter().any(|row| row.item.weight > Some(0.0)),
        };
        let spread = self.category.filter(|_| weighted).map(|category| category.spread);
        let share = |row: &Row| match spread {
            Some(Spread::Evenly) => 1.0,
            Some(Spread::ByWeight) if has_weights => row.item.weight.unwrap_or(0.0),
            _ => row.out_of().unwrap_or(0.0),
        };
        // However the rest is spread, a bonus has a weight of its own, measured against theirs.
        let per_weight =
            counted().map(share).sum::<f64>() / weights.filter(|sum| *sum > 0.0).unwrap_or(100.0);
        let own_share = |row: &Row| match row.item.weight {
            _ if !row.counts() || !self.counts() => 0.0,
            Some(weight) if row.item.bonus && spread.is_some() && per_weight > 0.0 => weight * per_weight,
            _ => share(row),
        };
        self.rows.iter().map(own_share).collect()
    }
}

impl<'a> Sheet<'a> {
    pub(super) fn new(rules: Option<&'a Gradebook>, grades: &'a [Grade], own_weights: &'a Entered) -> Self {
        let (categories, items) = rules.map_or((&[][..], &[][..]), |it| (&it.categories, &it.items));
        let grades = || grades.iter().filter(|grade| grade.kind == GradeKind::Item);
        let marks: HashMap<_, _> = grades().map(|grade| (&grade.id, grade)).collect();
        let places: HashMap<_, _> = categories.iter().map(|category| &category.id).zip(0..).collect();
        let mut sections: Vec<_> = categories
            .iter()
            .map(|category| Section { category: Some(category), rows: Vec::new() })
            .collect();
        for item in items {
            let row = Row { item: item.clone(), mark: marks.get(&item.id).copied(), unlisted: false };
            match item.category.as_ref().and_then(|id| places.get(id).copied()) {
                Some::<usize>(place) => sections[place].rows.push(row),
                None => sections.push(Section { category: None, rows: vec![row] }),
            }
        }
        let listed: HashSet<_> = items.iter().map(|item| &item.id).chain(places.into_keys()).collect();
        for grade in grades().filter(|grade| !listed.contains(&grade.id)) {
            let (id, name) = (grade.id.clone(), grade.name.clone());
            let item = Item { id, name, can_exceed: true, ..Item::default() };
            sections.push(Section {
                category: None,
                rows: vec![Row { item, mark: Some(grade), unlisted: true }],
            });
        }

        let lacks_weight = |section: &Section| {
            section.counts() && section.head().2.is_none() && !section.rows.iter().any(|row| row.unlisted)
        };
        let basis = match rules.map(|rules| rules.system) {
            _ if sections.iter().any(|section| own_weights.contains_key(section.head().0)) => {
                Basis::OwnWeights
            }
            Some(System::Points) => Basis::Points,
            Some(System::Weighted) if !sections.iter().any(lacks_weight) => Basis::Weighted,
            _ => Basis::Unknown,
        };
        let weighted = rules.is_some_and(|rules| rules.system == System::Weighted);
        Self { basis, own_weights, sections, spreads_weights: weighted }
    }

    /// A group for each section, in order, with the `supposed` points in place of any real ones.
    pub(super) fn book(&self, supposed: &Entered) -> Book {
        let weighted = self.basis != Basis::Points;
        let unmarked = || Piece { share: 1.0, bonus: false, score: None };
        let group = |section: &Section| {
            let (id, _, weight) = section.head();
            let weight =
                if self.basis == Basis::OwnWeights { self.own_weights.get(id).copied() } else { weight };
            let piece = |(row, share): (&Row, f64)| Piece {
                share: if row.unlisted && !weighted { 0.0 } else { share },
                bonus: row.item.bonus,
                score: row.score(supposed),
            };
            let mut pieces: Vec<_> =
                section.rows.iter().zip(section.shares(self.spreads_weights)).map(piece).collect();
            // A category that has a weight and no items yet is work still to come.
            pieces.extend((weighted && section.rows.is_empty() && section.counts()).then(unmarked));
            Group {
                weight: weight.unwrap_or(0.0),
                drop_lowest: section.category.map_or(0, |category| category.drop_lowest),
                drop_highest: section.category.map_or(0, |category| category.drop_highest),
                capped: section.category.is_some_and(|category| !category.can_exceed),
                pieces,
            }
        };
        let mut book = Book { weighted, groups: self.sections.iter().map(group).collect() };
        if self.basis == Basis::OwnWeights {
            // So is whatever the learner's own weights leave of 100%.
            let weight = (100.0 - weights(&book)).max(0.0);
            book.groups.push(Group { weight, pieces: vec![unmarked()], ..Group::default() });
        }
        book
    }

    /// The names of marks with points that the rules do not list.
    pub(super) fn unlisted(&self) -> Vec<&str> {
        self.names(|row| row.unlisted && row.points().is_some() && row.counts())
    }

    /// The names of marks that count, but are shown without their points.
    pub(super) fn without_points(&self) -> Vec<&str> {
        let is_marked = |row: &Row| {
            let shown = row.mark.and_then(|mark| mark.displayed.as_deref());
            shown.is_some_and(|shown| shown.starts_with(char::is_alphanumeric) && !shown.starts_with("0 "))
        };
        self.names(|row| row.counts() && row.points().is_none() && is_marked(row))
    }

    fn names(&self, wanted: impl Fn(&Row) -> bool) -> Vec<&str> {
        let rows = self.sections.iter().filter(|section| section.counts()).flat_map(|section| &section.rows);
        rows.filter(|row| wanted(row)).map(|row| row.item.name.as_str()).collect()
    }

    /// The rows as they are shown, with what `book` makes of each.
    pub(super) fn groups(&self, book: &Book) -> Vec<StandingGroup> {
        let in_full = |group: &Group| group.tally(Some(1.0)).possible;
        let whole = if book.weighted { weights(book) } else { book.groups.iter().map(in_full).sum() };
        let known = |percent: f64| Some(percent).filter(|it| self.basis != Basis::Unknown && it.is_finite());
        let show = |(section, group): (&Section, &Group)| {
            let (possible, dropped) = (in_full(group), group.tally(None).dropped);
            let weight = match (book.weighted, group.is_bonus()) {
                (true, true) => group.weight,
                (true, false) if possible > 0.0 => 100.0 * group.weight / whole,
                (false, true) => 100.0 * group.whole() / whole,
                (_, false) => 100.0 * possible / whole,
            };
            let item = |(index, (row, piece)): (usize, (&Row, &Piece))| {
                let among =
                    if group.is_bonus() || (piece.bonus && book.weighted) { group.whole() } else { possible };
                StandingItem {
                    id: row.item.id.clone(),
                    name: row.mark.map_or(&row.item.name, |mark| &mark.name).clone(),
                    points: row.points(),
                    out_of: row.out_of(),
                    displayed: row.mark.and_then(|mark| mark.displayed.clone()),
                    weight: known(if piece.share > 0.0 { weight * piece.share / among } else { 0.0 }),
                    bonus: piece.bonus,
                    dropped: self.basis != Basis::Unknown && dropped.contains(&index),
                }
            };
            let (id, name, _) = section.head();
            StandingGroup {
                id: id.clone(),
                name: name.clone(),
                category: section.category.is_some(),
                weight: known(weight),
                own_weight: self.own_weights.get(id).copied(),
                percent: book.score(group, None).and_then(|score| known(100.0 * score)),
                drop_lowest: group.drop_lowest,
                drop_highest: group.drop_highest,
                items: section.rows.iter().zip(&group.pieces).enumerate().map(item).collect(),
            }
        };
        self.sections.iter().zip(&book.groups).map(show).collect()
    }
}

/// The weights of all that counts, bonuses aside.
pub(super) fn weights(book: &Book) -> f64 {
    book.groups
        .iter()
        .filter(|group| !group.is_bonus() && group.whole() > 0.0)
        .map(|group| group.weight)
        .sum()
}
