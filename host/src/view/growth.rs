//! How the hypervolume has grown with the probes: in one run, and over several.

use paretino_core::pareto;
use serde::Serialize;

use super::{Entry, Summary};
use crate::error::Result;

/// The hypervolume is computed at no more than about so many probes.
const MOST_STEPS: usize = 100;
/// Beyond four objectives, a larger front has its growth estimated from so many samples.
const MOST_EXACT: usize = 80;
const SAMPLES: u32 = 100_000;

/// The median and the quartiles over some runs, after each number of `probes`.
#[derive(Serialize)]
pub struct Curve {
    pub probes: Vec<usize>,
    pub lower: Vec<f64>,
    pub median: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Summary {
    /// The hypervolume of the first so many probes.
    pub fn hypervolume_after(&self, probes: usize, reference: &[f64]) -> Result<f64> {
        let upward = |values: &[f64]| -> Vec<f64> {
            self.definition
                .objectives
                .iter()
                .zip(values)
                .map(|(one, &value)| one.merit(value))
                .collect()
        };
        let feasible = self.probes.iter().take(probes).filter(|entry| entry.counts());
        let points: Vec<f64> =
            feasible.flat_map(|entry| upward(&entry.probe.values.numbers())).collect();
        let mut scratch = vec![0.0; pareto::hypervolume_scratch(probes, reference.len())];
        Ok(pareto::hypervolume(&points, &upward(reference), &mut scratch)?)
    }

    /// Whether the exact volumes would take too long, so that `growth` estimates them.
    fn is_growth_estimated(&self) -> bool {
        self.hypervolume.is_none()
            || self.definition.objectives.len() > 4 && self.front.len() > MOST_EXACT
    }

    pub fn growth_title(&self) -> &'static str {
        if self.is_growth_estimated() { "hypervolume, estimated" } else { "hypervolume" }
    }

    /// Empty if there is no hypervolume yet.
    pub fn growth(&self) -> Vec<(usize, f64)> {
        let Some(reference) = &self.reference else { return vec![] };
        if self.is_growth_estimated() {
            return self.sampled_growth(reference);
        }
        let volume = |probes| Some((probes, self.hypervolume_after(probes, reference).ok()?));
        steps(self.probes.len(), reference).filter_map(volume).collect()
    }

    /// From random points in the box around the readings, each counted for the first probe that covers it.
    fn sampled_growth(&self, reference: &[f64]) -> Vec<(usize, f64)> {
        let objectives = &self.definition.objectives;
        let heights = |entry: &Entry| -> Vec<f64> {
            let all = objectives.iter().zip(reference).enumerate();
            all.map(|(at, (one, &least))| one.merit(entry.value(at)) - one.merit(least)).collect()
        };
        let sound = self.probes.iter().filter(|entry| entry.counts());
        let points: Vec<Heights> =
            sound.map(|entry| (entry.probe.id as usize, heights(entry))).collect();
        let sides: Vec<f64> = (0..reference.len())
            .map(|at| points.iter().fold(0.0, |most, one| one.1[at].max(most)))
            .collect();
        let (mut random, mut gains) =
            (fastrand::Rng::with_seed(0), vec![0.0; self.probes.len() + 1]);
        let ladders: Vec<_> = (0..sides.len()).map(|at| ladder(&points, at)).collect();
        for _ in 0..SAMPLES {
            let sample: Vec<f64> = sides.iter().map(|side| side * random.f64()).collect();
            first_to_cover(&ladders, &sample).into_iter().for_each(|id| gains[id] += 1.0);
        }
        let (each, mut total) = (sides.iter().product::<f64>() / f64::from(SAMPLES), 0.0);
        let summed = |gain: f64| {
            total += gain * each;
            total
        };
        gains.into_iter().map(summed).enumerate().collect()
    }
}

/// A probe's id, and how far it is above the reference in each objective.
type Heights = (usize, Vec<f64>);

/// The points in falling order of one objective, each beside its height in that.
fn ladder(points: &[Heights], objective: usize) -> Vec<(f64, &Heights)> {
    let mut ladder: Vec<_> = points.iter().map(|point| (point.1[objective], point)).collect();
    ladder.sort_by(|a, b| b.0.total_cmp(&a.0));
    ladder
}

/// It looks only along the objective in which the fewest points reach the sample.
fn first_to_cover(ladders: &[Vec<(f64, &Heights)>], sample: &[f64]) -> Option<usize> {
    let reaching = ladders
        .iter()
        .zip(sample)
        .map(|(ladder, least)| &ladder[..ladder.partition_point(|rung| rung.0 >= *least)]);
    let fewest = reaching.min_by_key(|rungs| rungs.len())?.iter().map(|rung| rung.1);
    let covering = fewest.filter(|(_, point)| point.iter().zip(sample).all(|(a, b)| a >= b));
    covering.map(|point| point.0).min()
}

impl Curve {
    pub fn of(runs: &[Summary], reference: &[f64]) -> Result<Self> {
        let most = runs.iter().map(|run| run.probes.len()).max().unwrap_or(0);
        let mut curve = Self {
            probes: steps(most, reference).collect(),
            lower: vec![],
            median: vec![],
            upper: vec![],
        };
        for &probes in &curve.probes {
            let volumes = runs.iter().map(|run| run.hypervolume_after(probes, reference));
            let volumes = volumes.collect::<Result<Vec<f64>>>()?;
            for (share, all) in
                [(0.25, &mut curve.lower), (0.5, &mut curve.median), (0.75, &mut curve.upper)]
            {
                all.push(quantile(&volumes, share));
            }
        }
        Ok(curve)
    }
}

fn steps(count: usize, reference: &[f64]) -> impl Iterator<Item = usize> {
    let stride = count.div_ceil(if reference.len() > 4 { MOST_STEPS / 5 } else { MOST_STEPS });
    (0..count).step_by(stride.max(1)).chain([count])
}

pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
}
