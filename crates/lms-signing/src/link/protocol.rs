//! The interface that each protocol implements.

use super::address::{Link, Place};
use super::mask::Known;
use super::mistake::{Fault, Mistake};
use super::recipe::{Part, Recipe};
use super::time::Stamp;
use super::working::{MASK, printable};
use super::{Check, Description, Field, Inputs, LinkError, Outcome, Parameter, Role, Step};

pub(super) trait Protocol: Sync {
    fn describe(&self) -> Description;

    /// Values that make a link which the sandbox at this origin accepts.
    fn example(&self, sandbox: &str, moment: Moment) -> Example;

    /// How much a link looks like this protocol's, whatever its signature.
    fn resemblance(&self, link: &Link) -> Resemblance;

    /// Lays out a link with places for its signatures, which [`Self::read`] then says how to fill.
    fn draft(&self, inputs: &Inputs, moment: Moment) -> Result<Link, LinkError>;

    /// Says what each parameter is and how each signature should have been made.
    fn read<'a>(&self, link: &'a Link, inputs: &'a Inputs) -> Result<Reading<'a>, LinkError>;

    /// The mistakes peculiar to this protocol; those common to all are tried anyway.
    /// `reading` has at least one claim.
    fn mistakes<'r>(&self, reading: &'r Reading) -> Vec<Mistake<'r>>;

    /// The field whose value an earlier link of the handshake carries, as a parameter of the same name.
    fn challenge(&self) -> Option<&'static str> {
        None
    }
}

/// The time and chance that building needs.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    /// Unix seconds.
    pub now: i64,
    /// Fresh random bytes, for a salt or nonce.
    pub random: [u8; 16],
}

