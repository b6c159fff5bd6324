//! Where a run stands: its probes, its front, and a balanced choice on that.

use paretino_core::pareto;
use serde::Serialize;

use super::{Mark, label, span};
use crate::error::Result;
use crate::record::{Event, Probe, Run, State};
use crate::study::{Definition, Point, Readings};

#[derive(Serialize)]
pub struct Summary {
    #[serde(skip)]
    pub definition: Definition,
    name: String,
    method: String,
    budget: u32,
    seed: u64,
    /// The last one that was used.
    pub device: Option<String>,
    setpoints: Vec<String>,
    objectives: Vec<String>,
    limits: Vec<String>,
    /// None if it would take too long to compute.
    pub hypervolume: Option<f64>,
    pub reference: Option<Vec<f64>>,
    pub suggest_seconds: f64,
    /// Best first in the first objective.
    pub front: Vec<u32>,
    pub balanced: Option<u32>,
    /// Why a run stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended: Option<String>,
    pub probes: Vec<Entry>,
}

#[derive(Serialize, Clone)]
pub struct Entry {
    #[serde(flatten)]
    pub probe: Probe,
    pub pareto: bool,
    /// Measured, and inside the limits.
    pub feasible: bool,
    /// Whether the study as it is now would let it go to a rig.
    pub allowed: bool,
    ticks: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Readings::is_empty")]
    pub readings: Readings,
}

impl Entry {
    pub fn value(&self, output: usize) -> f64 {
        self.probe.values.0[output].unwrap_or(f64::NAN)
    }

    pub fn all(run: &Run) -> Vec<Self> {
        let (study, reasons, readings) = (run.study(), run.reasons(), run.readings());
        let entry = |((probe, own), setting): ((Probe, paretino_core::Probe), Point)| Self {
            pareto: study.is_on_front(probe.id),
            feasible: study.is_feasible(probe.id),
            allowed: run.offers(&setting).is_ok(),
            ticks: own.ticks,
            reason: reasons
                .get(&probe.id)
                .filter(|_| probe.state != State::Measured)
                .map(|&it| it.into()),
            readings: readings.get(&probe.id).cloned().unwrap_or_default(),
            probe,
        };
        run.probes().zip(study.probes()).zip(run.settings()).map(entry).collect()
    }
}

impl Summary {
    pub fn of(run: &mut Run) -> Self {
        let (definition, probes) = (run.definition().clone(), Entry::all(run));
        let reference: Option<Vec<f64>> =
            (0..definition.objectives.len()).map(|at| run.study().reference(at)).collect();
        let hypervolume = match &reference {
            Some(reference) => run.work(|study| study.hypervolume(reference, &mut || ()).ok()),
            None => Some(0.0),
        };
        let (mut suggest_seconds, mut device) = (0.0, None);
        for event in run.events() {
            match event {
                Event::Ask { seconds, .. } => suggest_seconds += seconds,
                Event::Device { identity } => device = Some(identity.clone()),
                _ => {}
            }
        }
        let mut front: Vec<&Entry> = probes.iter().filter(|entry| entry.pareto).collect();
        let first = |entry: &Entry| definition.objectives[0].goal.upward(entry.value(0));
        front.sort_by(|a, b| first(b).total_cmp(&first(a)));
        Self {
            name: definition.name.clone(),
            method: definition.method().to_owned(),
            budget: definition.budget,
            seed: definition.seed,
            device,
            setpoints: definition.setpoints.iter().map(|one| one.name.clone()).collect(),
            objectives: definition.objectives.iter().map(|one| one.name.clone()).collect(),
            limits: definition.limits.iter().map(|one| one.name.clone()).collect(),
            hypervolume,
            reference,
            suggest_seconds,
            balanced: balanced(&choices(&front, &probes, &definition), &definition),
            front: front.iter().map(|entry| entry.probe.id).collect(),
            ended: None,
            probes,
            definition,
        }
    }

    pub fn entry(&self, id: u32) -> &Entry {
        &self.probes[id as usize - 1]
    }

    /// The hypervolume of the first so many probes.
    pub fn hypervolume_after(&self, probes: usize, reference: &[f64]) -> Result<f64> {
        let upward = |values: &[f64]| -> Vec<f64> {
            self.definition
                .objectives
                .iter()
                .zip(values)
                .map(|(one, &value)| one.goal.upward(value))
                .collect()
        };
        let feasible = self.probes[..probes].iter().filter(|entry| entry.feasible);
        let points: Vec<f64> =
            feasible.flat_map(|entry| upward(&entry.probe.values.numbers())).collect();
        let mut scratch = vec![0.0; pareto::hypervolume_scratch(probes, reference.len())];
        Ok(pareto::hypervolume(&points, &upward(reference), &mut scratch)?)
    }

    /// The feasible probes in the first two objectives; with one, that against the probe's id.
    pub fn plotted(&self) -> impl Iterator<Item = (f64, f64, Mark)> + Clone {
        self.probes.iter().filter(|entry| entry.feasible).map(|entry| {
            let mark = match entry.pareto {
                _ if Some(entry.probe.id) == self.balanced => Mark::Balanced,
                true => Mark::Front,
                false => Mark::Dominated,
            };
            match self.objectives.len() {
                1 => (entry.probe.id.into(), entry.value(0), mark),
                _ => (entry.value(0), entry.value(1), mark),
            }
        })
    }

    /// What `plotted` has across, and up.
    pub fn axis_titles(&self) -> [String; 2] {
        match self.objectives.len() {
            1 => ["probe".to_owned(), self.title(0)],
            _ => [self.title(0), self.title(1)],
        }
    }

    /// "yield (%), max".
    pub fn title(&self, objective: usize) -> String {
        let one = &self.definition.objectives[objective];
        format!("{}, {}", label((&one.name, one.unit.as_deref())), one.goal.word())
    }
}

/// What may be recommended: the front's allowed probes or, if it has none, the best of those that are.
fn choices<'a>(
    front: &[&'a Entry],
    probes: &'a [Entry],
    definition: &Definition,
) -> Vec<&'a Entry> {
    if front.iter().any(|entry| entry.allowed) {
        return front.iter().copied().filter(|entry| entry.allowed).collect();
    }
    let beats = |a: &Entry, b: &Entry| {
        let goals = definition.objectives.iter().enumerate();
        let leads = goals.map(|(at, objective)| objective.goal.upward(a.value(at) - b.value(at)));
        leads.clone().all(|lead| lead >= 0.0) && leads.clone().any(|lead| lead > 0.0)
    };
    let allowed = probes.iter().filter(|entry| entry.feasible && entry.allowed);
    allowed.clone().filter(|entry| !allowed.clone().any(|other| beats(other, entry))).collect()
}

/// The probe nearest to the best of every objective, each scaled by its range on the front.
fn balanced(front: &[&Entry], definition: &Definition) -> Option<u32> {
    let upward =
        |entry: &Entry, at: usize| 0.5 * definition.objectives[at].goal.upward(entry.value(at));
    let spans = (0..definition.objectives.len())
        .map(|at| span(front.iter().map(|entry| upward(entry, at))));
    let spans: Vec<(f64, f64)> = spans.collect();
    let distance = |entry: &Entry| -> f64 {
        spans
            .iter()
            .enumerate()
            .map(|(at, (low, high))| ((high - upward(entry, at)) / (high - low)).powi(2))
            .sum()
    };
    front.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|entry| entry.probe.id)
}
