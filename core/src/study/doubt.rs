//! How far a posterior's deviation can be taken at its word, for a prediction that people read.

use crate::gp::{MOST_LEARNT, Readings};
use crate::math::{max, min, sqrt};
use crate::method::{Surrogate, Training};
use crate::record::is_absent;

/// Cross-validation never leaves less of a deviation than this, so that none is 0.
const LEAST_KEPT: f32 = 0.01;
/// A deviation counts as tried once so many readings were foreseen with one as large.
const WITNESSES: usize = 3;

/// A correction of one model's deviations, in its warped units.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub widening: f32,
    /// The share of a deviation that cross-validation found needless.
    pub needless: f32,
    /// The largest deviation that it tried. What exceeds that, as far from every probe, stays whole.
    pub tried: f32,
}

impl Doubt {
    pub const NONE: Self = Self { widening: 1.0, needless: 0.0, tried: 0.0 };

    #[inline(never)]
    pub fn of(surrogate: &mut Surrogate, output: usize) -> Self {
        let training = surrogate.training;
        if !training.record.is_all_learnt() {
            return Self::NONE;
        }
        let widening = widening(&training, output);
        // All rows would take too long, and a sample could miss the few that the model gets wrong.
        if training.measured > MOST_LEARNT {
            return Self { widening, ..Self::NONE };
        }
        let (mut count, mut squares, mut worst, mut widest) = (0.0, 0.0, 0.0, [0.0; WITNESSES]);
        for row in (0..training.measured).filter(|&row| !training.lacks(row, output)) {
            let (miss, mut deviation) = surrogate.miss_left_out(output, row);
            let miss = (miss / deviation).abs();
            (count, squares, worst) = (count + 1.0, squares + miss * miss, max(miss, worst));
            for wide in &mut widest {
                (*wide, deviation) = (max(deviation, *wide), min(deviation, *wide));
            }
        }
        // The hyperparameters have seen the readings that were left out, so the misses are widened too.
        // The worst stays within two deviations, however many easy readings there are.
        let kept = max(widening * sqrt(squares / count), max(0.5 * worst, LEAST_KEPT));
        Self { widening, needless: 1.0 - min(kept, 1.0), tried: widest[WITNESSES - 1] }
    }

    pub fn apply(self, deviation: f32) -> f32 {
        self.widening * (deviation - self.needless * min(deviation, self.tried))
    }
}

/// The posterior takes its hyperparameters for certain. As in regression, p of them, learnt at n places,
/// make the variance look smaller by a share of p/n, and add as much again to that of a new reading.
fn widening(training: &Training, output: usize) -> f32 {
    let (mut count, mut places, mut fresh) = (0_u32, 0_u32, 0_u32);
    for row in (0..training.measured).filter(|&row| !training.lacks(row, output)) {
        training.record.tick();
        let reading = training.probe(row).values[output];
        let (mut is_new_place, mut is_fresh) = (true, true);
        for twin in (0..row).filter(|&other| training.is_same_place(row, other)) {
            let earlier = training.probe(twin).values[output];
            is_new_place &= is_absent(earlier);
            is_fresh &= earlier != reading;
        }
        (count, places, fresh) =
            (count + 1, places + u32::from(is_new_place), fresh + u32::from(is_fresh));
    }
    let learnt = (training.width() + 3) as f32;
    // A reading that repeats exactly adds nothing to the sum of squares that the fit divides by the count.
    (1.0 + min(learnt / places as f32, 1.0)) * sqrt(count as f32 / fresh as f32)
}
