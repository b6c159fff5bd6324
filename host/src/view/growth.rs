//! How the hypervolume has grown with the probes: in one run, and over several.

use paretino_core::pareto;
use serde::Serialize;

use super::Summary;
use crate::error::Result;

/// The hypervolume is computed at no more than about so many probes.
const MOST_STEPS: usize = 100;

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

    /// Empty if there is no hypervolume, or it takes too long to compute.
    pub fn growth(&self) -> Vec<(usize, f64)> {
        let (Some(reference), Some(_)) = (&self.reference, self.hypervolume) else { return vec![] };
        let volume = |probes| Some((probes, self.hypervolume_after(probes, reference).ok()?));
        steps(self.probes.len(), reference).filter_map(volume).collect()
    }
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
