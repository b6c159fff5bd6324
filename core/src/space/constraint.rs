//! Linear constraints and rules, always judged on the very values that the rig will get.

use super::Space;
use crate::EXPERIMENTS;
use crate::expression::Expression;

/// A sum may miss its bound by this share of its terms: 0.1 + 0.2 ≤ 0.3 holds.
const ROUNDING: f64 = 1e-14;

/// How far the constraint's sum has to move at `point`; 0 if it holds.
pub fn shortfall(constraint: &[f64], point: &[f64]) -> f64 {
    let (mut sum, mut size) = (0.0, 0.0);
    for (coefficient, value) in constraint[2..].iter().zip(point) {
        let term = coefficient * value;
        (sum, size) = (sum + term, size + term.abs());
    }
    let (least, most, slack) = (constraint[0], constraint[1], ROUNDING * size);
    if sum + slack < least {
        least - sum
    } else if sum - slack <= most {
        0.0
    } else {
        most - sum
    }
}

/// Conditions that lie end to end, each after a word with its length.
pub fn programs(mut words: &[u64]) -> impl Iterator<Item = Expression<'_>> + Clone {
    core::iter::from_fn(move || {
        let (&length, rest) = words.split_first().filter(|_| EXPERIMENTS)?;
        let (program, rest) = rest.split_at_checked(length as usize)?;
        words = rest;
        Some(Expression::condition(program))
    })
}

impl<'a> Space<'a> {
    pub fn constraint_rows(&self) -> core::slice::ChunksExact<'a, f64> {
        self.constraints.chunks_exact(self.axes.len() + 2)
    }

    pub fn rules(&self) -> impl Iterator<Item = Expression<'a>> + Clone + use<'a> {
        programs(self.rules)
    }

    #[inline]
    pub fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || (EXPERIMENTS && !self.rules.is_empty())
    }

    /// The linear constraints and the rules, which count on after them.
    pub fn constraint_count(&self) -> usize {
        self.constraint_rows().len() + self.rules().count()
    }

    /// The same space under the first `count` of them alone.
    pub fn under_first(&self, count: usize) -> Self {
        let rows = count.min(self.constraint_rows().len());
        let words = self.rules().take(count - rows).map(|rule| 1 + rule.words().len()).sum();
        let constraints = &self.constraints[..rows * (self.axes.len() + 2)];
        Self { constraints, rules: &self.rules[..words], ..*self }
    }

    pub fn first_broken(&self, point: &[f64]) -> Option<usize> {
        let rows = self.constraint_rows().map(|row| shortfall(row, point) == 0.0);
        let rules = self.rules().map(|rule| rule.evaluate(&|axis| point[axis]) == 1.0);
        rows.chain(rules).position(|holds| !holds)
    }

    /// A bit for each axis that a constraint or a rule names.
    pub fn constrained_axes(&self) -> u32 {
        let used = |row: &'a [f64]| (0..self.axes.len()).filter(move |axis| row[2 + axis] != 0.0);
        let named = self.rules().flat_map(|rule| rule.names());
        self.constraint_rows().flat_map(used).chain(named).fold(0, |mask, axis| mask | 1 << axis)
    }
}
