//! Reasons to score a candidate lower: limits, a rig that fails there, and probes still pending.

use core::ops::Range;

use super::{Surrogate, Training};
use crate::math::{Lanes, exp, lanes, max, min, normal};

/// Below this chance of staying inside a limit, or of getting a reading, a score falls steeply.
const WARY_OF_LIMIT: f32 = 0.6;
const WARY_OF_FAILURE: f32 = 0.8;
/// How far to keep from a failed and from a pending probe, as a share of a range.
const FROM_FAILED: f32 = 0.04;
const FROM_PENDING: f32 = 0.07;

/// Multiplies `scores` by the chance of a reading inside the limits. The plain product would
/// gamble for a large gain beyond a limit time and again, so if `wary`, poor odds cost more.
pub fn weigh(surrogate: &mut Surrogate, wary: bool, points: &[Lanes], scores: &mut [Lanes]) {
    let training = surrogate.training;
    for model in surrogate.goals..surrogate.models() {
        let (scale, warp) = (surrogate.scales[model], surrogate.solutions[model].warp);
        let bend = |bound: f64| {
            if bound.is_finite() { warp.apply(scale.unit(bound)) } else { bound as f32 }
        };
        let limit = surrogate.output_of(model).map(|output| &training.record.outputs[output]);
        // The model of failures is taught more than −½ for a reading, and less for none.
        let (low, high) =
            limit.map_or((-0.5, f32::INFINITY), |limit| (bend(limit.low), bend(limit.high)));
        let enough = if limit.is_some() { WARY_OF_LIMIT } else { WARY_OF_FAILURE };
        for (block, scores) in points.chunks_exact(training.dimensions()).zip(&mut *scores) {
            let (mean, deviation) = surrogate.posterior(model, block, true);
            *scores = lanes(|l| {
                let (over, under) =
                    ((mean[l] - low) / deviation[l], (high - mean[l]) / deviation[l]);
                let chance =
                    max(normal::cdf(min(over, under)) - normal::cdf(-max(over, under)), 0.0);
                let odds = min(chance / enough, 1.0);
                let fourth = (odds * odds) * (odds * odds);
                scores[l] * chance * if wary { max(fourth * fourth, 1e-6) } else { 1.0 }
            });
        }
        if limit.is_none() {
            // A smooth model cannot place a cliff, and the search would keep feeling for its edge.
            // So keep a margin, which reaches far along the axes that failing does not depend on.
            let weights = surrogate.weights(model);
            let unit = 1.0 / (weights.iter().copied().fold(1e-9, max) * FROM_FAILED * FROM_FAILED);
            shun(
                &training,
                training.measured..training.answered,
                |axis| weights[axis] * unit,
                points,
                scores,
            );
        }
    }
}

/// Keeps probes that are pending together apart, which noise or a flat score would not.
pub fn shun_pending(training: &Training, points: &[Lanes], scores: &mut [Lanes]) {
    let weight = 1.0 / (FROM_PENDING * FROM_PENDING);
    shun(training, training.answered..training.inputs.rows, |_| weight, points, scores);
}

fn shun(
    training: &Training,
    rows: Range<usize>,
    weight: impl Fn(usize) -> f32,
    points: &[Lanes],
    scores: &mut [Lanes],
) {
    for row in rows {
        for (block, scores) in points.chunks_exact(training.dimensions()).zip(&mut *scores) {
            let squared = training.inputs.distances_to_block(row, &weight, block);
            *scores = lanes(|l| scores[l] * (1.0 - exp(-squared[l] * squared[l])));
        }
    }
}
