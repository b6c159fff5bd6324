//! The chance that the model is plain wrong where nobody has looked.
//!
//! A Gaussian process that has seen only smooth ground rules out a narrow well between its probes.
//! So each objective's posterior is mixed with a small chance, growing with the empty space around
//! the candidate, of any value from the reference to well beyond the best so far. This draws a probe
//! only where the other objectives would let such a find count, and only once little else is to gain.

use super::Frame;
use crate::gp::Inputs;
use crate::math::{Lanes, lanes, max, min};

/// The chance of a surprise with two setpoints, at `RADIUS` of the box from every probe.
const CHANCE: f32 = 0.002;
const RADIUS: f32 = 0.2;
/// Filling a surface goes on paying for longer than filling a curve, and would put the surprises off until too late.
const OF_SURFACE: f32 = 3.0;

/// For each goal: the highest surprise, and half the density of surprises below it.
#[derive(Clone, Copy)]
pub struct Surprise([(f32, f32); 3]);

impl Surprise {
    pub const NONE: Self = Self([(0.0, 0.0); 3]);

    pub fn beyond(frame: &Frame) -> Self {
        Self(core::array::from_fn(|goal| {
            let (reference, height) = (frame[goal].0, max(frame[goal].1 - frame[goal].0, 0.0));
            let span = height + 0.5 * min(height, 1.0) + 1e-9;
            (reference + span, 0.5 / span)
        }))
    }

    /// E[max(Y − t, 0)] for a surprise Y.
    #[inline(always)]
    pub fn excess(&self, goal: usize, t: f32) -> f32 {
        let (top, half_density) = self.0[goal];
        (top - t) * (top - t) * half_density
    }
}

/// The chance of a surprise at each candidate of a block.
pub fn chance(inputs: Inputs, goals: usize, block: &[Lanes]) -> Lanes {
    // A ball that hangs out of the box hides less, so walls count too, though as half as near.
    let mut nearest = lanes(|_| 0.1);
    for (_, places) in block.iter().enumerate().filter(|(axis, _)| !inputs.is_categorical(*axis)) {
        let wall = lanes(|l| 0.05 + 2.0 * max(min(places[l], 1.0 - places[l]), 0.0));
        nearest = lanes(|l| min(nearest[l], wall[l] * wall[l]));
    }
    let nearest = inputs.nearest(block, nearest);
    // With more setpoints, a well is ever less likely to be hit.
    let share = 2.0 / block.len().max(2) as f32;
    let chance = if goals > 2 { OF_SURFACE * CHANCE } else { CHANCE };
    let scale = chance * (share * share) * (share * share);
    lanes(|l| {
        let room = nearest[l] * (1.0 / (RADIUS * RADIUS));
        scale * (room * room * room)
    })
}

/// How much of that chance an objective keeps. One that the model knows well everywhere, such as
/// a plain quadratic, has earned its trust.
#[inline(always)]
pub fn doubt(deviation: f32) -> f32 {
    let share = min(deviation * 60.0, 1.0);
    share * share
}
