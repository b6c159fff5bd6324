//! Merits that need no model of the objectives.

use super::{Acquisition, Merit, Training};
use crate::math::{Lanes, lanes, min};

/// All candidates are equal, so the first one drawn wins.
pub struct Anywhere;

impl Merit for Anywhere {
    fn score(&mut self, _: &[Lanes], _: f32, scores: &mut [Lanes]) {
        scores.fill(lanes(|_| 1.0));
    }
}

/// Far from every probe, and on each axis alone too: the maximum-projection criterion (Joseph, Gul
/// and Ba, 2015). Unlike a Latin hypercube it also serves tables, constraints and imported probes.
pub struct Spread<'a>(pub &'a Training<'a>);

impl Merit for Spread<'_> {
    fn score(&mut self, points: &[Lanes], _: f32, scores: &mut [Lanes]) {
        let (inputs, axes) = (self.0.inputs, self.0.record.space.axes);
        for (block, scores) in points.chunks_exact(axes.len()).zip(scores) {
            self.0.record.tick();
            let mut crowding = lanes(|_| 1e-30);
            for row in 0..inputs.rows {
                let mut nearness = lanes(|_| 1.0);
                for (index, (axis, places)) in axes.iter().zip(block).enumerate() {
                    let origin = inputs.column(index)[row];
                    // Each axis is bent into a ring, or the corners would always be the emptiest.
                    let ring = 1.0 + axis.unit_step.max(0.1);
                    nearness = lanes(|l| {
                        let direct = (places[l] - origin).abs();
                        let gap = if axis.is_categorical() {
                            min(direct, 0.5)
                        } else {
                            min(direct, ring - direct)
                        };
                        nearness[l] / (1.0 + 100.0 * gap * gap)
                    });
                }
                crowding = lanes(|l| crowding[l] + nearness[l]);
            }
            *scores = lanes(|l| 1.0 / crowding[l]);
        }
    }
}

/// Close to a target that one move does not reach, and safe on the way if there is a model.
pub struct Toward<'a, 'b> {
    pub training: &'b Training<'a>,
    pub target: &'b [f32],
    pub guard: Option<&'b mut Acquisition<'a>>,
}

impl Merit for Toward<'_, '_> {
    fn score(&mut self, points: &[Lanes], _: f32, scores: &mut [Lanes]) {
        for (block, scores) in points.chunks_exact(self.target.len()).zip(&mut *scores) {
            let mut squared = lanes(|_| 1e-6);
            for (axis, (places, &target)) in block.iter().zip(self.target).enumerate() {
                self.training.inputs.add_squares(axis, 1.0, target, places, &mut squared);
            }
            *scores = lanes(|l| 1.0 / squared[l]);
        }
        if let Some(guard) = &mut self.guard {
            guard.weigh_by_safety(points, scores);
        }
    }
}
