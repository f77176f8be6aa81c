//! The arithmetic of a gradebook. A score is a fraction: 1 is full marks.

/// What counts toward the final grade.
pub(super) struct Book {
    /// Whether each group has a weight. If not, points are simply added up.
    pub weighted: bool,
    pub groups: Vec<Group>,
}

/// A category, or an item that is in none.
#[derive(Default)]
pub(super) struct Group {
    /// A percentage of the final grade.
    pub weight: f64,
    pub drop_lowest: usize,
    pub drop_highest: usize,
    /// Whether bonuses stop at full marks for the group.
    pub capped: bool,
    pub pieces: Vec<Piece>,
}

/// One piece of work.
pub(super) struct Piece {
    /// Its points, or its weight beside the others of its group. Zero if it does not count.
    pub share: f64,
    pub bonus: bool,
    pub score: Option<f64>,
}

/// A group added up, in the unit of its pieces' shares.
#[derive(Default)]
pub(super) struct Tally {
    pub earned: f64,
    pub possible: f64,
    pub bonus: f64,
    /// Indexes of pieces.
    pub dropped: Vec<usize>,
}

/// No score this high is worth telling from "out of reach".
const HIGHEST_NEEDED: f64 = 1000.0;
/// Sums that differ by less are the same, but for rounding.
pub(super) const ROUNDING: f64 = 1e-9;

impl Group {
    /// With `rest` as the score of all work that has none; with `None`, of marked work only.
    pub(super) fn tally(&self, rest: Option<f64>) -> Tally {
        let mut tally = Tally::default();
        let mut scored = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate().filter(|(_, piece)| piece.share > 0.0) {
            match piece.bonus {
                true => tally.bonus += piece.share * piece.score.unwrap_or(0.0),
                false => scored.extend(piece.score.or(rest).map(|score| (score, index))),
            }
        }
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One mark always stays, so that a first quiz is not dropped for being the lowest.
        let spare = scored.len().saturating_sub(1);
        let lowest = self.drop_lowest.min(spare);
        let kept = lowest..scored.len() - self.drop_highest.min(spare - lowest);
        for (rank, (score, index)) in scored.into_iter().enumerate() {
            if kept.contains(&rank) {
                tally.earned += self.pieces[index].share * score;
                tally.possible += self.pieces[index].share;
            } else {
                tally.dropped.push(index);
            }
        }
        tally
    }

    fn shares(&self, bonus: bool) -> f64 {
        self.pieces.iter().filter(|piece| piece.bonus == bonus).map(|piece| piece.share).sum()
    }

    pub(super) fn is_bonus(&self) -> bool {
        self.shares(false) == 0.0 && self.shares(true) > 0.0
    }

    /// The share that stands for the group's whole weight, when a bonus is measured against it.
    pub(super) fn whole(&self) -> f64 {
        self.shares(self.is_bonus())
    }
}

impl Book {
    /// The score of one group, if any of its work has one.
    pub(super) fn score(&self, group: &Group, rest: Option<f64>) -> Option<f64> {
        self.score_of(group, &group.tally(rest), rest)
    }

    fn score_of(&self, group: &Group, tally: &Tally, rest: Option<f64>) -> Option<f64> {
        let bonus = tally.bonus / if self.weighted { group.whole() } else { tally.possible };
        let score = (tally.possible > 0.0).then(|| tally.earned / tally.possible + bonus)?;
        // The cap rises with `rest`, so that a target out of reach still has a figure.
        Some(if group.capped { score.min(rest.unwrap_or(0.0).max(1.0)) } else { score })
    }

    /// The final grade as a percentage. `rest` is as for [`Group::tally`].
    pub(super) fn total(&self, rest: Option<f64>) -> Option<f64> {
        let (mut earned, mut possible, mut on_top) = (0.0, 0.0, 0.0);
        for group in &self.groups {
            let tally = group.tally(rest);
            let weight = if self.weighted { group.weight } else { tally.possible };
            match self.score_of(group, &tally, rest) {
                Some(score) => (earned, possible) = (earned + weight * score, possible + weight),
                None if tally.bonus == 0.0 => {}
                None if self.weighted => on_top += weight * tally.bonus / group.whole(),
                None => earned += tally.bonus,
            }
        }
        (possible > 0.0).then(|| 100.0 * earned / possible + on_top).filter(|total| total.is_finite())
    }

    /// The lowest percentage that, scored on all work with no mark, makes the final grade `target`.
    ///
    /// Which marks are dropped depends on the answer, so it is searched for and not solved for.
    pub(super) fn needed(&self, target: f64) -> Option<f64> {
        let reaches = |rest| self.total(Some(rest)).is_some_and(|total| total >= target - ROUNDING);
        if reaches(0.0) {
            return Some(0.0);
        }
        let (mut low, mut high) = (0.0, [1.0, HIGHEST_NEEDED].into_iter().find(|rest| reaches(*rest))?);
        while high - low > ROUNDING / 100.0 {
            let middle = f64::midpoint(low, high);
            *(if reaches(middle) { &mut high } else { &mut low }) = middle;
        }
        Some(100.0 * high)
    }
}