/// Values that make a link which the sandbox accepts. Valence's keys and host are left to the caller.
#[derive(Debug, Clone)]
pub struct Example {
    /// Field names with their values.
    pub values: Vec<(&'static str, String)>,
    /// A value that only the sandbox can issue.
    pub challenge: Option<Challenge>,
    /// Values that take the place of those above when no user's keys are at hand.
    pub without_user: &'static [(&'static str, &'static str)],
}

/// Where to ask a server for a salt or nonce.
#[derive(Debug, Clone)]
pub struct Challenge {
    /// An address that redirects to another, which has the value as its parameter `field`.
    pub url: String,
    /// The field that takes the value.
    pub field: &'static str,
}

impl Example {
    pub(super) fn of(values: &[(&'static str, &str)]) -> Self {
        Self {
            values: values.iter().map(|&(name, value)| (name, value.to_owned())).collect(),
            challenge: None,
            without_user: &[],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Resemblance {
    None,
    /// Other protocols' links could look like this too.
    Faint,
    /// It has this protocol's parameters.
    Parameters,
    /// It goes to this protocol's own page.
    Page,
}

impl Resemblance {
    pub fn of(page: bool, parameters: bool, faint: bool) -> Self {
        match (page, parameters, faint) {
            (true, ..) => Self::Page,
            (_, true, _) => Self::Parameters,
            (.., true) => Self::Faint,
            _ => Self::None,
        }
    }
}

/// That the parameter at `index` is the signature which `recipe` makes.
#[derive(Clone)]
pub(super) struct Claim {
    pub index: usize,
    pub recipe: Recipe,
    /// What is worth knowing if it is wrong.
    pub hint: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub role: Role,
    pub meaning: &'static str,
    pub secret: bool,
}

/// A link as one protocol understands it.
pub(super) struct Reading<'a> {
    pub link: &'a Link,
    pub inputs: &'a Inputs,
    /// Which of the protocol's links this is.
    pub kind: &'static str,
    pub method: String,
    /// One for each parameter.
    pub marks: Vec<Mark>,
    pub claims: Vec<Claim>,
    pub stamp: Option<Stamp>,
    /// Parameters that the link should have and lacks.
    pub absent: Vec<String>,
    /// Fields that checking needs and was not given.
    pub needs: Vec<&'static Field>,
    /// Findings of the protocol's own. A failure makes the link invalid.
    pub checks: Vec<Check>,
    /// Why this link has no signature to check, if it has none.
    pub unprovable: Option<String>,
    /// Why finding a value that gives the signature does not show it to be the one that was signed.
    pub doubt: Option<&'static str>,
    /// The mistake behind a failure among `checks`, if the protocol has proved one.
    pub proved: Option<(Fault, &'static str)>,
}

impl<'a> Reading<'a> {
    pub fn new(link: &'a Link, inputs: &'a Inputs, kind: &'static str) -> Self {
        Self {
            link,
            inputs,
            kind,
            method: if link.has_any_in(Place::Form) { "POST" } else { "GET" }.to_owned(),
            marks: vec![Mark { role: Role::Unsigned, meaning: "", secret: false }; link.params.len()],
            claims: Vec::new(),
            stamp: None,
            absent: Vec::new(),
            needs: Vec::new(),
            checks: Vec::new(),
            unprovable: None,
            doubt: None,
            proved: None,
        }
    }

    pub fn value(&self, index: usize) -> &'a str {
        &self.link.params[index].value
    }

    /// Marks a parameter that the link may have, and finds it unless it is empty.
    pub fn optional(&mut self, name: &str, role: Role, meaning: &'static str) -> Option<usize> {
        let first = self.link.position(name)?;
        let mut differs = false;
        for (param, mark) in self.link.params.iter().zip(&mut self.marks) {
            if param.name.eq_ignore_ascii_case(name) {
                (mark.role, mark.meaning) = (role, meaning);
                differs |= param.value != self.link.params[first].value;
            }
        }
        if differs {
            let outcome = if role == Role::Unsigned { Outcome::Warn } else { Outcome::Fail };
            self.note(
                outcome,
                name,
                "It is given twice with different values, and servers differ in which they read.",
            );
        }
        Some(first).filter(|&index| !self.value(index).is_empty())
    }

    /// Marks a parameter that the link must have.
    pub fn required(&mut self, name: &str, role: Role, meaning: &'static str) -> Option<usize> {
        let found = self.optional(name, role, meaning);
        match found.map(|index| &self.link.params[index].name) {
            None => self.absent.push(name.to_owned()),
            Some(written) if written != name => {
                self.note(
                    Outcome::Warn,
                    name,
                    format!("It is written {written}; a server may not ignore case."),
                );
            }
            Some(_) => {}
        }
        found
    }

    /// Keeps a parameter's value out of reports.
    pub fn conceal(&mut self, name: &str) {
        for (param, mark) in self.link.params.iter().zip(&mut self.marks) {
            mark.secret |= param.name.to_ascii_lowercase().ends_with(&name.to_ascii_lowercase());
        }
    }

    /// The secrets that were given, and those that the link carries.
    pub fn secrets(&self) -> Known {
        let fields = self.inputs.description().fields.iter().filter(|field| field.is_secret());
        let carried = (0..self.marks.len()).filter(|&index| self.marks[index].secret);
        let given = fields.filter_map(|field| self.inputs.given(field.name));
        Known::new(given.chain(carried.map(|index| self.value(index))))
    }

    /// A field that checking cannot do without.
    pub fn need(&mut self, field: &str) -> Option<&'a str> {
        let value = self.inputs.given(field);
        if value.is_none() {
            self.needs.push(self.inputs.field(field));
        }
        value
    }

    pub fn note(&mut self, outcome: Outcome, name: &str, detail: impl AsRef<str>) {
        self.checks.push(Check::new(outcome, name, detail));
    }

    pub fn claim(&mut self, index: usize, recipe: Recipe) {
        self.claims.push(Claim { index, recipe, hint: None });
    }

    /// A parameter's value as a part of what is hashed.
    pub fn part(&self, index: usize) -> Part {
        Part::parameter(self.link, index)
    }

    /// The values of all the parameters that are marked as signed.
    pub fn signed_parts(&self) -> Vec<Part> {
        (0..self.marks.len())
            .filter(|&index| self.marks[index].role == Role::Signed)
            .map(|it| self.part(it))
            .collect()
    }

    pub fn holds(&self, claim: &Claim) -> bool {
        claim.recipe.produces(self.value(claim.index))
    }

    /// Whether there is a signature to check, and every one that can be checked is right.
    pub fn is_signed_rightly(&self) -> bool {
        self.absent.is_empty() && !self.claims.is_empty() && self.claims.iter().all(|claim| self.holds(claim))
    }

    /// The link with the right signatures in it.
    pub fn signed(&self) -> Link {
        let mut link = self.link.clone();
        for claim in &self.claims {
            link.set(claim.index, claim.recipe.sign());
        }
        link
    }

    /// The working of each recipe, with a step that they share shown once.
    pub fn steps<'r>(&self, recipes: impl IntoIterator<Item = &'r Recipe>) -> Vec<Step> {
        let mut steps = Vec::new();
        for (claim, recipe) in self.claims.iter().zip(recipes) {
            for step in recipe.steps(&self.link.params[claim.index].name) {
                if !steps.contains(&step) {
                    steps.push(step);
                }
            }
        }
        steps
    }

    pub fn working(&self) -> Vec<Step> {
        self.steps(self.claims.iter().map(|claim| &claim.recipe))
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        let describe = |(param, mark): (&super::address::Param, &Mark)| Parameter {
            name: printable(&param.name),
            value: if mark.secret { MASK.to_owned() } else { printable(&param.value) },
            role: mark.role,
            meaning: mark.meaning,
        };
        self.link.params.iter().zip(&self.marks).map(describe).collect()
    }
}
