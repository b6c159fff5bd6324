//! One probe, with all that is shown of it.

use serde::Serialize;

use crate::record::{Appraisal, Probe, Run, State};
use crate::study::{Definition, Readings};

#[derive(Serialize, Clone)]
pub struct Entry {
    #[serde(flatten)]
    pub probe: Probe,
    /// The model's mean and deviation for each of its values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    estimates: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub deviations: Vec<Option<f64>>,
    /// The outputs that are judged by those.
    #[serde(skip)]
    modelled: Vec<usize>,
    pub pareto: bool,
    /// It has every reading, and is inside the limits.
    pub feasible: bool,
    /// Whether the study as it is now would let it go to a rig.
    pub allowed: bool,
    ticks: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Readings::is_empty")]
    pub readings: Readings,
    /// The names of its readings that look wild.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub wild: Vec<String>,
}

impl Entry {
    pub fn all(run: &Run, appraisal: &Appraisal) -> Vec<Self> {
        let (study, reasons, readings) = (run.study(), run.reasons(), run.readings());
        let (settings, names) = (run.settings(), run.definition().names());
        let entry = |(probe, own): (Probe, paretino_core::Probe)| {
            let at = probe.id as usize - 1;
            let verdict = appraisal.verdicts[at].clone();
            Self {
                estimates: verdict.means,
                deviations: verdict.deviations,
                modelled: appraisal.modelled.clone(),
                pareto: verdict.is_on_front,
                feasible: study.is_feasible(probe.id),
                allowed: run.offers(&settings[at]).is_ok(),
                ticks: own.ticks,
                reason: reasons
                    .get(&probe.id)
                    .filter(|_| probe.state != State::Measured)
                    .map(|&it| it.into()),
                readings: readings.get(&probe.id).cloned().unwrap_or_default(),
                wild: verdict
                    .wild
                    .iter()
                    .map(|at| names[study.setpoint_count() + at].clone())
                    .collect(),
                probe,
            }
        };
        run.probes().zip(study.probes()).map(entry).collect()
    }

    /// Those on the front, the best in the first objective first.
    pub fn front<'a>(all: &'a [Self], definition: &Definition) -> Vec<&'a Self> {
        let mut front: Vec<&Self> = all.iter().filter(|entry| entry.pareto).collect();
        let first = |entry: &Self| definition.objectives[0].merit(entry.judged(0));
        front.sort_by(|a, b| first(b).total_cmp(&first(a)));
        front
    }

    /// As it was read.
    pub fn value(&self, output: usize) -> f64 {
        self.probe.values.0[output].unwrap_or(f64::NAN)
    }

    /// The model's mean, if the output is judged by its model, and else the reading.
    pub fn judged(&self, output: usize) -> f64 {
        self.if_modelled(&self.estimates, output).unwrap_or(self.value(output))
    }

    /// The deviation of `judged`, if that is the model's.
    pub fn deviation(&self, output: usize) -> Option<f64> {
        self.if_modelled(&self.deviations, output)
    }

    fn if_modelled(&self, all: &[Option<f64>], output: usize) -> Option<f64> {
        all.get(output).copied().flatten().filter(|_| self.modelled.contains(&output))
    }

    /// What it is judged to be worth in each objective.
    pub fn merits(&self, definition: &Definition) -> Vec<f64> {
        let objectives = definition.objectives.iter().enumerate();
        objectives.map(|(at, objective)| objective.merit(self.judged(at))).collect()
    }

    /// Whether it is feasible, with no wild reading.
    pub fn counts(&self) -> bool {
        self.feasible && self.wild.is_empty()
    }
}
