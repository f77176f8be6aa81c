//! Tries mistakes singly and then in pairs, likeliest first, within a budget.

use std::collections::HashSet;

use super::written::Written;
use super::{Finding, corrected, hashing, parameters, values};
use crate::link::Cause;
use crate::link::mistake::{Fault, Mistake};
use crate::link::protocol::{Claim, Reading};
use crate::link::recipe::{Hash, Recipe};

/// What an attempt costs besides hashing, counted in bytes hashed.
const COST_OF_ATTEMPT: usize = 600;
const COST_OF_PARAMETER: usize = 16;

/// How many more bytes may be hashed for one paste. It is not a time, so the same paste gets the same answer.
pub(in crate::link) struct Budget(pub usize);

impl Budget {
    /// Enough for every mistake and pair in a launch of 60 fields, and for the likelier ones with 600.
    pub const FULL: Self = Self(300_000_000);
}

/// How far a search got before its budget ran out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::link) enum Reach {
    SomeSingles,
    SomePairs,
}

/// The first mistake or pair of mistakes that reproduces a wrong signature, in any reading of a paste.
pub(in crate::link) fn find(
    readings: &[&Reading],
    budget: &mut Budget,
) -> Result<Option<(usize, Finding)>, Reach> {
    let mut signatures = HashSet::new();
    let mut searches = Vec::new();
    for (index, reading) in readings.iter().enumerate() {
        let Some(mut search) = Search::new(reading) else { continue };
        let (claim, _) = search.wrong[0];
        if signatures.insert((claim.recipe.compute(), reading.value(claim.index))) {
            if let Some(finding) = search.singles(budget).map_err(|Spent| Reach::SomeSingles)? {
                return Ok(Some((index, finding)));
            }
            searches.push((index, search));
        }
    }
    // Pairs are too many to try on readings that are unlikely themselves.
    let Some((index, likeliest)) = searches.first() else { return Ok(None) };
    Ok(likeliest.pairs(budget).map_err(|Spent| Reach::SomePairs)?.map(|finding| (*index, finding)))
}

struct Spent;

type Found = Result<Option<Finding>, Spent>;

struct Search<'r> {
    reading: &'r Reading<'r>,
    /// Each wrong signature, with the ways to read it. Of two, a mistake may have spoiled only one.
    wrong: Vec<(&'r Claim, Vec<Written>)>,
    cost: usize,
    /// The common mistakes that make a difference to this link, each to a different effect.
    common: Vec<Mistake<'r>>,
}

impl<'r> Search<'r> {
    /// `None` if there is no wrong signature, or one that no known hash could give.
    fn new(reading: &'r Reading<'r>) -> Option<Self> {
        let claims = reading.claims.iter().filter(|claim| reading.absent.is_empty() && !reading.holds(claim));
        let wrong: Vec<_> = claims
            .map(|claim| (claim, Written::all(&reading.link.params[claim.index], &claim.recipe)))
            .collect();
        let recipe = &wrong.first()?.0.recipe;
        let listed: usize = recipe.list.iter().map(|part| part.value().len()).sum();
        let cost =
            recipe.message().len().max(listed) + COST_OF_PARAMETER * recipe.list.len() + COST_OF_ATTEMPT;
        let is_possible = wrong.iter().all(|(_, written)| !written.is_empty());
        is_possible.then_some(Self { reading, wrong, cost, common: Vec::new() })
    }

    fn singles(&mut self, budget: &mut Budget) -> Found {
        if let Some(finding) = self.attempt(&[], budget)? {
            return Ok(Some(finding));
        }
        let (reading, right) = (self.reading, &self.wrong[0].0.recipe);
        let mut effects = HashSet::from([right.compute()]);
        for mistake in self.of_whole_link() {
            if let Some(finding) = self.attempt(&[&mistake], budget)? {
                return Ok(Some(finding));
            }
            if mistake.is_common && effects.insert(followed(right, &[&mistake]).compute()) {
                self.common.push(mistake);
            }
        }
        let of_one_value = values::each_lost_plus(reading)
            .chain(parameters::each_unsigned(reading))
            .chain(parameters::each_unescaped_ampersand(reading))
            .chain(values::each_other(reading));
        for mistake in of_one_value {
            if let Some(finding) = self.attempt(&[&mistake], budget)? {
                return Ok(Some(finding));
            }
        }
        Ok(None)
    }

