//! The gain in hypervolume for any number of objectives, along random rays from the reference point
//! (Zhang and Golovin, 2020).
//!
//! With each objective scaled so that the front fills a unit cube, a ray through a uniform point of that cube
//! is dominated for a share r of its length, and the volume is the mean of r to the power of the objectives.
//! So a candidate costs the same however large the front is.

use super::Frame;
use crate::MAX_OBJECTIVES;
use crate::math::{LANES, Lanes, Random, lanes, max, min};
use crate::method::{BLOCKS, Surrogate};

const MOST_RAYS: usize = 256;
/// A ray's share is kept in 16 bits.
const WHOLE: f32 = u16::MAX as f32;

/// The same rays, each time that they are drawn.
#[derive(Clone, Copy)]
pub struct Fan {
    pub seed: u64,
    pub goals: usize,
}

impl Fan {
    /// Each ray as the factors that take a point's scaled worth to how far it reaches in that goal.
    fn each(self, count: usize, mut visit: impl FnMut(usize, &[f32])) {
        let (mut random, mut factors) = (Random::new(self.seed, 0), [0.0; MAX_OBJECTIVES]);
        let factors = &mut factors[..self.goals];
        for ray in 0..count {
            factors.iter_mut().for_each(|place| *place = 1.0 - random.uniform());
            let longest = factors.iter().copied().fold(0.0, max);
            factors.iter_mut().for_each(|place| *place = longest / *place);
            visit(ray, factors);
        }
    }

    /// Gives `note` the share of each ray that some rows dominate.
    #[inline(never)]
    pub fn cast(
        self,
        count: usize,
        (surrogate, frame): (&Surrogate, &Frame),
        rows: &[u16],
        note: &mut dyn FnMut(usize, f32),
    ) {
        self.each(count, |ray, factors| {
            surrogate.training.record.tick();
            let mut farthest = 0.0;
            for &row in rows {
                let mut reach = 1.0;
                for (goal, factor) in factors.iter().enumerate() {
                    reach = min(
                        reach,
                        factor * scaled(frame[goal], surrogate.belief(goal, row.into())),
                    );
                    if reach <= farthest {
                        break;
                    }
                }
                farthest = max(farthest, reach);
            }
            note(ray, farthest);
        });
    }

    /// What a ray that is dominated so far counts for.
    #[inline(always)]
    pub fn volume(self, reach: f32) -> f32 {
        (1..self.goals).fold(reach, |power, _| power * reach)
    }
}

#[inline(always)]
fn scaled((reference, best): (f32, f32), worth: f32) -> f32 {
    (worth - reference) / max(best - reference, 1e-7)
}

pub struct Rays<'a> {
    fan: Fan,
    /// For each goal, its reference and best belief.
    frame: &'a [[f32; 2]],
    shares: &'a [u16],
    /// The scaled worth of each goal at each block of a batch.
    worths: &'a mut [Lanes],
}

/// They are found in the spare room of a fit, which has three numbers for each row.
const fn count(rows: usize) -> usize {
    if 6 * rows < MOST_RAYS { 6 * rows } else { MOST_RAYS }
}

impl<'a> Rays<'a> {
    pub const fn floats(rows: usize, goals: usize) -> usize {
        count(rows) / 2 + goals * (2 + BLOCKS * LANES)
    }

    /// It takes over the memory of the surrogate's beliefs, which are gone afterwards.
    #[inline(never)]
    pub fn new(surrogate: &mut Surrogate<'a>, frame: &Frame, front: &[u16], seed: u64) -> Self {
        let (fan, count) =
            (Fan { seed, goals: surrogate.goals }, count(surrogate.training.inputs.rows));
        let spare = core::mem::take(&mut surrogate.spare);
        let found: &mut [u16] =
            bytemuck::cast_slice_mut(&mut spare.as_flattened_mut()[..count / 2]);
        // Rounded up, so that a probe on the front gains nothing.
        fan.cast(count, (surrogate, frame), front, &mut |ray, reach| {
            found[ray] = (reach * WHOLE + 0.999) as u16
        });
        let (shares, rest) = core::mem::take(&mut surrogate.beliefs).split_at_mut(count / 2);
        shares.copy_from_slice(bytemuck::cast_slice(found));
        surrogate.spare = spare;
        let (ends, worths) = rest.split_at_mut(2 * fan.goals);
        let ends = ends.as_chunks_mut().0;
        ends.iter_mut().zip(frame).for_each(|(ends, &own)| *ends = own.into());
        Self {
            fan,
            frame: ends,
            shares: bytemuck::cast_slice(shares),
            worths: worths.as_chunks_mut().0,
        }
    }

    /// Notes what a goal is hoped to be worth at a block.
    pub fn hope(&mut self, block: usize, goal: usize, worth: Lanes) {
        self.worths[block * self.fan.goals + goal] =
            lanes(|l| scaled(self.frame[goal].into(), worth[l]));
    }

    /// The share of the unit cube that each of the blocks would gain.
    #[inline(never)]
    pub fn gains(&self, scores: &mut [Lanes]) {
        // Until a candidate gains on some ray, this holds by how little it misses, which is below 0.
        scores.fill(lanes(|_| f32::MIN));
        self.fan.each(self.shares.len(), |ray, factors| {
            let held = f32::from(self.shares[ray]) / WHOLE;
            for (scores, worths) in scores.iter_mut().zip(self.worths.chunks_exact(factors.len())) {
                let mut reach = lanes(|_| 4.0);
                for (worth, factor) in worths.iter().zip(factors) {
                    reach = lanes(|l| min(reach[l], worth[l] * factor));
                }
                for (score, reach) in scores.iter_mut().zip(reach) {
                    *score = match reach > held {
                        true => max(*score, 0.0) + (self.fan.volume(reach) - self.fan.volume(held)),
                        false => max(*score, reach - held),
                    };
                }
            }
        });
        let share = 1.0 / self.shares.len() as f32;
        for scores in scores {
            *scores = lanes(|l| share * max(scores[l], 0.0) + 1e-9 / (1.0 - min(scores[l], 0.0)));
        }
    }
}
