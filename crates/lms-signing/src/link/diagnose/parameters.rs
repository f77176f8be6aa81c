//! Mistakes after which the parameters that were signed are not the ones that the link has.

use super::values::{names, signed};
use crate::link::Role;
use crate::link::address::{Link, Param};
use crate::link::mistake::{Fault, Mistake};
use crate::link::paste::is_name;
use crate::link::protocol::Reading;
use crate::link::recipe::{Part, Recipe};

pub(super) fn of_whole_link<'r>(reading: &'r Reading, right: &Recipe) -> Vec<Mistake<'r>> {
    let chosen = |is_chosen: &dyn Fn(usize, &Param) -> bool| -> Vec<usize> {
        signed(reading).filter(|&(index, param)| is_chosen(index, param)).map(|(index, _)| index).collect()
    };
    let last_signature = reading.claims.iter().map(|claim| claim.index).max().unwrap_or_default();
    let groups = [
        chosen(&|_, param| param.value.is_empty()),
        chosen(&|index, _| index > last_signature),
        chosen(&|_, param| param.name.starts_with("utm_")),
    ];
    let groups = groups.into_iter().filter(|group| !group.is_empty());
    let mut mistakes: Vec<_> = groups.map(|group| left_unsigned(reading, group)).collect();
    let splits: Vec<_> = split_values(reading).collect();
    mistakes.extend((!splits.is_empty()).then(|| rejoined(reading, splits)));
    mistakes.extend(signed_too(reading, right));
    mistakes.extend(clock_read_twice(reading));
    mistakes
}

/// That one parameter was sent but not signed.
pub(super) fn each_unsigned<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    signed(reading).map(|(index, _)| left_unsigned(reading, vec![index]))
}

fn left_unsigned<'r>(reading: &'r Reading, indexes: Vec<usize>) -> Mistake<'r> {
    let names = names(indexes.iter().map(|&index| &reading.link.params[index]));
    let (fault, why) = match indexes.iter().all(|&index| reading.value(index).is_empty()) {
        true => (Fault::EmptyValues, format!("The sender left what is empty out of the signature: {names}.")),
        false => (
            Fault::SentNotSigned,
            format!("The signature leaves out {names}, as happens when a parameter is added after signing."),
        ),
    };
    Mistake::new(fault, why, move |recipe| recipe.leave_out(|index| indexes.binary_search(&index).is_ok()))
        .of_values()
}

/// That a parameter which the protocol leaves unsigned was signed, at any place among the others.
fn signed_too<'r>(reading: &'r Reading, right: &Recipe) -> Vec<Mistake<'r>> {
    let is_list = right.has_list();
    let mut mistakes = Vec::new();
    for index in (0..reading.marks.len()).filter(|&index| reading.marks[index].role == Role::Unsigned) {
        let part = Part::parameter(reading.link, index);
        for place in 0..=if is_list { 0 } else { right.parts.len() } {
            let (why, part) =
                (format!("The sender signed {} too, which must be left out.", part.label()), part.clone());
            let change = move |recipe: &mut Recipe| {
                let parts = if is_list { &mut recipe.list } else { &mut recipe.parts };
                parts.insert(place.min(parts.len()), part.clone());
            };
            mistakes.push(Mistake::new(Fault::ExtraSigned, why, change).of_values().rare());
        }
    }
    mistakes
}

fn clock_read_twice<'r>(reading: &'r Reading) -> Vec<Mistake<'r>> {
    // In a mere total, a second's difference looks like any other small change.
    let Some(stamp) = reading.stamp.filter(|_| reading.doubt.is_none()) else { return Vec::new() };
    let mistake = |(rank, hashed): (usize, String)| {
        let why = format!(
            "The sender hashed {hashed}, a moment from the link's time, as happens when the clock is read twice."
        );
        let change = move |recipe: &mut Recipe| {
            for part in recipe.all_parts().filter(|part| part.param() == Some(stamp.index)) {
                *part = part.holding(hashed.clone());
            }
        };
        Mistake::new(Fault::ClockReadTwice, why, change).common_if(rank == 0)
    };
    stamp.format.neighbours(reading.value(stamp.index)).into_iter().enumerate().map(mistake).collect()
}

/// A signed parameter, and how many of those after it may be the rest of its value.
type Split = (usize, usize);

/// That one value has an `&` which was not escaped.
pub(super) fn each_unescaped_ampersand<'r>(reading: &'r Reading) -> impl Iterator<Item = Mistake<'r>> {
    let pieces = |(first, count): Split| {
        (first..first + count).flat_map(move |start| (1..=first + count - start).map(move |it| (start, it)))
    };
    let splits = split_values(reading)
        .flat_map(pieces)
        .filter(|&(start, _)| reading.marks[start].role == Role::Signed);
    splits.map(|split| rejoined(reading, vec![split]))
}

/// Each signed parameter that is followed by some which do not look like the protocol's own.
fn split_values(reading: &Reading) -> impl Iterator<Item = Split> {
    /// Beyond a few, they are more likely parameters with short names.
    const MAX_PIECES: usize = 6;
    let params = &reading.link.params;
    let is_stray = move |index: usize| {
        let param = &params[index];
        let is_known = !reading.marks[index].meaning.is_empty();
        !is_known && (param.is_bare || !is_name(&param.name) || !param.name.contains('_'))
    };
    let mut next_free = 0;
    signed(reading).filter_map(move |(index, param)| {
        let following = (index + 1..params.len()).take(MAX_PIECES);
        let count = following.take_while(|&next| params[next].place == param.place && is_stray(next)).count();
        (count > 0 && index >= next_free).then(|| {
            next_free = index + count + 1;
            (index, count)
        })
    })
}

fn rejoined<'r>(reading: &'r Reading, splits: Vec<Split>) -> Mistake<'r> {
    let params = &reading.link.params;
    let names = names(splits.iter().map(|split| &params[split.0]));
    let why = format!(
        "The sender did not write the & in {names} as %26, so a server reads only what comes before it."
    );
    let whole = |&(first, count): &Split| {
        let written = |it: &Param| {
            if it.is_bare { format!("&{}", it.name) } else { format!("&{}={}", it.name, it.value) }
        };
        let rest: String = params[first + 1..=first + count].iter().map(written).collect();
        (first, count, params[first].value.clone() + &rest)
    };
    let joined: Vec<_> = splits.iter().map(whole).collect();
    let meant = joined.clone();
    let change = move |recipe: &mut Recipe| {
        recipe.leave_out(|index| {
            joined.iter().any(|(first, count, _)| (first + 1..=first + count).contains(&index))
        });
        for part in recipe.all_parts() {
            if let Some((.., value)) = joined.iter().find(|(first, ..)| part.param() == Some(*first)) {
                *part = part.holding(value.clone());
            }
        }
    };
    Mistake::new(Fault::UnescapedAmpersand, why, change).of_values().repaired_by(move |link: &mut Link| {
        for (first, count, value) in &meant {
            link.set(*first, value.clone());
            (first + 1..=first + count).for_each(|index| link.remove(index));
        }
    })
}
