//! Linear constraints, always judged on the rounded values that the rig will get.

use super::{Space, Window};
use crate::math::Random;

/// A sum may miss its bound by this share of its terms: 0.1 + 0.2 ≤ 0.3 holds.
const ROUNDING: f64 = 1e-14;

/// How far the constraint's sum has to move at `point`; 0 if it holds.
fn shortfall(constraint: &[f64], point: &[f64]) -> f64 {
    let (mut sum, mut size) = (0.0, 0.0);
    for (coefficient, value) in constraint[2..].iter().zip(point) {
        sum += coefficient * value;
        size += (coefficient * value).abs();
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

impl Space<'_> {
    pub fn constraint_rows(&self) -> core::slice::ChunksExact<'_, f64> {
        self.constraints.chunks_exact(self.axes.len() + 2)
    }

    pub fn first_broken(&self, point: &[f64]) -> Option<usize> {
        self.constraint_rows().position(|row| shortfall(row, point) != 0.0)
    }

    pub fn broken_constraint(&self, point: &[f64]) -> Option<(&[f64], f64)> {
        self.constraint_rows().map(|row| (row, shortfall(row, point))).find(|(_, gap)| *gap != 0.0)
    }

    /// Tries to move a grid point inside the constraints, within `window`.
    ///
    /// Drawing until a point happens to fit would never hit a thin region such as a mixture's.
    /// The gap is first shared among the axes, which keeps the point near where it was; then single
    /// axes close what rounding left.
    #[inline(never)]
    pub fn repair(&self, code: &mut [u32], window: &Window, random: &mut Random) {
        let dimensions = self.axes.len();
        let mut buffer = [0.0; crate::MAX_SETPOINTS];
        let point = &mut buffer[..dimensions];
        for (axis, value) in point.iter_mut().enumerate() {
            *value = self.value(code, axis);
        }
        let start = random.index(dimensions);
        for attempt in 0..3 * dimensions + 6 {
            let Some((row, gap)) = self.broken_constraint(point) else { return };
            let sharing = dimensions.saturating_sub(attempt);
            let index =
                if sharing > 0 { (start + attempt) % dimensions } else { random.index(dimensions) };
            let (axis, coefficient) = (&self.axes[index], row[2 + index]);
            if coefficient == 0.0 {
                continue;
            }
            let shift = gap / coefficient / sharing.max(1) as f64;
            let slack = 1e-9 * shift.abs() + ROUNDING * point[index].abs();
            let wanted = point[index] + shift;
            let level = if shift > 0.0 {
                axis.count_levels(self.lists, |value| value < wanted - slack)
            } else {
                axis.count_levels(self.lists, |value| value <= wanted + slack).saturating_sub(1)
            };
            code[index] = window.clamp(index, level);
            point[index] = axis.value(code[index], self.lists);
        }
    }
}
