//! Mistakes after which a value in the link is not the value that was hashed.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::edits::{self, Edit, UNESCAPED_PLUS};
use crate::link::address::{Param, unescape};
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::Reading;
use crate::link::recipe::{Part, Recipe};
use crate::link::{Cause, Role};

/// In a value with more + than this, only one + or two side by side are taken to have been meant.
const MAX_PLUSES_MIXED: usize = 6;
/// An explanation names no more parameters than this.
const MAX_NAMED: usize = 5;

/// Parameters by their place in the link, in order, each with another value.
type Changes = Vec<(usize, String)>;

/// Each edit, made to every value that it changes.
pub(super) fn all_at_once<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    let mut tried = HashSet::new();
    let mut causes_so_far = Vec::new();
    edits::evident().filter_map(move |edit| {
        let changes = changed(reading, edit).collect::<Changes>();
        (!changes.is_empty() && tried.insert(changes.clone())).then(|| {
            // A cause has many variants, and only its first two are common.
            let is_common = causes_so_far.iter().filter(|fault| **fault == edit.fault).count() < 2;
            causes_so_far.push(edit.fault);
            mistake(reading, edit, changes).common_if(is_common)
        })
    })
}

/// That every value but the time was signed in another letter case.
pub(super) fn all_recased<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    let is_time = |index: usize| reading.stamp.is_some_and(|stamp| stamp.index == index);
    unseen(reading).filter(|edit| edit.fault == Fault::LetterCase).filter_map(move |edit| {
        let changes: Changes = changed(reading, edit).filter(|(index, _)| !is_time(*index)).collect();
        (!changes.is_empty()).then(|| mistake(reading, edit, changes))
    })
}

/// That one value's `+` was left unescaped.
pub(super) fn each_lost_plus<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    changed(reading, UNESCAPED_PLUS).map(|change| mistake(reading, UNESCAPED_PLUS, vec![change]))
}

/// Every other edit, made to one value alone.
pub(super) fn each_other<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    let of_each = move |edit: Edit| changed(reading, edit).map(move |change| (edit, change));
    let mixtures = signed(reading).flat_map(|(index, param)| {
        pluses_among_spaces(param).map(move |value| (UNESCAPED_PLUS, (index, value)))
    });
    let all = edits::evident().flat_map(of_each).chain(mixtures).chain(unseen(reading).flat_map(of_each));
    let mut tried: HashSet<_> = changed(reading, UNESCAPED_PLUS).collect();
    all.filter(move |(_, change)| tried.insert(change.clone()))
        .map(|(edit, change)| mistake(reading, edit, vec![change]))
}

fn unseen(reading: &Reading) -> impl Iterator<Item = Edit> + use<> {
    let can_be_proved = reading.doubt.is_none();
    edits::UNSEEN.into_iter().filter(move |_| can_be_proved)
}

pub(super) fn signed<'r>(reading: &'r Reading) -> impl Iterator<Item = (usize, &'r Param)> {
    reading.link.params.iter().enumerate().filter(|(index, _)| reading.marks[*index].role == Role::Signed)
}

/// What an edit makes of the signed values, where it makes a difference.
fn changed(reading: &Reading, edit: Edit) -> impl Iterator<Item = (usize, String)> {
    // Nothing that shows a sign of itself can have happened to plain letters and digits.
    let is_evident = !matches!(edit.fault, Fault::LetterCase | Fault::Trimmed);
    let values = signed(reading)
        .filter(move |(_, param)| !is_evident || !param.raw.bytes().all(|b| b.is_ascii_alphanumeric()));
    values
        .map(move |(index, param)| (index, edit.before(param)))
        .filter(|(index, value)| value != reading.value(*index))
}

/// A sender that writes a space as + and leaves a + as it is: in one value, some are each.
fn pluses_among_spaces(param: &Param) -> impl Iterator<Item = String> {
    let pieces: Vec<_> = param.raw.split('+').map(unescape).collect();
    let pluses = pieces.len() - 1;
    let mixes = pluses <= MAX_PLUSES_MIXED;
    (if mixes { 1..1 << pluses } else { 0..pluses * 2 }).map(move |choice| {
        let is_plus = |at: usize| match mixes {
            true => choice >> at & 1 == 1,
            false => at == choice / 2 || at == choice / 2 + choice % 2,
        };
        let rest = pieces[1..].iter().enumerate();
        rest.fold(pieces[0].clone(), |value, (at, piece)| value + if is_plus(at) { "+" } else { " " } + piece)
    })
}

fn mistake<'r>(reading: &'r Reading, edit: Edit, changes: Changes) -> Mistake<'r> {
    let params = &reading.link.params;
    let mut explanation = edit.explanation.replace("{}", &names(changes.iter().map(|it| &params[it.0])));
    if edit.fault == Cause::PlusAsSpace.into()
        && changes.iter().all(|(index, value)| params[*index].raw == *value)
    {
        explanation.push_str(" If a space was meant, the value was hashed after URL-encoding instead.");
    }
    let changes = Rc::new(changes);
    let edited: Vec<OnceCell<Part>> = vec![OnceCell::new(); changes.len()];
    let to_recipe = Rc::clone(&changes);
    let change = move |recipe: &mut Recipe| {
        for part in recipe.all_parts() {
            let place = part.param().and_then(|index| to_recipe.binary_search_by_key(&index, |it| it.0).ok());
            let Some(((index, value), edited)) = place.map(|at| (&to_recipe[at], &edited[at])) else {
                continue;
            };
            // Another mistake may have changed this value first.
            *part = match part.value() == params[*index].value && part.label() == params[*index].name {
                true => edited.get_or_init(|| part.holding(value.clone())).clone(),
                false if part.value() == params[*index].value => part.holding(value.clone()),
                false => part.holding(edit.before(&params[*index].holding(part.value().to_owned()))),
            };
        }
    };
    let mistake = Mistake::new(edit.fault, explanation, change).of_values();
    if !edit.in_link {
        return mistake;
    }
    mistake.repaired_by(move |link| {
        for (index, value) in changes.iter() {
            let held = &link.params[*index];
            link.set(*index, if *held == params[*index] { value.clone() } else { edit.before(held) });
        }
    })
}

/// The parameters' names, for a sentence.
pub(super) fn names<'a>(params: impl ExactSizeIterator<Item = &'a Param>) -> String {
    let more = params.len().saturating_sub(MAX_NAMED);
    let names = params.take(MAX_NAMED).map(|param| param.name.as_str()).collect::<Vec<_>>().join(", ");
    if more == 0 { names } else { format!("{names} and {more} more") }
}
