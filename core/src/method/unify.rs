//! NDS and ParEGO: all objectives of a measurement as one value z.

use super::scale::Scale;
use super::{Extreme, Method, Options, Training};
use crate::MAX_OBJECTIVES;
use crate::gp::Readings;
use crate::math::Random;
use crate::pareto::{beats, rank_by};

/// The weight that ParEGO adds to an objective until its reference is reached. Among many objectives, drawn
/// weights would seldom favour it enough to get there.
const PRESSURE: f32 = 10.0;

/// Fills `values` with z for each measured row.
#[inline(never)]
pub fn unify(training: &Training, options: &Options, random: &mut Random, values: &mut [f32]) {
    if options.method == Method::Nds {
        nds(training, options.rank_max, values);
    } else {
        parego(training, options, weights(options, training.record.objectives, random), values);
    }
}

/// A reading of a measured row. z needs them all, so the nearest row that has one fills a gap.
fn reading(training: &Training, row: usize, output: usize) -> f64 {
    let own = |row| training.probe(row).values[output];
    if !crate::EXPERIMENTS || row < training.whole || !training.lacks(row, output) {
        return own(row);
    }
    training.record.tick();
    let distance = |other: &usize| training.squared_distance(row, *other, 0.0).to_bits();
    let others = (0..training.measured).filter(|&other| !training.lacks(other, output));
    others.min_by_key(distance).map_or(0.0, own)
}

fn merit(training: &Training, row: usize, objective: usize) -> f64 {
    training.record.outputs[objective].merit(reading(training, row, objective))
}

/// What an objective's reference is worth.
fn reference(training: &Training, objective: usize) -> Option<f64> {
    let output = &training.record.outputs[objective];
    Some(output.merit(output.reference()?))
}

/// z = 1/rank; 0 past `rank_max` and outside the limits. A row also beats one that falls further short of
/// the references: with many objectives hardly any row is dominated, and nothing else would lead there.
fn nds(training: &Training, rank_max: u32, values: &mut [f32]) {
    let record = training.record;
    let is_feasible = |row| record.breaks_no_limit(&training.probe(row));
    rank_by(bytemuck::cast_slice_mut(values), rank_max, record.space.tick, |a, b| {
        let beats_up_to = |references: bool| {
            beats((0..record.objectives).filter_map(|at| {
                let enough = if references { Some(reference(training, at)?) } else { None };
                let (a, b) = (merit(training, a, at), merit(training, b, at));
                Some(enough.map_or((a, b), |enough| (a.min(enough), b.min(enough))))
            }))
        };
        [false, true].into_iter().any(beats_up_to) && is_feasible(a)
    });
    for (row, value) in values.iter_mut().enumerate() {
        let rank = value.to_bits();
        *value = if rank > 0 && is_feasible(row) { 1.0 / rank as f32 } else { 0.0 };
    }
}

fn parego(
    training: &Training,
    options: &Options,
    mut weights: [f32; MAX_OBJECTIVES],
    values: &mut [f32],
) {
    let objectives = training.record.objectives;
    let (mut scales, mut total) = ([Scale::UNIT; MAX_OBJECTIVES], 1.0);
    for (objective, scale) in scales[..objectives].iter_mut().enumerate() {
        let mut merits = (0..training.measured).map(|row| merit(training, row, objective));
        *scale = Scale::spanning(&mut merits, options.warp);
        let Some(least) = reference(training, objective) else { continue };
        let within = (0..training.measured).filter(|&row| merit(training, row, objective) > least);
        // One row just within would set a scale so fine that all the others lie on its floor.
        if within.count() > 1 {
            *scale = scale.down_to(least);
        } else if options.weights.iter().all(|&weight| weight == 0.0) {
            weights[objective] += PRESSURE;
            total += PRESSURE;
        }
    }
    let (start, pick): (f32, fn(f32, f32) -> f32) = match options.extreme {
        Extreme::Min => (f32::MAX, f32::min),
        Extreme::Max => (f32::MIN, f32::max),
    };
    // Beyond a reference the values go on falling for a while, which shows the way back.
    let floor =
        |at: usize| if training.record.outputs[at].reference().is_some() { -4.0 } else { -1.0 };
    for (row, value) in values.iter_mut().enumerate() {
        let (mut extreme, mut sum) = (start, 0.0);
        for (objective, (scale, weight)) in scales.iter().zip(weights).enumerate().take(objectives)
        {
            let weighted =
                weight * scale.unit(merit(training, row, objective)).clamp(floor(objective), 0.0);
            extreme = pick(extreme, weighted);
            sum += weighted;
        }
        *value = (options.weight_min * extreme + options.weight_sum * sum) / total;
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