    fn of_whole_link(&self) -> impl Iterator<Item = Mistake<'r>> + use<'r> {
        let (reading, right) = (self.reading, &self.wrong[0].0.recipe);
        let fits = |hash: &Hash| self.wrong[0].1.iter().any(|written| written.hash == *hash);
        let secrets = self.wrong.iter().filter_map(|(claim, _)| claim.recipe.signing_secret());
        let others = [
            hashing::secrets(&secrets.collect::<Vec<_>>()),
            reading.inputs.protocol().map(|protocol| protocol.mistakes(reading)).unwrap_or_default(),
            values::all_recased(reading).collect(),
            hashing::charsets(),
            hashing::algorithms(right, Hash::ALL.into_iter().filter(fits)),
            hashing::orders(right),
            hashing::delimiters(right),
            parameters::of_whole_link(reading, right),
        ];
        values::all_at_once(reading).chain(others.into_iter().flatten())
    }

    fn pairs(&self, budget: &mut Budget) -> Found {
        let mut with_each = |first: &Mistake, others: &[Mistake]| {
            let seconds = others.iter().filter(|second| self.go_together(first, second));
            seconds
                .map(|second| self.attempt(&[first, second], budget))
                .find_map(Result::transpose)
                .transpose()
        };
        for (index, first) in self.common.iter().enumerate() {
            if let Some(finding) = with_each(first, &self.common[index + 1..])? {
                return Ok(Some(finding));
            }
        }
        for first in values::each_lost_plus(self.reading).chain(parameters::each_unsigned(self.reading)) {
            if let Some(finding) = with_each(&first, &self.common)? {
                return Ok(Some(finding));
            }
        }
        Ok(None)
    }

    fn go_together(&self, first: &Mistake, second: &Mistake) -> bool {
        if first.fault == second.fault {
            // A form can be sent in one wrong character set and hashed in another.
            return first.fault == Cause::Charset.into() && first.repair.is_some();
        }
        // Where only a total is signed, two changes to the values can add up to anything.
        self.reading.doubt.is_none() || !(first.is_of_values && second.is_of_values)
    }

    fn attempt(&self, mistakes: &[&Mistake], budget: &mut Budget) -> Found {
        budget.0 = budget.0.checked_sub(self.cost).ok_or(Spent)?;
        let mut proofs = Vec::new();
        for (claim, ways) in &self.wrong {
            let recipe = followed(&claim.recipe, mistakes);
            let mut possible = ways.iter().filter(|written| written.hash == recipe.hash).peekable();
            let digest = possible.peek().map(|_| recipe.compute()).unwrap_or_default();
            let Some(written) = possible.find(|written| written.shows(&digest)) else { return Ok(None) };
            proofs.push((claim.index, Recipe { notation: written.notation, ..recipe }, written));
        }
        Ok(Some(self.finding(mistakes, &proofs)))
    }

    fn finding(&self, mistakes: &[&Mistake], proofs: &[(usize, Recipe, &Written)]) -> Finding {
        let reading = self.reading;
        let made = mistakes.iter().map(|mistake| (mistake.fault, &mistake.explanation));
        let of_writing =
            proofs.iter().flat_map(|(.., written)| &written.slips).map(|(fault, why)| (*fault, why));
        let (mut faults, mut sentences): (Vec<Fault>, Vec<&str>) = (Vec::new(), Vec::new());
        for (fault, why) in made.chain(of_writing) {
            faults.extend((!faults.contains(&fault)).then_some(fault));
            sentences.extend((!sentences.contains(&why.as_str())).then_some(why.as_str()));
        }
        let settled_by = mistakes.iter().find_map(|mistake| mistake.settled_by);
        let is_of_values = settled_by.is_none() && mistakes.iter().any(|mistake| mistake.is_of_values);
        sentences.extend(reading.doubt.filter(|_| is_of_values));

        let mut meant = reading.link.clone();
        mistakes.iter().flat_map(|mistake| &mistake.repair).for_each(|repair| repair(&mut meant));
        meant.drop_removed();
        let theirs = |claim: &'r Claim| {
            proofs.iter().find(|proof| proof.0 == claim.index).map_or(&claim.recipe, |proof| &proof.1).clone()
        };
        Finding {
            faults: if settled_by.is_some() { Vec::new() } else { faults },
            explanation: sentences.join(" "),
            corrected: corrected(reading, &meant).filter(|_| settled_by.is_none()),
            steps: reading.steps(&reading.claims.iter().map(theirs).collect::<Vec<_>>()),
            settled_by,
        }
    }
}

/// The recipe of a sender who made these mistakes.
fn followed(right: &Recipe, mistakes: &[&Mistake]) -> Recipe {
    let mut recipe = right.clone();
    mistakes.iter().for_each(|mistake| (mistake.change)(&mut recipe));
    recipe
}
