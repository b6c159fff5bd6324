//! NDS and ParEGO: all objectives of a measurement as one value z.

use super::scale::Scale;
use super::{Extreme, Method, Options, Training};
use crate::MAX_OBJECTIVES;
use crate::math::Random;
use crate::pareto::rank_by;

/// Fills `values` with z for each measured row.
#[inline(never)]
pub fn unify(training: &Training, options: &Options, random: &mut Random, values: &mut [f32]) {
    if options.method == Method::Nds {
        nds(training, options.rank_max, values);
    } else {
        parego(training, options, &weights(options, training.record.objectives, random), values);
    }
}

/// z = 1/rank; 0 past `rank_max` and outside the limits.
fn nds(training: &Training, rank_max: u32, values: &mut [f32]) {
    let record = training.record;
    rank_by(bytemuck::cast_slice_mut(values), rank_max, |a, b| {
        let a = training.probe(a);
        record.dominates(&a, &training.probe(b)) && record.is_feasible(&a)
    });
    for (row, value) in values.iter_mut().enumerate() {
        let rank = value.to_bits();
        *value = if rank > 0 && training.is_feasible(row) { 1.0 / rank as f32 } else { 0.0 };
    }
}

fn parego(training: &Training, options: &Options, weights: &[f32], values: &mut [f32]) {
    let objectives = training.record.objectives;
    let mut scales = [Scale::UNIT; MAX_OBJECTIVES];
    for (objective, scale) in scales[..objectives].iter_mut().enumerate() {
        *scale = Scale::spanning(training.readings(objective), options.warp);
    }
    let (start, pick): (f32, fn(f32, f32) -> f32) = match options.extreme {
        Extreme::Min => (f32::MAX, f32::min),
        Extreme::Max => (f32::MIN, f32::max),
    };
    for (row, value) in values.iter_mut().enumerate() {
        let (mut extreme, mut sum) = (start, 0.0);
        let readings = training.record.outputs.iter().zip(training.probe(row).values);
        for ((output, &reading), (scale, weight)) in
            readings.zip(scales.iter().zip(weights)).take(objectives)
        {
            let weighted = weight * scale.clipped(output.upward(reading));
            extreme = pick(extreme, weighted);
            sum += weighted;
        }
        *value = options.weight_min * extreme + options.weight_sum * sum;
    }
}

fn weights(options: &Options, objectives: usize, random: &mut Random) -> [f32; MAX_OBJECTIVES] {
    let mut all = options.weights;
    let weights = &mut all[..objectives];
    if weights.iter().all(|&weight| weight == 0.0) {
        if options.weights_discrete == 0 {
            weights.iter_mut().for_each(|weight| *weight = random.uniform() + f32::MIN_POSITIVE);
        } else {
            split_evenly(options.weights_discrete, random, weights);
        }
    }
    let total: f32 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    all
}

/// Whole parts that sum to `total`, every such split equally likely: stars and bars, drawn in turn.
fn split_evenly(total: u32, random: &mut Random, parts: &mut [f32]) {
    let (mut stars, mut part) = (total, 0);
    while stars > 0 {
        let bars = (parts.len() - 1 - part) as u32;
        if random.below(stars + bars) < stars {
            parts[part] += 1.0;
            stars -= 1;
        } else {
            part += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discrete_weights_cover_their_lattice_evenly() {
        let options = Options { weights_discrete: 2, ..Options::default() };
        let mut seen = std::collections::BTreeMap::new();
        for key in 0..6000 {
            let halves =
                weights(&options, 3, &mut Random::new(1, key)).map(|weight| (weight * 2.0) as u32);
            assert_eq!(halves.iter().sum::<u32>(), 2);
            *seen.entry(halves).or_insert(0) += 1;
        }
        assert_eq!(seen.len(), 6);
        assert!(seen.values().all(|count| (880..1120).contains(count)), "{seen:?}");
    }
}
