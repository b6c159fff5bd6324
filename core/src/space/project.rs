//! Moving a point into the region that the constraints leave, however thin that is.
//!
//! Each step goes to the nearest point that mends the broken constraints, taken together as one, and
//! undoes nothing of the step before (Camerini, Fratta and Maffioli, 1975). On linear equalities that
//! is the method of conjugate gradients, which ends after a step for each, and it stores no matrix.

use super::constraint::shortfall;
use super::{Places, Space, axes_in};
use crate::MAX_SETPOINTS;
use crate::expression::{Comparison, Relation};

const MOST_STEPS: u32 = 200;
/// A rule's slope is taken over this share of a range, and a strict bound is passed by as much.
const NUDGE: f64 = 1e-7;

/// Where the broken constraints would have the point go. Each axis counts in its own `scale`.
struct Pull {
    toward: [f64; MAX_SETPOINTS],
    /// The sum of their squared distances.
    misfit: f64,
    broken: u32,
}

impl Space<'_> {
    /// Moves the axes in `movable` until all constraints hold, staying one move from `from`.
    /// Gives the axes that no rule has pinned on the way, or nothing if it finds no such point.
    #[inline(never)]
    pub fn project(&self, point: &mut [f64], mut movable: u32, from: &Places) -> Option<u32> {
        let mut pull = Pull { toward: [0.0; _], misfit: 0.0, broken: 0 };
        let (mut way, mut length) = ([0.0; MAX_SETPOINTS], 0.0);
        // An axis that runs into a bound twice stays there, or the steps would zigzag along it.
        let (mut stopped, mut stuck) = (0_u32, 0);
        let (mut least, mut patience) = (f64::INFINITY, 0_u32);
        for _ in 0..MOST_STEPS {
            (self.tick)();
            if let Some(axis) = self.pin(point, movable, from) {
                (movable, length, least) = (movable & !(1 << axis), 0.0, f64::INFINITY);
                continue;
            }
            let free = movable & !stuck;
            self.find_pull(point, free, &mut pull)?;
            if pull.broken == 0 {
                return Some(movable);
            } else if pull.misfit < 0.7 * least {
                (least, patience) = (pull.misfit, 3 + 2 * free.count_ones());
            }
            patience = patience.checked_sub(1)?;
            let (mut overlap, mut plain) = (0.0, 0.0);
            for axis in axes_in(free) {
                let ((low, high), toward) = (self.ends(axis, from), &mut pull.toward[axis]);
                if if *toward < 0.0 { point[axis] <= low } else { point[axis] >= high } {
                    *toward = 0.0;
                }
                (overlap, plain) = (overlap + *toward * way[axis], plain + *toward * *toward);
            }
            let kept = if length > 0.0 && overlap < 0.0 { -overlap / length } else { 0.0 };
            length = plain + kept * overlap;
            // The pull is straight back along the last step, or into the bounds: there is no way.
            (length > 1e-12 * plain).then_some(())?;
            let reach = pull.misfit / length;
            for axis in axes_in(free) {
                way[axis] = pull.toward[axis] + kept * way[axis];
                let wanted = point[axis] + reach * way[axis] * self.scale(axis, point);
                let (low, high) = self.ends(axis, from);
                point[axis] = wanted.max(low).min(high);
                if point[axis] != wanted {
                    (stuck, stopped, length) =
                        (stuck | stopped & 1 << axis, stopped | 1 << axis, 0.0);
                }
            }
        }
        None
    }

    /// The least and the most of an axis, one move from `from`.
    pub fn ends(&self, axis: usize, from: &Places) -> (f64, f64) {
        let own = &self.axes[axis];
        let inside = |value: f64| value.max(own.min).min(own.max);
        if from.values.is_empty() {
            return (own.min, own.max);
        }
        let (least, most) = from.span(axis);
        (inside(most - own.max_move), inside(least + own.max_move))
    }

    /// What counts as a long move. On a log axis that shrinks with the value, so a trace stays one.
    fn scale(&self, axis: usize, point: &[f64]) -> f64 {
        let own = &self.axes[axis];
        if own.is_log() { point[axis] } else { own.max - own.min }
    }

    /// Mends a rule that needs one exact value, as `dose == 0` and `nonzero` do. Gives the axis.
    fn pin(&self, point: &mut [f64], movable: u32, from: &Places) -> Option<usize> {
        let is_fixed = |axis: usize| movable >> axis & 1 == 0;
        let takes = |axis: usize, value: f64| {
            let (low, high) = self.ends(axis, from);
            !is_fixed(axis) && low <= value && value <= high
        };
        let (axis, value) = self.rules().find_map(|rule| {
            let comparison = rule.blame(point, &is_fixed)?;
            if let Some((axis, value)) = comparison.plain() {
                return (side(&comparison) == 0.0 && takes(axis, value)).then_some((axis, value));
            }
            let miss = |dropped| {
                comparison
                    .difference(&|axis| if Some(axis) == dropped { 0.0 } else { point[axis] })
                    .abs()
            };
            let helpful = comparison
                .counted()
                .filter(|&axis| takes(axis, 0.0) && miss(Some(axis)) < miss(None));
            let share = |axis: &usize| point[*axis].abs() / self.scale(*axis, point);
            Some((helpful.min_by(|a, b| share(a).total_cmp(&share(b)))?, 0.0))
        })?;
        point[axis] = value;
        Some(axis)
    }

    /// Nothing if a broken constraint depends on no axis that is `free`.
    fn find_pull(&self, point: &[f64], free: u32, pull: &mut Pull) -> Option<()> {
        pull.toward[..point.len()].fill(0.0);
        (pull.misfit, pull.broken) = (0.0, 0);
        for row in self.constraint_rows() {
            let gap = shortfall(row, point);
            if gap != 0.0 {
                pull.add((gap, 0.0), free, &|axis| row[2 + axis] * self.scale(axis, point))?;
            }
        }
        let is_fixed = |axis: usize| free >> axis & 1 == 0;
        for comparison in self.rules().filter_map(|rule| rule.blame(point, &is_fixed)) {
            let here = comparison.difference(&|axis| point[axis]);
            let slope = |moved: usize| {
                (self.tick)();
                let is_high =
                    point[moved] - self.axes[moved].min > self.axes[moved].max - point[moved];
                let inward = if is_high { -NUDGE } else { NUDGE };
                let nudged = point[moved] + inward * self.scale(moved, point);
                let value_of = |axis| if axis == moved { nudged } else { point[axis] };
                (comparison.difference(&value_of) - here) / inward
            };
            pull.add((-here, side(&comparison) * NUDGE), free, &slope)?;
        }
        Some(())
    }
}

/// On which side of 0 the difference of a comparison's sides must end; 0 if 0 itself will do.
fn side(comparison: &Comparison) -> f64 {
    match comparison.wanted {
        Relation::Below => -1.0,
        Relation::Above | Relation::Unequal => 1.0,
        _ => 0.0,
    }
}

impl Pull {
    /// Adds a quantity with these slopes, which must change by `gap` and then go on for `beyond`.
    fn add(
        &mut self,
        (gap, beyond): (f64, f64),
        free: u32,
        slope: &dyn Fn(usize) -> f64,
    ) -> Option<()> {
        let squared: f64 = axes_in(free).map(slope).map(|slope| slope * slope).sum();
        let gap = if beyond == 0.0 { gap } else { gap + beyond * libm::sqrt(squared) };
        let weight = Some(gap / squared).filter(|weight| weight.is_finite())?;
        axes_in(free).for_each(|axis| self.toward[axis] += weight * slope(axis));
        (self.misfit, self.broken) = (self.misfit + weight * gap, self.broken + 1);
        Some(())
    }
}
