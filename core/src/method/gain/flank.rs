//! Probes beside the front, which show under noise whether it lies where it is believed to.
//!
//! Probes along a believed front tell nothing of the slope across it. Exact readings need only a hair's offset
//! for that, but noisy ones need a real one. Without it a search settles on a line beside the true front.

use crate::gp::{self, Inputs};
use crate::math::{Lanes, exp, lanes};
use crate::method::Surrogate;

/// Every third probe is a flank, up to here. A later one would leave too few to use what it shows.
const LAST: usize = 27;
/// How far from the front a flank lies, with two setpoints. Distances grow with the root of their number.
const REACH: f32 = 0.18;

/// Whether the next probe is one. `warm` is what the models have just learnt.
#[inline(never)]
pub fn is_due(surrogate: &Surrogate, warm: &[i16]) -> bool {
    let (training, goals) = (&surrogate.training, surrogate.goals);
    let (record, count) = (training.record, training.record.count());
    // With fewer ranges than goals, nothing lies across the front.
    let ranges = training.dimensions() - training.inputs.categorical.count_ones() as usize;
    count <= LAST
        && count.is_multiple_of(3)
        && ranges >= goals
        && surrogate.options.hedge
        && record.is_all_learnt()
        && !record.space.is_table()
        && !training.is_conditioned()
        && warm.chunks_exact(gp::warm_len(training.width())).take(goals).any(gp::looks_noisy)
}

/// The empty room around each candidate, times how much of the `front` is within its reach.
#[inline(never)]
pub fn merit(inputs: Inputs, front: &[u16], block: &[Lanes]) -> Lanes {
    let weight = 2.0 / (REACH * REACH * block.len() as f32);
    let near = front.iter().fold(lanes(|_| 0.0), |near, &row| {
        let squared = inputs.distances_to_block(row.into(), |_| 1.0, block);
        lanes(|l| near[l] + exp(-weight * squared[l]))
    });
    let room = inputs.nearest(block, lanes(|_| f32::MAX));
    lanes(|l| near[l] * room[l])
}
